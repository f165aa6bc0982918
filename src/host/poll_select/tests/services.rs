use std::time::Duration;

use super::{await_page, enter};
use crate::engine::Clocked;
use crate::host::Service;
use crate::host::scripted::Scripted;
use crate::run::simulation::Simulation;
use crate::terminal::Station;

const PROFILES: [&str; 3] = ["b9353", "b9353-point-to-point", "b9353-four-monitors"];
const SECOND: Duration = Duration::from_secs(1);

fn demo(terminal: &str) -> Simulation {
    let mut sim = Simulation::new(terminal).serving(Service::Demo);
    await_page(&mut sim, 0, "FIND BOLT");
    sim
}

fn shell(terminal: &str) -> (Simulation, Scripted) {
    let programs = Scripted::default();
    let mut sim = Simulation::new(terminal).serving(programs.service());
    await_page(&mut sim, 0, "TYPE A LINE");
    (sim, programs)
}

fn fill_in_new_part(sim: &mut Simulation, station: usize) {
    enter(sim, station, "NEW");
    await_page(sim, station, "NEW PART");
    for field in ["$5 GASKET", "E1", "12"] {
        sim.type_text(station, field);
        sim.press(station, "tab");
    }
    sim.type_text(station, "3");
}

#[test]
fn the_demo_runs_on_every_profile_and_with_every_line_option() {
    let variants = [
        "b9353 timing=sync baud=2000",
        "b9353 identification=off block-check=off address=K8",
        "b9353 multi-select=none baud=150",
        "b9353 overrun=on identification-address=A0 memory=506+506 baud=38400",
        "b9353 procedure=addressed identification-address=A0 memory=506+506",
        "b9353 memory=762+250 printer-buffer=3 aic=on",
        "b9353 memory=250+762 printer-buffer=0",
        "b9353 procedure=addressed memory=506+506",
        "b9353 procedure=addressed identification=off timing=sync block-check=off",
    ];
    for terminal in PROFILES.into_iter().chain(variants) {
        let mut sim = demo(terminal);
        let station = sim.engine.terminal().station_count() - 1;
        await_page(&mut sim, station, "FIND BOLT");
        fill_in_new_part(&mut sim, station);
        sim.press(station, "send");
        await_page(&mut sim, station, "PART 1011 SAVED");
        assert!(sim.text(station).contains("$5 GASKET"), "{terminal}");

        enter(&mut sim, station, "REPORT");
        if terminal == "b9353-point-to-point" {
            await_page(&mut sim, station, "HERE IS THE REPORT");
            sim.press(station, "print");
        }
        await_page(&mut sim, station, "REPORT");
        await_page(&mut sim, station, "1001");
        let printed = sim.printed(0);
        assert_eq!(printed.matches("1011  $5 GASKET").count(), 1, "{terminal}:\n{printed}");
        assert_eq!(printed.matches("1001  HEX BOLT").count(), 1, "{terminal}:\n{printed}");
    }
}

#[test]
fn every_monitor_gets_its_first_page_unasked() {
    let mut sim = Simulation::new("b9353-four-monitors").serving(Service::Demo);
    sim.wait(10 * SECOND);
    for station in 0..4 {
        assert!(sim.text(station).contains("FIND BOLT"));
        assert!(!sim.is_lit(station, "keyboard-lock") && !sim.is_lit(station, "receive-alarm"));
    }
}

#[test]
fn send_on_an_empty_screen_does_for_receive() {
    let mut sim = Simulation::new("b9353-point-to-point").serving(Service::Demo);
    sim.wait(SECOND / 4);
    assert!(sim.is_lit(0, "receive-alarm"));
    sim.press(0, "send");
    sim.wait(10 * SECOND);
    assert!(sim.text(0).contains("FIND BOLT") && !sim.is_lit(0, "receive-alarm"));
}

#[test]
fn without_forms_or_with_paging_the_demo_still_saves() {
    let mut sim = demo("b9353 forms=off");
    enter(&mut sim, 0, "SAVE 1002,NUT");
    await_page(&mut sim, 0, "PART 1002 SAVED");

    let mut sim = Simulation::new("b9353 paging=on").serving(Service::Demo);
    for command in ["LIST", "EDIT 1002", "X"] {
        sim.wait(10 * SECOND);
        assert!(!sim.is_lit(0, "page-full"));
        sim.press(0, "keyboard");
        enter(&mut sim, 0, command);
    }
    sim.expect_text(0, "XEX NUT M6");
    sim.expect_text(0, "PART 1002 SAVED");
}

#[test]
fn selective_send_serves_for_pages_and_forms() {
    let mut sim = demo("b9353");
    sim.type_text(0, "1005");
    sim.press(0, "back-line");
    sim.press(0, "selective-send");
    await_page(&mut sim, 0, "BALL BEARING");

    fill_in_new_part(&mut sim, 0);
    sim.press(0, "home");
    sim.press(0, "selective-send");
    await_page(&mut sim, 0, "PART 1011 SAVED");
    assert!(sim.text(0).contains("BIN       E1"));
}

#[test]
fn part_of_a_form_is_never_put_in_the_wrong_fields() {
    for terminal in ["b9353", "b9353 reposition=off"] {
        let mut sim = demo(terminal);
        fill_in_new_part(&mut sim, 0);
        let form = sim.text(0);
        sim.press(0, "selective-send");
        await_page(&mut sim, 0, "NEW PART");
        assert_eq!(sim.text(0), form);
        sim.press(0, "selective-send");
        await_page(&mut sim, 0, "PART 1011 SAVED");
        assert!(sim.text(0).contains("MINIMUM   3"));
    }
}

#[test]
fn a_form_cut_short_by_gs_is_taken_the_second_time() {
    let mut sim = demo("b9353");
    enter(&mut sim, 0, "EDIT 1002");
    await_page(&mut sim, 0, "FILL IN");
    sim.type_text(0, "WING");
    sim.press(0, "gs");
    sim.press(0, "home");
    sim.press(0, "selective-send");
    await_page(&mut sim, 0, "FILL IN");
    sim.press(0, "selective-send");
    await_page(&mut sim, 0, "PART 1002 SAVED");
    assert!(sim.text(0).contains("NAME      WING\n    BIN       A2"), "{}", sim.text(0));
}

#[test]
fn a_program_gets_only_what_was_typed_and_answers_on_that_monitor() {
    for terminal in PROFILES {
        let (mut sim, programs) = shell(terminal);
        let station = sim.engine.terminal().station_count() - 1;
        await_page(&mut sim, station, "TYPE A LINE");
        enter(&mut sim, station, "ECHO $HOME");
        assert!(sim.wait_until(30 * SECOND, |_| !programs.copy(Station(station)).input.is_empty()));
        assert_eq!(programs.copy(Station(station)).input, ["echo $home"]);

        programs.print(Station(station), "{a|b}\n");
        sim.wake_host();
        await_page(&mut sim, station, "[A:B]");
        assert!(station == 0 || !sim.text(0).contains("[A:B]"));
    }
}

#[test]
fn long_and_costly_output_comes_a_page_at_a_time() {
    for terminal in PROFILES {
        let (mut sim, programs) = shell(&format!("{terminal} baud=38400"));
        let line = |number: usize| format!("{number:02} {}", "$".repeat(70));
        programs.print(Station(0), (0..30).map(|number| line(number) + "\n").collect::<String>());
        sim.wake_host();
        await_page(&mut sim, 0, "MORE");
        for number in 0..30 {
            if !sim.text(0).contains(&line(number)) {
                sim.press(0, "send");
            }
            await_page(&mut sim, 0, &line(number));
            assert!(!sim.is_lit(0, "input-error"));
        }
        assert!(programs.copy(Station(0)).input.is_empty());
    }
}

#[test]
fn later_output_waits_for_the_operator_and_spares_a_draft() {
    let (mut sim, programs) = shell("b9353");
    sim.type_text(0, "DRAFT");
    programs.print(Station(0), "late\n");
    sim.wake_host();
    sim.wait(20 * SECOND);
    assert!(sim.is_lit(0, "receive-alarm") && sim.text(0).contains("DRAFT"));
    sim.press(0, "send");
    await_page(&mut sim, 0, "LATE\nDRAFT");
    assert_eq!(programs.copy(Station(0)).input, ["draft"]);
}

#[test]
fn a_terminal_that_reconnects_gets_its_screen_again() {
    for terminal in PROFILES {
        let mut sim = demo(terminal);
        enter(&mut sim, 0, "1005");
        await_page(&mut sim, 0, "BALL BEARING");
        sim.set_connected(false);
        sim.wait(10 * SECOND);
        assert_eq!(sim.deadline(), None);
        sim.press(0, "clear");
        sim.set_connected(true);
        await_page(&mut sim, 0, "BALL BEARING");
    }
}

#[test]
fn a_message_that_waited_for_the_line_is_not_overwritten() {
    let mut sim = demo("b9353");
    sim.set_connected(false);
    enter(&mut sim, 0, "1005");
    sim.wait(10 * SECOND);
    sim.set_connected(true);
    sim.wait(20 * SECOND);
    assert!(sim.text(0).contains("BALL BEARING") && !sim.is_lit(0, "receive-alarm"));
}

#[test]
fn a_unit_that_was_silent_for_long_gets_its_screen_again() {
    let mut sim = demo("b9353");
    sim.set_noise(1, 1);
    sim.press(0, "clear");
    sim.wait(60 * SECOND);
    sim.set_noise(1, 0);
    await_page(&mut sim, 0, "FIND BOLT");
}

fn cut_line_for_a_minute(sim: &mut Simulation) {
    sim.set_noise(1, 1);
    sim.wait(60 * SECOND);
    sim.set_noise(1, 0);
}

#[test]
fn a_form_that_is_partly_sent_after_a_silence_keeps_its_fields() {
    let mut sim = demo("b9353");
    fill_in_new_part(&mut sim, 0);
    let form = sim.text(0);
    cut_line_for_a_minute(&mut sim);
    assert!(sim.wait_until(10 * SECOND, |sim| sim.is_lit(0, "receive-alarm")));
    sim.press(0, "selective-send");
    sim.wait(10 * SECOND);
    assert_eq!(sim.text(0), form);
    assert!(!sim.is_lit(0, "keyboard-lock") && !sim.is_lit(0, "receive-alarm"));
}

#[test]
fn a_printed_screen_is_not_taken_back_after_a_silence() {
    let mut sim = demo("b9353");
    enter(&mut sim, 0, "REPORT");
    assert!(sim.wait_until(30 * SECOND, |sim| !sim.printed(0).is_empty()));
    sim.set_noise(1, 1);
    assert!(sim.wait_until(300 * SECOND, |sim| !sim.is_lit(0, "keyboard-lock")));
    sim.type_text(0, "DRAFT");
    cut_line_for_a_minute(&mut sim);
    sim.wait(10 * SECOND);
    assert!(sim.text(0).contains("DRAFT") && sim.is_lit(0, "receive-alarm"));
}
