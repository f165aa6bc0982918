//! The check, on a simulated port and clock.

use std::collections::VecDeque;
use std::time::Duration;

use super::probe::{Arrival, Probe, Stopped};
use super::report::{Report, Subject};
use crate::line::adapter::Adapter;
use crate::line::device::Signal;

/// An FTDI adapter hands over what it has received this often.
const LATENCY: Duration = Duration::from_millis(16);

struct Port {
    driver: &'static str,
    true_baud: u32,
    /// What the wire makes of a character.
    wire: fn(u8) -> Option<u8>,
    /// The levels of CTS, DSR and DCD, given RTS and DTR.
    plug: fn(bool, bool) -> [bool; 3],
    /// What a break comes back as, if not as a break.
    break_echo: Option<&'static [u8]>,
    now: Duration,
    /// Each character that is on its way, and when it will have arrived.
    in_flight: VecDeque<(Duration, u8)>,
    is_breaking: bool,
    rts: bool,
    dtr: bool,
}

impl Port {
    fn sound(true_baud: u32) -> Self {
        Self {
            driver: "ftdi_sio",
            true_baud,
            wire: Some,
            plug: |rts, dtr| [rts, dtr, dtr],
            break_echo: None,
            now: Duration::ZERO,
            in_flight: VecDeque::new(),
            is_breaking: false,
            rts: true,
            dtr: true,
        }
    }

    fn check(mut self, baud: u32) -> Report {
        let adapter = Adapter::with_driver(Some(self.driver));
        let subject = Subject { adapter, baud, reported_baud: baud, is_pty: false };
        let report = subject.check(&mut self).unwrap();
        assert!(!self.is_breaking && self.now < Duration::from_secs(60));
        report
    }
}

impl Probe for Port {
    fn now(&self) -> Duration {
        self.now
    }

    fn send(&mut self, data: &[u8]) {
        for byte in data.iter().filter_map(|&byte| (self.wire)(byte)) {
            let start = self.in_flight.back().map_or(self.now, |&(end, _)| end);
            self.in_flight.push_back((start + Duration::from_secs(10) / self.true_baud, byte));
        }
    }

    fn signal(&mut self, signal: Signal) {
        match signal {
            Signal::Break(level) => self.is_breaking = level,
            Signal::Dtr(level) => self.dtr = level,
            Signal::Rts(level) => self.rts = level,
        }
    }

    fn listen(&mut self, until: Duration) -> Result<Arrival, Stopped> {
        self.now = until.min(self.now + LATENCY);
        let count = self.in_flight.partition_point(|&(end, _)| end <= self.now);
        let mut data = Vec::from_iter(self.in_flight.drain(..count).map(|(_, byte)| byte));
        data.extend(self.break_echo.filter(|_| self.is_breaking).unwrap_or_default());
        Ok(Arrival { data, has_break: self.is_breaking && self.break_echo.is_none() })
    }

    fn inputs(&mut self) -> Option<[bool; 3]> {
        Some((self.plug)(self.rts, self.dtr))
    }
}

fn finding<'a>(report: &'a Report, trial: &str) -> &'a str {
    &report.findings.iter().find(|(name, _)| *name == trial).unwrap().1
}

fn measured_baud(report: &Report) -> u32 {
    finding(report, "rate").split(' ').nth(1).unwrap().parse().unwrap()
}

#[test]
fn a_sound_port_passes_at_any_rate() {
    for baud in [50, 110, 150, 1200, 9600, 921_600] {
        let report = Port::sound(baud).check(baud);
        assert!(report.verdict.is_ok(), "{report:?}");
        assert!(measured_baud(&report).abs_diff(baud) <= baud / 100, "{report:?}");
        assert_eq!(finding(&report, "BREAK"), "came back");
        let lines = "CTS follows RTS, DSR follows DTR, DCD follows DTR";
        assert_eq!(finding(&report, "modem lines"), lines);
    }
}

#[test]
fn the_true_rate_is_found_though_the_data_is_intact_and_the_driver_content() {
    for (asked, made) in [(110, 275), (150, 829), (2000, 2400), (2000, 1900), (19_200, 9600)] {
        let report = Port::sound(made).check(asked);
        assert!(finding(&report, "data").starts_with("all "));
        assert!(measured_baud(&report).abs_diff(made) <= made / 100, "{report:?}");
        let fault = report.verdict.unwrap_err();
        assert!(fault.contains(&format!("cannot make {asked} baud")) && fault.contains("CH340"));
    }
    assert!(Port::sound(115_200).check(110).verdict.unwrap_err().contains("too fast"));
}

#[test]
fn a_missing_plug_is_told_from_a_bad_wire() {
    let open = Port { wire: |_| None, break_echo: Some(b""), ..Port::sound(9600) }.check(9600);
    assert_eq!(finding(&open, "BREAK"), "did not come back");
    assert!(open.verdict.unwrap_err().starts_with("nothing came back"));
    for wire in [|byte| Some(byte & 0x7F), |byte| Some(byte).filter(|&byte| byte != 0x11)] {
        let report = Port { wire, ..Port::sound(9600) }.check(9600);
        assert!(finding(&report, "rate").starts_with("not measured"));
        assert!(report.verdict.unwrap_err().contains("came back damaged"));
    }
}

#[test]
fn missing_signals_are_named_and_fail_nothing() {
    let three_wires = Port { plug: |_, _| [false; 3], break_echo: Some(b"\0"), ..Port::sound(300) };
    let report = three_wires.check(300);
    assert!(
        finding(&report, "modem lines").ends_with("down, as with a plug or cable of three wires")
    );
    assert!(finding(&report, "BREAK").starts_with("came back as NUL") && report.verdict.is_ok());

    let port = Port { driver: "cdc_acm", plug: |rts, _| [true, true, rts], ..Port::sound(300) };
    let lines = "this port has no CTS, DSR stays up, DCD follows RTS";
    assert_eq!(finding(&port.check(300), "modem lines"), lines);
}
