//! Running a case on the simulated line and clock.

use super::runner::{Progress, Runner};
use super::step::{Case, Scene, Timing};
use crate::engine::{Clocked, Incoming, Input, LineEnd};
use crate::run::Recorded;
use crate::terminal::ScratchCassette;

/// Runs a case, adding whatever it shows to `shown`.
pub(crate) fn simulate(case: Case, shown: &mut String) -> anyhow::Result<()> {
    case.scenes.into_iter().try_for_each(|scene| play(scene, shown))
}

fn play(Scene { setup, timing, script }: Scene, shown: &mut String) -> anyhow::Result<()> {
    let mut recorded = Recorded::power_on(setup)?;
    if timing == Timing::Simulated {
        for drive in 0..recorded.engine.terminal().drives().len() {
            recorded.handle(Input::Mount(drive, Some(Box::new(ScratchCassette::default()))))?;
        }
        recorded.accept(Incoming::Connected);
    }
    let mut runner = Runner::new(script, timing, &mut recorded);
    loop {
        let progress = runner.run(&mut recorded);
        *shown += &runner.take_shown();
        let Progress::Waiting(latest) = progress? else { return Ok(()) };
        // A deadline that never clears must not stop the clock.
        let next = recorded.deadline().filter(|&due| due > recorded.now());
        recorded.advance(next.map_or(latest, |due| due.min(latest)));
    }
}
