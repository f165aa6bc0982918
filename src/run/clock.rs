//! The real clock, and running a pure machine up to a moment of either clock.

use std::time::{Duration, Instant};

use crate::terminal::Time;

/// Two unpaced peers can answer each other for ever without time passing. After this many
/// steps in one instant the clock is nudged on, so that their time-outs get a turn.
const STEPS_IN_AN_INSTANT: u32 = 10_000;
const NUDGE: Duration = Duration::from_millis(1);

/// A machine that acts only at its deadlines.
pub(crate) trait Clocked {
    fn now(&self) -> Time;

    fn deadline(&self) -> Option<Time>;

    /// Moves the clock to `now`, and does the most urgent thing that is due, if any is.
    fn step(&mut self, now: Time);

    /// Does everything that falls due up to `until`, each thing at its own moment.
    fn run_until(&mut self, until: Time) {
        let mut steps_in_this_instant = 0;
        while let Some(mut due) = self.deadline().filter(|&due| due <= until) {
            steps_in_this_instant = if due > self.now() { 0 } else { steps_in_this_instant + 1 };
            if steps_in_this_instant > STEPS_IN_AN_INSTANT {
                if self.now() >= until {
                    return;
                }
                (due, steps_in_this_instant) = (until.min(self.now() + NUDGE), 0);
            }
            self.step(due);
        }
        self.step(until);
    }
}

/// The real time since the run began.
pub(crate) struct WallClock(Instant);

impl WallClock {
    pub(crate) fn start() -> Self {
        Self(Instant::now())
    }

    /// In whole microseconds, which keeps the waits in a trace short to read.
    pub(crate) fn now(&self) -> Time {
        let elapsed = self.0.elapsed();
        Time::START + Duration::new(elapsed.as_secs(), elapsed.subsec_micros() * 1000)
    }
}
