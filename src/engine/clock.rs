//! Running a pure machine up to a moment, of the real clock or the simulated one.

use std::time::Duration;

use crate::terminal::Time;

/// Two unpaced peers can answer each other for ever without time passing. After this many
/// steps in one instant the clock is nudged on, so that their time-outs get a turn.
const STEPS_IN_AN_INSTANT: u32 = 10_000;
const NUDGE: Duration = Duration::from_millis(1);

/// A machine that acts only at its deadlines.
pub(crate) trait Clocked {
    fn now(&self) -> Time;

    fn deadline(&self) -> Option<Time>;

    /// Does everything that falls due up to `until`, each thing at its own moment.
    fn advance(&mut self, until: Time);
}

/// [`Clocked::advance`], given a `step` that moves the clock and does the most urgent thing due.
pub(super) fn catch_up<M: Clocked>(machine: &mut M, until: Time, step: impl Fn(&mut M, Time)) {
    let mut steps_in_this_instant = 0;
    while let Some(mut due) = machine.deadline().filter(|&due| due <= until) {
        steps_in_this_instant = if due > machine.now() { 0 } else { steps_in_this_instant + 1 };
        if steps_in_this_instant > STEPS_IN_AN_INSTANT {
            if machine.now() >= until {
                return;
            }
            (due, steps_in_this_instant) = (until.min(machine.now() + NUDGE), 0);
        }
        step(machine, due);
    }
    step(machine, until);
}
