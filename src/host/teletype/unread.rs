//! A call's output, and the notices among it, until a page takes it.

use std::collections::VecDeque;

use super::backlog::count_lines;
use crate::terminal::ascii::{CAN, CR};

/// With this much unread, a far end that can be made to wait has to.
const WAIT_AT: usize = 256 * 1024;

/// A serial line cannot be made to wait. Beyond this its output is dropped, and counted.
const LIMIT: usize = 4 * 1024 * 1024;

#[derive(Default)]
pub(super) struct Unread {
    codes: VecDeque<u8>,
    lost: usize,
}

impl Unread {
    pub(super) fn add(&mut self, codes: &[u8]) {
        if self.codes.len() >= LIMIT {
            self.lost += codes.len();
        } else {
            self.tell_loss();
            self.codes.extend(codes);
        }
    }

    /// Adds a notice, on a row of its own. CAN ends an escape sequence that would swallow it.
    pub(super) fn tell(&mut self, notice: &str) {
        self.codes.extend([CAN, CR].into_iter().chain(format!("({notice}.)\n").bytes()));
    }

    fn tell_loss(&mut self) {
        if let lost @ 1.. = std::mem::take(&mut self.lost) {
            self.tell(&format!("{lost} characters were lost, with so many unread"));
        }
    }

    pub(super) fn take(&mut self, most: usize) -> Option<Vec<u8>> {
        if self.is_empty() {
            self.tell_loss();
        }
        (!self.is_empty()).then(|| self.codes.drain(..most.min(self.codes.len())).collect())
    }

    /// Drops it all, and says how many lines that was.
    pub(super) fn skip(&mut self) -> usize {
        count_lines(&std::mem::take(&mut self.codes))
    }

    pub(super) fn is_empty(&self) -> bool {
        self.codes.is_empty()
    }

    pub(super) fn has_room(&self) -> bool {
        self.codes.len() < WAIT_AT
    }
}
