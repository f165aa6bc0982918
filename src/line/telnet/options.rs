//! Option negotiation that always settles: only a change of state is answered (RFC 1143).

use super::parser::{Verb, write_negotiation};

pub(super) const BINARY: u8 = 0;
pub(super) const ECHO: u8 = 1;
pub(super) const SUPPRESS_GO_AHEAD: u8 = 3;
pub(super) const COM_PORT: u8 = 44;

/// How often an option may be turned on with no data between. A far end that
/// does so more is arguing with our answers, and gets no more of them.
const CHANGE_LIMIT: u8 = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stance {
    /// Not wanted here, and not yet asked for.
    Unwanted,
    /// Not wanted here, as the far end has been told.
    Refused,
    Off,
    /// Asked for, with no answer yet.
    Requested,
    On,
}

/// The options of one direction of the connection.
#[derive(Debug)]
pub(super) struct Options {
    stances: [Stance; 256],
    /// How often each option has been turned on since the last data.
    changes: [u8; 256],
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
        Self { stances: [Stance::Unwanted; 256], changes: [0; 256], yes, no }
    }

    pub(super) fn stance(&self, option: u8) -> Stance {
        self.stances[usize::from(option)]
    }

    /// Agrees to an option if the far end should propose it.
    pub(super) fn allow(&mut self, option: u8) {
        self.stances[usize::from(option)] = Stance::Off;
    }

    pub(super) fn request(&mut self, option: u8, wire: &mut Vec<u8>) {
        self.stances[usize::from(option)] = Stance::Requested;
        write_negotiation(self.yes, option, wire);
    }

    /// The far end has said WILL or DO.
    pub(super) fn hear_yes(&mut self, option: u8, wire: &mut Vec<u8>) {
        let index = usize::from(option);
        self.stances[index] = match self.stances[index] {
            Stance::Unwanted => {
                write_negotiation(self.no, option, wire);
                Stance::Refused
            }
            Stance::Off if self.changes[index] < CHANGE_LIMIT => {
                self.changes[index] += 1;
                write_negotiation(self.yes, option, wire);
                Stance::On
            }
            Stance::Requested => Stance::On,
            unchanged => unchanged,
        };
    }

    /// The far end has said WONT or DONT.
    pub(super) fn hear_no(&mut self, option: u8, wire: &mut Vec<u8>) {
        let stance = &mut self.stances[usize::from(option)];
        if *stance == Stance::On {
            write_negotiation(self.no, option, wire);
        }
        if matches!(stance, Stance::On | Stance::Requested) {
            *stance = Stance::Off;
        }
    }

    /// Data has come, so the far end is doing more than argue.
    pub(super) fn hear_data(&mut self) {
        self.changes.fill(0);
    }
}
