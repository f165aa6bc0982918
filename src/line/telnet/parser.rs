//! Telnet's syntax: which bytes are data, and which are commands.

pub(super) const IAC: u8 = 255;
pub(super) const BRK: u8 = 243;
pub(super) const ERASE_CHARACTER: u8 = 247;
pub(super) const EOR: u8 = 239;
const SB: u8 = 250;
const SE: u8 = 240;

/// A subnegotiation that runs past this many bytes has lost its end, and is abandoned.
const SUBNEGOTIATION_LIMIT: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(super) enum Verb {
    Will = 251,
    Wont = 252,
    Do = 253,
    Dont = 254,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token<'a> {
    Data(&'a [u8]),
    Command(u8),
    Negotiation(Verb, u8),
    /// The option, then its parameters.
    Subnegotiation(&'a [u8]),
}

#[derive(Clone, Copy, Debug, Default)]
enum State {
    #[default]
    Data,
    Command,
    Option(Verb),
    Subnegotiation,
    SubnegotiationCommand,
}

#[derive(Debug, Default)]
pub(super) struct Parser {
    state: State,
    subnegotiation: Vec<u8>,
}

impl Parser {
    /// Parses the next piece of the stream, which may be cut anywhere.
    pub(super) fn parse(&mut self, mut raw: &[u8], mut emit: impl FnMut(Token<'_>)) {
        while let Some((&byte, rest)) = raw.split_first() {
            if matches!(self.state, State::Data) && byte != IAC {
                let end = raw.iter().position(|&byte| byte == IAC).unwrap_or(raw.len());
                emit(Token::Data(&raw[..end]));
                raw = &raw[end..];
            } else {
                let (state, token) = step(self.state, byte, &mut self.subnegotiation);
                self.state = state;
                if let Some(token) = token {
                    emit(token);
                }
                raw = rest;
            }
        }
    }
}

/// Takes one byte of a command.
fn step(state: State, byte: u8, held: &mut Vec<u8>) -> (State, Option<Token<'_>>) {
    match (state, byte) {
        (State::Data, _) => (State::Command, None),
        (State::Option(verb), _) => (State::Data, Some(Token::Negotiation(verb, byte))),
        (State::Subnegotiation, IAC) => (State::SubnegotiationCommand, None),
        (State::Subnegotiation, _) | (State::SubnegotiationCommand, IAC) => {
            held.push(byte);
            let is_endless = held.len() >= SUBNEGOTIATION_LIMIT;
            (if is_endless { State::Data } else { State::Subnegotiation }, None)
        }
        (State::SubnegotiationCommand, SE) => (State::Data, Some(Token::Subnegotiation(held))),
        (State::Command, IAC) => (State::Data, Some(Token::Data(&[IAC]))),
        // Any other command cuts a subnegotiation short, and stands.
        (State::Command | State::SubnegotiationCommand, _) => {
            held.clear();
            let verbs = [Verb::Will, Verb::Wont, Verb::Do, Verb::Dont];
            match verbs.into_iter().find(|&verb| verb as u8 == byte) {
                Some(verb) => (State::Option(verb), None),
                None if byte == SB => (State::Subnegotiation, None),
                None => (State::Data, Some(Token::Command(byte))),
            }
        }
    }
}

pub(super) fn write_negotiation(verb: Verb, option: u8, wire: &mut Vec<u8>) {
    wire.extend([IAC, verb as u8, option]);
}

pub(super) fn write_subnegotiation(option: u8, command: u8, value: &[u8], wire: &mut Vec<u8>) {
    write_parameters(option, &[&[command], value].concat(), wire);
}

/// Writes a subnegotiation of an option that has no commands.
pub(super) fn write_parameters(option: u8, parameters: &[u8], wire: &mut Vec<u8>) {
    wire.extend([IAC, SB, option]);
    for &byte in parameters {
        wire.push(byte);
        wire.extend((byte == IAC).then_some(IAC));
    }
    wire.extend([IAC, SE]);
}
