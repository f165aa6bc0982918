//! Text stays text: nothing from a host or a name acts on the console.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

#[cfg(unix)]
use crate::support::{Console, Pty};
use crate::support::{Sandbox, eventually};

/// Sets the console's title, in the seven-bit way and the eight-bit way.
const HOSTILE: &str = "\x1b]0;owned\x07\u{9d}0;owned\u{9c}";

#[track_caller]
fn assert_inert(written: &[u8]) {
    let written = String::from_utf8(written.to_vec()).unwrap();
    let is_c1 = |character| ('\u{80}'..='\u{9f}').contains(&character);
    assert!(!written.contains("\x1b]") && !written.contains(is_c1), "{written:?}");
}

#[test]
#[cfg(unix)]
fn no_byte_from_a_host_reaches_the_console_as_a_control_code() {
    // EOT is left out: it would hang the SDS up before the rest had come.
    let mut bytes: Vec<u8> = (0..=255).filter(|byte| byte & 0x7F != 0x04).collect();
    bytes.extend(HOSTILE.bytes());
    for profile in ["sds7555", "cdc65190", "b9353", "sycor340", "sycor340-ebcdic"] {
        let sandbox = Sandbox::new();
        let port = Pty::new();
        let mut console = Console::start(
            &sandbox,
            &[profile, "--fast", "--set", "parity=none", "--line", &port.path],
        );
        console.await_text("connected");
        console.send("\x1dline-monitor\r");
        port.send(&bytes);
        console.await_text(&format!("Line: {} in", bytes.len()));
        assert!(console.quit().success());
        assert_inert(&console.written);
    }
}

#[test]
#[cfg(unix)]
fn names_stay_text_on_the_status_line_and_in_the_picker() {
    let sandbox = Sandbox::new();
    let image = format!("{HOSTILE}.tap");
    let mut console = Console::start(
        &sandbox,
        &["sycor340", "--tape1", &image, "--line", &format!("serial:{HOSTILE}")],
    );
    console.await_text("<ESC>]0;owned");
    console.send("\x1dswitch-panel\r");
    console.await_text("Switches of");
    assert_inert(&console.written);

    sandbox.write(&format!(".config/glasshouse/profiles/{HOSTILE}.toml"), "model = \"b9353\"");
    let mut console = Console::start(&sandbox, &[]);
    console.await_text("Glasshouse");
    console.await_text("<ESC>]0;owned");
    assert_inert(&console.written);
}

#[test]
#[cfg(unix)]
fn names_and_contents_stay_text_in_errors_and_listings() {
    let sandbox = Sandbox::new();
    let script = format!(
        "case \"{HOSTILE}\"\nterminal sds7555\nexpect text \"{HOSTILE}\"\ncase \"\"\n{HOSTILE}"
    );
    sandbox.write(&format!("{HOSTILE}.script"), script);
    sandbox.write(&format!(".config/glasshouse/profiles/{HOSTILE}.toml"), format!("{HOSTILE} = 1"));
    let switch = format!("baud={HOSTILE}");
    let option = format!("--{HOSTILE}");
    for arguments in [
        &["test", "."][..],
        &["profiles"],
        &[HOSTILE],
        &["sds7555", "--set", &switch],
        &["sds7555", "--line", HOSTILE],
        &["sds7555", &option],
        &["sds7555", "--save", HOSTILE],
        &["sycor340", "--headless", "--cards", HOSTILE],
    ] {
        let run = sandbox.run(arguments);
        let written = run.stdout + &run.stderr;
        assert!(written.contains("owned"), "{arguments:?}: {written}");
        assert!(
            !written.contains(|character: char| character.is_control() && character != '\n'),
            "{written:?}"
        );
    }
}

#[test]
#[cfg(unix)]
fn fifty_equal_rows_from_a_program_are_fifty_in_the_log() {
    let program = "run:for row in $(seq 50); do echo SAME; done; echo DONE; cat";
    for (terminal, first_steps, send) in [
        ("cdc65190", "", "send"),
        ("b9353", "", "send"),
        ("sycor340", "key job-select\ntype \"A\"\nkey enter\n", "enter"),
    ] {
        let sandbox = Sandbox::new();
        let mut command = sandbox.command(&[terminal, "--fast", "--control", "--log", "log"]);
        command.args(["--line", program]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.stderr(Stdio::null()).spawn().unwrap();
        let mut steps = child.stdin.take().unwrap();
        let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
        let mut ask = |text: &str| {
            let answer = |step| {
                writeln!(steps, "{step}").unwrap();
                answers.next().unwrap().unwrap()
            };
            text.lines().map(answer).last().unwrap()
        };
        ask(&format!("{first_steps}wait 1ms"));
        eventually("the last page", || {
            ask(&format!("wait 300ms\nkey {send}"));
            sandbox.read("log").contains("DONE").then_some(())
        });
        drop(steps);
        child.wait().unwrap();
        let log = sandbox.read("log");
        let first = log.lines().find(|&line| line != "--- sent ---");
        assert_eq!(first, Some("--- page ---"), "{terminal}:\n{log}");
        assert_eq!(log.matches("SAME").count(), 50, "{terminal}:\n{log}");
    }
}
