//! A day's work at a full teletype: its keys, the scrollback and the log.

use std::fs;

use super::test_console::TestConsole;
use crate::engine::{Incoming, LineEnd};

fn numbered_lines(count: usize) -> String {
    (1..=count).map(|number| format!("line {number}.\r\n")).collect()
}

#[test]
fn only_the_keys_that_a_teletype_has_send_anything() {
    let mut console = TestConsole::off_line("sds7555-tty");
    console.ui.runtime.engine.accept(Incoming::Connected);
    let arrows = "\x1b[A\x1b[B\x1b[C\x1b[D\x1b[H\x1b[1;5D\x1b[Z\x1b[6~\x1b[2~\x1b[3;5~";
    console.send(&format!("{arrows}\x1bOQ\x1bOR\x1bOS\x1b[15~\x1b[19~\x1bt\x1bX"));
    assert_eq!(console.sent(), "");
    console.shows("The teletype has no key for Alt-Shift-X");
    console.send("a\t\x19\x7f\r");
    console.paste("b\tc\n");
    assert_eq!(console.sent(), "a\t\x19\x7f\rb\tc\r");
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
    let (log, long) = (console.path("day.log"), "x".repeat(200));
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
