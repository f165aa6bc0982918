//! The signals of a real port, which a pty lacks, on a stand-in for one.

use crate::platform::Handle;
use std::cell::RefCell;
use std::io;
use std::net::TcpListener;
use std::rc::Rc;
use std::time::Duration;

use super::{KEYED, OPTIONS, WITH_FLOW_CONTROL, record};
use crate::engine::{Incoming, LineLoad};
use crate::line::adapter::Adapter;
use crate::line::connection::Connection;
use crate::line::device::{Device, LineError, ModemLines, Signal, Wiring};
use crate::line::serial::missing_signal;
use crate::line::{Carrier, LineOptions, LineStatus};
use crate::platform::Ready;
use crate::terminal::{LineFormat, Time};

#[derive(Default)]
struct Modem {
    now: Time,
    carrier: bool,
    clear_to_send: bool,
    /// What the driver says that it has yet to send.
    unsent: usize,
    /// What the port did, each with its millisecond.
    seen: Vec<String>,
}

struct Port {
    handle: Handle,
    modem: Rc<RefCell<Modem>>,
}

impl Port {
    fn note(&self, what: &str) {
        let mut modem = self.modem.borrow_mut();
        let millisecond = (modem.now - Time::START).as_millis();
        modem.seen.push(format!("{millisecond} {what}"));
    }
}

impl Device for Port {
    fn handle(&self) -> &Handle {
        &self.handle
    }

    fn explain_end(&self, _error: Option<&io::Error>) -> LineError {
        LineError::passing("unplugged")
    }

    fn encode(&mut self, data: &[u8], _wire: &mut Vec<u8>) {
        self.note(&String::from_utf8_lossy(data));
    }

    fn signal(&mut self, signal: Signal, _wire: &mut Vec<u8>) {
        self.note(&format!("{signal:?}"));
    }

    fn wiring(&self) -> Wiring {
        Wiring::Local
    }

    fn modem_lines(&mut self) -> Option<ModemLines> {
        let Modem { carrier, clear_to_send, .. } = *self.modem.borrow();
        Some(ModemLines { carrier, clear_to_send })
    }

    fn unsent(&self) -> usize {
        self.modem.borrow().unsent
    }

    fn outlasts_call(&self) -> bool {
        true
    }
}

struct TestLine {
    connection: Connection,
    modem: Rc<RefCell<Modem>>,
    log: Vec<u8>,
}

impl TestLine {
    fn new(options: LineOptions) -> Self {
        // Nothing is ever written to it.
        let unused = TcpListener::bind("127.0.0.1:0").unwrap();
        let modem = Rc::default();
        let port = Port { handle: Handle::new(unused), modem: Rc::clone(&modem) };
        let connection = Connection::new(Time::START, Box::new(port), &options);
        Self { connection, modem, log: Vec::new() }
    }

    fn now(&self) -> Time {
        self.modem.borrow().now
    }

    /// Lets time pass, serving only the deadlines that the connection asks for.
    fn wait(&mut self, milliseconds: u64) {
        let end = self.now() + Duration::from_millis(milliseconds);
        while let Some(due) = self.connection.deadline().filter(|&due| due <= end) {
            let now = due.max(self.now());
            self.modem.borrow_mut().now = now;
            let deliver = &mut |incoming: Incoming<'_>| record(&mut self.log, incoming);
            assert!(self.connection.service(now, &Ready::default(), true, deliver).is_ok());
        }
        self.modem.borrow_mut().now = end;
    }

    fn set_carrier(&mut self, levels: &[bool]) {
        for &level in levels {
            self.modem.borrow_mut().carrier = level;
            self.wait(200);
        }
    }

    fn send(&mut self, text: &str) {
        self.connection.send(self.now(), text.as_bytes());
    }

    fn status(&self) -> LineStatus {
        self.connection.status(self.now())
    }

    fn seen(&self) -> String {
        self.modem.borrow().seen.join(", ")
    }
}

#[test]
fn auto_follows_carrier_once_it_has_been_seen() {
    let mut line = TestLine::new(OPTIONS);
    line.set_carrier(&[false, true]);
    assert!(line.status() == LineStatus::Open && line.log.is_empty());
    line.set_carrier(&[false]);
    assert!(line.status().to_string().starts_with("no carrier"));
    line.send("LOST");
    line.set_carrier(&[true]);
    assert_eq!((line.log.as_slice(), line.seen().as_str()), (&b"[down][up]"[..], ""));
}

#[test]
fn follow_waits_for_carrier_and_ignore_never_looks() {
    let mut line = TestLine::new(LineOptions { carrier: Carrier::Follow, ..OPTIONS });
    assert!(matches!(line.status(), LineStatus::Waiting(_)));
    line.set_carrier(&[true]);
    assert_eq!(line.log, b"[up]");

    let line = TestLine::new(LineOptions { carrier: Carrier::Ignore, ..OPTIONS });
    assert_eq!((line.status(), line.connection.deadline()), (LineStatus::Open, None));
}

// At 1200 baud, eleven characters and the margin after them take a little under 104 ms.

#[test]
fn a_break_waits_for_the_port_to_empty_and_holds_back_what_follows() {
    let mut line = TestLine::new(OPTIONS);
    line.send("HELLO THERE");
    line.connection.send_break(Time::START, Duration::from_millis(250));
    line.send("AFTER");
    line.wait(1000);
    assert_eq!(line.seen(), "0 HELLO THERE, 103 Break(true), 353 Break(false), 353 AFTER");
}

#[test]
fn hanging_up_drops_dtr_for_half_a_second_and_waits_for_the_next_call() {
    let mut line = TestLine::new(OPTIONS);
    line.set_carrier(&[true]);
    line.send("HELLO THERE");
    line.connection.hang_up(line.now());
    line.set_carrier(&[true, false, false, false]);
    assert_eq!(line.seen(), "200 HELLO THERE, 303 Dtr(false), 803 Dtr(true)");
    assert!(matches!(line.status(), LineStatus::Waiting(_)));
    line.set_carrier(&[true]);
    assert_eq!(line.log, b"[up]");
}

#[test]
fn a_half_duplex_modem_is_keyed_once_for_a_paced_message() {
    let mut line = TestLine::new(KEYED);
    line.send("A");
    line.wait(199);
    line.modem.borrow_mut().clear_to_send = true;
    line.wait(9);
    line.send("B");
    line.set_carrier(&[true, false]);
    assert_eq!(line.seen(), "0 Rts(true), 200 A, 208 B, 228 Rts(false)");
    assert!(line.log.is_empty(), "carrier comes and goes with each message");
    assert_eq!(line.connection.deadline(), None);
}

#[test]
fn without_cts_the_data_is_kept_and_the_status_says_why() {
    let mut line = TestLine::new(KEYED);
    line.send("KEPT");
    line.wait(60_000);
    assert!(line.status().to_string().starts_with("no CTS"));
    assert_eq!(line.connection.backlog(), 4);
    line.connection.hang_up(line.now());
    line.wait(6000);
    assert_eq!(line.seen(), "0 Rts(true), 65000 Dtr(false), 65500 Dtr(true), 65500 Rts(false)");
}

#[test]
fn a_driver_that_overstates_what_is_unsent_does_not_hold_the_engine_back() {
    let mut line = TestLine::new(OPTIONS);
    // As cdc-acm counts four writes that the adapter has yet to take.
    line.modem.borrow_mut().unsent = 4 * 1280;
    for _ in 0..5000 {
        line.send("A");
        assert!((1..=3).contains(&line.connection.backlog()));
        line.wait(9);
    }
    line.wait(1000);
    assert_eq!(line.connection.backlog(), 1, "a run does not end before the port has");
    line.modem.borrow_mut().unsent = 0;
    assert_eq!(line.connection.backlog(), 0);
}

#[test]
fn a_fast_port_that_is_full_is_given_more_before_it_runs_dry() {
    let format = LineFormat { baud: 921_600, ..OPTIONS.format };
    let mut line = TestLine::new(LineOptions { format, ..OPTIONS });
    line.modem.borrow_mut().unsent = 16 * 1280;
    line.send(&"A".repeat(5000));
    let load =
        |line: &TestLine| LineLoad { backlog: line.connection.backlog(), ..LineLoad::default() };
    assert!(load(&line).is_stuck());
    // They take 54 ms.
    line.wait(20);
    assert!(!load(&line).is_stuck() && load(&line).backlog > 3000);
}

#[test]
fn keying_is_warned_of_on_an_adapter_without_cts() {
    let keyed = KEYED;
    let warning =
        |driver| missing_signal(&keyed, Wiring::Local, Adapter::with_driver(Some(driver)));
    assert!(warning("cdc_acm").unwrap().contains("no CTS"));
    assert_eq!(warning("ftdi_sio"), None);
}

#[test]
fn flow_control_holds_data_and_a_break_while_cts_is_down_and_leaves_rts_alone() {
    let mut line = TestLine::new(LineOptions { carrier: Carrier::Ignore, ..WITH_FLOW_CONTROL });
    line.send("A");
    line.wait(99);
    line.modem.borrow_mut().clear_to_send = true;
    line.wait(1);
    line.modem.borrow_mut().clear_to_send = false;
    line.connection.send_break(line.now(), Duration::from_millis(250));
    line.wait(2950);
    assert!(line.status().to_string().starts_with("no CTS"));
    line.send("B");
    line.modem.borrow_mut().clear_to_send = true;
    line.wait(1000);
    assert_eq!(line.seen(), "100 A, 3100 Break(true), 3350 Break(false), 3350 B");
    assert_eq!((line.status(), line.connection.deadline()), (LineStatus::Open, None));
}

#[test]
fn with_flow_control_a_break_waits_for_what_the_driver_still_holds() {
    let mut line = TestLine::new(WITH_FLOW_CONTROL);
    line.modem.borrow_mut().clear_to_send = true;
    line.modem.borrow_mut().unsent = 3;
    line.connection.send_break(line.now(), Duration::from_millis(250));
    line.wait(1000);
    assert_eq!(line.seen(), "");
    line.modem.borrow_mut().unsent = 0;
    line.wait(20);
    assert!(line.seen().ends_with("Break(true)"));
}

#[test]
fn flow_control_holds_up_neither_a_hang_up_nor_the_watch_on_carrier() {
    let mut line = TestLine::new(WITH_FLOW_CONTROL);
    line.set_carrier(&[true, false, true]);
    assert_eq!(line.log, b"[down][up]");
    line.send("NEVER");
    line.connection.send_break(line.now(), Duration::from_millis(250));
    line.connection.hang_up(line.now());
    line.wait(6000);
    assert_eq!(line.seen(), "5600 Break(false), 5600 Dtr(false), 6100 Dtr(true)");
    assert_eq!(line.connection.take_discarded(), 5);
}
