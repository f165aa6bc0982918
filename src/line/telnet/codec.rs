//! One side of a telnet conversation. It is pure: bytes in, bytes and events out.

use super::com_port::{self, ComPort};
use super::encoder::{Encoder, Encoding};
use super::identity::{Identity, SEND};
use super::options::{BINARY, COM_PORT, ECHO, SUPPRESS_GO_AHEAD, TERMINAL_TYPE, WINDOW_SIZE};
use super::options::{Options, Stance};
use super::parser::{BRK, IAC, Parser, Token, Verb};
use crate::line::device::{Heard, Signal};
use crate::terminal::ascii::{CR, NUL};

#[derive(Debug)]
pub(super) enum Role {
    Client(Identity),
    /// A client that controls the server's serial port.
    PortClient(ComPort),
    Server,
}

/// How the far end takes its input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Manner {
    /// The host has the first word, and has yet to show. Nothing but answers may be sent:
    /// Hercules hangs up on anything else.
    Unknown,
    /// It has asked what the terminal is, and left echo and go-ahead alone, as a mainframe's
    /// console does. It is asked for nothing, since Hercules would take that as typing.
    Lines,
    /// It has been asked for a transparent line.
    Characters,
}

/// A time in which every byte must pass as it is.
#[derive(Clone, Copy, Debug)]
struct Transparency {
    /// Whether binary was asked for only for this, in our direction and in theirs.
    has_asked: (bool, bool),
    /// Data waits to learn how it is to be encoded.
    awaits_answer: bool,
}

#[derive(Debug)]
pub(super) struct Codec {
    parser: Parser,
    encoder: Encoder,
    ours: Options,
    theirs: Options,
    role: Role,
    manner: Manner,
    transparency: Option<Transparency>,
    /// Whether the last byte of data that came was a CR, which a NUL may pad.
    follows_cr: bool,
}

impl Codec {
    pub(super) fn new(role: Role) -> Self {
        let mut ours = Options::ours();
        let mut theirs = Options::theirs();
        for option in [BINARY, SUPPRESS_GO_AHEAD] {
            ours.allow(option);
            theirs.allow(option);
        }
        // Whether to show its own keys is the terminal's business, so a host may echo or not.
        match role {
            Role::Client(_) => {
                theirs.allow(ECHO);
                ours.allow(TERMINAL_TYPE);
                ours.allow(WINDOW_SIZE);
            }
            Role::PortClient(_) => {
                theirs.allow(ECHO);
                theirs.allow(COM_PORT);
            }
            Role::Server => {}
        }
        Self {
            parser: Parser::default(),
            encoder: Encoder::default(),
            ours,
            theirs,
            role,
            manner: Manner::Unknown,
            transparency: None,
            follows_cr: false,
        }
    }

    pub(super) fn port(&self) -> Option<&ComPort> {
        if let Role::PortClient(port) = &self.role { Some(port) } else { None }
    }

    fn port_mut(&mut self) -> Option<&mut ComPort> {
        if let Role::PortClient(port) = &mut self.role { Some(port) } else { None }
    }

    /// Opens the conversation, unless that is for the host to do.
    pub(super) fn greet(&mut self, wire: &mut Vec<u8>) {
        match self.role {
            Role::Client(_) => {}
            Role::PortClient(_) => {
                self.ask_for_transparency(wire);
                self.ours.request(COM_PORT, wire);
            }
            Role::Server => {
                self.ask_for_transparency(wire);
                // Together these make a caller send each key at once, and not show it itself.
                self.ours.request(SUPPRESS_GO_AHEAD, wire);
                self.ours.request(ECHO, wire);
            }
        }
    }

    pub(super) fn awaits_answer(&self) -> bool {
        let awaits_binary = self.transparency.is_some_and(|it| it.awaits_answer)
            && self.ours.stance(BINARY) == Stance::Requested;
        self.manner == Manner::Unknown
            || awaits_binary
            || self.port().is_some_and(ComPort::awaits_answer)
    }

    pub(super) fn stop_awaiting_answer(&mut self, wire: &mut Vec<u8>) {
        self.settle_manner(wire);
        if let Some(transparency) = &mut self.transparency {
            transparency.awaits_answer = false;
        }
        if let Some(port) = self.port_mut() {
            port.stop_awaiting_answer();
        }
    }

    /// Asks for binary both ways, and afterwards puts the conversation back as it was.
    pub(super) fn set_transparent(&mut self, is_transparent: bool, wire: &mut Vec<u8>) {
        self.pad(wire);
        if is_transparent {
            self.settle_manner(wire);
            let has_asked =
                (self.ours.request_again(BINARY, wire), self.theirs.request_again(BINARY, wire));
            self.transparency = Some(Transparency { has_asked, awaits_answer: true });
        } else if let Some(Transparency { has_asked: (ours, theirs), .. }) =
            self.transparency.take()
        {
            if ours {
                self.ours.hear_no(BINARY, wire);
            }
            if theirs {
                self.theirs.hear_no(BINARY, wire);
            }
        }
    }

    /// Judges the host by what it has said so far.
    fn settle_manner(&mut self, wire: &mut Vec<u8>) {
        match self.manner {
            Manner::Unknown if self.ours.is_on(TERMINAL_TYPE) => self.manner = Manner::Lines,
            Manner::Unknown => self.ask_for_transparency(wire),
            Manner::Lines | Manner::Characters => {}
        }
    }

    /// Nothing waits for the answers. SIMH 3.8 types the number of any other offer at its host,
    /// so ours of no go-ahead would be a Ctrl-C.
    fn ask_for_transparency(&mut self, wire: &mut Vec<u8>) {
        self.manner = Manner::Characters;
        self.ours.request(BINARY, wire);
        self.theirs.request(BINARY, wire);
        self.theirs.request(SUPPRESS_GO_AHEAD, wire);
    }

    pub(super) fn encode(&mut self, data: &[u8], wire: &mut Vec<u8>) {
        // A caller that is about to agree would take the NUL for data.
        let may_agree =
            matches!((&self.role, self.ours.stance(BINARY)), (Role::Server, Stance::Requested));
        let encoding = match self.manner {
            _ if may_agree || self.is_binary(&self.ours) => Encoding::Binary,
            _ if self.transparency.is_some() => Encoding::Bytes,
            Manner::Lines => Encoding::Lines,
            Manner::Unknown | Manner::Characters => Encoding::Characters,
        };
        self.encoder.encode(encoding, data, wire);
    }

    pub(super) fn owes_padding(&self) -> bool {
        self.encoder.owes_padding()
    }

    /// Finishes the last CR. No command may come between it and its NUL.
    pub(super) fn pad(&mut self, wire: &mut Vec<u8>) {
        self.encoder.pad(wire);
    }

    pub(super) fn signal(&mut self, signal: Signal, wire: &mut Vec<u8>) {
        self.pad(wire);
        if let Some(port) = self.port_mut() {
            port.note(signal);
        }
        if self.ours.is_on(COM_PORT) {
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
            Token::Data(data) => {
                self.settle_manner(wire);
                self.hear_data(data, hear);
            }
            Token::Command(BRK) => hear(Heard::Break),
            Token::Negotiation(verb, option) => self.negotiate(verb, option, wire),
            Token::Subnegotiation([TERMINAL_TYPE, SEND]) => self.tell_type(wire),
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
        self.pad(wire);
        let had_size = self.ours.is_on(WINDOW_SIZE);
        match verb {
            Verb::Will => self.theirs.hear_yes(option, wire),
            Verb::Wont => self.theirs.hear_no(option, wire),
            Verb::Do => self.ours.hear_yes(option, wire),
            Verb::Dont => self.ours.hear_no(option, wire),
        }
        if let Role::Client(identity) = &self.role
            && self.ours.is_on(WINDOW_SIZE)
            && !had_size
        {
            identity.write_size(wire);
        }
        // A host that takes lines may still offer to echo, to hide a password.
        let takes_characters = match (verb, option) {
            (Verb::Will | Verb::Do, SUPPRESS_GO_AHEAD) => true,
            (Verb::Will, ECHO) => self.manner == Manner::Unknown,
            _ => false,
        };
        if takes_characters {
            self.ask_for_transparency(wire);
        }
        let stance = self.ours.stance(COM_PORT);
        match (self.port_mut(), stance) {
            (Some(port), Stance::On) => port.hear_agreement(wire),
            (Some(port), Stance::Off) => port.hear_refusal(),
            _ => {}
        }
    }

    fn tell_type(&mut self, wire: &mut Vec<u8>) {
        self.pad(wire);
        if let Role::Client(identity) = &self.role
            && self.ours.is_on(TERMINAL_TYPE)
        {
            identity.write_type(wire);
        }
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
