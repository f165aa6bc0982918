//! One side of a telnet conversation. It is pure: bytes in, bytes and events out.

use super::com_port::{self, ComPort};
use super::options::{BINARY, COM_PORT, ECHO, Options, SUPPRESS_GO_AHEAD, Stance};
use super::parser::{BRK, IAC, Parser, Token, Verb};
use crate::line::device::{Heard, Signal};
use crate::terminal::ascii::{CR, NUL};

#[derive(Debug)]
pub(super) enum Role {
    Client,
    /// A client that controls the server's serial port.
    PortClient(ComPort),
    Server,
}

#[derive(Debug)]
pub(super) struct Codec {
    parser: Parser,
    ours: Options,
    theirs: Options,
    role: Role,
    /// Whether the last byte of data was a CR, which a NUL may pad.
    follows_cr: bool,
}

impl Codec {
    pub(super) fn new(role: Role) -> Self {
        let (ours, theirs) = (Options::ours(), Options::theirs());
        Self { parser: Parser::default(), ours, theirs, role, follows_cr: false }
    }

    pub(super) fn port(&self) -> Option<&ComPort> {
        if let Role::PortClient(port) = &self.role { Some(port) } else { None }
    }

    pub(super) fn port_mut(&mut self) -> Option<&mut ComPort> {
        if let Role::PortClient(port) = &mut self.role { Some(port) } else { None }
    }

    /// Asks for a transparent line. Nothing waits for the answers.
    pub(super) fn greet(&mut self, wire: &mut Vec<u8>) {
        self.ours.request(BINARY, wire);
        self.theirs.request(BINARY, wire);
        self.theirs.request(SUPPRESS_GO_AHEAD, wire);
        if let Role::Server = self.role {
            // Together these make a caller send each key at once, and not show it itself.
            self.ours.request(SUPPRESS_GO_AHEAD, wire);
            return self.ours.request(ECHO, wire);
        }
        // SIMH 3.8 types the number of any other offer at its host: this one would be a Ctrl-C.
        self.ours.allow(SUPPRESS_GO_AHEAD);
        // Whether to show its own keys is the terminal's business, so the host may do as it likes.
        self.theirs.allow(ECHO);
        if self.port().is_some() {
            self.ours.request(COM_PORT, wire);
            self.theirs.allow(COM_PORT);
        }
    }

    pub(super) fn encode(&self, data: &[u8], wire: &mut Vec<u8>) {
        // A caller that is about to agree would take the NUL for data.
        let may_agree =
            matches!((&self.role, self.ours.stance(BINARY)), (Role::Server, Stance::Requested));
        let is_binary = may_agree || self.is_binary(&self.ours);
        for &byte in data {
            match byte {
                IAC => wire.extend([IAC, IAC]),
                // Even before LF: it cannot be held back to see what follows.
                CR if !is_binary => wire.extend([CR, NUL]),
                _ => wire.push(byte),
            }
        }
    }

    pub(super) fn signal(&mut self, signal: Signal, wire: &mut Vec<u8>) {
        if let Some(port) = self.port_mut() {
            port.note(signal);
        }
        if self.controls_port() {
            com_port::write_signal(signal, wire);
        } else if signal == Signal::Break(true) {
            wire.extend([IAC, BRK]);
        }
    }

    pub(super) fn decode(
        &mut self,
        raw: &[u8],
        wire: &mut Vec<u8>,
        hear: &mut dyn FnMut(Heard<'_>),
    ) {
        let mut parser = std::mem::take(&mut self.parser);
        parser.parse(raw, |token| match token {
            Token::Data(data) => self.hear_data(data, hear),
            Token::Command(BRK) => hear(Heard::Break),
            Token::Negotiation(verb, option) => self.negotiate(verb, option, wire),
            Token::Subnegotiation([COM_PORT, message @ ..]) => {
                if let Some(heard) = self.port_mut().and_then(|port| port.hear(message)) {
                    hear(heard);
                }
            }
            Token::Command(_) | Token::Subnegotiation(_) => {}
        });
        self.parser = parser;
    }

    fn hear_data(&mut self, data: &[u8], hear: &mut dyn FnMut(Heard<'_>)) {
        self.ours.hear_data();
        self.theirs.hear_data();
        if self.is_binary(&self.theirs) {
            self.follows_cr = false;
            return hear(Heard::Data(data));
        }
        for piece in data.split_inclusive(|&byte| byte == CR) {
            match piece.strip_prefix(&[NUL]).filter(|_| self.follows_cr).unwrap_or(piece) {
                [] => {}
                unpadded => hear(Heard::Data(unpadded)),
            }
            self.follows_cr = piece.ends_with(&[CR]);
        }
    }

    fn negotiate(&mut self, verb: Verb, option: u8, wire: &mut Vec<u8>) {
        match verb {
            Verb::Will => self.theirs.hear_yes(option, wire),
            Verb::Wont => self.theirs.hear_no(option, wire),
            Verb::Do => self.ours.hear_yes(option, wire),
            Verb::Dont => self.ours.hear_no(option, wire),
        }
        let stance = self.ours.stance(COM_PORT);
        match (self.port_mut(), stance) {
            (Some(port), Stance::On) => port.hear_agreement(wire),
            (Some(port), Stance::Off) => port.hear_refusal(),
            _ => {}
        }
    }

    fn controls_port(&self) -> bool {
        self.ours.stance(COM_PORT) == Stance::On
    }

    /// A port server is taken to be transparent unless it says that it is not.
    fn is_binary(&self, side: &Options) -> bool {
        match side.stance(BINARY) {
            Stance::On => true,
            Stance::Requested => self.port().is_some(),
            _ => false,
        }
    }
}
