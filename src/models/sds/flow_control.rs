//! `xon-xoff`: the host's DC3 holds what the terminal sends. The real unit had nothing of the kind.

use crate::terminal::Io;

/// How many typed codes can wait, after which the keyboard is locked.
const MOST_HELD: usize = 64 * 1024;

#[derive(Debug, Default)]
pub(super) struct FlowControl {
    /// Present from a DC3 to the next DC1.
    held: Option<Vec<u8>>,
}

impl FlowControl {
    pub(super) fn is_holding(&self) -> bool {
        self.held.is_some()
    }

    pub(super) fn is_full(&self) -> bool {
        self.held.as_ref().is_some_and(|held| held.len() >= MOST_HELD)
    }

    pub(super) fn has_unsent(&self) -> bool {
        self.held.as_ref().is_some_and(|held| !held.is_empty())
    }

    pub(super) fn hold(&mut self) {
        self.held.get_or_insert_default();
    }

    pub(super) fn release(&mut self, io: &mut Io) {
        if let Some(held) = self.held.take().filter(|held| !held.is_empty()) {
            io.send(held);
        }
    }

    pub(super) fn send(&mut self, io: &mut Io, codes: &[u8]) {
        match &mut self.held {
            Some(held) => held.extend_from_slice(codes),
            None => io.send(codes),
        }
    }
}
