use super::*;
use crate::host::fitted::display::PATIENCE;
use crate::host::fitted::stand_in::{StandIn, StandIns};
use crate::host::form::{Place, Screen, ScreenField};
use crate::terminal::{Io, Pace};

#[track_caller]
fn assert_has(text: &str, wanted: &str) {
    assert!(text.contains(wanted), "no `{wanted}` in:\n{text}");
}

fn numbered(rows: usize) -> Content {
    Content::Page(Page::of((1..=rows).map(|row| format!("ROW {row}.")).collect()))
}

#[test]
fn a_stand_in_is_found_over_what_a_field_showed_and_other_slashes_are_text() {
    let stand_ins = StandIns::of_form(Recorder::default().keys());
    let function = |number| Some(StandIn::Key(Key::Function(number)));
    for (shown, typed, stand_in, value) in [
        ("", "/f3", function(3), ""),
        ("LEEDS", "/F3DS", function(3), "LEEDS"),
        ("LEEDS", "/F3", function(3), "LEEDS"),
        ("READY", "READY /PF13", function(13), "READY"),
        ("", "/PA1", Some(StandIn::Key(Key::Named("PA1"))), ""),
        ("", "//F3", None, "/F3"),
        ("/F3", "/F3", None, "/F3"),
        ("", "//JOB", None, "//JOB"),
        ("", "/F25", None, "/F25"),
        ("", "/F3X", None, "/F3X"),
        ("A", "A/F3", None, "A/F3"),
        ("Ada", "", None, ""),
    ] {
        assert_eq!(stand_ins.read_field(shown, typed), (stand_in, value.to_owned()), "{typed}");
    }
}

#[test]
fn a_change_of_case_counts_where_the_keyboard_has_both() {
    let mut operator = Operator::at(CDC, guest_book(0));
    operator.read();
    operator.fill(["ADA", "", "LEEDS"]);
    assert_eq!(operator.application.take_values().1, ["ADA", "", "LEEDS"]);
}

#[test]
fn a_page_takes_stand_ins_and_says_so() {
    let mut operator = Operator::at(SDS, page("MENU"));
    assert_has(&operator.read(), "/F1-/F24 /PA1 /CLEAR");
    let sent = [
        ("/f3 go", Key::Function(3), "go"),
        ("//F3", Key::Send, "/F3"),
        ("/back", Key::Send, "/back"),
    ];
    for (typed, key, text) in sent {
        operator.send(typed);
        assert_eq!(operator.application.take_entries(), [(key, Entry::Text(text.to_owned()))]);
    }
}

#[test]
fn a_long_page_turns_both_ways_and_holds_back_what_comes_meanwhile() {
    let mut operator = Operator::at(SYCOR, numbered(7));
    assert_has(&operator.read(), "ROW 3.");
    operator.send("");
    operator.application.give(page("LATE"));
    assert_has(&operator.read(), "ROW 4.");
    assert_eq!(operator.poll(), None);
    operator.send("");
    assert_has(&operator.read(), "ROW 7.");
    operator.send("/back");
    assert_has(&operator.read(), "ROW 4.");
    operator.send("STOP");
    assert_eq!(operator.application.take_entries(), [(Key::Send, Entry::Text("STOP".to_owned()))]);
    assert_has(&operator.read(), "LATE");
}

#[test]
fn questions_begin_at_the_cursor_and_can_keep_blank_go_back_and_finish() {
    let mut operator = Operator::at(SDS, guest_book(1));
    let Some(Content::Page(first)) = operator.poll() else { panic!() };
    assert!(first.is_secret && first.prompt == "WORD: " && first.rows[0] == "GUEST BOOK");
    operator.send("xyzzy");
    operator.application.give(page("LATE"));
    assert_eq!(operator.read(), "WORD:\nTOWN [LEEDS]:");
    operator.send("far too long a name");
    assert_has(&operator.read(), "Too long: 19 characters, with room for 12");
    operator.send("/back");
    assert_has(&operator.read(), "WORD [****]:");
    operator.send("");
    operator.read();
    operator.send("/blank");
    assert_eq!(
        operator.application.take_values(),
        (Key::Send, ["Ada", "xyzzy", ""].map(String::from).into())
    );
    assert_has(&operator.read(), "LATE");

    for (typed, key, name) in [
        ("/send Bob", Key::Send, "Bob"),
        ("/f3", Key::Function(3), "Ada"),
        ("/cancel", Key::Cancel, "Ada"),
    ] {
        operator.application.give(guest_book(0));
        operator.read();
        operator.send(typed);
        assert_eq!(
            operator.application.take_values(),
            (key, [name, "", "LEEDS"].map(String::from).into())
        );
    }
}

#[test]
fn an_entry_that_overtakes_an_update_answers_the_screenful_on_show() {
    let mut operator = Operator::at(SYCOR, guest_book(0));
    operator.read();
    operator.application.give(page("LATE"));
    assert_has(&operator.read(), "LATE");
    assert!(operator.fitted.withdraw(FIRST));
    operator.send("BOB");
    assert_has(&operator.read(), "WORD");
    operator.send("/SEND");
    assert_eq!(operator.application.take_values().1, ["BOB", "", "LEEDS"]);
    assert_has(&operator.read(), "LATE");
}

#[test]
fn an_unanswered_form_comes_back_as_it_was_typed_but_for_its_secret() {
    let mut operator = Operator::at(SMALL_B9353, guest_book(0));
    operator.read();
    operator.fill(["BOB", "XYZZY", "YORK", "OOPS"]);
    assert_has(&operator.read(), "NO KEY");
    operator.fill(["BOB", "XYZZY", "YORK", "F3"]);
    assert_eq!(operator.application.take_values().0, Key::Function(3));
    assert_eq!(operator.poll(), None);
    assert_eq!(operator.fitted.deadline(), Some(Time::START + PATIENCE));
    operator.fitted.advance(&mut Io::new(Time::START + PATIENCE, Pace::Real));
    assert_has(&operator.read(), "NAME [BOB]\nWORD []\nTOWN [YORK]\n(NO ANSWER YET.)");
    assert_eq!(operator.fitted.deadline(), None);
}

#[test]
fn what_was_typed_outlasts_a_redraw_but_not_a_hang_up() {
    let mut operator = Operator::at(SDS, guest_book(0));
    operator.read();
    operator.send("Bob");
    operator.read();
    operator.fitted.attach(Time::START, FIRST, SDS);
    assert_has(&operator.read(), "NAME [Bob");
    operator.fitted.detach();
    operator.fitted.attach(Time::START, FIRST, SDS);
    assert_has(&operator.read(), "NAME [Ada");
}

#[test]
fn printing_is_wrapped_or_reported() {
    let lines = || Content::Print(vec!["one two three".to_owned(), "x".repeat(10)]);
    let mut operator = Operator::at(DisplayLimits { printer_columns: Some(8), ..CDC }, lines());
    assert_eq!(operator.read(), "one two\nthree\nxxxxxxxx\nxx");

    let mut operator = Operator::at(CDC, page("MENU"));
    operator.read();
    operator.application.give(lines());
    assert_has(&operator.read(), "MENU\n(No printer: 2 lines not printed.)");
}

#[test]
fn an_exact_screen_takes_stand_ins_even_if_it_has_no_field() {
    let mut screen =
        Screen { cells: vec![b' '; Screen::CELLS], fields: Vec::new(), cursor: Place::default() };
    let mut operator = Operator::at(CDC, Content::Screen(screen.clone()));
    assert_has(&operator.read(), "/F9-/F24 /PA1 /CLEAR");
    operator.fill(["/clear"]);
    assert_eq!(operator.application.take_values(), (Key::Named("CLEAR"), Vec::new()));

    screen.cells[1..6].copy_from_slice(b"LEEDS");
    screen.fields.push(ScreenField { start: 1, width: 100, is_secret: false });
    for limits in [CDC, SMALL_B9353] {
        let mut operator = Operator::at(limits, Content::Screen(screen.clone()));
        operator.read();
        operator.fill(["/F13S"]);
        assert_eq!(
            operator.application.take_values(),
            (Key::Function(13), vec!["LEEDS".to_owned()])
        );
    }
}
