//! The demonstration, and a program on the screen.

use super::*;
use crate::host::bridge::scripted::Scripted;
use crate::models::sycor::demo;
use crate::terminal::Station;

fn demo(terminal: &str) -> Rig {
    let mut rig = Rig::new(terminal).serving(Service::Demo);
    load(&mut rig, 0, &demo::cassette());
    rig.session.move_switch(Station(0), "program-control", "on").unwrap();
    rig
}

fn key_orders(rig: &mut Rig, orders: &[(&str, &str)]) {
    select(rig, "F1 2");
    rig.expect_text(0, "[TOWN");
    for (part_and_quantity, town) in orders {
        rig.type_text(0, part_and_quantity);
        rig.press(0, "tab-skip");
        rig.type_text(0, town);
        press_slowly(rig, &["enter"]);
    }
}

/// Prints the report, and returns what that added to the paper.
fn print_report(rig: &mut Rig) -> String {
    let before = rig.printed(0).len();
    select(rig, "BLP");
    rig.wait(MINUTE);
    assert!(!rig.is_lit(0, "inc"));
    rig.printed(0).split_off(before)
}

#[test]
fn the_demo_works_as_its_tips_say_and_works_again() {
    for terminal in ["sycor340", "sycor340-ebcdic"] {
        let mut rig = demo(terminal);
        key_orders(&mut rig, &[("100825", "YORK"), ("30042", "LEEDS")]);
        press_slowly(&mut rig, &["tape-2", "fs", "rewind"]);
        select(&mut rig, "B2L");
        expect_lamp(&mut rig, "eof");
        let report = [
            "PART           QTY     AMOUNT  TOWN",
            "1008 BOLTS      25       3.00  YORK",
            "3004 LAMPS       2      25.00  LEEDS",
            "     TOTAL              28.00  RECORDS: 2",
        ];
        assert_eq!(print_report(&mut rig), report.join("\n") + "\n\n");

        // The terminal has hung up meanwhile, and the host has called back.
        press_slowly(&mut rig, &["rewind", "tape-1", "rewind"]);
        key_orders(&mut rig, &[("40021", "BATH")]);
        press_slowly(&mut rig, &["tape-2", "fs", "rewind"]);
        select(&mut rig, "B2L");
        expect_lamp(&mut rig, "eof");
        rig.wait(10 * MINUTE);
        assert!(print_report(&mut rig).contains("4.75  RECORDS: 1"));
    }
}

#[test]
fn the_demo_forgives_a_missing_rewind_and_a_missing_file_mark() {
    let mut rig = demo("sycor340");
    key_orders(&mut rig, &[("20061", "HULL")]);
    select(&mut rig, "B2L");
    expect_lamp(&mut rig, "eot");
    assert!(print_report(&mut rig).starts_with("NO ORDERS CAME. REWIND"));
    select(&mut rig, "B2L");
    expect_lamp(&mut rig, "eot");
    // That complaint is never printed, since the orders come first.
    select(&mut rig, "F");
    press_slowly(&mut rig, &["tape-2", "rewind"]);
    select(&mut rig, "B2L");
    expect_lamp(&mut rig, "eot");
    assert!(print_report(&mut rig).contains("0.85  HULL"));
}

#[test]
fn a_program_is_worked_from_the_screen_in_job_a() {
    for terminal in ["sycor340", "sycor340-ebcdic printer=off", "sycor340 network=multipoint"] {
        let program = Scripted::default();
        let mut rig = Rig::new(terminal).serving(Service::Programs(Box::new(program.clone())));
        rig.wait(MINUTE);
        select(&mut rig, "A");
        rig.expect_text(0, "■\nTYPE A LINE FOR THE PROGRAM, THEN PRESS ENTER.");
        rig.type_text(0, "LS | WC");
        rig.press(0, "enter");
        assert!(rig.wait_until(MINUTE, |_| program.copy(Station(0)).input == ["ls | wc"]));
        program.print(Station(0), "one\ntwo\nthree\nfour\n");
        rig.expect_text(0, "ONE\n-- MORE");
        rig.press(0, "enter");
        rig.expect_text(0, "TWO\nTHREE\nFOUR");

        select(&mut rig, "A");
        rig.set_connected(false);
        rig.set_connected(true);
        rig.expect_text(0, "TWO\nTHREE\nFOUR");
        assert_eq!(program.copy(Station(0)).input, ["ls | wc"]);
    }
}

#[test]
fn an_entry_is_submitted_once_though_its_acknowledgement_is_lost() {
    for terminal in ["sycor340 printer=off", "sycor340 printer=off network=multipoint"] {
        let program = Scripted::default();
        let mut rig = Rig::new(terminal).serving(Service::Programs(Box::new(program.clone())));
        select(&mut rig, "A");
        rig.wait(MINUTE);
        rig.set_noise(340, 10);
        // Each is entered twice, and those are no repetitions.
        let entries: Vec<String> = (0..24).map(|count| (count / 2).to_string()).collect();
        for entry in &entries {
            rig.type_text(0, entry);
            rig.press(0, "enter");
            rig.wait(MINUTE / 2);
        }
        assert_eq!(program.copy(Station(0)).input, entries);
    }
}
