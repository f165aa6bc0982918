//! The receiving station's count of blocks (Even/Odd Response).

use super::{Ack, Message};

/// The replies of one transmission. It begins with the bid accepted.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Replies {
    count: Ack,
    last_was_nak: bool,
}

impl Default for Replies {
    fn default() -> Self {
        Self { count: Ack::Even, last_was_nak: false }
    }
}

impl Replies {
    /// Counts a good block.
    pub(crate) fn accept(&mut self) {
        *self = Self { count: self.count.other(), last_was_nak: false };
    }

    /// Refuses a bad block, or answers TTD. The count stands.
    pub(crate) fn refuse(&mut self) {
        self.last_was_nak = true;
    }

    /// The reply that is due, and that every ENQ draws again.
    pub(crate) fn latest(self) -> Message {
        if self.last_was_nak { Message::Nak } else { Message::Ack(self.count) }
    }
}
