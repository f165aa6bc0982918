//! Real lines: failing, returning, sticking, signalling, and the programs on them.

use std::fs;
use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::CommandExt;
use std::process::Command;

use rustix::process::Signal;
use rustix::termios::{LocalModes, OptionalActions};
use socket2::{Domain, Socket, Type};

use crate::support::{Console, PATIENCE, Pty, Running, Sandbox, eventually};

/// An SDS that takes plain text at any speed.
fn teletype(line: &str) -> Vec<&str> {
    vec!["sds7555", "--fast", "--set", "teletype=true", "--set", "parity=none", "--line", line]
}

/// A host's socket on loopback.
pub(crate) struct HostSocket(TcpListener);

impl HostSocket {
    pub(crate) fn new() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        listener.set_nonblocking(true).unwrap();
        Self(listener)
    }

    pub(crate) fn line(&self, kind: &str) -> String {
        format!("{kind}://{}", self.0.local_addr().unwrap())
    }

    pub(crate) fn answer(&self) -> Call {
        let (stream, _) = eventually("a call", || self.0.accept().ok());
        Call::new(stream)
    }
}

pub(crate) struct Call(pub(crate) TcpStream);

impl Call {
    fn new(stream: TcpStream) -> Self {
        stream.set_nonblocking(false).unwrap();
        stream.set_nodelay(true).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        Self(stream)
    }

    pub(crate) fn send(&mut self, bytes: &[u8]) {
        self.0.write_all(bytes).unwrap();
    }

    /// Reads as far as `wanted`, and returns what came before it.
    #[track_caller]
    pub(crate) fn read_past(&mut self, wanted: &[u8]) -> Vec<u8> {
        let mut all = Vec::new();
        while !all.ends_with(wanted) {
            let mut byte = [0];
            assert!(self.0.read_exact(&mut byte).is_ok(), "no {wanted:x?} in {all:x?}");
            all.extend(byte);
        }
        all[..all.len() - wanted.len()].to_vec()
    }

    fn read_to_end(&mut self) -> Vec<u8> {
        let mut all = Vec::new();
        self.0.read_to_end(&mut all).unwrap();
        all
    }
}

/// A loopback port that refuses calls, and that nothing else can take meanwhile.
fn closed_port() -> (Socket, u16) {
    let socket = Socket::new(Domain::IPV4, Type::STREAM, None).unwrap();
    socket.bind(&std::net::SocketAddr::from(([127, 0, 0, 1], 0)).into()).unwrap();
    let port = socket.local_addr().unwrap().as_socket().unwrap().port();
    (socket, port)
}

#[test]
fn a_headless_run_that_cannot_open_its_line_exits_1_with_the_cure() {
    let sandbox = Sandbox::new();
    sandbox.write("notes", "text");
    let (_socket, port) = closed_port();
    let taken = HostSocket::new();
    let busy = Pty::new();
    let holder = sandbox.start_script(&teletype(&busy.path), "type \"H\"\nwait 60s");
    busy.receive(1);
    for (line, cure) in [
        (format!("tcp://127.0.0.1:{port}"), "refused the call; start the host"),
        (format!("telnet://127.0.0.1:{port}"), "refused the call; start the host"),
        (format!("rfc2217://127.0.0.1:{port}"), "refused the call; start the host"),
        (taken.line("listen"), "is in use; stop the program"),
        ("serial:absent".to_owned(), "is missing; plug the port in"),
        ("serial:notes".to_owned(), "is not a serial port"),
        (busy.path.clone(), "is busy; close the program"),
    ] {
        sandbox.run_script(&teletype(&line), "wait 60s").exits(1).complains(cure);
        sandbox.run(&["host", "sds7555", "--line", &line]).exits(1).complains(cure);
    }
    drop(holder);
    sandbox.run_script(&teletype(&busy.path), "type \"X\"").success();
}

#[test]
fn a_forbidden_port_is_explained() {
    const NOBODY: u32 = 65534;
    let sandbox = Sandbox::new();
    let pty = Pty::new();
    fs::set_permissions(&pty.path, fs::Permissions::from_mode(0o000)).unwrap();
    let mut command = Command::new("sh");
    // Through standard input, since another user may have no way to the build folder.
    command.args(["-c", "exec /dev/fd/3 \"$@\" 3<&0", "sh", "sds7555", "--headless"]);
    command.args(["--line", &pty.path]).env_clear().envs(sandbox.environment()).current_dir("/");
    command.stdin(fs::File::open(env!("CARGO_BIN_EXE_glasshouse")).unwrap());
    if rustix::process::geteuid().is_root() {
        fs::set_permissions(sandbox.path(""), fs::Permissions::from_mode(0o755)).unwrap();
        command.uid(NOBODY).gid(NOBODY);
    }
    let output = command.output().unwrap();
    let complaint = String::from_utf8_lossy(&output.stderr);
    assert!(complaint.contains("join its group"), "{complaint}");
    assert_eq!(output.status.code(), Some(1));
}

#[test]
fn every_profile_outlives_a_closed_line_and_calls_again() {
    let sandbox = Sandbox::new();
    let profiles = sandbox.run(&["profiles"]).success().stdout;
    let start = |profile| {
        let home = Sandbox::new();
        let exchange = HostSocket::new();
        (home.start(&[profile, "--headless", "--line", &exchange.line("tcp")]), exchange, home)
    };
    let names = profiles.lines().filter_map(|row| row.split_whitespace().next());
    let runs: Vec<_> = names.map(start).collect();
    assert!(runs.len() > 1);
    for (terminal, exchange, _home) in &runs {
        drop(exchange.answer());
        terminal.await_stderr("calling again");
        let _call = exchange.answer();
        terminal.await_stderr(": connected");
    }
}

#[test]
fn the_screen_stays_while_a_socket_is_away() {
    const SCRIPT: &str = r#"
        timeout 60s
        expect row 1 "BEFORE"
        type "!"
        expect lamp on-line off
        expect text "AFTER"
        expect lamp on-line on
        expect text "BEFORE"
    "#;
    for kind in ["tcp", "telnet", "rfc2217"] {
        let sandbox = Sandbox::new();
        let exchange = HostSocket::new();
        let terminal = sandbox.start_script(&teletype(&exchange.line(kind)), SCRIPT);
        let mut call = exchange.answer();
        call.send(b"BEFORE\r\n");
        call.read_past(b"!");
        // The next connection must not begin in the middle of this telnet command.
        call.send(b"\xff\xfa");
        drop(call);
        let mut call = exchange.answer();
        call.send(b"AFTER");
        terminal.finish().success().complains("calling again");
    }
}

#[test]
fn a_port_that_is_unplugged_comes_back() {
    const SCRIPT: &str = r#"
        timeout 60s
        expect row 1 "BEFORE"
        type "!"
        expect text "AFTER"
        expect text "BEFORE"
    "#;
    let sandbox = Sandbox::new();
    let first = Pty::new();
    let second = Pty::new();
    symlink(&first.path, sandbox.path("port")).unwrap();
    let terminal = sandbox.start_script(&teletype("serial:port"), SCRIPT);
    first.send(b"BEFORE\r\n");
    first.receive(1);
    fs::remove_file(sandbox.path("port")).unwrap();
    drop(first);
    terminal.await_stderr("port is missing");
    symlink(&second.path, sandbox.path("port")).unwrap();
    second.send(b"AFTER");
    terminal.finish().success();
}

#[test]
fn a_line_that_was_hung_up_on_purpose_stays_down() {
    let sandbox = Sandbox::new();
    let exchange = HostSocket::new();
    let script = "timeout 60s\nexpect text \"BYE\"\nexpect lamp on-line off\nwait 1s";
    let terminal = sandbox.start_script(&["sds7555", "--line", &exchange.line("tcp")], script);
    let mut call = exchange.answer();
    call.send(b"BYE\x04");
    assert_eq!(call.read_to_end(), b"");
    terminal.finish().success().complains("hung up");
    assert!(exchange.0.accept().is_err());
}

/// A terminal that has typed far more than a pty holds, and what it typed.
fn type_into_a_stuck_line(sandbox: &Sandbox, pty: &Pty) -> (Running, String) {
    let text: String = (0..8000).map(|number| format!("{number:05} ")).collect();
    let script = format!("timeout 60s\ntype \"{text}\"\nshow screen\nexpect text \"DONE\"");
    let terminal = sandbox.start_script(&teletype(&pty.path), &script);
    eventually("the typing to end", || (!terminal.stdout().is_empty()).then_some(()));
    (terminal, text)
}

#[test]
fn a_stuck_line_loses_nothing_that_was_typed() {
    let sandbox = Sandbox::new();
    let pty = Pty::new();
    let (terminal, text) = type_into_a_stuck_line(&sandbox, &pty);
    assert!(pty.receive(text.len()) == text.as_bytes());
    pty.send(b"\r\nDONE");
    terminal.finish().success();
}

#[test]
fn a_stuck_line_does_not_keep_the_run_from_ending() {
    let sandbox = Sandbox::new();
    let pty = Pty::new();
    let (terminal, _) = type_into_a_stuck_line(&sandbox, &pty);
    terminal.signal(Signal::TERM);
    assert!(!terminal.finish().status.success());
}

#[test]
fn typing_to_a_host_that_has_left_exits_1_and_says_how_much_was_not_sent() {
    let sandbox = Sandbox::new();
    let script = "expect text \"BYE\"\nexpect lamp on-line off\ntype \"12345\"\nkey new-line 2";
    let run = sandbox.run_script(&["sds7555", "--line", "exec:echo BYE"], script);
    run.exits(1).complains("7 characters were not sent");

    for profile in ["cdc65190", "b9353"] {
        let run = sandbox.run_script(&[profile, "--line", "listen://0"], "type \"A\"\nkey send");
        run.exits(1).complains("the last message was not sent");
    }
}

#[test]
fn a_port_carries_the_chosen_parity() {
    for (parity, wire) in [("auto", b"A\xc3"), ("mark", b"\xc1\xc3"), ("space", b"AC")] {
        let sandbox = Sandbox::new();
        let pty = Pty::new();
        let parity = format!("parity={parity}");
        let arguments = ["sds7555", "--set", &parity, "--line", &pty.path];
        let terminal = sandbox.start_script(&arguments, "type \"AC\"\nexpect text \"CA\"");
        assert_eq!(pty.receive(2), wire);
        pty.send(&[wire[1], wire[0]]);
        terminal.finish().success();
    }
}

#[test]
fn a_listening_terminal_is_on_loopback_and_takes_one_call_after_another() {
    let script = "timeout 60s\nexpect text \"ONE\"\ntype \"!\"\nexpect text \"TWO\"";
    let sandbox = Sandbox::new();
    let terminal = sandbox.start_script(&teletype("listen://0"), script);
    let port = terminal.port();
    let call = || Call::new(TcpStream::connect(("127.0.0.1", port)).unwrap());
    let mut first = call();
    first.send(b"ONE");
    first.read_past(b"!");
    assert_eq!(call().read_to_end(), b"", "the line is busy");
    drop(first);
    let mut second = call();
    second.send(b"TWO");
    terminal.finish().success().complains("listening on 127.0.0.1:");
}

#[test]
fn telnet_settles_and_carries_cr_and_break() {
    const SCRIPT: &str = r#"
        timeout 60s
        expect row 1 "READY"
        key cursor-return
        expect lamp proceed on
        key interrupt
        expect lamp proceed off
    "#;
    let sandbox = Sandbox::new();
    let exchange = HostSocket::new();
    let terminal = sandbox.start_script(&teletype(&exchange.line("telnet")), SCRIPT);
    let mut call = exchange.answer();
    call.read_past(b"\xff\xfb\0\xff\xfd\0\xff\xfd\x03");
    let offers = b"\xff\xfb\x01\xff\xfd\x20\xff\xfe\0\xff\xfa\x20\x01\xff\xf0".repeat(20);
    [offers.as_slice(), b"READY"].concat().chunks(1).for_each(|byte| call.send(byte));
    let answers = [b"\xff\xfd\x01".as_slice(), &b"\xff\xfc\x20".repeat(20), b"\r\0"].concat();
    assert_eq!(call.read_past(b"\xff\xf3"), answers);
    call.send(b"\xff\xf3");
    terminal.finish().success();
}

fn com_port(message: &[u8]) -> Vec<u8> {
    [b"\xff\xfa\x2c", message, b"\xff\xf0"].concat()
}

#[test]
fn rfc2217_sets_the_port_and_carries_its_signals_without_any_reply() {
    const SCRIPT: &str = r#"
        timeout 60s
        expect row 1 "A"
        key interrupt
        type "C"
        expect lamp on-line off
        show screen
        expect lamp on-line on
        expect lamp proceed off
        show screen
        wait 60s
    "#;
    let sandbox = Sandbox::new();
    let exchange = HostSocket::new();
    let arguments = ["sds7550", "--set", "baud=110", "--line", &exchange.line("rfc2217")];
    let terminal = sandbox.start_script(&arguments, SCRIPT);
    let mut call = exchange.answer();
    call.send(&[b"\xff\xfd\x2c".as_slice(), &com_port(&[107, 0x88]), b"A"].concat());
    for setting in [&[1, 0, 0, 0, 110][..], &[2, 8], &[3, 1], &[4, 2], &[5, 8], &[5, 5], &[5, 6]] {
        call.read_past(&com_port(setting));
    }
    assert_eq!(call.read_past(b"\xc3"), b"", "C has even parity, and follows the break");
    call.send(&com_port(&[107, 0x08]));
    eventually("ON LINE to go out", || (!terminal.stdout().is_empty()).then_some(()));
    call.send(&[com_port(&[107, 0x88]), com_port(&[106, 0x10])].concat());
    eventually("the break to lock the keyboard", || {
        (terminal.stdout().matches('A').count() == 2).then_some(())
    });
    call.send(b"\x84");
    assert_eq!(call.read_to_end(), com_port(&[5, 9]), "EOT drops DTR");
    terminal.await_stderr("hung up");
}

#[test]
fn a_server_without_rfc_2217_is_warned_of() {
    for (answer, words) in [(&b"\xff\xfe\x2c"[..], "refuses RFC 2217"), (b"", "answer RFC 2217")] {
        let sandbox = Sandbox::new();
        let exchange = HostSocket::new();
        let terminal = sandbox.start_script(&teletype(&exchange.line("rfc2217")), "wait 60s");
        let mut call = exchange.answer();
        call.send(answer);
        terminal.await_stderr(words);
    }
}

#[test]
fn a_telnet_caller_is_pointed_to_the_line_that_understands_it() {
    const CALL: &[u8] = b"\xff\xfb\x1f\xff\xfb\x20\xff\xfd\x01HELLO";
    let sandbox = Sandbox::new();
    let call_in = |terminal: &Running| {
        let mut call = Call::new(TcpStream::connect(("127.0.0.1", terminal.port())).unwrap());
        call.send(CALL);
        call
    };
    let plain = sandbox.start_script(&teletype("listen://0"), "wait 60s");
    let _call = call_in(&plain);
    plain.await_stderr("use telnet-listen://");

    let script = "timeout 60s\nexpect row 1 \"HELLO\"";
    let terminal = sandbox.start_script(&teletype("telnet-listen://0"), script);
    let _call = call_in(&terminal);
    assert!(!terminal.finish().success().stderr.contains("warning"));
}

#[test]
fn a_line_s_warning_is_on_the_status_line() {
    let sandbox = Sandbox::new();
    let exchange = HostSocket::new();
    let mut console = Console::start(&sandbox, &teletype(&exchange.line("rfc2217")));
    let _call = exchange.answer();
    console.await_text("RFC 2217");
}

#[test]
#[ignore = "needs telnet"]
fn the_real_telnet_calls_in_and_sends_each_key_at_once() {
    const SCRIPT: &str = r#"
        timeout 60s
        expect lamp on-line on
        type "READY"
        expect row 1 "HELLO"
    "#;
    let sandbox = Sandbox::new();
    let console = Pty::new();
    let terminal = sandbox.start_script(&teletype("telnet-listen://0"), SCRIPT);
    let mut modes = rustix::termios::tcgetattr(&console.port).unwrap();
    modes.local_modes |= LocalModes::ICANON | LocalModes::ECHO;
    rustix::termios::tcsetattr(&console.port, OptionalActions::Now, &modes).unwrap();
    let mut telnet = Command::new("sh");
    telnet.arg("-c").arg(format!(
        "exec telnet 127.0.0.1 {} <{1} >{1}",
        terminal.port(),
        console.path
    ));
    let _telnet = Running::spawn(telnet, "");
    let mut shown = Vec::new();
    eventually("READY", || {
        shown.extend(console.take(4096));
        shown.ends_with(b"READY").then_some(())
    });
    console.send(b"HELLO");
    terminal.finish().success();
}

#[test]
fn break_interrupts_a_shells_command() {
    const SCRIPT: &str = r#"
        timeout 60s
        type "PS1=READY$((1+1)); sh -c 'echo BUSY$((1+2)); exec sleep 600'"
        key cursor-return
        expect text "BUSY3"
        key interrupt
        expect text "READY2"
    "#;
    Sandbox::new().run_script(&teletype("exec:sh"), SCRIPT).success();
}

fn is_running(process: &str) -> bool {
    fs::read_to_string(format!("/proc/{process}/stat")).is_ok_and(|stat| !stat.contains(") Z"))
}

#[test]
fn a_program_and_its_children_end_with_the_terminal() {
    const POLITE: &str = "sleep 600 & echo $$ $! >numbers; echo STARTED; wait";
    let stubborn = format!("trap '' HUP TERM; {POLITE}");
    for kind in ["exec", "run"] {
        for (program, signal) in [
            (stubborn.as_str(), None),
            (stubborn.as_str(), Some(Signal::TERM)),
            (stubborn.as_str(), Some(Signal::HUP)),
            (POLITE, Some(Signal::KILL)),
        ] {
            let sandbox = Sandbox::new();
            let rest = if signal.is_some() { "wait 60s" } else { "" };
            let script = format!("timeout 60s\nexpect text \"STARTED\"\nshow screen\n{rest}");
            let terminal = sandbox.start_script(&teletype(&format!("{kind}:{program}")), &script);
            eventually("the program", || terminal.stdout().contains("STARTED").then_some(()));
            signal.into_iter().for_each(|signal| terminal.signal(signal));
            terminal.finish();
            let numbers = sandbox.read("numbers");
            assert_eq!(numbers.split_whitespace().count(), 2);
            eventually(program, || (!numbers.split_whitespace().any(is_running)).then_some(()));
        }
    }
}

#[test]
#[ignore = "needs ser2net"]
fn a_terminal_works_through_the_real_ser2net() {
    const SCRIPT: &str = r#"
        timeout 60s
        type "AC"
        expect text "CAB"
        key interrupt
        type "E"
        expect text "BAD"
    "#;
    let sandbox = Sandbox::new();
    let pty = Pty::new();
    let port = closed_port().1;
    let mut ser2net = Command::new("ser2net");
    ser2net.env("PATH", format!("{}:/usr/sbin", std::env::var("PATH").unwrap()));
    ser2net.args(["-n", "-u", "-Y", "connection: &c", "-Y"]);
    ser2net.arg(format!("  accepter: telnet(rfc2217),tcp,127.0.0.1,{port}")).arg("-Y");
    ser2net.arg(format!("  connector: serialdev,{},9600n81,local", pty.path));
    let _ser2net = Running::spawn(ser2net, "");
    // A trial call would keep the port busy for a moment.
    let listening = format!("0100007F:{port:04X} 00000000:0000 0A");
    eventually("ser2net to listen", || {
        fs::read_to_string("/proc/net/tcp").unwrap().contains(&listening).then_some(())
    });

    let line = format!("rfc2217://127.0.0.1:{port}");
    let arguments = ["sds7555", "--set", "baud=1800", "--set", "teletype=true", "--line", &line];
    let port_switches = ["--set", "stop-bits=2", "--set", "rts-cts=flow"];
    let terminal = sandbox.start_script(&[&arguments[..], &port_switches].concat(), SCRIPT);
    assert_eq!(pty.receive(2), b"A\xc3");
    let modes = rustix::termios::ControlModes::CSTOPB | rustix::termios::ControlModes::CRTSCTS;
    assert!(rustix::termios::tcgetattr(&pty.port).unwrap().control_modes.contains(modes));
    assert_eq!(rustix::termios::tcgetattr(&pty.port).unwrap().output_speed(), 1800);
    // DEL, which is FF with even parity, is fill.
    pty.send(b"\xc3\xffA\xff\xffB");
    assert_eq!(pty.receive(1), b"\xc5");
    pty.send(b"BAD");
    terminal.finish().success();
}
