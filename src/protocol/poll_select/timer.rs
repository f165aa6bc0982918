//! The wait for a reply (§IV Retransmit Timer). That it begins only once the frame has gone down
//! the line is inferred.

use std::time::Duration;

use super::LineRules;
use crate::terminal::Time;

/// Made when a frame is queued, and started when it has left.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ReplyTimer {
    time_limit: Duration,
    /// When a peer that keeps to the line's rate can have read the frame. An end that runs
    /// unpaced would otherwise give up on one that does not.
    read_by: Time,
    due: Option<Time>,
}

impl ReplyTimer {
    pub(crate) fn new(now: Time, rules: &LineRules, length: usize, time_limit: Duration) -> Self {
        let length = u32::try_from(length).unwrap_or(u32::MAX);
        Self { time_limit, read_by: now + rules.character_time.saturating_mul(length), due: None }
    }

    /// Starts the wait, unless it has begun.
    pub(crate) fn start(&mut self, now: Time) {
        self.due.get_or_insert(now.max(self.read_by) + self.time_limit);
    }

    /// Waits afresh, because the reply is coming in.
    pub(crate) fn extend(&mut self, now: Time) {
        self.due = Some(now.max(self.read_by) + self.time_limit);
    }

    pub(crate) fn due(&self) -> Option<Time> {
        self.due
    }
}
