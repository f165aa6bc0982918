//! The real binary on a console, with a second pty as its serial line.

use std::os::unix::process::ExitStatusExt;

use rustix::process::Signal;

use crate::support::{Console, Pty, Sandbox, eventually, with_even_parity};

fn even(text: &str) -> Vec<u8> {
    text.bytes().map(with_even_parity).collect()
}

fn on_a_port(sandbox: &Sandbox, port: &Pty, arguments: &[&str]) -> Console {
    let mut console = Console::start(sandbox, &[arguments, &["--line", &port.path]].concat());
    console.await_text("ON LINE");
    console
}

#[test]
fn a_session_on_a_serial_line_paints_sends_prints_and_gives_the_console_back() {
    let sandbox = Sandbox::new();
    let port = Pty::new();
    sandbox.write("paper.txt", "earlier\n");
    let mut console = on_a_port(&sandbox, &port, &["sds7550", "--fast", "--printer", "paper.txt"]);

    port.send(&even("READY\n\x0cTOTAL 42\n\x10"));
    console.await_text("TOTAL 42");
    console.send("Go on\r\x1b[A\x1b[15~");
    assert_eq!(port.receive(8), even("Go on\n\x07\x1c"));
    eventually("the paper", || (sandbox.read("paper.txt") == "earlier\nTOTAL 42\n").then_some(()));

    assert!(console.quit().success());
    console.assert_restored();
}

#[test]
fn enter_twice_in_the_picker_starts_a_demo() {
    let mut console = Console::start(&Sandbox::new(), &["--fast"]);
    console.await_text("Sycor 340");
    console.send("\r\r");
    console.await_text("HELP brings this page back");
    assert!(console.quit().success());
    console.assert_restored();
}

#[test]
fn the_picker_reaches_a_serial_line_with_no_flag_and_remembers_it() {
    let sandbox = Sandbox::new();
    let port = Pty::new();
    let down = |rows| "\x1b[B".repeat(rows);
    let first_time = format!("{}\r{}\r{}\r\r\r\r{}\rlab\r", down(3), down(2), port.path, down(1));
    for keys in [first_time, format!("{}\r", down(4))] {
        let mut console = Console::start(&sandbox, &[]);
        console.await_text("Which terminal");
        console.send(&keys);
        console.await_text("ON LINE");
        console.send("who\r");
        assert_eq!(port.receive(4), b"who\r");
        assert!(console.quit().success());
    }
    assert!(sandbox.read(".config/glasshouse/profiles/lab.toml").contains("baud = 9600"));
}

#[test]
fn the_linux_console_is_sent_only_the_colours_that_it_has() {
    let mut console = Console::start_with(&Sandbox::new(), &["sycor340"], &[("TERM", "linux")]);
    console.await_text("JOB SELECT");
    let written = String::from_utf8_lossy(&console.written);
    assert!(written.contains(";92;40m") && !written.contains("8;5;"), "{written:?}");
}

#[test]
fn a_signal_gives_the_console_back_and_finishes_the_pdf() {
    for signal in [Signal::TERM, Signal::HUP, Signal::INT] {
        let sandbox = Sandbox::new();
        let port = Pty::new();
        let mut console = on_a_port(&sandbox, &port, &["sds7550", "--fast", "--printer", "a.pdf"]);
        port.send(&even("\x0cKEPT"));
        console.await_text("KEPT");
        console.signal(signal);
        assert_eq!(console.await_exit().signal(), Some(signal.as_raw()));
        console.assert_restored();
        assert!(sandbox.path("a.pdf").exists());
    }
}

#[test]
fn a_console_that_hangs_up_ends_the_run() {
    let sandbox = Sandbox::new();
    let mut console = Console::start(&sandbox, &["cdc65190"]);
    console.await_text("menu");
    console.hang_up();
    assert_eq!(console.await_exit().signal(), Some(Signal::HUP.as_raw()));
}

#[test]
fn a_failed_script_leaves_the_terminal_running_and_is_told_at_the_end() {
    let sandbox = Sandbox::new();
    sandbox.write("start.script", "timeout 0s\nexpect row 1 \"ABSENT\"\n");
    let mut console =
        Console::start(&sandbox, &["sds7555", "--line", "none", "--script", "start.script"]);
    console.await_text("start.script:2");
    assert_eq!(console.quit().code(), Some(1));
    console.assert_restored();
    console.await_text("start.script:2: expected row 1 \"ABSENT\"");
}

#[test]
fn a_larger_console_gains_the_keypad() {
    let sandbox = Sandbox::new();
    let mut console = Console::start(&sandbox, &["sds7555", "--line", "none"]);
    console.await_text("F2 to transmit");
    console.resize(132, 50);
    console.await_text("ROLL BACKWARD");
}

#[test]
fn a_paste_of_100_kb_reaches_a_line_that_was_stuck_and_the_menu_answers_meanwhile() {
    let text: String = (0..10_000).map(|number| format!("line {number:04}\n")).collect();
    for (opening, closing) in [("\x1b[200~", "\x1b[201~"), ("", "")] {
        let sandbox = Sandbox::new();
        let port = Pty::new();
        let mut console = on_a_port(&sandbox, &port, &["sds7555", "--fast"]);
        console.send(&format!("{opening}{}{closing}", text.replace('\n', "\r")));
        console.await_text("waiting for the line");
        console.send("!\x1d");
        console.await_text("Switch panel");
        assert_eq!(port.receive(text.len() + 1), even(&format!("{text}!")));
    }
}

#[test]
fn quitting_does_not_wait_for_a_stuck_line() {
    let sandbox = Sandbox::new();
    let port = Pty::new();
    sandbox.write("long.txt", "x".repeat(200_000));
    let mut console = on_a_port(&sandbox, &port, &["sds7555", "--fast"]);
    console.send("\x1dtype-file\rlo\t\r");
    console.await_text("waiting for the line");
    assert!(console.quit().success());
}

#[test]
fn a_line_that_goes_away_says_why_and_keeps_the_screen() {
    let sandbox = Sandbox::new();
    let port = Pty::new();
    let mut console = on_a_port(&sandbox, &port, &["sds7555", "--fast"]);
    port.send(&even("STILL HERE"));
    console.await_text("STILL HERE");
    drop(port);
    console.await_text("was closed");
    assert!(console.screen().contents().contains("STILL HERE"));
    assert!(console.quit().success());
}

#[test]
fn no_color_and_a_plain_locale_are_respected() {
    let sandbox = Sandbox::new();
    let variables = [("NO_COLOR", "1"), ("LANG", "C")];
    let mut console = Console::start_with(&sandbox, &["sycor340"], &variables);
    console.await_text("FMAT");
    console.send("\x1d");
    console.await_text("Switch panel");
    let written = String::from_utf8(console.written.clone()).unwrap();
    assert!(written.is_ascii() && !written.contains("8;5;"), "{written:?}");
}

#[test]
fn the_menu_key_can_be_rebound() {
    let sandbox = Sandbox::new();
    let port = Pty::new();
    sandbox.write(".config/glasshouse/keymaps/console.toml", "[keys]\nmenu = \"Ctrl-A\"\n");
    let mut console = on_a_port(&sandbox, &port, &["sds7555"]);
    console.await_text("Ctrl-A menu");
    console.send("\x1d\x01\x01");
    assert_eq!(port.receive(2), even("\x1d\x01"));
    console.send("\x01q");
    assert!(console.await_exit().success());
}

#[test]
fn without_a_console_the_message_points_to_headless() {
    for arguments in [&[][..], &["sds7555"]] {
        Sandbox::new().run(arguments).exits(2).complains("--headless");
    }
}

#[test]
fn a_dumb_console_is_refused() {
    let mut console = Console::start_with(&Sandbox::new(), &["sds7555"], &[("TERM", "dumb")]);
    assert_eq!(console.await_exit().code(), Some(2));
    let said = String::from_utf8_lossy(&console.written);
    assert!(said.contains("--headless") && !said.contains('\x1b'), "{said}");
}

#[test]
fn a_stop_gives_the_console_back_and_going_on_repaints_it() {
    let sandbox = Sandbox::new();
    let mut console = Console::start(&sandbox, &["sds7555", "--fast"]);
    console.await_text("TIME-SHARING");
    console.signal(Signal::TSTP);
    console.await_stop();
    console.assert_restored();

    console.signal(Signal::CONT);
    console.await_text("TIME-SHARING");
    assert!(console.screen().alternate_screen() && console.screen().bracketed_paste());
    assert_ne!(console.screen().mouse_protocol_mode(), vt100::MouseProtocolMode::None);
    // It leads its own session here, so nothing could ever continue it.
    console.send("\x1dsuspend\r");
    console.await_text("There is no shell here to go back to");
    assert!(console.quit().success());
    console.assert_restored();
}
