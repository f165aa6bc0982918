//! Telnet (RFC 854), and over it a remote serial port (RFC 2217) or a 3270 host (RFC 1576).

mod codec;
mod com_port;
#[cfg(any(test, fuzzing))]
mod decoding;
mod encoder;
mod identity;
mod options;
mod parser;
#[cfg(test)]
mod tests;
mod tn3270;

use crate::platform::Handle;
use std::io;

use super::LineOptions;
use super::device::{Device, Heard, LineError, ModemLines, Signal, Wiring};
use super::socket::Socket;
use codec::{Codec, Role};
use com_port::ComPort;
#[cfg(fuzzing)]
pub(crate) use decoding::check_any_split;
use identity::Identity;
pub(super) use tn3270::Tn3270;

/// Telnet on a socket.
pub(super) struct Telnet {
    socket: Socket,
    codec: Codec,
}

impl Telnet {
    pub(super) fn client(socket: Socket, options: &LineOptions) -> Self {
        let LineOptions { terminal_type, rows, columns, .. } = *options;
        Self { socket, codec: Codec::new(Role::Client(Identity { terminal_type, rows, columns })) }
    }

    pub(super) fn server(socket: Socket) -> Self {
        Self { socket, codec: Codec::new(Role::Server) }
    }

    pub(super) fn to_port(socket: Socket, options: &LineOptions) -> Self {
        let port = ComPort::for_line(options);
        Self { socket, codec: Codec::new(Role::PortClient(port)) }
    }
}

impl Device for Telnet {
    fn handle(&self) -> &Handle {
        self.socket.handle()
    }

    fn explain_end(&self, error: Option<&io::Error>) -> LineError {
        self.socket.explain_end(error)
    }

    fn unacknowledged(&self) -> usize {
        self.socket.unacknowledged()
    }

    fn greet(&mut self, wire: &mut Vec<u8>) {
        self.codec.greet(wire);
    }

    fn decode(&mut self, raw: &[u8], wire: &mut Vec<u8>, hear: &mut dyn FnMut(Heard<'_>)) {
        self.codec.decode(raw, wire, hear);
    }

    fn encode(&mut self, data: &[u8], wire: &mut Vec<u8>) {
        self.codec.encode(data, wire);
    }

    fn set_transparent(&mut self, is_transparent: bool, wire: &mut Vec<u8>) {
        self.codec.set_transparent(is_transparent, wire);
    }

    fn owes_padding(&self) -> bool {
        self.codec.owes_padding()
    }

    fn pad(&mut self, wire: &mut Vec<u8>) {
        self.codec.pad(wire);
    }

    fn signal(&mut self, signal: Signal, wire: &mut Vec<u8>) {
        self.codec.signal(signal, wire);
    }

    fn wiring(&self) -> Wiring {
        if self.codec.port().is_some() { Wiring::Remote } else { Wiring::None }
    }

    fn modem_lines(&mut self) -> Option<ModemLines> {
        self.codec.port()?.modem_lines()
    }

    fn awaits_answer(&self) -> bool {
        self.codec.awaits_answer()
    }

    fn stop_awaiting_answer(&mut self, wire: &mut Vec<u8>) {
        self.codec.stop_awaiting_answer(wire);
    }

    fn warning(&self) -> Option<String> {
        self.codec.port()?.warning()
    }

    fn is_suspended(&self) -> bool {
        self.codec.port().is_some_and(ComPort::is_suspended)
    }
}

impl Drop for Telnet {
    /// A host may not act on a CR until it has seen what follows.
    fn drop(&mut self) {
        let mut padding = Vec::new();
        self.pad(&mut padding);
        _ = self.handle().write_some(&mut padding);
    }
}
