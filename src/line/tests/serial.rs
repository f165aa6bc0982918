use std::io::{Read, Write};
use std::os::unix::fs::symlink;
use std::path::Path;
use std::time::Duration;

use pty_process::blocking::Pty;
use rustix::termios::{self, ControlModes, InputModes, OptionalActions};

use super::{KEYED, OPTIONS, TestLine, WITH_FLOW_CONTROL, noise, record};
use crate::engine::Incoming;
use crate::line::device::Heard;
use crate::line::marks::Unmarker;
use crate::line::{Carrier, LineOptions, LineStatus};
use crate::terminal::{LineFormat, Timing};

/// The host's end of a pty, and the path of the terminal's.
fn cable() -> (Pty, String) {
    let (host, _) = pty_process::blocking::open().unwrap();
    let path = rustix::pty::ptsname(&host, Vec::new()).unwrap().into_string().unwrap();
    (host, path)
}

fn plug_in(link: &Path) -> Pty {
    let (host, path) = cable();
    symlink(path, link).unwrap();
    host
}

fn read_exactly(mut host: &Pty, count: usize) -> Vec<u8> {
    let mut bytes = vec![0; count];
    host.read_exact(&mut bytes).unwrap();
    bytes
}

fn unmark<'a>(reads: impl IntoIterator<Item = &'a [u8]>) -> Vec<u8> {
    let mut unmarker = Unmarker::default();
    let mut log = Vec::new();
    for raw in reads {
        unmarker.decode(raw, &mut |heard| match heard {
            Heard::Data(data) => record(&mut log, Incoming::Data(data)),
            Heard::Break => record(&mut log, Incoming::Break),
            Heard::BreakEnded => record(&mut log, Incoming::BreakEnded),
            Heard::Carrier(_) => panic!("a mark never says so"),
        });
    }
    log
}

#[test]
fn every_byte_crosses_both_ways_and_then_all_is_quiet() {
    let (mut host, path) = cable();
    let mut line = TestLine::open(&path);
    let bytes: Vec<u8> = (0..=255).chain([0xFF, 0, 0]).collect();
    host.write_all(&bytes).unwrap();
    line.until(|line| line.log == [b"[up]", bytes.as_slice()].concat());
    line.line.send_break(line.now, Duration::from_millis(250));
    line.send(&bytes);
    assert_eq!(read_exactly(&host, bytes.len()), bytes);
    assert!(line.is_idle());
}

#[test]
fn the_port_has_the_rate_and_stop_bits_and_no_parity() {
    for (baud, timing, has_two) in [
        (110, Timing::Asynchronous { stop_bits: 2 }, true),
        (1800, Timing::Asynchronous { stop_bits: 1 }, false),
        (2000, Timing::Synchronous, false),
    ] {
        let (host, path) = cable();
        let format = LineFormat { baud, timing, ..OPTIONS.format };
        let _bench = TestLine::open_with(&path, LineOptions { format, ..OPTIONS });
        let settings = termios::tcgetattr(&host).unwrap();
        assert_eq!((settings.input_speed(), settings.output_speed()), (baud, baud));
        assert_eq!(settings.control_modes.contains(ControlModes::CSTOPB), has_two);
        assert!(!settings.control_modes.intersects(ControlModes::PARENB | ControlModes::CRTSCTS));
    }
}

#[test]
fn flow_control_is_asked_of_the_driver_and_changes_nothing_else() {
    let (host, path) = cable();
    let line = TestLine::open_with(&path, WITH_FLOW_CONTROL);
    let settings = termios::tcgetattr(&host).unwrap();
    assert!(settings.control_modes.contains(ControlModes::CRTSCTS | ControlModes::HUPCL));
    assert_eq!((settings.output_speed(), settings.input_modes), (1200, InputModes::empty()));
    assert!(line.line.warning().unwrap().contains("no CTS"), "a pty has none");
}

#[test]
fn a_port_that_is_missing_or_unplugged_is_opened_when_it_appears() {
    let folder = tempfile::tempdir().unwrap();
    let link = folder.path().join("port");
    let mut line = TestLine::open(link.to_str().unwrap());
    assert!(line.until_down().contains("is missing; plug the port in"));
    let host = plug_in(&link);
    line.skip_to_deadline();
    line.until_heard("[up]");

    line.send(noise(200_000));
    std::fs::remove_file(&link).unwrap();
    drop(host);
    assert!(line.until_down().contains("closed at its far end"));
    assert_eq!(line.line.backlog(), 0);
    let _host = plug_in(&link);
    line.skip_to_deadline();
    assert_eq!(line.text(), "[up][down][up]");
}

#[test]
fn a_pty_named_by_its_number_is_not_opened_again_unasked() {
    let (host, path) = cable();
    let mut line = TestLine::open(&path);
    drop(host);
    assert!(line.until_down().contains("reconnect"));
    assert!(line.is_idle());
}

#[test]
fn a_busy_port_and_a_plain_file_are_refused_with_the_cure() {
    let (_host, path) = cable();
    let _holder = TestLine::open(&path);
    assert!(TestLine::open(&path).until_down().contains("is busy; close the program"));
    let file = tempfile::NamedTempFile::new().unwrap();
    let status = TestLine::open(file.path().to_str().unwrap()).until_down();
    assert!(status.contains("is not a serial port"));
}

#[test]
fn a_pty_is_warned_of_only_if_a_switch_needs_its_modem_lines() {
    let warning = |options| {
        let (_host, path) = cable();
        TestLine::open_with(&path, options).line.warning()
    };
    assert_eq!(warning(OPTIONS), None);
    assert!(warning(KEYED).unwrap().contains("no CTS"));
    let following = LineOptions { carrier: Carrier::Follow, ..OPTIONS };
    assert!(warning(following).unwrap().contains("no carrier"));
}

#[test]
fn a_port_takes_the_next_call_after_hanging_up() {
    let (mut host, path) = cable();
    let mut line = TestLine::open(&path);
    line.send("BYE");
    line.line.hang_up(line.now);
    assert_eq!(*line.line.status(), LineStatus::HungUp);
    assert_eq!(read_exactly(&host, 3), b"BYE");
    host.write_all(b"HELLO").unwrap();
    line.until_heard("[up][down][up]HELLO");
}

#[test]
fn marks_mean_the_same_however_they_are_split() {
    let raw = b"A\xff\xff\0\0\xff\0\0B\xff\0C\xff\0\xff\xffD";
    for size in 1..=raw.len() {
        assert_eq!(unmark(raw.chunks(size)), b"A\xff\0\0[break]BC\xff\xffD");
    }
}

#[test]
fn the_kernels_own_doubling_is_undone() {
    let (mut host, port) = pty_process::blocking::open().unwrap();
    let mut settings = termios::tcgetattr(&port).unwrap();
    settings.make_raw();
    settings.input_modes = InputModes::PARMRK | InputModes::INPCK;
    termios::tcsetattr(&port, OptionalActions::Now, &settings).unwrap();
    host.write_all(b"\xff\0\0\xff\xff!").unwrap();
    let mut raw = Vec::new();
    while !raw.ends_with(b"!") {
        let mut byte = [0];
        rustix::io::read(&port, &mut byte).unwrap();
        raw.extend(byte);
    }
    assert_eq!(raw.len(), 9);
    assert_eq!(unmark([raw.as_slice()]), b"\xff\0\0\xff\xff!");
}
