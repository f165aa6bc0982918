use std::time::Duration;

use super::{await_page, enter};
use crate::host::Service;
use crate::host::bridge::scripted::Scripted;
use crate::run::Clocked;
use crate::run::rig::Rig;
use crate::terminal::Station;

const PROFILES: [&str; 3] = ["b9353", "b9353-point-to-point", "b9353-four-monitors"];
const SECOND: Duration = Duration::from_secs(1);

fn demo(terminal: &str) -> Rig {
    let mut rig = Rig::new(terminal).serving(Service::Demo);
    await_page(&mut rig, 0, "FIND BOLT");
    rig
}

fn shell(terminal: &str) -> (Rig, Scripted) {
    let programs = Scripted::default();
    let mut rig = Rig::new(terminal).serving(Service::Programs(Box::new(programs.clone())));
    await_page(&mut rig, 0, "TYPE A LINE");
    (rig, programs)
}

fn fill_in_new_part(rig: &mut Rig, station: usize) {
    enter(rig, station, "NEW");
    await_page(rig, station, "NEW PART");
    for field in ["$5 GASKET", "E1", "12"] {
        rig.type_text(station, field);
        rig.press(station, "tab");
    }
    rig.type_text(station, "3");
}

#[test]
fn the_demo_runs_on_every_profile_and_with_every_line_option() {
    let variants = [
        "b9353 timing=sync baud=2000",
        "b9353 identification=off block-check=off address=K8",
        "b9353 multi-select=none baud=150",
        "b9353 memory=762+250 printer-buffer=3 aic=on",
        "b9353 memory=250+762 printer-buffer=0",
        "b9353 procedure=addressed memory=506+506",
        "b9353 procedure=addressed identification=off timing=sync block-check=off",
    ];
    for terminal in PROFILES.into_iter().chain(variants) {
        let mut rig = demo(terminal);
        let station = rig.session.terminal().station_count() - 1;
        await_page(&mut rig, station, "FIND BOLT");
        fill_in_new_part(&mut rig, station);
        rig.press(station, "send");
        await_page(&mut rig, station, "PART 1011 SAVED");
        assert!(rig.text(station).contains("$5 GASKET"), "{terminal}");

        enter(&mut rig, station, "PRINT");
        if terminal == "b9353-point-to-point" {
            await_page(&mut rig, station, "HERE IS THE REPORT");
            rig.press(station, "print");
        }
        await_page(&mut rig, station, "REPORT");
        await_page(&mut rig, station, "1001");
        let printed = rig.printed(0);
        assert_eq!(printed.matches("1011  $5 GASKET").count(), 1, "{terminal}:\n{printed}");
        assert_eq!(printed.matches("1001  HEX BOLT").count(), 1, "{terminal}:\n{printed}");
    }
}

#[test]
fn every_monitor_gets_its_first_page_unasked() {
    let mut rig = Rig::new("b9353-four-monitors").serving(Service::Demo);
    rig.wait(10 * SECOND);
    for station in 0..4 {
        assert!(rig.text(station).contains("FIND BOLT"));
        assert!(!rig.is_lit(station, "keyboard-lock") && !rig.is_lit(station, "receive-alarm"));
    }
}

#[test]
fn send_on_an_empty_screen_does_for_receive() {
    let mut rig = Rig::new("b9353-point-to-point").serving(Service::Demo);
    rig.wait(SECOND / 4);
    assert!(rig.is_lit(0, "receive-alarm"));
    rig.press(0, "send");
    rig.wait(10 * SECOND);
    assert!(rig.text(0).contains("FIND BOLT") && !rig.is_lit(0, "receive-alarm"));
}

#[test]
fn without_forms_or_with_paging_the_demo_still_saves() {
    let mut rig = demo("b9353 forms=off");
    enter(&mut rig, 0, "SAVE 1002,NUT");
    await_page(&mut rig, 0, "PART 1002 SAVED");

    let mut rig = Rig::new("b9353 paging=on").serving(Service::Demo);
    for command in ["LIST", "EDIT 1002", "X"] {
        rig.wait(10 * SECOND);
        assert!(!rig.is_lit(0, "page-full"));
        rig.press(0, "keyboard");
        enter(&mut rig, 0, command);
    }
    rig.expect_text(0, "XEX NUT M6");
    rig.expect_text(0, "PART 1002 SAVED");
}

#[test]
fn selective_send_serves_for_pages_and_forms() {
    let mut rig = demo("b9353");
    rig.type_text(0, "1005");
    rig.press(0, "back-line");
    rig.press(0, "selective-send");
    await_page(&mut rig, 0, "BALL BEARING");

    fill_in_new_part(&mut rig, 0);
    rig.press(0, "home");
    rig.press(0, "selective-send");
    await_page(&mut rig, 0, "PART 1011 SAVED");
    assert!(rig.text(0).contains("BIN       E1"));
}

#[test]
fn part_of_a_form_is_never_put_in_the_wrong_fields() {
    for terminal in ["b9353", "b9353 reposition=off"] {
        let mut rig = demo(terminal);
        fill_in_new_part(&mut rig, 0);
        let form = rig.text(0);
        rig.press(0, "selective-send");
        await_page(&mut rig, 0, "NEW PART");
        assert_eq!(rig.text(0), form);
        rig.press(0, "selective-send");
        await_page(&mut rig, 0, "PART 1011 SAVED");
        assert!(rig.text(0).contains("MINIMUM   3"));
    }
}

#[test]
fn a_form_cut_short_by_gs_is_taken_the_second_time() {
    let mut rig = demo("b9353");
    enter(&mut rig, 0, "EDIT 1002");
    await_page(&mut rig, 0, "FILL IN");
    rig.type_text(0, "WING");
    rig.press(0, "gs");
    rig.press(0, "home");
    rig.press(0, "selective-send");
    await_page(&mut rig, 0, "FILL IN");
    rig.press(0, "selective-send");
    await_page(&mut rig, 0, "PART 1002 SAVED");
    assert!(rig.text(0).contains("NAME      WING\n    BIN       A2"), "{}", rig.text(0));
}

#[test]
fn a_program_gets_only_what_was_typed_and_answers_on_that_monitor() {
    for terminal in PROFILES {
        let (mut rig, programs) = shell(terminal);
        let station = rig.session.terminal().station_count() - 1;
        await_page(&mut rig, station, "TYPE A LINE");
        enter(&mut rig, station, "ECHO $HOME");
        assert!(rig.wait_until(30 * SECOND, |_| !programs.copy(Station(station)).input.is_empty()));
        assert_eq!(programs.copy(Station(station)).input, ["echo $home"]);

        programs.print(Station(station), "{a|b}\n");
        rig.wake_host();
        await_page(&mut rig, station, "[A:B]");
        assert!(station == 0 || !rig.text(0).contains("[A:B]"));
    }
}

#[test]
fn long_and_costly_output_comes_a_page_at_a_time() {
    for terminal in PROFILES {
        let (mut rig, programs) = shell(&format!("{terminal} baud=38400"));
        let line = |number: usize| format!("{number:02} {}", "$".repeat(70));
        programs.print(Station(0), (0..30).map(|number| line(number) + "\n").collect::<String>());
        rig.wake_host();
        await_page(&mut rig, 0, "MORE");
        for number in 0..30 {
            if !rig.text(0).contains(&line(number)) {
                rig.press(0, "send");
            }
            await_page(&mut rig, 0, &line(number));
            assert!(!rig.is_lit(0, "input-error"));
        }
        assert!(programs.copy(Station(0)).input.is_empty());
    }
}

#[test]
fn later_output_waits_for_the_operator_and_spares_a_draft() {
    let (mut rig, programs) = shell("b9353");
    rig.type_text(0, "DRAFT");
    programs.print(Station(0), "late\n");
    rig.wake_host();
    rig.wait(20 * SECOND);
    assert!(rig.is_lit(0, "receive-alarm") && rig.text(0).contains("DRAFT"));
    rig.press(0, "send");
    await_page(&mut rig, 0, "LATE\nDRAFT");
    assert_eq!(programs.copy(Station(0)).input, ["draft"]);
}

#[test]
fn a_terminal_that_reconnects_gets_its_screen_again() {
    for terminal in PROFILES {
        let mut rig = demo(terminal);
        enter(&mut rig, 0, "1005");
        await_page(&mut rig, 0, "BALL BEARING");
        rig.set_connected(false);
        rig.wait(10 * SECOND);
        assert_eq!(rig.deadline(), None);
        rig.press(0, "clear");
        rig.set_connected(true);
        await_page(&mut rig, 0, "BALL BEARING");
    }
}

#[test]
fn a_message_that_waited_for_the_line_is_not_overwritten() {
    let mut rig = demo("b9353");
    rig.set_connected(false);
    enter(&mut rig, 0, "1005");
    rig.wait(10 * SECOND);
    rig.set_connected(true);
    rig.wait(20 * SECOND);
    assert!(rig.text(0).contains("BALL BEARING") && !rig.is_lit(0, "receive-alarm"));
}

#[test]
fn a_unit_that_was_silent_for_long_gets_its_screen_again() {
    let mut rig = demo("b9353");
    rig.set_noise(1, 1);
    rig.press(0, "clear");
    rig.wait(60 * SECOND);
    rig.set_noise(1, 0);
    await_page(&mut rig, 0, "FIND BOLT");
}

fn cut_line_for_a_minute(rig: &mut Rig) {
    rig.set_noise(1, 1);
    rig.wait(60 * SECOND);
    rig.set_noise(1, 0);
}

#[test]
fn a_form_that_is_partly_sent_after_a_silence_keeps_its_fields() {
    let mut rig = demo("b9353");
    fill_in_new_part(&mut rig, 0);
    let form = rig.text(0);
    cut_line_for_a_minute(&mut rig);
    assert!(rig.wait_until(10 * SECOND, |rig| rig.is_lit(0, "receive-alarm")));
    rig.press(0, "selective-send");
    rig.wait(10 * SECOND);
    assert_eq!(rig.text(0), form);
    assert!(!rig.is_lit(0, "keyboard-lock") && !rig.is_lit(0, "receive-alarm"));
}

#[test]
fn a_printed_screen_is_not_taken_back_after_a_silence() {
    let mut rig = demo("b9353");
    enter(&mut rig, 0, "PRINT");
    assert!(rig.wait_until(30 * SECOND, |rig| !rig.printed(0).is_empty()));
    rig.set_noise(1, 1);
    assert!(rig.wait_until(300 * SECOND, |rig| !rig.is_lit(0, "keyboard-lock")));
    rig.type_text(0, "DRAFT");
    cut_line_for_a_minute(&mut rig);
    rig.wait(10 * SECOND);
    assert!(rig.text(0).contains("DRAFT") && rig.is_lit(0, "receive-alarm"));
}
