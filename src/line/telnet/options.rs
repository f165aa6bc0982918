//! Option negotiation that always settles (RFC 1143): each request for a change is answered, and
//! nothing else is.

use super::parser::{Verb, write_negotiation};

pub(super) const BINARY: u8 = 0;
pub(super) const ECHO: u8 = 1;
pub(super) const SUPPRESS_GO_AHEAD: u8 = 3;
pub(super) const TERMINAL_TYPE: u8 = 24;
pub(super) const END_OF_RECORD: u8 = 25;
pub(super) const WINDOW_SIZE: u8 = 31;
pub(super) const COM_PORT: u8 = 44;

/// How often an option may be turned on, or refused, with no data between. A far end that
/// asks for more is arguing with our answers, and gets no more of them.
const CHANGE_LIMIT: u8 = 16;
const REFUSAL_LIMIT: u8 = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stance {
    /// Refused whenever the far end proposes it.
    Unwanted,
    /// Wanted, but neither end has spoken of it.
    Allowed,
    /// Wanted, but the far end has said no.
    Off,
    /// Asked for, with no answer yet.
    Requested,
    On,
}

/// The options of one direction of the connection.
#[derive(Debug)]
pub(super) struct Options {
    stances: [Stance; 256],
    /// How often each option has been turned on or refused since the last data.
    answers: [u8; 256],
    yes: Verb,
    no: Verb,
}

impl Options {
    /// The options that this end performs.
    pub(super) fn ours() -> Self {
        Self::new(Verb::Will, Verb::Wont)
    }

    /// The options that the far end performs.
    pub(super) fn theirs() -> Self {
        Self::new(Verb::Do, Verb::Dont)
    }

    fn new(yes: Verb, no: Verb) -> Self {
        Self { stances: [Stance::Unwanted; 256], answers: [0; 256], yes, no }
    }

    pub(super) fn stance(&self, option: u8) -> Stance {
        self.stances[usize::from(option)]
    }

    pub(super) fn is_on(&self, option: u8) -> bool {
        self.stance(option) == Stance::On
    }

    /// Agrees to an option if the far end should propose it.
    pub(super) fn allow(&mut self, option: u8) {
        self.stances[usize::from(option)] = Stance::Allowed;
    }

    /// Proposes an option, unless it has been spoken of already.
    pub(super) fn request(&mut self, option: u8, wire: &mut Vec<u8>) {
        let stance = &mut self.stances[usize::from(option)];
        if matches!(stance, Stance::Unwanted | Stance::Allowed) {
            *stance = Stance::Requested;
            write_negotiation(self.yes, option, wire);
        }
    }

    /// Proposes an option that is off, even if it has been refused. Says whether it was off.
    pub(super) fn request_again(&mut self, option: u8, wire: &mut Vec<u8>) -> bool {
        let is_off = !matches!(self.stance(option), Stance::On | Stance::Requested);
        if is_off {
            self.allow(option);
            self.request(option, wire);
        }
        is_off
    }

    /// The far end has said WILL or DO.
    pub(super) fn hear_yes(&mut self, option: u8, wire: &mut Vec<u8>) {
        let stance = &mut self.stances[usize::from(option)];
        let answers = &mut self.answers[usize::from(option)];
        match stance {
            Stance::Unwanted if *answers < REFUSAL_LIMIT => {
                *answers += 1;
                write_negotiation(self.no, option, wire);
            }
            Stance::Allowed | Stance::Off if *answers < CHANGE_LIMIT => {
                *answers += 1;
                *stance = Stance::On;
                write_negotiation(self.yes, option, wire);
            }
            Stance::Requested => *stance = Stance::On,
            _ => {}
        }
    }

    /// The far end has said WONT or DONT, or this end has no more use for the option.
    pub(super) fn hear_no(&mut self, option: u8, wire: &mut Vec<u8>) {
        let stance = &mut self.stances[usize::from(option)];
        if *stance == Stance::On {
            write_negotiation(self.no, option, wire);
        }
        if *stance != Stance::Unwanted {
            *stance = Stance::Off;
        }
    }

    /// Data has come, so the far end is doing more than argue.
    pub(super) fn hear_data(&mut self) {
        self.answers.fill(0);
    }
}
