//! The communications adapter, and what it remembers from job to job (Communications Interfaces).

use std::time::Duration;

use crate::protocol::bisync::{Dialect, Port, Setback};
use crate::terminal::{Io, NoteKind, Time};

/// How long the telephone is kept after a transmission (the charts' second footnote).
const DISCONNECT_DELAY: Duration = Duration::from_secs(20);

/// The status line's letter for a line that is connected (Display Status and Error Messages).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum LinkStatus {
    Bidding,
    Data,
    LineError,
    RecordError,
    Waiting,
}

impl From<Setback> for LinkStatus {
    fn from(setback: Setback) -> Self {
        match setback {
            Setback::BidAgain => Self::Bidding,
            Setback::Refused => Self::LineError,
            Setback::Unanswered => Self::RecordError,
            Setback::Delayed => Self::Waiting,
        }
    }
}

#[derive(Debug)]
pub(super) struct Link {
    pub(super) port: Port,
    pub(super) status: Option<LinkStatus>,
    /// Whether the last message was EOT, after which a multipoint station heeds its address.
    pub(super) is_after_eot: bool,
    /// When the output of the last block but one is done, so that a buffer is free again.
    pub(super) buffer_free_at: Time,
    /// When this call's last transmission ended, unless another has begun.
    ended_at: Option<Time>,
}

impl Link {
    pub(super) fn new(dialect: Dialect) -> Self {
        Self {
            port: Port::new(dialect),
            status: None,
            is_after_eot: false,
            buffer_free_at: Time::START,
            ended_at: None,
        }
    }

    pub(super) fn begin_transmission(&mut self, status: LinkStatus) {
        self.status = Some(status);
        self.ended_at = None;
    }

    pub(super) fn end_transmission(&mut self, now: Time) {
        self.ended_at = (self.port.is_open() && !self.port.is_multipoint()).then_some(now);
    }

    /// When the line will have been idle long enough to hang up.
    pub(super) fn idle_deadline(&self) -> Option<Time> {
        Some(self.ended_at?.max(self.port.quiet_since()?) + DISCONNECT_DELAY)
    }

    pub(super) fn hang_up(&mut self, io: &mut Io) {
        io.note_sent(NoteKind::Message, "hanging up");
        io.hang_up();
        self.end_call();
    }

    pub(super) fn end_call(&mut self) {
        self.ended_at = None;
        self.is_after_eot = false;
    }
}
