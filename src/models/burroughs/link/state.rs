//! What the control unit remembers of the line between characters, as its Processing Condition
//! flip-flops do (§II Select).

use super::receiver::Receiver;
use super::selection::Selection;
use crate::models::burroughs::delays::Delays;
use crate::protocol::poll_select::{Address, CallReader, Frame, LineRules, Procedure, ReplyTimer};
use crate::terminal::{Io, NoteKind, Time};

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
    /// When a break that has begun will have lasted long enough.
    pub(super) break_due: Option<Time>,
}

/// An answer that waits for the unit to turn round.
#[derive(Clone, Copy, Debug)]
pub(super) struct Answer {
    pub(super) frame: Frame<'static>,
    pub(super) kind: NoteKind,
    pub(super) due: Time,
}

/// The line discipline.
#[derive(Debug)]
pub(in crate::models::burroughs) struct Link {
    pub(super) rules: LineRules,
    pub(super) delays: Delays,
    pub(super) receiver: Receiver,
    pub(super) state: State,
    pub(super) owed_answer: Option<Answer>,
    /// Whether the host has stopped polling, and waits to be asked.
    pub(super) is_in_contention: bool,
    pub(super) is_transmitting: bool,
}

impl Link {
    pub(in crate::models::burroughs) fn new(rules: LineRules, delays: Delays) -> Self {
        Self {
            rules,
            delays,
            receiver: Receiver::new(&rules, delays),
            state: State::idle(rules.procedure),
            owed_answer: None,
            is_in_contention: false,
            is_transmitting: false,
        }
    }

    pub(super) fn become_idle(&mut self) {
        self.state = State::idle(self.rules.procedure);
    }

    /// Returns the length of what was sent.
    pub(super) fn transmit(&mut self, io: &mut Io, frame: Frame, kind: NoteKind) -> usize {
        self.send_owed_answer(io);
        self.receiver.reset();
        self.is_transmitting = true;
        frame.send(io, &self.rules, kind)
    }

    /// Transmits an answer once it is due. A host that has not waited for the last gets that now.
    pub(super) fn owe(&mut self, io: &mut Io, answer: Answer) {
        self.send_owed_answer(io);
        self.owed_answer = Some(answer);
        self.answer_if_due(io);
    }

    pub(super) fn answer_if_due(&mut self, io: &mut Io) {
        if self.owed_answer.is_some_and(|answer| answer.due <= io.now()) {
            self.send_owed_answer(io);
        }
    }

    fn send_owed_answer(&mut self, io: &mut Io) {
        let Some(Answer { frame, kind, .. }) = self.owed_answer.take() else { return };
        // Inferred: a block that the host has already begun is still taken.
        if !self.receiver.is_in_block() {
            self.receiver.reset();
        }
        self.is_transmitting = true;
        frame.send(io, &self.rules, kind);
    }

    /// For EOT or lost carrier, which leave nothing to answer (§II Select).
    pub(super) fn forget_answer(&mut self, io: &mut Io) {
        if let Some(Answer { frame, .. }) = self.owed_answer.take() {
            io.note_received(NoteKind::Error, format_args!("the host did not wait for {frame}"));
        }
    }
}
