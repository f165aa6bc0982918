//! Moving files: `transfer`, `--capture`, and the script steps that go with them.

use std::fs;
use std::io::{Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::os::fd::OwnedFd;
use std::process::Command;

use crate::support::{Console, PATIENCE, Pty, Running, Sandbox, eventually};

const TELETYPE: &str = "sds7555-tty";
const IAC: u8 = 255;

/// Every byte value, and the pairs that a line is most tempted to alter.
fn every_byte() -> Vec<u8> {
    let awkward = *b"\r\n\r\0\r\r\xFF\xFF\xC3\xA9\x11\x13\x7F\n\r";
    let all = (0..=u8::MAX).chain(awkward).cycle();
    // XMODEM pads a file to whole blocks.
    all.take(8 * 128).collect()
}

/// A host on a socket, which the test plays.
struct Host(TcpListener);

impl Host {
    fn new() -> Self {
        Self(TcpListener::bind("127.0.0.1:0").unwrap())
    }

    fn line(&self, kind: &str) -> String {
        format!("{kind}://{}", self.0.local_addr().unwrap())
    }

    fn answer(&self) -> TcpStream {
        self.0.set_nonblocking(true).unwrap();
        let (call, _) = eventually("a call", || self.0.accept().ok());
        call.set_nonblocking(false).unwrap();
        call.set_read_timeout(Some(PATIENCE)).unwrap();
        call
    }
}

/// Reads up to the first `end`, and gives what came before it.
#[track_caller]
fn read_until(call: &mut TcpStream, end: &[u8]) -> Vec<u8> {
    let mut heard = Vec::new();
    while !heard.ends_with(end) {
        let mut byte = [0];
        call.read_exact(&mut byte).unwrap_or_else(|error| panic!("{error} after {heard:?}"));
        heard.extend(byte);
    }
    heard[..heard.len() - end.len()].to_vec()
}

fn bytes_of(sandbox: &Sandbox, name: &str) -> Vec<u8> {
    fs::read(sandbox.path(name)).unwrap()
}

/// A command that sends the file `out`, and takes as many bytes into `in`.
fn swap(sandbox: &Sandbox) -> String {
    sandbox.write("out", every_byte());
    format!("transfer \"cat out; dd of=in bs=1 count={}\"", every_byte().len())
}

#[test]
fn each_model_lends_its_far_line_and_carries_on_and_its_trace_replays() {
    let models = [
        ("sds7555", "", "type \"GO<LF>\""),
        ("cdc65190", "", "type \"GO\"\nkey send"),
        ("b9353", "", "expect lamp keyboard-lock off\ntype \"GO\"\nkey send"),
        ("sycor340", "key job-select\ntype \"A\"\nkey enter", "wait 300ms\ntype \"GO\"\nkey enter"),
    ];
    for (model, opening, command) in models {
        let sandbox = Sandbox::new();
        let host = Host::new();
        // The B9353 takes no page unasked.
        let closing = if model == "b9353" { "key receive" } else { "" };
        let script = format!(
            "timeout 60s\n{opening}\nexpect new \"READY\"\n{command}\n{}\n{closing}\nexpect new \"AFTERWARDS\"",
            swap(&sandbox)
        );
        let line = format!("via:{}", host.line("tcp"));
        let files = ["--capture", "capture", "--log", "log", "--trace", "trace"];
        let run = sandbox
            .start_script(&[&[model, "--fast", "--line", &line], &files[..]].concat(), &script);
        let mut call = host.answer();
        call.write_all(b"READY\r\n>").unwrap();
        assert_eq!(read_until(&mut call, b"\r"), b"GO", "{model}");
        call.write_all(b"GO\r\n>").unwrap();
        read_until(&mut call, &every_byte());
        let answer = [&every_byte()[..], b"\r\nAFTERWARDS\r\n>"].concat();
        call.write_all(&answer).unwrap();
        run.finish().success().complains("is done (1024 bytes sent, 1024 received)");
        assert!(bytes_of(&sandbox, "in") == every_byte(), "{model}");
        assert_eq!(bytes_of(&sandbox, "capture"), [b"READY\r\n>GO\r\n>", &answer[..]].concat());
        assert!(!sandbox.read("log").contains("XYZ"), "{model}");
        sandbox.run(&["test", "trace"]).success();
    }
}

#[test]
fn a_port_s_parity_and_pace_are_set_aside_and_what_was_not_read_is_shown_once() {
    let sandbox = Sandbox::new();
    let port = Pty::new();
    let script = format!("{}\nexpect row 1 \"AB\"\ntype \"C\"", swap(&sandbox));
    let arguments = [TELETYPE, "--baud", "110", "--set", "parity=even", "--line", &port.path];
    let run = sandbox.start_script(&arguments, &script);
    assert_eq!(port.receive(every_byte().len()), every_byte());
    port.send(&[&every_byte()[..], b"AB"].concat());
    assert_eq!(port.receive(1), [0xC3]);
    run.finish().success();
    assert_eq!(bytes_of(&sandbox, "in"), every_byte());
}

#[test]
fn a_program_s_utf_8_is_captured_and_transferred_as_it_came() {
    let sandbox = Sandbox::new();
    let line = r"exec:stty raw -echo; printf '\303\251\t\f>'; read go; printf '\303\204'; exec cat";
    let script = "expect new \">\"\ntransfer \"echo; head -c 2 >in\"";
    sandbox.run_script(&[TELETYPE, "--fast", "--capture", "c", "--line", line], script).success();
    assert_eq!([sandbox.read("c"), sandbox.read("in")], ["é\t\x0C>Ä", "Ä"]);
}

fn doubled(bytes: &[u8]) -> Vec<u8> {
    bytes.iter().flat_map(|&byte| vec![byte; 1 + usize::from(byte == IAC)]).collect()
}

#[test]
fn a_telnet_host_that_takes_lines_is_asked_for_binary_only_for_the_transfer() {
    for agrees in [true, false] {
        let sandbox = Sandbox::new();
        let host = Host::new();
        let script = format!("expect new \">\"\n{}\ntype \"A<CR>\"", swap(&sandbox));
        let run =
            sandbox.start_script(&[TELETYPE, "--fast", "--line", &host.line("telnet")], &script);
        let mut call = host.answer();
        // DO TERMINAL-TYPE; then it hears WILL BINARY and DO BINARY.
        call.write_all(&[IAC, 253, 24, b'>']).unwrap();
        read_until(&mut call, &[IAC, 251, 0, IAC, 253, 0]);
        let (will, does) = if agrees { (251, 253) } else { (252, 254) };
        call.write_all(&[IAC, will, 0, IAC, does, 0]).unwrap();
        let padded = |&byte: &u8| if byte == b'\r' && !agrees { vec![byte, 0] } else { vec![byte] };
        let on_wire: Vec<u8> = doubled(&every_byte()).iter().flat_map(padded).collect();
        assert_eq!(read_until(&mut call, &on_wire), b"");
        call.write_all(&on_wire).unwrap();
        let withdrawal: &[u8] = if agrees { &[IAC, 252, 0, IAC, 254, 0] } else { &[] };
        assert_eq!(read_until(&mut call, b"A\r\n"), withdrawal);
        run.finish().success();
        assert_eq!(bytes_of(&sandbox, "in"), every_byte());
    }
}

#[test]
fn a_program_gets_all_that_came_before_a_hang_up_and_fails_if_it_needed_more() {
    for (command, status) in [("cat >in", 0), ("cat >in; echo more", 1)] {
        let sandbox = Sandbox::new();
        let host = Host::new();
        let script = format!("transfer \"printf go; {command}\"\nexpect hangup");
        let run = sandbox.start_script(&[TELETYPE, "--line", &host.line("tcp")], &script);
        let mut call = host.answer();
        read_until(&mut call, b"go");
        call.write_all(&every_byte().repeat(300)).unwrap();
        call.shutdown(Shutdown::Both).unwrap();
        run.finish().exits(status).complains(["is done", "the call ended"][status as usize]);
        assert_eq!(bytes_of(&sandbox, "in"), every_byte().repeat(300));
    }
}

#[test]
fn a_step_that_cannot_be_done_says_why_and_control_goes_on() {
    let sandbox = Sandbox::new();
    sandbox.write("a.tap", "");
    let steps = [
        (
            "transfer \"echo no such file >&2; exit 3\"",
            "status 3 (0 bytes sent, 0 received). It said: no such file",
        ),
        ("transfer \"sz x\"", "in the package lrzsz"),
        ("transfer \"\"", "put a command in it"),
        ("capture \"a.tap\"", "a cassette image"),
        ("log \"both\"", "true"),
        ("capture \"both\"", "in use as the log"),
        ("type-file \"missing\"", "no such file"),
        ("timeout 1ms", "true"),
        ("expect hangup", "expected a hang-up"),
    ];
    let host = Host::new();
    let mut command = sandbox.command(&[TELETYPE, "--control", "--line", &host.line("tcp")]);
    command.env("PATH", sandbox.path(""));
    let answers =
        Running::spawn(command, &steps.map(|(step, _)| step).join("\n")).finish().success();
    assert_eq!(answers.stdout.lines().count(), steps.len());
    for (answer, (step, words)) in answers.stdout.lines().zip(steps) {
        assert!(answer.contains(words), "{step}: {answer}");
    }
    sandbox
        .run_script(&["sds7555"], "transfer \"true\"")
        .exits(1)
        .complains("needs a line to a host");
}

#[test]
fn a_kiosk_and_a_stranger_s_macro_have_none_of_it() {
    let sandbox = Sandbox::new();
    sandbox.run(&["sds7555", "--kiosk", "--capture", "c"]).exits(2);
    for step in ["transfer \"touch c\"", "capture \"c\""] {
        sandbox.run_script(&["sds7555", "--kiosk"], step).exits(1).complains("cannot be done here");
        sandbox
            .write("p.toml", format!("format = 1\nmodel = \"sds7555\"\n[macros]\nF10 = '{step}'"));
        sandbox.run_script(&["p.toml"], "").exits(2).complains("not in your config folder");
    }
    assert!(!sandbox.path("c").exists());
}

#[test]
fn a_script_types_a_file_behind_the_echo_and_records_only_between_its_steps() {
    let sandbox = Sandbox::new();
    sandbox.write("text", "one\n\ttwo é\n");
    sandbox.write("c", [0]);
    let script = "expect new \">\"\nlog \"l\"\ncapture \"c\"\ntype-file \"text\"\nexpect new \"two\"\n\
        expect cursor 3 1\ncapture off\nlog off\ntype \"three<CR>\"\nexpect new \"three\"";
    let line = "exec:printf '>'; exec cat >got";
    let run = sandbox.run_script(&["sds7555-cpv", "--trace", "t", "--line", line], script);
    run.success().complains("text: Left out 1");
    assert_eq!(sandbox.read("c"), "\0one\r\n\ttwo \r\n");
    assert_eq!(sandbox.read("l"), ">one\n        two\n");
    sandbox.run(&["test", "t"]).success();
}

#[test]
fn a_file_that_does_not_fit_fails_its_step() {
    let sandbox = Sandbox::new();
    sandbox.write("text", "LINE\n".repeat(40));
    let run = sandbox.run_script(&["cdc65190", "--fast", "--line", "none"], "type-file \"text\"");
    run.exits(1)
        .complains("typing stopped in line 24, after 119 of 200 characters. There is no more room");
}

#[test]
fn an_expect_ends_at_a_hang_up_unless_the_script_has_expected_that() {
    let sandbox = Sandbox::new();
    let host = Host::new();
    let script = "timeout 600s\nexpect hangup\nexpect new \"second\"\nexpect new \"never\"";
    let run = sandbox.start_script(&[TELETYPE, "--line", &host.line("tcp")], script);
    drop(host.answer());
    let mut second = host.answer();
    second.write_all(b"second").unwrap();
    drop((second, host));
    run.finish()
        .exits(1)
        .complains("standard input:4: expected new \"never\"\n  but the call has ended");
}

#[test]
fn the_console_offers_commands_shows_progress_and_cancels_and_typed_keys_follow() {
    let sandbox = Sandbox::new();
    let host = Host::new();
    let mut console = Console::start(&sandbox, &[TELETYPE, "--line", &host.line("tcp")]);
    let mut call = host.answer();
    console.await_text("connected");
    console.send("\x1dtransfer\r");
    console.await_text("Send by ZMODEM");
    console.send("\x1b[A\rtrap 'printf stop; exit' INT; printf go; echo Block 7 >&2; cat >in\r");
    read_until(&mut call, b"go");
    call.write_all(b"secret").unwrap();
    console.await_text("Transfer: 2 bytes sent, 6 received. Esc cancels. Block 7");
    console.send("ahead\x1b");
    assert!(b"stop".starts_with(&read_until(&mut call, b"stop")));
    console.await_text("cancelled (6 bytes sent, 6 received)");
    read_until(&mut call, b"ahead");
    call.write_all(b"carried on").unwrap();
    console.await_text("carried on");
    assert!(!console.screen().contents().contains("secret"));
    assert!(console.quit().success());
}

/// What sends the file `data`, and what receives it.
const PROTOCOLS: [(&str, &str); 3] =
    [("sx data", "rx data"), ("sz data", "rz"), ("gkermit -X -i -s data", "gkermit -X -i -r")];

/// Moves a file each way by each protocol. `start` is given the far end's command, and a script.
fn each_way_by_each_protocol(start: impl Fn(&Sandbox, &str, &str) -> Running) {
    let data = every_byte().repeat(40);
    let mut runs = Vec::new();
    for (send, receive) in PROTOCOLS {
        let send = format!("cd from; {send}");
        let receive = format!("cd to; {receive}");
        for (near, far) in [(&send, &receive), (&receive, &send)] {
            let sandbox = Sandbox::new();
            sandbox.write("from/data", &data);
            fs::create_dir(sandbox.path("to")).unwrap();
            // On a pty itself, lrzsz can flush its own last acknowledgement away as it ends.
            sandbox.write("far", far);
            let far = "stty raw -echo; printf READY; read go; \
                 socat - EXEC:'sh far',pipes 2>/dev/null; sleep 1; printf AFTERWARDS; read end";
            let script = format!(
                "timeout 60s\nexpect new \"READY\"\ntransfer \"echo; {near}\"\nexpect new \"AFTERWARDS\""
            );
            runs.push((start(&sandbox, far, &script), sandbox, near.clone()));
        }
    }
    for (run, sandbox, near) in runs {
        run.finish().success();
        assert!(bytes_of(&sandbox, "to/data") == data, "{near}");
    }
}

#[test]
#[ignore = "needs lrzsz, gkermit and socat"]
fn real_programs_move_every_byte_over_a_pty() {
    each_way_by_each_protocol(|sandbox, far, script| {
        sandbox.start_script(&[TELETYPE, "--line", &format!("exec:{far}")], script)
    });
}

#[test]
#[ignore = "needs lrzsz, gkermit, socat and telnetd"]
fn real_programs_move_every_byte_through_the_real_telnetd() {
    let servers = std::cell::RefCell::new(Vec::new());
    each_way_by_each_protocol(|sandbox, far, script| {
        let host = Host::new();
        let home = sandbox.path("").display().to_string();
        sandbox.write("login", format!("cd {home}; {far}"));
        let run = sandbox.start_script(&[TELETYPE, "--line", &host.line("telnet")], script);
        let call = OwnedFd::from(host.answer());
        let mut telnetd = Command::new("/usr/sbin/telnetd");
        telnetd.args(["-h", "-E", &format!("/bin/sh {home}/login")]).stdin(call);
        servers.borrow_mut().push(telnetd.spawn().unwrap());
        run
    });
    for mut server in servers.take() {
        _ = server.kill();
        _ = server.wait();
    }
}
