//! Keeping a held key to the line's rate, as a real keyboard did.
//!
//! A console does not say that a key is held, so that is told from its timing: the same key, over
//! and over, faster than a finger can tap, but not all at once as pasted text comes.

use std::ops::RangeInclusive;
use std::time::Duration;

use crate::engine::Engine;
use crate::engine::{Clocked, LineEnd};
use crate::terminal::{Keystroke, Station, Time};

/// The time from one repeat to the next, on any console that can outrun a line.
const REPEAT_GAP: RangeInclusive<Duration> = Duration::from_millis(8)..=Duration::from_millis(100);

/// So many repeats are always sent, in case they are the zeros of a number that a program types.
const FREE_REPEATS: usize = 8;

/// A busy network brings a few repeats at once. More than this are pasted text.
const MOST_AT_ONCE: usize = 4;

/// A port that keeps up holds no more codes than this.
const PORT_BACKLOG: usize = 2;

#[derive(Default)]
pub(super) struct HeldKey {
    latest: Option<(Keystroke, Time)>,
    repeats: usize,
    /// How many of the latest keystrokes came with no gap before them.
    at_once: usize,
}

impl HeldKey {
    /// Notes a keystroke, and says whether it is a repeat that would only wait for the line.
    pub(super) fn outruns_line(
        &mut self,
        station: Station,
        key: Keystroke,
        engine: &Engine,
    ) -> bool {
        self.note(key, engine.now());
        let terminal = engine.terminal();
        let paced = engine.paced();
        // A break takes the time of many characters, and a second one adds nothing.
        let is_held = match key {
            Keystroke::Key(_) if terminal.is_interrupt(key) => self.repeats > 0,
            _ => self.repeats > FREE_REPEATS && terminal.sends_keystrokes(station),
        };
        is_held
            && (paced.next_key_at() > engine.now()
                || paced.load.backlog > PORT_BACKLOG
                || terminal.has_unsent_message(station))
    }

    fn note(&mut self, key: Keystroke, now: Time) {
        let same = self.latest.replace((key, now)).filter(|&(latest, _)| latest == key);
        match same.map(|(_, then)| now - then) {
            Some(gap) if REPEAT_GAP.contains(&gap) => {
                self.repeats += 1;
                self.at_once = 0;
            }
            Some(gap) if gap < *REPEAT_GAP.start() && self.at_once < MOST_AT_ONCE => {
                self.at_once += 1;
            }
            _ => self.repeats = 0,
        }
    }
}
