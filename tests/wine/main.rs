//! The Windows program under Wine, on what only Linux can give it: a pty as a COM port, and tmux
//! as its console. `.ci/other-systems` builds the program, makes Wine's prefix, and runs these.

#![allow(
    clippy::unwrap_used,
    clippy::expect_used,
    clippy::panic,
    reason = "a test fails by panicking"
)]

#[allow(dead_code, unused_imports, reason = "it is written for the other tests")]
#[path = "../it/support/mod.rs"]
mod support;
mod tmux;

use std::os::unix::fs::symlink;
use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

use self::support::{Pty, Running, Sandbox, eventually, with_even_parity};
use self::tmux::Tmux;

/// The command line of the Windows program, with its folders in the sandbox.
fn in_wine(sandbox: &Sandbox, arguments: &[&str]) -> Vec<String> {
    let program = env::var("GLASSHOUSE_EXE").expect("run .ci/other-systems");
    let home = format!("Z:{}", sandbox.path("").display());
    let start = ["env", &format!("XDG_CONFIG_HOME={home}"), &format!("XDG_DATA_HOME={home}")];
    [&start[..], &["wine", &program], arguments].concat().into_iter().map(Into::into).collect()
}

fn headless(sandbox: &Sandbox, arguments: &[&str], script: &str) -> Running {
    let words = in_wine(sandbox, &[arguments, &["--headless", "--script", "-"]].concat());
    let mut command = Command::new(&words[0]);
    command.args(&words[1..]).current_dir(sandbox.path(""));
    Running::spawn(command, &format!("timeout 60s\n{script}"))
}

fn plug_in(name: &str) -> Pty {
    let link = PathBuf::from(env::var("WINEPREFIX").unwrap()).join("dosdevices").join(name);
    let pty = Pty::new();
    _ = fs::remove_file(&link);
    symlink(&pty.path, link).unwrap();
    pty
}

fn even(text: &str) -> Vec<u8> {
    text.bytes().map(with_even_parity).collect()
}

#[test]
fn a_com_port_carries_parity_both_ways_and_a_damaged_character_is_seen() {
    let sandbox = Sandbox::new();
    let port = plug_in("com12");
    for name in ["COM12", r"\\.\COM12"] {
        let script = "type \"AC\"\nexpect text \"BOOK\"\ntype \"E\"\nexpect text \"BOOK■\"";
        let terminal = headless(&sandbox, &["sds7555", "--line", name], script);
        assert_eq!(port.receive(2), even("AC"));
        // DEL with even parity is FF, which also starts the mark of a break.
        port.send(&even("BO\x7f\0\0OK"));
        assert_eq!(port.receive(1), even("E"));
        port.send(&[with_even_parity(b'X') ^ 0x80]);
        terminal.finish().success();
    }
}

#[test]
fn the_windows_program_calls_the_linux_one_as_its_host() {
    let sandbox = Sandbox::new();
    let host = sandbox.start(&["host", "sds7555", "--fast", "--line", "listen://0"]);
    let line = format!("tcp://localhost:{}", host.port());
    let script = "expect new \"help\"\ntype \"list<LF>\"\nexpect new \"paper.\"";
    headless(&sandbox, &["sds7555", "--fast", "--line", &line], script).finish().success();
}

#[test]
fn the_console_paints_takes_keys_and_is_given_back() {
    let sandbox = Sandbox::new();
    let port = plug_in("com3");
    let console = Tmux::start(&sandbox, &in_wine(&sandbox, &["sds7555", "--line", "COM3"]));
    console.await_text("COM3");
    port.send(&even("LOGON:"));
    console.await_text("LOGON:");
    console.press(&["a", "Z", "BSpace", "Enter"]);
    assert_eq!(port.receive(4), even("aZ\x08\n"));
    console.press(&["F3"]);
    console.await_text("MESSAGE");
    console.press(&["M-m", "b"]);
    assert_eq!(port.receive(1), even("b"));
    console.press(&["C-]"]);
    console.await_text("╭ Menu ─");
    console.press(&["q"]);
    console.await_text("ended with 0");
}

#[test]
fn a_console_attaches_to_a_shared_run_and_leaves_it_running() {
    let sandbox = Sandbox::new();
    let arguments = ["sds7555", "--fast", "--share", "hall"];
    let run = headless(&sandbox, &arguments, "expect text \"second\"");
    eventually("the run to be shared", || {
        fs::metadata(sandbox.path("glasshouse/shared/hall")).ok().filter(|it| it.len() > 0)
    });
    let attach = || Tmux::start(&sandbox, &in_wine(&sandbox, &["attach", "hall"]));

    let first = attach();
    first.await_text("help");
    first.press(&["first", "C-]", "q"]);
    first.await_text("ended with 0");
    let second = attach();
    second.await_text("first");
    second.press(&["second"]);
    run.finish().success();
    second.await_text("ended with 0");
}

#[test]
fn an_interrupt_finishes_the_pdf() {
    let sandbox = Sandbox::new();
    let port = plug_in("com4");
    let arguments = ["sds7555", "--baud", "110", "--line", "COM4", "--printer", "a.pdf"];
    let console = Tmux::start(&sandbox, &in_wine(&sandbox, &arguments));
    console.await_text("COM4");
    console.press(&["F4", "x"]);
    port.receive(1);
    port.send(&even("PRINTED\n"));
    console.await_text("PRINTED");
    // Wine makes this the system's event even on a raw console.
    console.press(&["C-c"]);
    console.await_text("ended with");
    assert!(fs::read(sandbox.path("a.pdf")).unwrap().ends_with(b"%%EOF\n"));
}
