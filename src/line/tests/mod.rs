//! Lines on real sockets, ptys and processes. Time is simulated, and moves only when told to.

#[cfg(target_os = "linux")]
mod exec;
mod modem;
#[cfg(target_os = "linux")]
mod programs;
#[cfg(target_os = "linux")]
mod serial;
mod sockets;
mod spec;

use std::time::{Duration, Instant};

use super::{Carrier, Line, LineOptions, LineSpec, LineStatus, RtsCts, Tap};
use crate::engine::Incoming;
use crate::platform::{Discipline, Ready, Waits};
use crate::terminal::{Code, LineFormat, Parity, Time, Timing};

/// Only a test that is failing waits this long.
const PATIENCE: Duration = Duration::from_secs(30);
const GLANCE: Duration = Duration::from_millis(2);

const OPTIONS: LineOptions = LineOptions {
    discipline: Discipline::Cooked { erase: 0x7F },
    format: LineFormat {
        baud: 1200,
        code: Code::Ascii(Parity::Even),
        timing: Timing::Asynchronous { stop_bits: 1 },
    },
    carrier: Carrier::Auto,
    rts_cts: RtsCts::Off,
    rows: 32,
    columns: 86,
    terminal_type: super::TerminalType::DUMB,
};

const KEYED: LineOptions = LineOptions { rts_cts: RtsCts::Keying, ..OPTIONS };
const WITH_FLOW_CONTROL: LineOptions = LineOptions { rts_cts: RtsCts::FlowControl, ..OPTIONS };

/// Adds an event to a log, in which signals are words in brackets.
fn record(log: &mut Vec<u8>, incoming: Incoming<'_>) {
    log.extend_from_slice(match incoming {
        Incoming::Data(data) => data,
        Incoming::Break => b"[break]",
        Incoming::BreakEnded => b"[break ended]",
        Incoming::Connected => b"[up]",
        Incoming::Disconnected => b"[down]",
    });
}

fn eventually(mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < PATIENCE, "it never happened");
        Waits::default().sleep(Some(GLANCE)).unwrap();
    }
}

/// Every byte value, in an order that does not repeat soon.
fn noise(length: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(1969);
    std::iter::repeat_with(|| random.u8(..)).take(length).collect()
}

/// A line, its clock, and all that it has delivered.
struct TestLine {
    line: Line,
    now: Time,
    wants_input: bool,
    log: Vec<u8>,
}

impl TestLine {
    fn open(spec: &str) -> Self {
        Self::open_with(spec, OPTIONS)
    }

    fn open_with(spec: &str, options: LineOptions) -> Self {
        let Ok(LineSpec::Outside(address)) = spec.parse() else { panic!("bad line {spec}") };
        let line = Line::open(address, options, Time::START);
        Self { line, now: Time::START, wants_input: true, log: Vec::new() }
    }

    fn sleep(&self) -> Ready {
        let mut waits = Waits::default();
        self.line.watch(&mut waits, self.wants_input);
        waits.sleep(Some(GLANCE)).unwrap()
    }

    fn turn(&mut self) {
        let ready = self.sleep();
        let log = &mut self.log;
        self.line.service(self.now, &ready, self.wants_input, &mut Tap::default(), &mut |it| {
            record(log, it);
        });
    }

    #[track_caller]
    fn until(&mut self, mut holds: impl FnMut(&Self) -> bool) {
        let start = Instant::now();
        while !holds(self) {
            assert!(start.elapsed() < PATIENCE, "{:?} after {:.400}", self.status(), self.text());
            self.turn();
        }
    }

    #[track_caller]
    fn until_heard(&mut self, text: &str) {
        self.until(|line| line.text().contains(text));
    }

    #[track_caller]
    fn until_down(&mut self) -> String {
        self.until(|line| matches!(line.line.status(), LineStatus::Down(_)));
        self.status()
    }

    /// Moves the clock to the line's deadline, and returns how far that was.
    fn skip_to_deadline(&mut self) -> Duration {
        let span = self.line.deadline().expect("a deadline") - self.now;
        self.now += span;
        self.turn();
        span
    }

    fn send(&mut self, bytes: impl AsRef<[u8]>) {
        self.line.send(self.now, bytes.as_ref());
    }

    fn text(&self) -> String {
        String::from_utf8_lossy(&self.log).into_owned()
    }

    fn status(&self) -> String {
        self.line.status().to_string()
    }

    /// Whether the event loop would sleep for ever.
    fn is_idle(&self) -> bool {
        self.line.deadline().is_none() && self.sleep().is_empty()
    }
}
