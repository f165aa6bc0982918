//! Screens on which every character has its own row and column.

use fastrand::Rng;

use super::*;
use crate::host::form::{Screen, ScreenField};

/// Texts and fields, each by its first cell.
fn screen(texts: &[(usize, &str)], fields: &[(usize, usize)]) -> Screen {
    let mut cells = vec![b' '; Screen::CELLS];
    for &(start, text) in texts {
        cells[start..start + text.len()].copy_from_slice(text.as_bytes());
    }
    let field = |&(start, width)| ScreenField { start, width, is_secret: false };
    let cursor = Screen::place_of(fields.first().map_or(0, |&(start, _)| start));
    Screen { cells, fields: fields.iter().map(field).collect(), cursor }
}

/// Full of text, with marks anywhere.
fn random_screen(rng: &mut Rng) -> Screen {
    let mut cells = Vec::from_iter((0..Screen::CELLS).map(|_| rng.u8(b'A'..=b'Z')));
    let mut marks = Vec::from_iter((0..rng.usize(..12)).map(|_| rng.usize(..Screen::CELLS)));
    marks.extend([0, 1, 79, 1918, 1919].into_iter().filter(|_| rng.u8(..4) == 0));
    marks.sort_unstable();
    marks.dedup();
    let mut fields = Vec::new();
    for (&mark, &next) in marks.iter().zip(marks.iter().cycle().skip(1)) {
        cells[mark] = b' ';
        let width = (next + Screen::CELLS - mark - 1) % Screen::CELLS;
        let field = ScreenField { start: (mark + 1) % Screen::CELLS, width, is_secret: false };
        fields.extend((width > 0 && rng.bool()).then_some(field));
    }
    if marks.is_empty() {
        fields.push(ScreenField { start: 0, width: Screen::CELLS, is_secret: false });
    }
    let cursor = Screen::place_of(fields.first().map_or(0, |field| field.start));
    Screen { cells, fields, cursor }
}

/// With blanks for marks.
fn cells(sim: &Simulation) -> String {
    let screen = sim.screen(0);
    let rows = (0..Screen::ROWS).map(|row| format!("{:80}", screen.row_text(row)));
    String::from_iter(rows).replace(['►', '◄'], " ")
}

#[test]
fn random_screens_are_shown_and_read_cell_for_cell() {
    let mut rng = Rng::with_seed(1);
    for terminal in ["cdc65190 scroll=on", "cdc65190 mode=4b"] {
        let mut desk = Desk::showing(terminal, Content::Screen(screen(&[], &[])));
        for round in 0..25 {
            let mut screen = random_screen(&mut rng);
            desk.show(Content::Screen(screen.clone()));
            assert_eq!(cells(&desk.sim).as_bytes(), screen.cells, "{terminal} {round}");
            assert_eq!(desk.cursor(), screen.cursor);
            if let Some(field) = screen.fields.first().filter(|field| field.width > 3) {
                desk.work("=ab");
                for (cell, letter) in field.cells().zip(*b"ab") {
                    screen.cells[cell] = letter;
                }
            }
            let cursor = Some(desk.cursor());
            desk.work("send");
            let expected = Entry::Fields { values: screen.values(), cursor };
            assert_eq!(desk.application.entries(0)[round..], [expected], "{terminal} {round}");
        }
    }
}

#[test]
fn only_what_has_changed_is_written_with_what_was_typed() {
    let text = "WORDS ".repeat(250);
    let at = |time| Content::Screen(screen(&[(1, time), (160, &text)], &[(81, 8), (90, 8)]));
    let mut desk = Desk::showing("cdc65190", at("TIME 12:00"));
    let count = |desk: &Desk| desk.sim.recorders.monitor.received.count;
    desk.work("=ADA tab =LEEDS");
    let before = count(&desk);
    desk.show(at("TIME 12:01"));
    desk.shows("TIME 12:01");
    assert_eq!(desk.cursor(), Place { row: 1, column: 15 });
    desk.work("home ctrl");
    desk.sim.wait(SECOND);
    desk.show(at("TIME 12:02"));
    desk.shows("◄        ◄        ►");
    assert_eq!(desk.entries(), ["ADA|LEEDS"]);
    assert_eq!(desk.application.0.borrow()[0].keys, [Key::Function(0)]);
    // Most of this is polls.
    assert!(count(&desk) - before < 1000, "{}", count(&desk) - before);
}

#[test]
fn a_field_that_wraps_to_home_is_read_and_survives_an_update() {
    let at = |time| Content::Screen(screen(&[(900, time)], &[(1917, 6)]));
    let mut desk = Desk::showing("cdc65190 scroll=on", at("12:00"));
    desk.work("=ABCDE");
    desk.show(at("12:01"));
    desk.shows("12:01");
    desk.work("send");
    assert_eq!(desk.entries(), ["ABCDE"]);
}

#[test]
fn a_secret_is_gone_with_the_next_screen() {
    let mut logon = screen(&[(1, "PASSWORD")], &[(76, 8)]);
    logon.fields[0].is_secret = true;
    let mut desk = Desk::showing("cdc65190", Content::Screen(logon.clone()));
    for next in [logon, screen(&[(1, "READY")], &[(76, 8)])] {
        desk.work("=SESAME! send");
        desk.show(Content::Screen(next));
        let kept = desk.sim.kept(0) + &desk.sim.text(0);
        assert!(!kept.contains("SESA") && !kept.contains("ME!"), "{kept}");
    }
    assert_eq!(desk.entries(), ["SESAME!"; 2]);
}
