//! The demonstration, and a program on the screen.

use super::*;
use crate::host::scripted::Scripted;
use crate::models::sycor::demo;
use crate::terminal::Station;

fn demo(terminal: &str) -> Simulation {
    let mut sim = Simulation::new(terminal).serving(Service::Demo);
    let blocks = demo::cassette(sim.settings());
    load(&mut sim, 0, &blocks);
    sim.move_switch(0, "program-control", "on");
    sim
}

fn key_orders(sim: &mut Simulation, orders: &[(&str, &str)]) {
    select(sim, "F1 2");
    sim.expect_text(0, "[TOWN");
    for (part_and_quantity, town) in orders {
        sim.type_text(0, part_and_quantity);
        sim.press(0, "tab-skip");
        sim.type_text(0, town);
        press_slowly(sim, &["enter"]);
    }
}

/// Prints the report, and returns what that added to the paper.
fn print_report(sim: &mut Simulation) -> String {
    let before = sim.printed(0).len();
    select(sim, "BLP");
    sim.wait(MINUTE);
    assert!(!sim.is_lit(0, "inc"));
    sim.printed(0).split_off(before)
}

#[test]
fn the_demo_works_as_its_tips_say_and_works_again() {
    for terminal in ["sycor340", "sycor340-ebcdic"] {
        let mut sim = demo(terminal);
        key_orders(&mut sim, &[("100825", "YORK"), ("30042", "LEEDS")]);
        press_slowly(&mut sim, &["tape-2", "fs", "rewind"]);
        select(&mut sim, "B2L");
        expect_lamp(&mut sim, "eof");
        let report = [
            "PART           QTY     AMOUNT  TOWN",
            "1008 BOLTS      25       3.00  YORK",
            "3004 LAMPS       2      25.00  LEEDS",
            "     TOTAL              28.00  RECORDS: 2",
        ];
        assert_eq!(print_report(&mut sim), report.join("\n") + "\n\n");

        // The terminal has hung up meanwhile, and the host has called back.
        press_slowly(&mut sim, &["rewind", "tape-1", "rewind"]);
        key_orders(&mut sim, &[("40021", "BATH")]);
        press_slowly(&mut sim, &["tape-2", "fs", "rewind"]);
        select(&mut sim, "B2L");
        expect_lamp(&mut sim, "eof");
        sim.wait(10 * MINUTE);
        assert!(print_report(&mut sim).contains("4.75  RECORDS: 1"));
    }
}

#[test]
fn the_demo_forgives_a_missing_rewind_and_a_missing_file_mark() {
    let mut sim = demo("sycor340");
    key_orders(&mut sim, &[("20061", "HULL")]);
    select(&mut sim, "B2L");
    expect_lamp(&mut sim, "eot");
    assert!(print_report(&mut sim).starts_with("NO ORDERS CAME. REWIND"));
    select(&mut sim, "B2L");
    expect_lamp(&mut sim, "eot");
    // That complaint is never printed, since the orders come first.
    select(&mut sim, "F");
    press_slowly(&mut sim, &["tape-2", "rewind"]);
    select(&mut sim, "B2L");
    expect_lamp(&mut sim, "eot");
    assert!(print_report(&mut sim).contains("0.85  HULL"));
}

#[test]
fn a_program_is_worked_from_the_screen_in_job_a() {
    for terminal in ["sycor340", "sycor340-ebcdic printer=off", "sycor340 network=multipoint"] {
        let program = Scripted::default();
        let mut sim = Simulation::new(terminal).serving(program.service());
        sim.wait(MINUTE);
        select(&mut sim, "A");
        sim.expect_text(0, "■\nTYPE A LINE FOR THE PROGRAM, THEN PRESS ENTER.");
        sim.type_text(0, "LS | WC");
        sim.press(0, "enter");
        assert!(sim.wait_until(MINUTE, |_| program.copy(Station(0)).input == ["ls | wc"]));
        program.print(Station(0), "one\ntwo\nthree\nfour\nfive\n");
        sim.expect_text(0, "■-- MORE: ENTER, OR /STOP --\nLS | WC\nONE\nTWO");
        sim.press(0, "enter");
        sim.expect_text(0, "THREE\nFOUR\nFIVE");

        select(&mut sim, "A");
        sim.set_connected(false);
        sim.set_connected(true);
        sim.expect_text(0, "THREE\nFOUR\nFIVE");
        assert_eq!(program.copy(Station(0)).input, ["ls | wc"]);
    }
}

#[test]
fn an_entry_is_submitted_once_though_its_acknowledgement_is_lost() {
    for terminal in ["sycor340 printer=off", "sycor340 printer=off network=multipoint"] {
        let program = Scripted::default();
        let mut sim = Simulation::new(terminal).serving(program.service());
        select(&mut sim, "A");
        sim.wait(MINUTE);
        sim.set_noise(340, 10);
        // Each is entered twice, and those are no repetitions.
        let entries: Vec<String> = (0..24).map(|count| (count / 2).to_string()).collect();
        for entry in &entries {
            sim.type_text(0, entry);
            sim.press(0, "enter");
            sim.wait(MINUTE / 2);
        }
        assert_eq!(program.copy(Station(0)).input, entries);
    }
}
