//! The check on a port of this machine, in real time.

use std::io;
use std::time::{Duration, Instant};

use super::probe::{Arrival, Probe, Stopped};
use super::report::{Report, Subject};
use crate::line::LineOptions;
use crate::line::device::{Device, Heard, Signal};
use crate::line::serial::SerialPort;
use crate::platform::{SystemEvent, SystemEvents, Waits, in_words, is_momentary};
use crate::terminal::{Code, LineFormat, Parity, Timing};

/// Opens the port as a terminal would, and takes a few seconds to test it.
pub(crate) fn check_port(path: &str, baud: u32, system: SystemEvents) -> Result<Report, Stopped> {
    let timing = Timing::Asynchronous { stop_bits: 1 };
    let format = LineFormat { baud, code: Code::Ascii(Parity::None), timing };
    let options = LineOptions::plain(format);
    let device =
        SerialPort::open(path, &options).map_err(|error| Stopped::Failed(error.reason()))?;
    let adapter = device.adapter;
    let port = &device.port;
    let subject = Subject { adapter, baud, reported_baud: port.reported_baud, is_pty: port.is_pty };
    let mut port = LocalPort { device, system, outbox: Vec::new(), opened: Instant::now() };
    let mut report = subject.check(&mut port)?;
    report.findings.splice(..0, port.device.port.driver.take().map(|name| ("driver", name)));
    Ok(report)
}

struct LocalPort {
    device: SerialPort,
    system: SystemEvents,
    outbox: Vec<u8>,
    opened: Instant,
}

impl LocalPort {
    fn ended(&self, error: Option<&io::Error>) -> Stopped {
        Stopped::Failed(self.device.explain_end(error).reason())
    }
}

impl Probe for LocalPort {
    fn now(&self) -> Duration {
        self.opened.elapsed()
    }

    fn send(&mut self, data: &[u8]) {
        self.outbox.extend_from_slice(data);
    }

    fn signal(&mut self, signal: Signal) {
        self.device.signal(signal, &mut self.outbox);
    }

    fn listen(&mut self, until: Duration) -> Result<Arrival, Stopped> {
        let handle = self.device.handle().clone();
        handle.write_some(&mut self.outbox).map_err(|error| self.ended(Some(&error)))?;
        let mut waits = Waits::default();
        self.system.watch(&mut waits);
        waits.read(&handle);
        if !self.outbox.is_empty() {
            waits.write(&handle);
        }
        let ready = waits.sleep(Some(until.saturating_sub(self.now())));
        let ready = ready.map_err(|error| Stopped::Failed(in_words(&error)))?;
        let event = self.system.take(&ready);
        if event == Some(SystemEvent::Suspended) {
            SystemEvents::stop();
        }
        if let Some(SystemEvent::Terminated(how)) = event {
            return Err(Stopped::Terminated(how));
        }

        let mut raw = [0; 4096];
        let mut arrival = Arrival::default();
        let count = match ready.can_read(&handle).then(|| handle.read(&mut raw)) {
            Some(Ok(0)) => return Err(self.ended(None)),
            Some(Ok(count)) => count,
            Some(Err(error)) if !is_momentary(&error) => return Err(self.ended(Some(&error))),
            Some(Err(_)) | None => 0,
        };
        self.device.decode(&raw[..count], &mut self.outbox, &mut |heard| match heard {
            Heard::Data(data) => arrival.data.extend_from_slice(data),
            Heard::Break => arrival.has_break = true,
            Heard::BreakEnded | Heard::Carrier(_) => {}
        });
        Ok(arrival)
    }

    fn inputs(&mut self) -> Option<[bool; 3]> {
        let lines = self.device.modem_lines()?;
        let is_ready = self.device.port.control().read_data_set_ready().ok()?;
        Some([lines.clear_to_send, is_ready, lines.carrier])
    }
}
