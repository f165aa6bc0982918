//! Every model on a teletype host.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
#[cfg(unix)]
use std::os::fd::OwnedFd;
use std::process::{Command, Stdio};

#[cfg(unix)]
use crate::support::{Console, Pty};
use crate::support::{PATIENCE, Sandbox, eventually, with_even_parity};

/// A log-on, on a pty that echoes all but the password.
const LOGIN: &str = r#"
printf 'NAME: '; read name
stty -echo; printf 'PASSWORD: '; read word; stty echo; echo
[ "$word" = SESAME ] || exit 1
printf 'HI %s, COMMAND: ' "$name"; read line
echo "LENGTH ${#line}"
printf 'AGAIN: '; read line
exit 3
"#;

/// How an operator works one of the terminals.
struct Operator {
    arguments: &'static [&'static str],
    first_steps: &'static str,
    send_key: &'static str,
    /// What shows that a page is whole, and the keyboard free.
    ready: &'static str,
}

const OPERATORS: [Operator; 6] = [
    Operator { arguments: &["sds7555"], first_steps: "", send_key: "new-line", ready: "" },
    Operator {
        arguments: &["sds7555"],
        first_steps: "key char-message\n",
        send_key: "transmit",
        ready: "expect lamp proceed on\n",
    },
    CDC,
    Operator { arguments: &["b9353"], ..B9353 },
    B9353,
    Operator {
        arguments: &["sycor340", "--set", "printer=off"],
        first_steps: "key job-select\ntype \"A\"\nkey enter\n",
        send_key: "enter",
        ready: "",
    },
];

const CDC: Operator = Operator {
    arguments: &["cdc65190"],
    first_steps: "",
    send_key: "send",
    ready: "expect lamp keyboard-locked off\n",
};

const B9353: Operator = Operator {
    arguments: &["b9353-point-to-point"],
    ready: "expect lamp keyboard-lock off\n",
    ..CDC
};

impl Operator {
    /// Waits for each prompt and answers it, then waits for `end` and shows the screen.
    fn script(&self, dialogue: &[(&str, &str)], end: &str) -> String {
        let Self { first_steps, send_key, ready, .. } = self;
        let mut script = format!("timeout 50s\n{first_steps}");
        for (prompt, reply) in dialogue {
            script += &format!("expect text \"{prompt}\"\n{ready}show screen\n");
            script += &format!("type \"{reply}\"\nkey {send_key}\n");
        }
        script + &format!("expect text \"{end}\"\nshow screen\n")
    }

    fn arguments<'a>(&self, line: &'a str) -> Vec<&'a str> {
        [self.arguments, &["--fast", "--line", line]].concat()
    }

    /// Goes through [`LOGIN`], and checks every screen on the way.
    fn log_on(&self, sandbox: &Sandbox, line: &str, end: &str) {
        let dialogue =
            [("NAME:", "ADA"), ("PASSWORD:", "SESAME"), ("COMMAND:", "WHO AM I"), ("AGAIN:", "X")];
        let script = self.script(&dialogue, end);
        let arguments = [&self.arguments(line)[..], &["--log", "log.txt"]].concat();
        let screens = sandbox.run_script(&arguments, &script).success().stdout;
        let log = std::fs::read_to_string(sandbox.path("log.txt")).unwrap();
        std::fs::remove_file(sandbox.path("log.txt")).unwrap();
        assert!(log.contains("COMMAND: WHO AM I\nLENGTH 8\n") && !log.contains("SESAME"), "{log}");
        assert!(screens.contains("HI ADA, COMMAND: WHO AM I\nLENGTH 8\nAGAIN:"), "{screens}");
        assert!(!screens.contains("SESAME") && !screens.contains('?'), "{screens}");
    }
}

fn listener() -> (TcpListener, u16) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    listener.set_nonblocking(true).unwrap();
    let port = listener.local_addr().unwrap().port();
    (listener, port)
}

fn answer(listener: &TcpListener) -> TcpStream {
    let (call, _) = eventually("a call", || listener.accept().ok());
    call.set_nonblocking(false).unwrap();
    call.set_read_timeout(Some(PATIENCE)).unwrap();
    call
}

/// What comes up to and with `last`.
fn read_through(call: &TcpStream, last: u8) -> Vec<u8> {
    let mut bytes = Vec::new();
    BufReader::with_capacity(1, call).read_until(last, &mut bytes).unwrap();
    bytes
}

#[test]
#[cfg(unix)]
fn every_model_logs_on_to_a_program_and_is_told_how_it_ended() {
    let sandbox = Sandbox::new();
    sandbox.write("login", LOGIN);
    for operator in &OPERATORS {
        operator.log_on(&sandbox, "via:exec:sh login", " 3.)");
    }
}

#[test]
#[cfg(unix)]
#[ignore = "needs telnetd"]
fn every_model_logs_on_through_the_real_telnetd() {
    let sandbox = Sandbox::new();
    sandbox.write("login", LOGIN);
    for operator in &OPERATORS {
        let (listener, port) = listener();
        std::thread::scope(|scope| {
            let line = format!("via:telnet://127.0.0.1:{port}");
            let terminal = scope.spawn({
                let sandbox = &sandbox;
                move || operator.log_on(sandbox, &line, "127.0.0.1")
            });
            // As inetd does, it is given the call as its standard streams.
            let call = answer(&listener);
            let stream = || Stdio::from(OwnedFd::from(call.try_clone().unwrap()));
            let login = format!("/bin/sh {}", sandbox.path("login").display());
            let mut telnetd = Command::new("/usr/sbin/telnetd")
                .args(["--no-hostinfo", "--exec-login", &login])
                .stdin(stream())
                .stdout(stream())
                .spawn()
                .unwrap();
            drop(call);
            let outcome = terminal.join();
            _ = telnetd.kill();
            telnetd.wait().unwrap();
            assert!(outcome.is_ok(), "{:?}", operator.arguments);
        });
    }
}

#[test]
#[cfg(unix)]
fn a_port_has_its_own_parity_and_line_end() {
    let sandbox = Sandbox::new();
    let pty = Pty::new();
    let line = format!("via:{}", pty.path);
    let switches = ["via-parity=even", "via-line-end=crlf", "via-baud=300"];
    let switches = switches.into_iter().flat_map(|switch| ["--set", switch]);
    let arguments: Vec<_> = CDC.arguments(&line).into_iter().chain(switches).collect();
    let terminal = sandbox.start_script(&arguments, &CDC.script(&[("/HELP", "AC")], "O?K"));
    let even = |text: &str| Vec::from_iter(text.bytes().map(with_even_parity));
    assert_eq!(pty.receive(4), even("AC\r\n"));
    pty.send(&[even("O"), b"C".into(), even("K")].concat());
    terminal.finish().success();
}

#[test]
fn a_host_may_call_in_and_call_again() {
    let sandbox = Sandbox::new();
    let script = CDC.script(&[("FIRST:", "A"), ("SECOND:", "/CTRL D")], "THANKS");
    let terminal = sandbox.start_script(&CDC.arguments("via:listen://0"), &script);
    let address = ("127.0.0.1", terminal.port());
    let mut call = TcpStream::connect(address).unwrap();
    call.write_all(b"FIRST:").unwrap();
    assert_eq!(read_through(&call, b'\r'), b"A\r");
    drop(call);
    let mut call = TcpStream::connect(address).unwrap();
    call.write_all(b"SECOND:").unwrap();
    assert_eq!(read_through(&call, 4), [4]);
    call.write_all(b"THANKS").unwrap();
    let screens = terminal.finish().success().stdout;
    assert!(screens.contains("FIRST:A\n(The call ended: the host hung up.)"), "{screens}");
}

#[test]
fn a_break_goes_by_telnet_and_gets_past_all_that_waits_in_the_socket() {
    const BRK: u8 = 243;
    let sandbox = Sandbox::new();
    let (listener, port) = listener();
    let line = format!("via:telnet://127.0.0.1:{port}");
    let script = CDC.script(&[("-- More", "/BREAK")], "STOPPED");
    let terminal = sandbox.start_script(&CDC.arguments(&line), &script);
    let mut call = answer(&listener);
    call.write_all("A ROW OF THE LISTING\r\n".repeat(30_000).as_bytes()).unwrap();
    assert!(read_through(&call, BRK).ends_with(&[255, BRK]));
    call.write_all(b"STOPPED\r\n>").unwrap();
    let screens = terminal.finish().success().stdout;
    assert!(screens.contains("lines skipped.)"), "{screens}");
}

#[test]
fn the_host_command_passes_a_hang_up_each_way() {
    let sandbox = Sandbox::new();
    let (listener, port) = listener();
    let via = format!("tcp://127.0.0.1:{port}");
    let host =
        sandbox.start(&["host", "cdc65190", "--fast", "--line", "listen://0", "--via", &via]);
    let line = format!("tcp://127.0.0.1:{}", host.port());
    let dialogue = [("FIRST:", "BYE"), ("SECOND:", "HELLO")];
    let terminal = sandbox.start_script(&CDC.arguments(&line), &CDC.script(&dialogue, "THANKS"));

    let mut call = answer(&listener);
    call.write_all(b"FIRST:").unwrap();
    assert_eq!(read_through(&call, b'\r'), b"BYE\r");
    drop(call);
    host.await_stderr(&format!("127.0.0.1:{port} closed the connection"));

    // The terminal, having been hung up on, calls again.
    let mut call = answer(&listener);
    call.write_all(b"SECOND:").unwrap();
    assert_eq!(read_through(&call, b'\r'), b"HELLO\r");
    call.write_all(b"THANKS").unwrap();
    let screens = terminal.finish().success().complains("closed the connection").stdout;
    assert!(screens.contains("(The last call ended: 127.0.0.1:"), "{screens}");
    assert_eq!(call.read(&mut [0]).unwrap(), 0);
}

#[test]
#[cfg(unix)]
fn the_console_says_how_to_break() {
    let sandbox = Sandbox::new();
    let mut console = Console::start(&sandbox, &["sycor340", "--line", "via:exec:cat"]);
    console.await_text("Send /BREAK, /CTRL C");
    assert!(console.quit().success());
}

#[test]
#[cfg(unix)]
fn mistakes_are_named_with_their_cures() {
    let sandbox = Sandbox::new();
    let pty = Pty::new();
    let host = |more: &[&str]| sandbox.run(&[&["host", "cdc65190", "--line"], more].concat());
    host(&["via:exec:sh"]).exits(2).complains("with --via exec:sh");
    host(&["listen://0", "--via", "demo"]).exits(2).complains("names no line to a teletype host");
    host(&["listen://0", "--via", "./absent"]).exits(1).complains("cannot open");
    host(&[&pty.path, "--via", &pty.path]).exits(2).complains("each needs its own port");
    sandbox.run_script(&CDC.arguments("via:./absent"), "wait 9s").exits(1).complains("cannot open");
    sandbox.write("foreign.toml", "format = 1\nmodel = \"cdc65190\"\nline = \"via:exec:sh\"\n");
    sandbox.run_script(&["./foreign.toml"], "").exits(2).complains("would start a command");
}
