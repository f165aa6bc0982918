//! A serial port on this machine, or a pty that stands for one.

use std::io;
use std::path::Path;

use serialport::{FlowControl, StopBits};

use super::adapter::Adapter;
use super::device::{Device, Heard, LineError, ModemLines, Signal, Wiring};
use super::marks::Unmarker;
use super::{Carrier, LineOptions, RtsCts};
use crate::platform::{Handle, Holder, Port, PortError, in_words, port};

const NO_FLOW_CONTROL: &str = "this port's driver has no RTS/CTS flow control, so a few characters \
                               may follow the fall of CTS; use another kind of port";

pub(super) struct SerialPort {
    path: String,
    pub(super) port: Port,
    pub(super) adapter: Adapter,
    wiring: Wiring,
    unmarker: Unmarker,
    warning: Option<String>,
}

impl SerialPort {
    pub(super) fn open(path: &str, options: &LineOptions) -> Result<Self, LineError> {
        let stop_bits = if options.stop_bits() > 1 { StopBits::Two } else { StopBits::One };
        let mut port = Port::open(path, options.format.baud, stop_bits)
            .map_err(|error| failure(path, &explain(path, &error)))?;
        let lacks_flow_control = options.has_flow_control() && !start_flow_control(&mut port);
        let has_lines = port.control().read_carrier_detect().is_ok();
        let wiring = if has_lines { Wiring::Local } else { Wiring::None };
        let adapter = Adapter::with_driver(port.driver.as_deref());
        let warning = adapter
            .rate_warning(options.format.baud, port.reported_baud)
            .or_else(|| missing_signal(options, wiring, adapter).map(str::to_owned))
            .or_else(|| lacks_flow_control.then(|| NO_FLOW_CONTROL.to_owned()));
        let unmarker = Unmarker::default();
        let mut this = Self { path: path.to_owned(), port, adapter, wiring, unmarker, warning };
        this.signal(Signal::Dtr(true), &mut Vec::new());
        this.signal(Signal::Rts(!options.keys_modem()), &mut Vec::new());
        Ok(this)
    }
}

impl Device for SerialPort {
    fn handle(&self) -> &Handle {
        &self.port.data
    }

    fn explain_end(&self, _error: Option<&io::Error>) -> LineError {
        let path = &self.path;
        let closed = format!("{path} was closed at its far end");
        if !self.port.is_pty {
            LineError::passing(format!("{path} was unplugged")).cured_by("plug it in again")
        } else if port::is_numbered_pty(Path::new(path)) {
            LineError::lasting(closed).cured_by("start that again, then reconnect")
        } else {
            LineError::passing(closed).cured_by("start that again")
        }
    }

    fn decode(&mut self, raw: &[u8], _wire: &mut Vec<u8>, hear: &mut dyn FnMut(Heard<'_>)) {
        if self.port.is_pty { hear(Heard::Data(raw)) } else { self.unmarker.decode(raw, hear) }
    }

    fn signal(&mut self, signal: Signal, _wire: &mut Vec<u8>) {
        // A pty has no such lines, and a port that has gone is found out by reading it.
        _ = match signal {
            Signal::Break(true) => self.port.control().set_break(),
            Signal::Break(false) => self.port.control().clear_break(),
            Signal::Dtr(level) => self.port.set_dtr(level),
            Signal::Rts(level) => self.port.set_rts(level),
        };
    }

    fn wiring(&self) -> Wiring {
        self.wiring
    }

    fn modem_lines(&mut self) -> Option<ModemLines> {
        Some(ModemLines {
            carrier: self.port.control().read_carrier_detect().ok()?,
            clear_to_send: self.port.control().read_clear_to_send().ok()?,
        })
    }

    fn unsent(&self) -> usize {
        if self.wiring == Wiring::Local { self.port.unsent() } else { 0 }
    }

    fn warning(&self) -> Option<String> {
        self.warning.clone()
    }

    fn outlasts_call(&self) -> bool {
        true
    }
}

/// Says whether the driver took it up. One that cannot may ignore it without an error.
fn start_flow_control(port: &mut Port) -> bool {
    let control = port.control();
    control.set_flow_control(FlowControl::Hardware).is_ok()
        && control.flow_control().is_ok_and(|it| it == FlowControl::Hardware)
}

/// Says so if a switch needs a modem line that the port lacks.
pub(super) fn missing_signal(
    options: &LineOptions,
    wiring: Wiring,
    adapter: Adapter,
) -> Option<&'static str> {
    let has_lines = wiring != Wiring::None;
    if options.rts_cts != RtsCts::Off && !(has_lines && adapter.reports_cts) {
        Some("this port has no CTS to wait for; set rts-cts=off, or use another kind of port")
    } else if options.carrier == Carrier::Follow && !has_lines {
        Some("this port has no carrier to follow, so it is always on line; set carrier=auto")
    } else {
        None
    }
}

/// A pty's number passes to the next console that anyone opens, so it is never tried again.
fn failure(path: &str, reason: &str) -> LineError {
    if port::is_numbered_pty(Path::new(path)) {
        LineError::lasting(format!("{reason}, then reconnect"))
    } else {
        LineError::passing(reason)
    }
}

fn explain(path: &str, error: &PortError) -> String {
    const CHOOSE: &str = "choose one from `glasshouse ports`";
    match error {
        PortError::Missing => format!("{path} is missing; plug the port in, or {CHOOSE}"),
        PortError::Busy(None) => {
            format!("{path} is busy; close the program that has it ({})", port::FINDING_HOLDER)
        }
        PortError::Busy(Some(holder @ Holder { lock_file, .. })) => {
            let lock = lock_file.as_ref().map(|file| format!(", named in {}", file.display()));
            format!(
                "{path} is busy; close the program that has it: {holder}{}",
                lock.unwrap_or_default()
            )
        }
        PortError::Forbidden => {
            format!("no permission for {path}; join its group (often dialout) and log in again")
        }
        PortError::NotAPort => format!("{path} is not a serial port; {CHOOSE}"),
        PortError::Other(error) => {
            format!("cannot set up {path}: {}; check the port and `baud`", in_words(error))
        }
    }
}
