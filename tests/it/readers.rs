//! Readers of standard output and standard error that stop, or are slow.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Stdio};

use rustix::process::{Pid, Signal, kill_process};

use crate::support::{Sandbox, eventually};

/// Far more screens than a pipe and the run's own queue hold.
const SCREENS: usize = 5000;

/// Killed when dropped.
struct Piped(Child);

impl Piped {
    fn start(sandbox: &Sandbox, arguments: &[&str], steps: &str) -> Self {
        sandbox.write("steps", steps);
        let steps = std::fs::File::open(sandbox.path("steps")).unwrap();
        let mut command = sandbox.command(arguments);
        Self(command.stdin(steps).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap())
    }

    fn await_output(&self) {
        let output = self.0.stdout.as_ref().unwrap();
        eventually("output", || rustix::io::ioctl_fionread(output).ok().filter(|&count| count > 0));
    }

    fn terminate(&mut self) {
        kill_process(Pid::from_child(&self.0), Signal::TERM).unwrap();
        let status = eventually("the end", || self.0.try_wait().unwrap());
        assert_eq!(status.signal(), Some(Signal::TERM.as_raw()));
    }
}

impl Drop for Piped {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

/// A run that has more to show than anybody has read, and has served its line all the same.
fn unread_run(sandbox: &Sandbox, driver: &[&str]) -> (Piped, TcpStream) {
    let server = TcpListener::bind("127.0.0.1:0").unwrap();
    let line = format!("tcp://{}", server.local_addr().unwrap());
    let arguments = [&["sds7555-tty", "--fast", "--log", "log", "--line", &line], driver].concat();
    let steps = format!("timeout 60s\nexpect text \"FIRST\"\n{}", "show screen\n".repeat(SCREENS));
    let run = Piped::start(sandbox, &arguments, &steps);
    let (mut host, _) = server.accept().unwrap();
    for word in ["FIRST", "SECOND", "THIRD"] {
        write!(host, "{word:.<70}\r\n").unwrap();
        eventually(word, || sandbox.read("log").contains(word).then_some(()));
        run.await_output();
    }
    (run, host)
}

const DRIVERS: [&[&str]; 2] = [&["--control"], &["--headless", "--script", "-"]];

#[test]
fn a_run_that_nobody_reads_serves_its_line_and_obeys_a_signal() {
    for driver in DRIVERS {
        unread_run(&Sandbox::new(), driver).0.terminate();
    }
}

#[test]
fn a_slow_reader_gets_every_screen() {
    for driver in DRIVERS {
        let sandbox = Sandbox::new();
        let mut shown = String::new();
        let (mut run, _host) = unread_run(&sandbox, driver);
        run.0.stdout.take().unwrap().read_to_string(&mut shown).unwrap();
        assert_eq!(shown.matches("FIRST").count(), SCREENS, "{driver:?}");
        assert!(run.0.wait().unwrap().success());
    }
}

#[test]
fn a_run_that_has_finished_waits_for_its_reader() {
    let sandbox = Sandbox::new();
    // A little more than a pipe holds.
    let steps = format!("type \"{}\"\n{}", "X".repeat(1000), "show screen\n".repeat(90));
    let arguments = ["cdc65190", "--line", "none", "--headless", "--script", "-"];
    let mut run = Piped::start(&sandbox, &arguments, &steps);
    let mut shown = String::new();
    run.await_output();
    run.0.stdout.take().unwrap().read_to_string(&mut shown).unwrap();
    assert_eq!(shown.matches('X').count(), 90 * 1000);
}

#[test]
fn a_verbose_host_goes_on_serving_and_its_messages_wait() {
    const MESSAGES: usize = 5000;
    let sandbox = Sandbox::new();
    let arguments = ["host", "sds7555", "--fast", "--verbose", "--line", "listen://0"];
    let mut host = Piped::start(&sandbox, &arguments, "");
    let mut told = BufReader::new(host.0.stderr.take().unwrap()).lines().map(Result::unwrap);
    let port: u16 = told
        .next()
        .unwrap()
        .rsplit(':')
        .next()
        .unwrap()
        .split(|it: char| !it.is_ascii_digit())
        .next()
        .unwrap()
        .parse()
        .unwrap();
    let mut call = TcpStream::connect(("127.0.0.1", port)).unwrap();
    call.set_read_timeout(Some(crate::support::PATIENCE)).unwrap();
    // Each Ctrl-C is named, and the word after them is echoed.
    let keys = [&[3; MESSAGES][..], b"ZQ"].concat();
    call.write_all(&Vec::from_iter(keys.into_iter().map(crate::support::with_even_parity)))
        .unwrap();
    let mut heard = Vec::new();
    while !heard.ends_with(b"ZQ") {
        let mut byte = [0];
        call.read_exact(&mut byte).unwrap();
        heard.push(byte[0] & 0x7F);
    }
    assert_eq!(told.filter(|line| line.ends_with("interrupt")).take(MESSAGES).count(), MESSAGES);
    host.terminate();
}
