//! What a program on the line is given, and running with nobody logged in.

use std::net::TcpStream;
use std::os::unix::process::ExitStatusExt;

use rustix::process::Signal;

use crate::support::{Running, Sandbox, eventually};

#[test]
fn a_program_has_an_ascii_locale_on_every_kind_of_line() {
    for kind in ["exec", "run", "via:exec"] {
        let line = format!("{kind}:mkdir .; read rest");
        let script = "timeout 60s\nexpect text \"directory '.'\"";
        Sandbox::new().run_script(&["sds7555-tty", "--fast", "--line", &line], script).success();
    }
}

#[test]
fn no_part_of_a_program_s_utf_8_commands_a_teletype() {
    const SCRIPT: &str = r#"
        timeout 60s
        expect text "END"
        expect row 1 "A I E O cafe 'x' END"
        expect lamp on-line on
    "#;
    let sandbox = Sandbox::new();
    sandbox.write("text", "Ä Ì Ê Ø café ‘x’ END\n");
    for teletype in ["teletype=true", "teletype=full"] {
        let arguments = ["sds7555", "--set", teletype, "--line", "exec:cat text; read rest"];
        sandbox.run_script(&arguments, SCRIPT).success();
    }
}

#[test]
fn a_program_that_makes_parity_is_not_read_as_utf_8() {
    // `OK` and CR, of which the last two would be one character.
    let line = r"exec:printf '\317\313\215'; read rest";
    let arguments = ["sds7555-tty", "--set", "parity=mark", "--line", line];
    Sandbox::new().run_script(&arguments, "timeout 60s\nexpect row 1 \"OK\"").success();
}

#[test]
fn a_run_under_nohup_outlives_the_logout() {
    for run in [["sds7555", "--headless"], ["host", "sds7555"]] {
        let sandbox = Sandbox::new();
        let arguments = [&run[..], &["--line", "listen://0"]].concat();
        let run = Running::spawn(sandbox.command_under(&["nohup"], &arguments), "");
        let port = run.port();
        run.signal(Signal::HUP);
        let _call = TcpStream::connect(("127.0.0.1", port)).unwrap();
        run.await_stderr("connected");
        run.signal(Signal::TERM);
        assert_eq!(run.finish().status.signal(), Some(Signal::TERM.as_raw()));
    }
}

#[test]
fn a_program_does_not_inherit_the_signals_that_the_run_ignores() {
    let sandbox = Sandbox::new();
    let starter = ["sh", "-c", "trap '' HUP INT QUIT TSTP; exec \"$@\"", "sh"];
    let line = "exec:grep SigIgn /proc/self/status >ignored";
    let command = sandbox.command_under(&starter, &["sds7555", "--headless", "--line", line]);
    let _run = Running::spawn(command, "");
    let told = || std::fs::read_to_string(sandbox.path("ignored")).ok();
    let told = eventually("the program", || told().filter(|told| told.ends_with('\n')));
    assert!(told.ends_with("00000\n"), "{told}");
}
