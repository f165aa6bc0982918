//! Far too much pasted text, in each state.

use super::*;
use crate::host::bridge::scripted::Scripted;
use crate::models::sycor::keys::Key;
use crate::terminal::{Fit, Keystroke, Station};

/// Types `text` as a paste is typed, and returns how many of its characters went in.
fn paste(rig: &mut Rig, text: &str) -> usize {
    let station = Station(0);
    for (count, character) in text.chars().enumerate() {
        if !rig.wait_until(MINUTE, |rig| !rig.session.terminal().is_keyboard_locked(station)) {
            return count;
        }
        let keystroke = match character {
            '\n' => Keystroke::Key(Key::NewLine.id()),
            '\t' => Keystroke::Key(Key::TabSkip.id()),
            _ => Keystroke::Character(character),
        };
        let fit = rig.session.terminal().fit(station, keystroke);
        let typed = match keystroke {
            _ if fit == Fit::Full => return count,
            Keystroke::Key(key) => rig.session.press(station, key),
            Keystroke::Character(character) => rig.session.type_character(station, character),
        };
        if typed.is_err() || fit == Fit::Last {
            return count + usize::from(typed.is_ok());
        }
    }
    text.chars().count()
}

/// A terminal in job F with this page from cassette 1, and the rest of the selection.
fn with_page(switches: &str, page: &str, devices: &str) -> Rig {
    let mut rig = Rig::new(&format!("sycor340 program-control=on {switches}"));
    load(&mut rig, 0, &file(&[page]));
    rig.session.load_card(b"CD");
    select(&mut rig, &format!("F1{devices}"));
    rig
}

#[test]
fn a_selection_takes_no_more_than_its_devices() {
    let mut rig = Rig::new("sycor340");
    rig.press(0, "job-select");
    assert_eq!(paste(&mut rig, "B12P AND MORE"), 4);
}

#[test]
fn free_text_stops_at_the_end_of_the_memory() {
    for (extra_blocks, positions) in [(0, 512), (2, 1024)] {
        let terminal = format!("sycor340 display-blocks={extra_blocks}");
        assert_eq!(paste(&mut Rig::new(&terminal), &"A\tB\n".repeat(500)), positions - 1);
        assert_eq!(paste(&mut Rig::new(&terminal), &"■".repeat(2000)), positions);
    }
}

#[test]
fn a_form_that_waits_for_enter_stops_at_its_end() {
    for text in ["ABCDEFG", "ABCD\t\t", "ABCD\n\n"] {
        let mut rig = with_page("", "[M]  [M]  ", " 2");
        assert_eq!(paste(&mut rig, text), 4);
        assert!(rig.text(0).contains("[M]AB[M]CD■"));
    }
}

#[test]
fn auto_oprt_goes_on_from_record_to_record_until_the_cassette_is_full() {
    let mut rig = with_page("auto-operation=on tape-capacity=120", "[M]  [M]  ", " 2");
    paste(&mut rig, "ABCDE\tF\nGHIJKLMNOPQR");
    assert_eq!(tape(&mut rig, 1), file(&["ABCD", "E F ", "GHIJ"])[..3]);
    assert!(rig.is_lit(0, "eot") && rig.text(0).contains("[M]KL[M]MN■"));
}

#[test]
fn auto_oprt_with_no_output_stops_before_the_record_is_wiped() {
    let cases = [
        ("[M]  [M]  [C]Z", "", "ABCDEF", "[M]AB[M]C [C]"),
        ("[M]  [M]  ", "", "A\tB\tC", "[M]A [M]B ■"),
        ("[M]  [M]  ", "", "A\nB", "[M]A [M]  ■"),
        ("[M]  ^  ", "", "A\nB\nC", "[M]A ¬B ■"),
        ("[+]   ", "", "12-34", "[+]12 ■"),
        ("[M]  [1M]  ", "C", "ABCD", "[M]A [1M]  ■"),
    ];
    for (page, devices, text, kept) in cases {
        let mut rig = with_page("auto-operation=on", page, devices);
        assert!(paste(&mut rig, text) < text.len());
        rig.wait(MINUTE);
        assert!(rig.text(0).contains(kept), "{}", rig.text(0));
    }
}

#[test]
fn a_search_takes_only_the_identifiers_that_count() {
    let mut rig = Rig::new("sycor340");
    select(&mut rig, "S1");
    assert_eq!(paste(&mut rig, &"ABC:".repeat(100)), 256);
}

#[test]
fn job_a_keeps_to_the_operators_row_and_takes_nothing_while_a_record_waits() {
    let mut rig = Rig::new("sycor340").serving(Service::Programs(Box::new(Scripted::default())));
    select(&mut rig, "A");
    rig.expect_text(0, "■\nTYPE A LINE");
    assert_eq!(paste(&mut rig, &"X".repeat(1000)), 63);
    rig.press(0, "enter");
    rig.press(0, "clear-screen");
    assert_eq!(paste(&mut rig, "NEXT"), 0);

    select(&mut rig, "A");
    rig.set_connected(false);
    assert_eq!(paste(&mut rig, &"X".repeat(1000)), 511);
}
