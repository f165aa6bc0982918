//! A copy of what a host sends, taken before anything alters it.

use std::mem;

use crate::engine::cable::Cable;
use crate::engine::{Incoming, Outgoing};
use crate::terminal::{Direction, Time};

/// It keeps nothing until it is turned on.
#[derive(Default)]
pub(crate) struct Tap(Option<Vec<u8>>);

impl Tap {
    pub(crate) fn turn(&mut self, is_on: bool) {
        self.0 = is_on.then(Vec::new);
    }

    /// What has come since the last call.
    pub(crate) fn take(&mut self) -> Vec<u8> {
        self.0.as_mut().map(mem::take).unwrap_or_default()
    }

    pub(super) fn hear(&mut self, incoming: Incoming<'_>) {
        if let (Incoming::Data(bytes), Some(kept)) = (incoming, &mut self.0) {
            kept.extend_from_slice(bytes);
        }
    }
}

impl Cable for Tap {
    fn carry(&mut self, direction: Direction, _: Time, outgoing: Outgoing) -> Option<Outgoing> {
        if direction == Direction::Received {
            self.hear(outgoing.arriving());
        }
        Some(outgoing)
    }
}
