//! What passes between a terminal or a host and its line.

use std::time::Duration;

/// How many bytes a line may have left unwritten before it is given no more.
const STUCK_AT: usize = 4096;

/// What comes from a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Incoming<'a> {
    /// Bytes with their parity.
    Data(&'a [u8]),
    Break,
    BreakEnded,
    Connected,
    Disconnected,
}

/// What is put on a line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Outgoing {
    /// Bytes with their parity.
    Data(Vec<u8>),
    Break(Duration),
    HangUp,
    Dial,
}

impl Outgoing {
    /// Joins a queue, as part of the same write if data precedes it.
    pub(crate) fn join(self, queue: &mut Vec<Self>) {
        match (queue.last_mut(), self) {
            (Some(Self::Data(earlier)), Self::Data(later)) => earlier.extend(later),
            (_, outgoing) => queue.push(outgoing),
        }
    }

    pub(crate) fn length(&self) -> usize {
        if let Self::Data(bytes) = self { bytes.len() } else { 0 }
    }

    /// How it reaches the other end of a plain cable.
    pub(crate) fn arriving(&self) -> Incoming<'_> {
        match self {
            Self::Data(bytes) => Incoming::Data(bytes),
            Self::Break(_) => Incoming::Break,
            Self::HangUp => Incoming::Disconnected,
            Self::Dial => Incoming::Connected,
        }
    }
}

/// How a line is getting on with the bytes that it has been given.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct LineLoad {
    /// How many have not yet left.
    pub(crate) backlog: usize,
    /// How many have gone nowhere since the last report, because there was no call.
    pub(crate) lost: usize,
    /// A real port is slower than the pacing under `--fast`, or with a synchronous format, to
    /// which it adds start and stop bits. Reply timers must not start until it has finished.
    pub(crate) character_time: Duration,
}

impl LineLoad {
    pub(crate) fn is_stuck(self) -> bool {
        self.backlog >= STUCK_AT
    }
}
