//! A noisy cable.

use std::time::Duration;

use fastrand::Rng;

use crate::engine::Outgoing;
use crate::engine::cable::Cable;
use crate::terminal::{Direction, Time, ascii};

/// Damages or drops whole messages. A message is a run of characters with no gap,
/// or on an unpaced line one write.
pub(super) struct Noise {
    rng: Rng,
    /// One message in this many suffers; 0 spares them all.
    one_in: u32,
    character_time: Duration,
    /// For each direction, when its last character started, and its message's fate.
    messages: [(Option<Time>, Fate); 2],
    pub(super) spoilt: usize,
}

impl Noise {
    pub(super) fn new(character_time: Duration) -> Self {
        let messages = [(None, Fate::Sound); 2];
        Self { rng: Rng::with_seed(0), one_in: 0, character_time, messages, spoilt: 0 }
    }

    pub(super) fn set(&mut self, seed: u64, one_in: u32) {
        self.rng = Rng::with_seed(seed);
        self.one_in = one_in;
    }
}

#[derive(Clone, Copy)]
enum Fate {
    Sound,
    Dropped,
    /// One bit flips, in the first character if this is true, or by chance in a later one.
    Damaged {
        soon: bool,
    },
}

impl Cable for Noise {
    fn carry(&mut self, direction: Direction, now: Time, outgoing: Outgoing) -> Option<Outgoing> {
        let Outgoing::Data(mut bytes) = outgoing else { return Some(outgoing) };
        let (last, fate) = &mut self.messages[usize::from(direction == Direction::Sent)];
        let follows_on = last.replace(now).is_some_and(|last| now - last <= self.character_time);
        if !follows_on || self.character_time.is_zero() {
            *fate = match self.one_in > 0 && self.rng.u32(..self.one_in) == 0 {
                false => Fate::Sound,
                true if self.rng.bool() => Fate::Dropped,
                true => Fate::Damaged { soon: self.rng.bool() },
            };
            self.spoilt += usize::from(matches!(fate, Fate::Dropped));
        }
        match *fate {
            Fate::Sound => {}
            Fate::Dropped => return None,
            Fate::Damaged { soon } => {
                // Damage to the leading SYNs would mostly go unnoticed.
                let is_text = |byte: &u8| ![ascii::SYN, 0x32].contains(&(byte & 0x7F));
                let skipped = bytes.iter().position(is_text).unwrap_or(bytes.len());
                let text = &mut bytes[skipped..];
                if text.len() > 1 || !text.is_empty() && (soon || self.rng.u8(..4) == 0) {
                    text[self.rng.usize(..text.len())] ^= 1 << self.rng.u8(..8);
                    *fate = Fate::Sound;
                    self.spoilt += 1;
                }
            }
        }
        Some(Outgoing::Data(bytes))
    }
}
