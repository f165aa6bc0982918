//! Running a case on the simulated line and clock.

use super::runner::{Progress, Runner};
use super::step::{Case, Scene, Timing};
use crate::engine::{Clocked, Incoming, Input, LineEnd};
use crate::run::{Engine, Observers};
use crate::terminal::ScratchCassette;

/// Runs a case, adding whatever it shows to `shown`.
pub(crate) fn simulate(case: Case, shown: &mut String) -> anyhow::Result<()> {
    case.scenes.into_iter().try_for_each(|scene| play(scene, shown))
}

fn play(Scene { setup, timing, script }: Scene, shown: &mut String) -> anyhow::Result<()> {
    let mut engine = Engine::power_on(setup, Observers::default())?;
    if timing == Timing::Simulated {
        for drive in 0..engine.terminal().drives().len() {
            engine.handle(Input::Mount(drive, Some(Box::new(ScratchCassette::default()))))?;
        }
        engine.accept(Incoming::Connected);
    }
    let mut runner = Runner::new(script, timing, &mut engine);
    loop {
        let progress = runner.run(&mut engine);
        *shown += &runner.take_shown();
        let Progress::Waiting(latest) = progress? else { return Ok(()) };
        // A deadline that never clears must not stop the clock.
        let next = engine.deadline().filter(|&due| due > engine.now());
        engine.advance(next.map_or(latest, |due| due.min(latest)));
    }
}
