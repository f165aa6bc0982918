use std::time::Duration;

use crate::host::Service;
use crate::host::bridge::scripted::Scripted;
use crate::host::mode4::stall::Stall;
use crate::protocol::time_sharing::Equipment;
use crate::run::Clocked;
use crate::run::rig::Rig;
use crate::terminal::Station;

/// Every way that the timing and the meaning of codes can differ. All of them can be overrun.
const TERMINALS: [&str; 5] = [
    "sds7550 overrun=true",
    "sds7550 overrun=true baud=110 teletype=true",
    "sds7555 overrun=true",
    "sds7555 overrun=true baud=1200",
    "sds7555 overrun=true teletype=true",
];

const ONLY: Station = Station(0);

const MEMO: &str = "NIGHT SHIFT\nTape unit 2 is down for repair.\nOrder more printer paper.\n";

fn demo(terminal: &str) -> Rig {
    let mut rig = Rig::new(terminal).serving(Service::Demo);
    settle(&mut rig);
    rig
}

fn program(terminal: &str) -> (Rig, Scripted) {
    let programs = Scripted::default();
    programs.print(ONLY, "$ ");
    let mut rig = Rig::new(terminal).serving(Service::Programs(Box::new(programs.clone())));
    settle(&mut rig);
    (rig, programs)
}

/// Lets time run until neither end has anything left to do, and gives the screen.
#[track_caller]
fn settle(rig: &mut Rig) -> String {
    rig.wake_host();
    rig.wait(Duration::from_millis(1));
    assert!(rig.wait_until(Duration::from_secs(7200), |rig| rig.deadline().is_none()));
    rig.text(0).trim_end().to_owned()
}

#[track_caller]
fn enter(rig: &mut Rig, text: &str) -> String {
    rig.type_text(0, text);
    settle(rig)
}

#[track_caller]
fn press(rig: &mut Rig, keys: &[&str]) -> String {
    keys.iter().for_each(|key| rig.press(0, key));
    settle(rig)
}

#[track_caller]
fn assert_ends(screen: &str, end: &str) {
    assert!(screen.ends_with(end), "wanted at the end:\n{end}\nof:\n{screen}");
}

fn numbers(range: std::ops::RangeInclusive<usize>, suffix: &str) -> String {
    range.map(|number| format!("{number}{suffix}\n")).collect()
}

#[test]
fn the_first_screen_is_small_and_comes_quickly_at_150_baud() {
    let mut rig = Rig::new("sds7550").serving(Service::Demo);
    rig.wait(Duration::from_secs(12));
    let screen = rig.text(0);
    assert_ends(screen.trim_end(), "more to try\n*");
    assert!(screen.trim_end().lines().count() <= 20 && screen.lines().all(|row| row.len() <= 78));
}

#[test]
fn typing_is_echoed_and_can_be_rubbed_out_or_cancelled() {
    for terminal in TERMINALS {
        let mut rig = demo(terminal);
        let screen = enter(&mut rig, "\x08oops\x18LIXY\x08\x7fST\n");
        assert_ends(&screen, &format!("* oops (cancelled)\n* LIST\n{MEMO}*"));
    }
}

#[test]
fn rubbing_out_goes_back_over_a_wrapped_row() {
    for terminal in TERMINALS {
        let mut rig = demo(terminal);
        let long = "x".repeat(78);
        assert_ends(&enter(&mut rig, &format!("{long}yz")), &format!("* {long}\nyz"));
        assert_ends(&enter(&mut rig, "\x08\x08\x08!"), &format!("* {}!", &long[1..]));
    }
}

#[test]
fn the_host_rolls_the_screen_and_nothing_is_overrun() {
    for terminal in TERMINALS {
        let mut rig = demo(terminal);
        assert_eq!(enter(&mut rig, "count\n"), numbers(16..=40, " of 40") + "*");
    }
}

#[test]
fn the_memo_is_edited_in_message_mode_and_read_back_whole() {
    for terminal in TERMINALS {
        let mut rig = demo(terminal);
        assert!(enter(&mut rig, "edit\nstray").starts_with("Keys go to the host"));
        press(&mut rig, &["char-message", "insert"]);
        enter(&mut rig, "MID");
        assert!(press(&mut rig, &["cursor-down", "transmit"]).starts_with("Saved."));
        press(&mut rig, &["char-message"]);
        assert_ends(&enter(&mut rig, "list\n"), &format!("* list\nMID{MEMO}*"));
    }
}

#[test]
fn a_memo_that_is_too_long_stays_on_the_screen_to_be_shortened() {
    let mut rig = demo("sds7555");
    enter(&mut rig, "edit\n");
    press(&mut rig, &["char-message", "insert"]);
    enter(&mut rig, &numbers(1..=20, ""));
    assert!(press(&mut rig, &["transmit"]).starts_with("Too long"));
    press(&mut rig, &["cursor-down", "erase-text", "transmit"]);
    press(&mut rig, &["char-message"]);
    assert_ends(&enter(&mut rig, "list\n"), "* list\n1\n*");
}

#[test]
fn a_slow_unit_prints_as_it_receives() {
    let mut rig = demo("sds7550 overrun=true message-option=false");
    assert_ends(&enter(&mut rig, "add Lock up.\nprint\n"), "Printed.\n*");
    assert_eq!(rig.printed(0), format!("{MEMO}Lock up.\n"));
}

#[test]
fn a_fast_unit_prints_from_its_memory() {
    for mut rig in [demo("sds7555 overrun=true"), Rig::fast("sds7555").serving(Service::Demo)] {
        enter(&mut rig, "print\n");
        assert!(press(&mut rig, &["char-message", "transmit"]).starts_with("Printed."));
        assert_eq!(rig.printed(0), MEMO);
        assert!(rig.is_lit(0, "proceed") && !rig.is_lit(0, "hard-copy"));
    }
}

#[test]
fn a_command_can_be_sent_as_a_message_wherever_the_cursor_is_in_its_row() {
    for keys in [&["transmit"][..], &["cursor-return", "transmit"]] {
        let mut rig = demo("sds7555 overrun=true");
        press(&mut rig, &["char-message"]);
        enter(&mut rig, "list");
        assert_eq!(press(&mut rig, keys), format!("* list\n{MEMO}*"));
        assert!(rig.is_lit(0, "proceed"));
    }
}

#[test]
fn transmit_in_character_mode_does_not_leave_the_keyboard_locked() {
    let mut rig = demo("sds7550");
    press(&mut rig, &["transmit"]);
    assert!(rig.is_lit(0, "proceed"));
}

#[test]
fn a_break_stops_output_and_the_next_command_after_a_reset_shows_whole() {
    for terminal in TERMINALS {
        let mut rig = demo(terminal);
        rig.type_text(0, "count\n");
        rig.expect_text(0, "3 of 40");
        assert!(press(&mut rig, &["interrupt"]).starts_with("Interrupted."));
        enter(&mut rig, "count\n");
        press(&mut rig, &["reset"]);
        assert_eq!(enter(&mut rig, "list\n"), format!("* list\n{MEMO}*"));
    }
}

#[test]
fn a_message_cut_short_by_reset_saves_nothing() {
    let mut rig = demo("sds7550");
    enter(&mut rig, "edit\n");
    rig.press(0, "char-message");
    rig.press(0, "transmit");
    rig.wait(Duration::from_secs(12));
    assert!(rig.is_lit(0, "transmit"));
    press(&mut rig, &["reset", "char-message"]);
    assert_ends(&enter(&mut rig, "\x1blist\n"), &format!("* list\n{MEMO}*"));
}

/// Runs `work` with the line standing still for 12 s after no code, one code, and so on to the
/// last.
fn with_a_stall_anywhere(service: impl Fn() -> Service, work: impl Fn(&mut Rig, usize)) {
    let equipment =
        Equipment { cells: 2282, is_high_speed: true, has_message_mode: true, has_printer: true };
    for codes in 0.. {
        let stall = Stall::after(codes, Duration::from_secs(12));
        let host = super::start(equipment, service()).unwrap();
        let mut rig = Rig::fast("sds7555").hosted_by(stall.around(host, Duration::ZERO));
        settle(&mut rig);
        work(&mut rig, codes);
        if !stall.has_begun() {
            return;
        }
    }
}

#[test]
fn a_stall_anywhere_in_an_edit_loses_nothing() {
    let edit = |rig: &mut Rig, codes| {
        enter(rig, "edit\n");
        press(rig, &["char-message", "insert"]);
        enter(rig, "MID");
        let screen = press(rig, &["transmit"]);
        assert!(screen.starts_with("Saved."), "after {codes} codes:\n{screen}");
        press(rig, &["char-message"]);
        assert_ends(&enter(rig, "list\n"), &format!("* list\nMID{MEMO}*"));
    };
    with_a_stall_anywhere(|| Service::Demo, edit);
}

#[test]
fn a_stall_anywhere_gives_a_program_each_line_once() {
    let programs = Scripted::default();
    let send = |rig: &mut Rig, codes| {
        enter(rig, "keyed\n");
        press(rig, &["char-message"]);
        enter(rig, "composed");
        press(rig, &["transmit"]);
        assert_eq!(enter(rig, "unsent"), "composed\nunsent", "after {codes} codes");
        let program = std::mem::take(&mut *programs.copy(ONLY));
        assert_eq!(program.input, ["keyed", "composed"], "after {codes} codes");
        assert_eq!(program.interrupts, 0, "after {codes} codes");
    };
    with_a_stall_anywhere(|| Service::Programs(Box::new(programs.clone())), send);
}

#[test]
fn bye_hangs_up_and_a_new_call_is_greeted() {
    let mut rig = demo("sds7555");
    assert!(enter(&mut rig, "bye\n").contains("Goodbye."));
    assert!(!rig.is_lit(0, "on-line"));
    rig.set_connected(true);
    assert_ends(&settle(&mut rig), "more to try\n*");
}

#[test]
fn a_program_gets_finished_lines_and_its_output_waits_for_them() {
    let (mut rig, programs) = program("sds7555 overrun=true");
    enter(&mut rig, "dx");
    programs.print(ONLY, "\x1b[1mlate\x1b[m\x11\x18\n$ ");
    assert_ends(&enter(&mut rig, "\x08ate"), "$ date");
    let screen = enter(&mut rig, "\n");
    assert_ends(&screen, "$ date\nlate\n$");
    assert_eq!(programs.copy(ONLY).input, ["date"]);
    assert_eq!(press(&mut rig, &["reset", "op1"]), screen);
}

#[test]
fn wide_output_comes_a_page_at_a_time_and_never_fills_the_memory() {
    let wide = "w".repeat(78);
    for terminal in TERMINALS {
        let (mut rig, programs) = program(terminal);
        enter(&mut rig, "go\n");
        programs.print(ONLY, numbers(10..=54, &wide) + "$ ");
        assert!(settle(&mut rig).contains(&(numbers(10..=29, &wide) + "-- More")));
        assert!(enter(&mut rig, " ").contains(&(numbers(25..=49, &wide) + "-- More")));
        assert_eq!(enter(&mut rig, "\n"), numbers(30..=54, &wide) + "$");
        assert_eq!(programs.copy(ONLY).input, ["go"]);
    }
}

#[test]
fn a_break_interrupts_the_program_and_a_line_restarts_one_that_has_ended() {
    let (mut rig, programs) = program("sds7555");
    programs.print(ONLY, "y\n".repeat(10_000));
    settle(&mut rig);
    programs.copy(ONLY).ending = Some("it ended".to_owned());
    let screen = press(&mut rig, &["interrupt"]);
    assert_ends(&screen, "(Interrupted.)\n(it ended. The next line starts it again.)");
    enter(&mut rig, "\n");
    let copy = programs.copy(ONLY);
    assert_eq!((copy.interrupts, copy.starts, copy.input.len()), (1, 2, 0));
}

#[test]
fn after_random_abuse_reset_and_a_break_bring_both_ends_back() {
    let samples: [&[u8]; 5] = [b"\n\n\ntext", b"\x0b\x15", b"\x06", b"\x0b\x11", b"\x0c_\x08x\x10"];
    for seed in 0..20 {
        let terminal = TERMINALS[seed % TERMINALS.len()];
        let is_demo = seed % 2 == 0;
        let mut rig = if is_demo { demo(terminal) } else { program(terminal).0 };
        for command in ["edit\n", "print\n", "count\n"] {
            command.chars().for_each(|key| _ = rig.session.type_character(ONLY, key));
            rig.abuse(seed as u64 * 100 + command.len() as u64, 60, &samples, |_| {});
        }
        settle(&mut rig);
        rig.set_connected(true);
        settle(&mut rig);
        press(&mut rig, &["reset", "interrupt"]);
        if rig.is_lit(0, "message") {
            press(&mut rig, &["char-message"]);
        }
        assert_ends(&enter(&mut rig, "still here"), "still here");
    }
}
