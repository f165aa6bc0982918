//! What the control unit remembers of the line between characters, as its Processing Condition
//! flip-flops do (§II Select).

use super::receiver::Receiver;
use super::selection::Selection;
use crate::protocol::poll_select::{Address, CallReader, Frame, LineRules, Procedure, ReplyTimer};
use crate::terminal::{Io, NoteKind};

/// What the unit makes of the next character.
#[derive(Debug)]
pub(super) enum State {
    /// Nothing before the next EOT concerns it.
    Passive,
    Calling(Calling),
    Selected(Selection),
    /// It has sent a bid or a message, and is owed a reply.
    Sending(Exchange),
}

impl State {
    /// Between exchanges. A multipoint call begins with EOT; the others need none.
    fn idle(procedure: Procedure) -> Self {
        match procedure {
            Procedure::Multipoint => Self::Passive,
            Procedure::PointToPoint | Procedure::Addressed => Self::Calling(Calling::default()),
        }
    }
}

/// A call that is still being read.
#[derive(Debug, Default)]
pub(super) struct Calling {
    pub(super) reader: CallReader,
    /// What a sequential select has gathered so far.
    pub(super) listed: Option<Selection>,
}

/// What the host has yet to answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Transmission {
    Bid,
    PollRequest,
    Message,
    /// A message that its operator took back after it had gone.
    Withdrawn,
}

/// A transmission that is owed a reply.
#[derive(Clone, Copy, Debug)]
pub(super) struct Exchange {
    pub(super) address: Address,
    pub(super) transmission: Transmission,
    pub(super) timer: ReplyTimer,
}

/// The line discipline.
#[derive(Debug)]
pub(in crate::models::burroughs) struct Link {
    pub(super) rules: LineRules,
    pub(super) receiver: Receiver,
    pub(super) state: State,
    /// Whether the host has stopped polling, and waits to be asked.
    pub(super) is_in_contention: bool,
    pub(super) is_transmitting: bool,
}

impl Link {
    pub(in crate::models::burroughs) fn new(rules: LineRules) -> Self {
        Self {
            rules,
            receiver: Receiver::new(&rules),
            state: State::idle(rules.procedure),
            is_in_contention: false,
            is_transmitting: false,
        }
    }

    pub(super) fn become_idle(&mut self) {
        self.state = State::idle(self.rules.procedure);
    }

    /// Returns the length of what was sent.
    pub(super) fn transmit(&mut self, io: &mut Io, frame: Frame, kind: NoteKind) -> usize {
        self.receiver.reset();
        self.is_transmitting = true;
        frame.send(io, &self.rules, kind)
    }
}
