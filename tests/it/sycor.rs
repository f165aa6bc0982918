//! The Sycor 340 as a process: with its host in another, and killed while it writes.

use std::io::{Read, Write};
use std::net::TcpStream;

#[cfg(unix)]
use rustix::process::Signal;

#[cfg(unix)]
use crate::support::Cable;
use crate::support::{PATIENCE, Running, Sandbox, eventually};

const RS: u8 = 0x1E;

/// Lines of many lengths, some of which need two blocks.
fn lines(label: &str, count: usize) -> String {
    (1..=count).map(|n| format!("{label} {n:<0$}end\n", n * 37 % 300)).collect()
}

fn exported(sandbox: &Sandbox, image: &str) -> String {
    sandbox.run(&["tape", "export", image]).success().stdout
}

/// Sends cassette 1, then receives five records and a file mark to cassette 2.
const BOTH_WAYS: &str = r#"
timeout 60s
key job-select
type "B1L"
key enter
expect lamp eof on
key job-select
type "BL2"
key enter
expect record tape2 6 "<FS>"
expect lamp line-d off
expect lamp inc off
"#;

fn move_a_file_each_way(
    profile: &str,
    host_line: &str,
    terminal_line: impl Fn(&Running) -> String,
) {
    let sandbox = Sandbox::new();
    let up = lines("Up", 40);
    let down = lines("Down", 5);
    sandbox.write("up.txt", &up);
    sandbox.write("down.txt", &down);
    sandbox.run(&["tape", "import", "up.txt", "1.tap"]).success();

    let files = ["--send", "down.txt", "--receive", "got.txt"];
    let host =
        sandbox.start(&[&["host", profile, "--fast", "--line", host_line], &files[..]].concat());
    let line = terminal_line(&host);
    let terminal = [profile, "--fast", "--line", &line, "--tape1", "1.tap", "--tape2", "2.tap"];
    sandbox.run_script(&terminal, BOTH_WAYS).success();

    host.finish().success().complains("sent 5 blocks and received");
    assert_eq!(sandbox.read("got.txt"), up);
    assert_eq!(exported(&sandbox, "2.tap"), down);
}

#[test]
fn a_file_moves_each_way_over_tcp() {
    for profile in ["sycor340", "sycor340-ebcdic"] {
        move_a_file_each_way(profile, "listen://0", |host| {
            format!("tcp://127.0.0.1:{}", host.port())
        });
    }
}

#[test]
#[cfg(unix)]
fn a_file_moves_each_way_over_a_serial_cable() {
    let cable = Cable::new();
    move_a_file_each_way("sycor340", &cable.ends[0], |_| cable.ends[1].clone());
}

#[test]
fn the_demo_prices_an_order() {
    let script = r#"
timeout 60s
switch program-control=on
key job-select
type "F1 2"
key enter
expect text "[TOWN"
type "100825"
key tab-skip
type "YORK"
key enter
key tape-2
key fs
key rewind
key job-select
type "B2L"
key enter
expect lamp eof on
key job-select
type "BLP"
key enter
expect text "RECORDS: 1"
expect lamp line-d off
"#;
    let sandbox = Sandbox::new();
    // The second run finds the first one's cassettes.
    for runs in 1..=2 {
        sandbox.run_script(&["sycor340", "--fast", "--printer", "paper.txt"], script).success();
        let paper = sandbox.read("paper.txt");
        assert_eq!(paper.matches("1008 BOLTS      25       3.00  YORK\n").count(), runs);
    }
}

/// The computer's end of a bare ASCII line, worked a block at a time.
struct Computer(TcpStream);

impl Computer {
    fn send(&mut self, bytes: &[u8]) {
        self.0.write_all(bytes).unwrap();
    }

    fn send_record(&mut self, text: &str) {
        self.send(&[b"\x02", text.as_bytes(), &[RS, 0x17]].concat());
    }

    /// Whether the reply is an acknowledgement, rather than NAK or the end of the line.
    fn is_acknowledged(&mut self) -> bool {
        let mut byte = [0];
        let mut next = || self.0.read_exact(&mut byte).ok().map(|()| byte[0]);
        next() == Some(0x10) && matches!(next(), Some(b'0' | b'1'))
    }
}

#[test]
#[cfg(unix)]
fn a_terminal_killed_while_it_receives_keeps_every_acknowledged_record() {
    const RECEIVE: &str = "key job-select\ntype \"BL1\"\nkey enter\nwait 60s\n";
    let text = lines("Record", 6);
    let records: Vec<&str> = text.lines().collect();
    for point in 0..50 {
        let sandbox = Sandbox::new();
        let line = ["--line", "listen://0", "--set", "framing=bare"];
        let terminal = sandbox.start_script(
            &[&["sycor340", "--fast", "--tape1", "1.tap"], &line[..]].concat(),
            RECEIVE,
        );
        let mut computer = Computer(TcpStream::connect(("127.0.0.1", terminal.port())).unwrap());
        computer.0.set_read_timeout(Some(PATIENCE)).unwrap();
        computer.0.set_nodelay(true).unwrap();
        eventually("the bid to be accepted", || {
            computer.send(b"\x05");
            computer.is_acknowledged().then_some(())
        });

        let mut acknowledged = point % 5;
        for record in &records[..acknowledged] {
            computer.send_record(record);
            assert!(computer.is_acknowledged());
        }
        // The kill comes before, during or after the next block's write, as the spin grows.
        computer.send_record(records[acknowledged]);
        (0..1 << (point / 5 * 2)).for_each(|_| std::hint::spin_loop());
        terminal.signal(Signal::KILL);
        acknowledged += usize::from(computer.is_acknowledged());
        terminal.finish();

        sandbox.run(&["tape", "check", "1.tap"]).success();
        let exported = exported(&sandbox, "1.tap");
        let kept: Vec<&str> = exported.lines().collect();
        assert!(kept.len() >= acknowledged && records.starts_with(&kept), "{point}: {kept:?}");
    }
}
