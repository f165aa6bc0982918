use crate::host::application::{DisplayLimits, Entry, Page};
use crate::host::form::{Form, Part, Place};
use crate::host::poll_select::screenful::{Interpretation, Screenful, as_shown, printouts};

fn rows(rows: &[&str]) -> Vec<String> {
    rows.iter().map(|&row| row.to_owned()).collect()
}

#[test]
fn the_reply_to_a_page_is_what_follows_it() {
    let page = Screenful::page(&Page::of(rows(&["Menu"])), 250);
    assert_eq!(page.text, b"\x0cMENU\r\n\x1f");
    for (message, typed) in [
        (&b"MENU\r\n\x1fA\tB  \r\nC\r\n"[..], "A B\nC\n"),
        (b"EDITED\r\n\x1fGO\x1dNOT THIS", "GO"),
        (b"MENU\r\nOVER THE PROMPT", "OVER THE PROMPT"),
        (b"CLEARED", "CLEARED"),
    ] {
        assert_eq!(page.read(message), Interpretation::Whole(Entry::Text(typed.to_owned())));
    }
}

#[test]
fn half_a_page_is_not_taken_for_typing() {
    let page = Screenful::page(&Page::of(rows(&["reboot", "halt"])), 250);
    assert_eq!(page.read(b"REBOOT\r\nHA"), Interpretation::Whole(Entry::Text(String::new())));
}

#[test]
fn a_selective_send_from_an_earlier_row_sends_that_row_less_its_prompt() {
    let page = Page { prompt: "$ ".into(), ..Page::of(rows(&["$ ls", "notes", "$ cat notes"])) };
    let page = Screenful::page(&page, 250);
    for (message, sent) in [
        (&b"NOTES\r\n$ CAT NOTES\r\n$\r\n\x1f"[..], "NOTES"),
        (b"$ CAT OTHER\r\n$\r\n\x1f", "CAT OTHER"),
        (b"LS\r\nNOTES\r\n$ CAT NOTES\r\n$\r\n\x1f", "LS"),
        (b"NOTES\r\n\x1d", "NOTES\n"),
        (b"$ CAT NOTES\r\n$\r\n\x1fTYPED", "TYPED"),
        (b"$ LS\r\nNOTES\r\n$ CAT NOTES\r\n$\r\n\x1f", ""),
    ] {
        assert_eq!(page.read(message), Interpretation::Whole(Entry::Text(sent.to_owned())));
    }
}

#[test]
fn an_empty_page_is_not_taken_for_a_form() {
    assert_eq!(Screenful::page(&Page::default(), 250).text, b"\x0c\r\n\x1f");
}

fn shown(form: Form, memory: usize) -> Screenful {
    let limits = DisplayLimits { memory, columns: 79, tab_width: Some(8), ..DisplayLimits::PLAIN };
    Screenful::form(&as_shown(form, &limits), &limits, true)
}

#[test]
fn a_form_that_needs_them_has_tabs_for_its_blanks_and_its_cursor_where_it_asks() {
    let row = vec![Part::Label(format!("A{:18}", "")), Part::field(2, "")];
    let form = Form { rows: vec![row; 2], cursor: Some(Place { row: 0, column: 21 }) };
    let rows = b"\x0c\x1eA\t\t   \x1f  \x1e\r\nA\t\t   \x1f  \x1e\r\n";
    assert_eq!(shown(form.clone(), 22).text, [rows, &b"\x1b:5 "[..]].concat());
    assert!(!shown(form, 250).text.contains(&b'\t'));
}

#[test]
fn a_form_is_read_by_its_marks_or_by_its_widths() {
    let field = |width| Part::field(width, "x");
    let form = shown(Form::of(vec![vec![Part::Label("A".to_owned()), field(3), field(2)]]), 250);
    assert_eq!(form.text, b"\x0c\x1eA\x1fX  \x1e\x1fX \x1e\r\n");
    let fields = |fields| Entry::Fields { values: rows(fields), cursor: None };
    assert_eq!(
        form.read(b"\x1eA\x1f1  \x1e\x1f23\x1e\r\n"),
        Interpretation::Whole(fields(&["1", "23"]))
    );
    assert_eq!(form.read(b"1  23"), Interpretation::Whole(fields(&["1", "23"])));
    assert_eq!(form.read(b"23"), Interpretation::Fragment(fields(&["23", "x"])));
}

#[test]
fn a_printout_is_cut_to_fit_the_memory_and_the_tube() {
    let lengths = |lines: &[String], capacity| -> Vec<usize> {
        printouts(lines, capacity).iter().map(|piece| piece.text.len() - 1).collect()
    };
    assert_eq!(lengths(&vec!["$".repeat(80); 3], 250), [80, 80, 80]);
    assert_eq!(lengths(&vec![String::new(); 30], 1018), [48, 12]);
    assert!(lengths(&[], 250).is_empty());
}
