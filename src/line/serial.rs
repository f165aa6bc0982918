//! A serial port on this machine, or a pty that stands for one.

use std::io::{self, ErrorKind};
use std::os::fd::OwnedFd;
use std::path::Path;

use rustix::fs::{FlockOperation, Mode, OFlags, flock};
use rustix::io::Errno;
use rustix::termios::{self, ControlModes, InputModes, OptionalActions, QueueSelector};
use serialport::{SerialPort as _, StopBits, TTYPort};

use super::LineOptions;
use super::device::{Device, Fault, Heard, ModemLines, Signal, Wiring, in_words};
use super::marks::Unmarker;

const PTY_FOLDER: &str = "/dev/pts";

pub(super) struct SerialPort {
    path: String,
    /// For data. `control` is the same port, but blocks and cannot be waited on safely.
    data: OwnedFd,
    /// For the lock, the settings and the signals.
    control: TTYPort,
    wiring: Wiring,
    /// A pty has no breaks or framing errors to mark, and is much faster unmarked.
    unmarker: Option<Unmarker>,
}

impl SerialPort {
    pub(super) fn open(path: &str, options: &LineOptions) -> Result<Self, Fault> {
        Self::try_open(path, options).map_err(|error| fault(path, &explain(path, &error)))
    }

    fn try_open(path: &str, options: &LineOptions) -> io::Result<Self> {
        let data = open_unclaimed(path)?;
        let baud = options.format.baud;
        let stop_bits = if options.stop_bits() > 1 { StopBits::Two } else { StopBits::One };
        let mut control = serialport::new(path, baud).stop_bits(stop_bits).open_native()?;
        let is_pty = Path::new(path).canonicalize()?.starts_with(PTY_FOLDER);
        if is_pty {
            // A pty would stay exclusive after `kill -9`. The lock that is left still guards it.
            control.set_exclusive(false)?;
        }
        let has_lines = control.read_carrier_detect().is_ok();
        let mut port = Self {
            path: path.to_owned(),
            data,
            control,
            wiring: if has_lines { Wiring::Local } else { Wiring::None },
            unmarker: (!is_pty).then(Unmarker::default),
        };
        port.finish_settings(baud)?;
        port.drive(Signal::Dtr(true));
        port.drive(Signal::Rts(!options.rts_cts));
        Ok(port)
    }

    /// Sets what serialport does not.
    fn finish_settings(&self, baud: u32) -> io::Result<()> {
        let mut settings = termios::tcgetattr(&self.data)?;
        settings.input_modes = match self.unmarker {
            Some(_) => InputModes::PARMRK | InputModes::INPCK,
            None => InputModes::empty(),
        };
        // DTR drops however this process ends.
        settings.control_modes |= ControlModes::HUPCL;
        // In the usual encoding where there is one, which `stty` can read.
        settings.set_speed(baud)?;
        Ok(termios::tcsetattr(&self.data, OptionalActions::Now, &settings)?)
    }

    fn drive(&mut self, signal: Signal) {
        // A pty has no such lines, and a port that has gone is found out by reading it.
        let _ = match signal {
            Signal::Break(true) => self.control.set_break(),
            Signal::Break(false) => self.control.clear_break(),
            Signal::Dtr(level) => self.control.write_data_terminal_ready(level),
            Signal::Rts(level) => self.control.write_request_to_send(level),
        };
    }
}

impl Device for SerialPort {
    fn descriptor(&self) -> &OwnedFd {
        &self.data
    }

    fn explain_end(&self, _error: Option<&io::Error>) -> Fault {
        let path = &self.path;
        match self.unmarker {
            Some(_) => fault(path, &format!("{path} was unplugged; plug it in again")),
            None => fault(path, &format!("{path} was closed at its far end; start that again")),
        }
    }

    fn decode(&mut self, raw: &[u8], _wire: &mut Vec<u8>, hear: &mut dyn FnMut(Heard<'_>)) {
        match &mut self.unmarker {
            Some(unmarker) => unmarker.decode(raw, hear),
            None => hear(Heard::Data(raw)),
        }
    }

    fn signal(&mut self, signal: Signal, _wire: &mut Vec<u8>) {
        self.drive(signal);
    }

    fn wiring(&self) -> Wiring {
        self.wiring
    }

    fn modem_lines(&mut self) -> Option<ModemLines> {
        Some(ModemLines {
            carrier: self.control.read_carrier_detect().ok()?,
            clear_to_send: self.control.read_clear_to_send().ok()?,
        })
    }

    fn unsent(&self) -> usize {
        match self.wiring {
            Wiring::Local => self.control.bytes_to_write().map_or(0, |count| count as usize),
            Wiring::None | Wiring::Remote => 0,
        }
    }

    fn outlasts_call(&self) -> bool {
        true
    }
}

impl Drop for SerialPort {
    /// Closing a port would wait for its output.
    fn drop(&mut self) {
        if self.unsent() > 0 {
            let _ = termios::tcflush(&self.data, QueueSelector::OFlush);
        }
    }
}

/// Opens a port that no other program holds. Left to serialport, the reasons for failing
/// would be blurred, and the attempt would undo the holder's exclusive use.
fn open_unclaimed(path: &str) -> io::Result<OwnedFd> {
    let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::NONBLOCK | OFlags::CLOEXEC;
    let port = rustix::fs::open(path, flags, Mode::empty())?;
    if !termios::isatty(&port) {
        return Err(Errno::NOTTY.into());
    }
    flock(&port, FlockOperation::NonBlockingLockExclusive)?;
    flock(&port, FlockOperation::Unlock)?;
    Ok(port)
}

/// A pty's number passes to the next console that anyone opens, so it is never tried again.
fn fault(path: &str, reason: &str) -> Fault {
    if Path::new(path).starts_with(PTY_FOLDER) {
        Fault::lasting(format!("{reason}, then reconnect"))
    } else {
        Fault::passing(reason)
    }
}

fn explain(path: &str, error: &io::Error) -> String {
    const CHOOSE: &str = "choose one from `glasshouse ports`";
    match (error.kind(), Errno::from_io_error(error)) {
        (ErrorKind::NotFound, _) | (_, Some(Errno::NODEV | Errno::NXIO)) => {
            format!("{path} is missing; plug the port in, or {CHOOSE}")
        }
        (ErrorKind::ResourceBusy | ErrorKind::WouldBlock, _) => {
            format!("{path} is busy; close the program that has it (`fuser` names it)")
        }
        (ErrorKind::PermissionDenied, _) => {
            format!("no permission for {path}; join its group (often dialout) and log in again")
        }
        (_, Some(Errno::NOTTY | Errno::ISDIR)) => format!("{path} is not a serial port; {CHOOSE}"),
        _ => format!("cannot set up {path}: {}; check the port and `baud`", in_words(error)),
    }
}
