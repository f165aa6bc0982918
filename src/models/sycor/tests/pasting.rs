//! Far too much pasted text, in each state.

use super::*;
use crate::host::scripted::Scripted;
use crate::models::sycor::keys::Key;
use crate::terminal::{Fit, Keystroke, Station};

/// Types `text` as a paste is typed, and returns how many of its characters went in.
fn paste(sim: &mut Simulation, text: &str) -> usize {
    let station = Station(0);
    for (count, character) in text.chars().enumerate() {
        if !sim.wait_until(MINUTE, |sim| !sim.engine.terminal().is_keyboard_locked(station)) {
            return count;
        }
        let keystroke = match character {
            '\n' => Keystroke::Key(Key::NewLine.id()),
            '\t' => Keystroke::Key(Key::TabSkip.id()),
            _ => Keystroke::Character(character),
        };
        let fit = sim.engine.terminal().fit(station, keystroke);
        let typed = match keystroke {
            _ if fit == Fit::Full => return count,
            Keystroke::Key(key) => sim.strike(0, Keystroke::Key(key)),
            Keystroke::Character(character) => sim.strike(0, Keystroke::Character(character)),
        };
        if typed.is_err() || fit == Fit::Last {
            return count + usize::from(typed.is_ok());
        }
    }
    text.chars().count()
}

/// A terminal in job F with this page from cassette 1, and the rest of the selection.
fn with_page(switches: &str, page: &str, devices: &str) -> Simulation {
    let mut sim = Simulation::new(&format!("sycor340 program-control=on {switches}"));
    load(&mut sim, 0, &file(&[page]));
    sim.load_card(b"CD");
    select(&mut sim, &format!("F1{devices}"));
    sim
}

#[test]
fn a_selection_takes_no_more_than_its_devices() {
    let mut sim = Simulation::new("sycor340");
    sim.press(0, "job-select");
    assert_eq!(paste(&mut sim, "B12P AND MORE"), 4);
}

#[test]
fn free_text_stops_at_the_end_of_the_memory() {
    for (extra_blocks, positions) in [(0, 512), (2, 1024)] {
        let terminal = format!("sycor340 display-blocks={extra_blocks}");
        assert_eq!(paste(&mut Simulation::new(&terminal), &"A\tB\n".repeat(500)), positions - 1);
        assert_eq!(paste(&mut Simulation::new(&terminal), &"■".repeat(2000)), positions);
    }
}

#[test]
fn a_form_that_waits_for_enter_stops_at_its_end() {
    for text in ["ABCDEFG", "ABCD\t\t", "ABCD\n\n"] {
        let mut sim = with_page("", "[M]  [M]  ", " 2");
        assert_eq!(paste(&mut sim, text), 4);
        assert!(sim.text(0).contains("[M]AB[M]CD■"));
    }
}

#[test]
fn auto_oprt_goes_on_from_record_to_record_until_the_cassette_is_full() {
    let mut sim = with_page("auto-operation=on tape-capacity=120", "[M]  [M]  ", " 2");
    paste(&mut sim, "ABCDE\tF\nGHIJKLMNOPQR");
    assert_eq!(tape(&mut sim, 1), file(&["ABCD", "E F ", "GHIJ"])[..3]);
    assert!(sim.is_lit(0, "eot") && sim.text(0).contains("[M]KL[M]MN■"));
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
        let mut sim = with_page("auto-operation=on", page, devices);
        assert!(paste(&mut sim, text) < text.len());
        sim.wait(MINUTE);
        assert!(sim.text(0).contains(kept), "{}", sim.text(0));
    }
}

#[test]
fn a_search_takes_only_the_identifiers_that_count() {
    let mut sim = Simulation::new("sycor340");
    select(&mut sim, "S1");
    assert_eq!(paste(&mut sim, &"ABC:".repeat(100)), 256);
}

#[test]
fn job_a_keeps_to_the_operators_row_and_takes_nothing_while_a_record_waits() {
    let mut sim = Simulation::new("sycor340").serving(Scripted::default().service());
    select(&mut sim, "A");
    sim.expect_text(0, "■\nTYPE A LINE");
    assert_eq!(paste(&mut sim, &"X".repeat(1000)), 63);
    sim.press(0, "enter");
    sim.press(0, "clear-screen");
    assert_eq!(paste(&mut sim, "NEXT"), 0);

    select(&mut sim, "A");
    sim.set_connected(false);
    assert_eq!(paste(&mut sim, &"X".repeat(1000)), 511);
}
