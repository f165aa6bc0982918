//! Keeping a flood of reports from filling the program's input, the trace or a log.

use std::time::Duration;

use crate::terminal::Time;

pub(super) const MOST_IN_A_SECOND: usize = 100;

/// So many things in a second are let through, and the rest are counted.
#[derive(Debug, Default)]
pub(super) struct Allowance {
    second_ends: Time,
    admitted: usize,
    left_out: usize,
}

impl Allowance {
    pub(super) fn admit(&mut self, now: Time) -> bool {
        if self.second_ends <= now && self.left_out == 0 {
            self.second_ends = now + Duration::from_secs(1);
            self.admitted = 0;
        }
        let is_admitted = self.admitted < MOST_IN_A_SECOND;
        self.admitted += usize::from(is_admitted);
        self.left_out += usize::from(!is_admitted);
        is_admitted
    }

    /// When there will be a count to take.
    pub(super) fn deadline(&self) -> Option<Time> {
        (self.left_out > 0).then_some(self.second_ends)
    }

    /// How many were left out of a second that is over.
    pub(super) fn take_count(&mut self, now: Time) -> Option<usize> {
        self.deadline().filter(|&due| due <= now).map(|_| std::mem::take(&mut self.left_out))
    }
}
