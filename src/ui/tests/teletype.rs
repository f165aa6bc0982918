//! A day's work at a full teletype: its keys, the scrollback and the log.

use std::fs;
use std::time::Duration;

use super::test_console::TestConsole;
use crate::config::{Folders, Profile};
use crate::engine::{Incoming, LineEnd};
use crate::line::LineSpec;

fn numbered_lines(count: usize) -> String {
    (1..=count).map(|number| format!("line {number}.\r\n")).collect()
}

#[test]
fn only_the_keys_that_a_teletype_has_send_anything() {
    for profile in ["sds7555-tty", "sds7555-cpv"] {
        let mut console = TestConsole::off_line(profile);
        console.ui.runtime.operate().accept(Incoming::Connected);
        let arrows = "\x1b[A\x1b[B\x1b[C\x1b[D\x1b[H\x1b[1;5D\x1b[Z\x1b[6~\x1b[2~\x1b[3;5~";
        console.send(&format!("{arrows}\x1bOQ\x1bOR\x1bOS\x1b[15~\x1b[19~\x1bt\x1bX"));
        assert_eq!(console.sent(), "");
        console.shows("The teletype has no key for Alt-Shift-X");
        console.send("a\t\x19\x7f\r");
        console.paste("b\tc\n");
        assert_eq!(console.sent(), "a\t\x19\x7f\rb\tc\r");
    }
}

#[test]
fn the_cp_v_profile_has_the_keypad_of_any_teletype() {
    let keypad = |profile| {
        let mut console = TestConsole::off_line(profile);
        console.resize((120, 50));
        console.click("HARD COPY");
        assert_eq!(console.sent(), "");
        console.parser.screen().contents_formatted()
    };
    assert_eq!(keypad("sds7555-cpv"), keypad("sds7555-tty"));
}

#[test]
fn on_the_cp_v_profile_a_key_that_is_asked_for_by_name_sends_its_code() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("mine.toml");
    let text = "model = 'sds7555-cpv'\nline = 'none'\nfast = true\n\
                [keys]\nerase-text = ['F12']\ncursor-left = ['Left']\n\
                [macros]\nAlt-9 = 'key op2'\n";
    fs::write(&file, text).unwrap();
    let mut console = TestConsole::with("sds7555-cpv", (120, 50), |profile| {
        *profile = Profile::find(file.to_str().unwrap(), &Folders::default()).unwrap();
    });
    console.send("\x1b[24~\x1b[D\x1b[C\x1b9");
    assert_eq!(console.sent(), "\x18\x19\x1d");
    for key in ["op1", "hard-copy", "transmit"] {
        console.menu(key);
    }
    console.send("x");
    console.shows("The keyboard is locked: press TRANSMIT/PROCEED (in the menu)");
    assert_eq!(console.sent(), "\x18\x19\x1d\x1c\x0c\x15");
}

/// An SDS 7550, which sends 15 characters a second.
fn on_a_slow_line() -> TestConsole {
    let mut console = TestConsole::with("sds7550", (80, 24), |it| it.line = LineSpec::None);
    console.ui.runtime.operate().accept(Incoming::Connected);
    console
}

/// Presses keys 30 times a second.
fn press_in_turn<'a>(console: &mut TestConsole, keys: impl IntoIterator<Item = &'a str>) {
    for key in keys {
        console.send(key);
        console.tick(Duration::from_millis(13));
    }
}

#[test]
fn a_held_key_repeats_at_the_line_s_rate_and_stops_when_it_is_let_go() {
    for key in ["x", "\x1b[D", "\x1b[20~", "xx"] {
        let mut console = on_a_slow_line();
        press_in_turn(&mut console, [key; 90]);
        console.send("!");
        console.tick(Duration::from_millis(600));
        assert!(!console.ui.runtime.engine.paced().is_sending(), "{key:?}");
        let sent = console.sent();
        assert!(sent.ends_with('!') && (key == "\x1b[20~" || sent.len() >= 44), "{key:?}: {sent}");
    }
}

#[test]
fn a_slow_line_loses_nothing_of_fast_typing_or_of_pasted_text() {
    let typed = "a bookkeeper's 1000000 www...";
    let rule = "-".repeat(20);
    let mut console = on_a_slow_line();
    press_in_turn(&mut console, typed.split_inclusive(|_| true));
    // From a console that does not mark a paste, in pieces.
    press_in_turn(&mut console, [rule.as_str(); 10]);
    console.paste(&rule);
    console.wait(60);
    assert_eq!(console.ui.runtime.recorders.monitor.sent.count as usize, typed.len() + 220);
}

#[test]
fn a_key_that_is_held_in_message_mode_waits_for_no_line() {
    let mut console = on_a_slow_line();
    console.send(&format!("{}\x1bOR", "ab".repeat(40)));
    press_in_turn(&mut console, ["x"; 40]);
    assert_eq!(console.tube().trim_end(), "x".repeat(40));
}

#[test]
fn the_status_line_says_why_hard_copy_prints_nothing() {
    let mut console = TestConsole::new("sds7555", (80, 24));
    console.send("\x1bOS");
    console.shows("HARD COPY cannot follow a line above 150 baud");
}

#[test]
fn page_up_and_the_wheel_open_ten_thousand_lines_which_can_be_searched() {
    let mut console = TestConsole::off_line("sds7555-tty");
    console.host(&numbered_lines(10_030));
    let screen = console.tube();
    console.send("\x1b[5~");
    console.shows("line 10000.");
    console.send("/LINE 77\r");
    console.shows("Found in line 7799 of 10030");
    console.send("n");
    console.shows("Found in line 7798 of 10030");
    console.send("\x1b[H");
    console.shows("line 1.");
    console.send("/no such");
    console.shows("Not found");
    console.send("\x1b\x1b");
    console.shows("line 10030.");

    console.send("\x1b[<64;5;5M");
    console.shows("Scrollback: line 10027");
    console.send("\x1b[<65;5;5M\x1b[<65;5;5M");
    console.lacks("Scrollback");
    assert_eq!((console.tube(), console.sent()), (screen, String::new()));
}

#[test]
fn a_log_from_the_menu_has_the_host_s_lines_whole_and_no_control_codes() {
    let mut console = TestConsole::off_line("sds7555-tty");
    let log = console.path("day.log");
    let long = "x".repeat(200);
    console.menu("start-log");
    console.send(&format!("{log}\r"));
    console.host(&format!("\x1b[1mBOLD\x1b[0m\x07\r\n{long}\r\n$ lisy\x08 \x08t"));
    assert_eq!(fs::read_to_string(&log).unwrap(), format!("BOLD\n{long}\n$ list"));

    console.menu("log-time");
    console.host("\r\n");
    console.menu("stop-log");
    console.host("later\r\n");
    let text = fs::read_to_string(&log).unwrap();
    let (time, line) = text.lines().last().unwrap()[1..].split_once("] ").unwrap();
    assert!(humantime::parse_rfc3339(time).is_ok() && line == "$ list", "{text}");
}
