//! Telnet (RFC 854), and a remote serial port over it (RFC 2217).

mod com_port;
mod options;
mod parser;
mod session;
#[cfg(test)]
mod tests;
#[cfg(any(test, fuzzing))]
mod transcript;

use std::io;
use std::os::fd::OwnedFd;

use super::LineOptions;
use super::device::{Device, Fault, Heard, ModemLines, Signal, Wiring};
use super::socket::Socket;
use com_port::ComPort;
use session::Session;
#[cfg(fuzzing)]
pub(crate) use transcript::check_any_split;

/// A telnet session on a socket.
pub(super) struct Telnet {
    socket: Socket,
    session: Session,
}

impl Telnet {
    pub(super) fn plain(socket: Socket) -> Self {
        Self { socket, session: Session::new(None) }
    }

    pub(super) fn to_port(socket: Socket, options: &LineOptions) -> Self {
        let port = ComPort::new(options.format.baud, options.stop_bits(), !options.rts_cts);
        Self { socket, session: Session::new(Some(port)) }
    }
}

impl Device for Telnet {
    fn descriptor(&self) -> &OwnedFd {
        self.socket.descriptor()
    }

    fn explain_end(&self, error: Option<&io::Error>) -> Fault {
        self.socket.explain_end(error)
    }

    fn greet(&mut self, wire: &mut Vec<u8>) {
        self.session.greet(wire);
    }

    fn decode(&mut self, raw: &[u8], wire: &mut Vec<u8>, hear: &mut dyn FnMut(Heard<'_>)) {
        self.session.decode(raw, wire, hear);
    }

    fn encode(&mut self, data: &[u8], wire: &mut Vec<u8>) {
        self.session.encode(data, wire);
    }

    fn signal(&mut self, signal: Signal, wire: &mut Vec<u8>) {
        self.session.signal(signal, wire);
    }

    fn wiring(&self) -> Wiring {
        if self.session.port().is_some() { Wiring::Remote } else { Wiring::None }
    }

    fn modem_lines(&mut self) -> Option<ModemLines> {
        self.session.port()?.modem_lines()
    }

    fn is_suspended(&self) -> bool {
        self.session.port().is_some_and(ComPort::is_suspended)
    }
}
