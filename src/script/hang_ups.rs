//! What the end of a call means to a live script's `expect`.

use std::time::Duration;

use crate::engine::{Clocked, Engine, LineEnd};
use crate::terminal::{Screen, Station, Time};

/// How long the screen may stand still after a hang-up. A line that calls again does so sooner.
const PATIENCE: Duration = Duration::from_secs(2);

/// Each count is of the calls that had ended at some step.
#[derive(Default)]
pub(super) struct HangUps {
    /// At the last `expect hangup`.
    matched: usize,
    /// At the last step that showed the script to know of them, and so to mean the next call.
    known: usize,
    /// The screen since a hang-up, and since when it has stood so.
    still: Option<(Screen, Time)>,
}

impl HangUps {
    /// For a script that turns to a display, where no earlier hang-up is news.
    pub(super) fn from_now(engine: &Engine, station: Station) -> Self {
        let ended = engine.calls_ended(station);
        Self { matched: ended, known: ended, still: None }
    }

    /// Whether a call has ended since the last match, or the last is over and no other can come.
    /// The terminal must have had all that was sent before.
    pub(super) fn take(
        &mut self,
        engine: &Engine,
        station: Station,
        has_line_stopped: bool,
    ) -> bool {
        let ended = engine.calls_ended(station);
        let holds = (ended > self.matched || ended > 0 && has_line_stopped)
            && engine.paced().receiving_until() <= engine.now();
        if holds {
            *self = Self::from_now(engine, station);
        }
        holds
    }

    pub(super) fn acknowledge(&mut self, engine: &Engine, station: Station) {
        self.known = engine.calls_ended(station);
    }

    pub(super) fn begin_step(&mut self) {
        self.still = None;
    }

    /// When to stop waiting for the screen, if the call that was to change it has ended.
    pub(super) fn gives_up_at(
        &mut self,
        engine: &Engine,
        station: Station,
        has_line_stopped: bool,
    ) -> Option<Time> {
        let ended = engine.calls_ended(station);
        if ended <= self.known && !(ended > 0 && has_line_stopped) {
            return None;
        }
        let screen = engine.terminal().screen(station);
        self.still.take_if(|(seen, _)| *seen != screen);
        let (_, since) = self.still.get_or_insert((screen, engine.now()));
        Some(engine.paced().receiving_until().max(*since) + PATIENCE)
    }
}
