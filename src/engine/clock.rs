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

/// A machine's way to a moment, by way of each of its deadlines. It can be left and taken up again.
#[derive(Clone, Copy)]
pub(super) struct CatchUp {
    pub(super) until: Time,
    steps_in_this_instant: u32,
    has_arrived: bool,
}

impl CatchUp {
    pub(super) fn to(until: Time) -> Self {
        Self { until, steps_in_this_instant: 0, has_arrived: false }
    }

    /// When the machine is to take its next step, if it has any left.
    pub(super) fn next_step(&mut self, machine: &impl Clocked) -> Option<Time> {
        if self.has_arrived {
            return None;
        }
        let Some(due) = machine.deadline().filter(|&due| due <= self.until) else {
            self.has_arrived = true;
            return Some(self.until);
        };
        let now = machine.now();
        self.steps_in_this_instant = if due > now { 0 } else { self.steps_in_this_instant + 1 };
        if self.steps_in_this_instant <= STEPS_IN_AN_INSTANT {
            return Some(due);
        }
        self.steps_in_this_instant = 0;
        self.has_arrived = now >= self.until;
        (!self.has_arrived).then(|| self.until.min(now + NUDGE))
    }
}

/// [`Clocked::advance`], given a `step` that moves the clock and does the most urgent thing due.
pub(super) fn catch_up<M: Clocked>(machine: &mut M, until: Time, step: impl Fn(&mut M, Time)) {
    let mut way = CatchUp::to(until);
    while let Some(now) = way.next_step(machine) {
        step(machine, now);
    }
}
