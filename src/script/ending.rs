//! Waiting, at the end of a script, until what it has sent has gone.

use std::time::Duration;

use anyhow::ensure;

use crate::engine::{Clocked, LineEnd};
use crate::line::LineSpec;
use crate::run::{DrainTimeout, Runtime, say};
use crate::terminal::{Time, earliest};

/// How long a finished script waits for the host to poll for its last message.
const LAST_POLL: Duration = Duration::from_secs(5);

#[derive(Default)]
pub(super) struct Ending {
    drain: DrainTimeout,
    last_poll_by: Option<Time>,
}

impl Ending {
    pub(super) fn deadline(&self, now: Time) -> Option<Time> {
        earliest([self.drain.deadline(), self.last_poll_by.filter(|&due| due > now)])
    }

    /// Whether all that a finished script has sent has gone.
    pub(super) fn has_drained(&mut self, runtime: &Runtime) -> anyhow::Result<bool> {
        let engine = &runtime.engine;
        let spec = runtime.line_spec();
        let now = engine.now();
        let is_connected = engine.paced().is_connected();
        let is_message_waiting = engine.unsent_messages() > 0 && *spec != LineSpec::None;
        ensure!(
            !is_message_waiting || is_connected,
            "the last message was not sent, because there was no call on {spec}"
        );
        let Some(line) = runtime.line() else { return Ok(true) };
        if is_message_waiting && now < *self.last_poll_by.get_or_insert(now + LAST_POLL) {
            return Ok(false);
        }
        // A protocol has its own word for what has arrived.
        let is_block_mode = engine.setup().model.is_block_mode;
        let left = if is_block_mode { line.backlog() } else { line.in_doubt() };
        let is_sending = engine.paced().is_sending() && (is_connected || !is_block_mode);
        let is_over = self.drain.is_over(now, is_sending, left)?;
        if is_over && is_message_waiting {
            say(
                "the host has not taken the last message; end the script with an `expect` that waits for its answer",
            );
        }
        Ok(is_over)
    }
}
