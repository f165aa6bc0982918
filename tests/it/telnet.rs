//! Calling telnet hosts: what they are told, and how a line ends for each.

use std::os::fd::OwnedFd;
use std::process::{Command, Stdio};

use crate::line::HostSocket;
use crate::support::Sandbox;
use crate::support::hercules::{Mainframe, Program};

/// A profile, what goes before its line, and the key that sends a line.
type Caller = (&'static str, &'static str, &'static str);

const CALLERS: [Caller; 5] = [
    ("sds7555-tty", "", "cursor-return"),
    ("sds7555", "", "new-line"),
    ("sds7555", "via:", "new-line"),
    ("cdc65190", "via:", "send"),
    ("b9353-point-to-point", "via:", "send"),
];

/// Waits for a prompt, answers it, and waits for what that brings.
fn script((profile, _, send_key): Caller, prompt: &str, answer: &str, end: &str) -> String {
    let ready = match profile {
        "cdc65190" => "expect lamp keyboard-locked off",
        "b9353-point-to-point" => "expect lamp keyboard-lock off",
        _ => "",
    };
    format!(
        "timeout 50s\nexpect text \"{prompt}\"\n{ready}\n\
         type \"{answer}\"\nkey {send_key}\nexpect text \"{end}\""
    )
}

#[test]
fn a_host_that_asks_first_is_told_the_type_and_size_and_gets_whole_lines() {
    for caller @ (profile, via, _) in CALLERS {
        let sandbox = Sandbox::new();
        let host = HostSocket::new();
        let line = format!("{via}{}", host.line("telnet"));
        let arguments = [profile, "--fast", "--set", "terminal-type=tty33", "--line", &line];
        let terminal = sandbox.start_script(&arguments, &script(caller, "NAME:", "ADA", "BYE"));
        let mut call = host.answer();
        call.send(b"\xff\xfd\x18\xff\xfa\x18\x01\xff\xf0\xff\xfd\x1f");
        assert_eq!(call.read_past(b"\xff\xfb\x18\xff\xfa\x18\0tty33\xff\xf0"), b"");
        assert_eq!(call.read_past(b"\xff\xfb\x1f\xff\xfa\x1f"), b"");
        let size = call.read_past(b"\xff\xf0");
        assert!(matches!(*size, [0, 70..=86, 0, 20..=32]), "{profile}: {size:?}");
        call.send(b"NAME:");
        assert_eq!(call.read_past(b"\r\n"), b"ADA");
        call.send(b"BYE\r\n");
        terminal.finish().success();
    }
}

#[test]
fn cr_lf_is_sent_as_it_is_outside_binary_mode() {
    let sandbox = Sandbox::new();
    let host = HostSocket::new();
    let line = host.line("telnet");
    let arguments = ["sds7555-tty", "--baud", "110", "--set", "enter=crlf", "--line", &line];
    let _terminal = sandbox.start_script(&arguments, &script(CALLERS[0], "?", "A", "BYE"));
    let mut call = host.answer();
    call.send(b"\xff\xfb\x01\xff\xfe\0?");
    call.read_past(b"A");
    assert_eq!(call.read_past(b"\n"), b"\r");
}

#[test]
fn a_terminal_type_that_cannot_be_sent_is_refused() {
    let run = Sandbox::new().run(&["sds7555", "--headless", "--set", "terminal-type=my tty"]);
    run.exits(2).complains("it has a space");
}

/// Waits for a caller, asks `NAME:`, and says `HI` and the answer.
fn greeter() -> Program {
    const WRITE_LINE: u8 = 0x09;
    const READ_LINE: u8 = 0x0A;
    const QUESTION: &[u8] = b"\xD5\xC1\xD4\xC5\x7A";
    /// With room for the answer.
    const GREETING: &[u8] = b"\xC8\xC9\x40........";
    let mut program = Program::default();
    let question = program.constant(QUESTION);
    let greeting = program.constant(GREETING);
    let dialogue = program.channel_program(&[
        (WRITE_LINE, question, QUESTION.len() as u16),
        (READ_LINE, greeting + 3, 8),
        (WRITE_LINE, greeting, 6),
    ]);
    program.await_interrupt();
    program.run_channel(dialogue);
    program
}

#[test]
#[ignore = "needs hercules"]
fn a_line_goes_each_way_through_a_hercules_console() {
    for caller @ (profile, via, _) in CALLERS {
        let sandbox = Sandbox::new();
        let mainframe = Mainframe::with_3215(&sandbox, greeter());
        let line = format!("{via}telnet://127.0.0.1:{}", mainframe.port);
        let script = script(caller, "NAME:", "ADA", "HI ADA");
        sandbox.run_script(&[profile, "--line", &line], &script).success();
        mainframe.await_end_of_program();
    }
}

#[test]
#[ignore = "needs telnetd"]
fn the_real_telnetd_learns_the_type_and_size() {
    const LOGIN: &str = "printf NAME:; read name; echo \"$name $TERM $(stty size) END\"; read rest";
    for (caller, told) in [(CALLERS[0], "ADA dumb 32 86 END"), (CALLERS[3], "ADA dumb")] {
        let sandbox = Sandbox::new();
        let host = HostSocket::new();
        sandbox.write("login", LOGIN);
        let line = format!("{}{}", caller.1, host.line("telnet"));
        let script = script(caller, "NAME:", "ADA", " END") + "\nshow screen";
        let terminal = sandbox.start_script(&[caller.0, "--fast", "--line", &line], &script);
        let call = host.answer();
        let stream = || Stdio::from(OwnedFd::from(call.0.try_clone().unwrap()));
        let mut telnetd = Command::new("/usr/sbin/telnetd");
        telnetd.args(["--no-hostinfo", "--exec-login"]);
        telnetd.arg(format!("/bin/sh {}", sandbox.path("login").display()));
        let mut telnetd = telnetd.stdin(stream()).stdout(stream()).spawn().unwrap();
        let run = terminal.finish();
        _ = telnetd.kill();
        telnetd.wait().unwrap();
        let screen = run.success().stdout;
        assert!(screen.contains(told) && !screen.contains(" 0 0 "), "{screen}");
    }
}
