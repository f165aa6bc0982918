//! What a read brings, and when a read or a write is done.

use std::time::Duration;

use crate::models::sycor::alert::Alert;
use crate::terminal::{FILE_MARK, Io, Time};

/// A block or a record on its way in.
#[derive(Debug)]
pub(crate) struct Reading {
    pub(crate) text: Vec<u8>,
    /// The message that comes with the text.
    pub(crate) alert: Option<Alert>,
    pub(crate) ready_at: Time,
}

impl Reading {
    /// The text, unless a file mark came in its place.
    pub(crate) fn data(&self) -> Result<&[u8], Alert> {
        if self.text == FILE_MARK { Err(Alert::EndOfFile) } else { Ok(&self.text) }
    }

    pub(crate) fn check(&self) -> Result<(), Alert> {
        self.alert.map_or(Ok(()), Err)
    }
}

/// When a device will be at work on a record.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WriteTimes {
    pub(crate) last_block_begins: Time,
    pub(crate) done_at: Time,
}

impl WriteTimes {
    pub(super) fn at(start: Time) -> Self {
        Self { last_block_begins: start, done_at: start }
    }

    pub(super) fn then(self, done_at: Time) -> Self {
        Self { last_block_begins: self.done_at, done_at }
    }
}

/// When a mechanical action that begins at `start`, and really took `real`, is over.
pub(super) fn finish_time(io: &Io, start: Time, real: Duration) -> Time {
    start + (io.after(real) - io.now())
}
