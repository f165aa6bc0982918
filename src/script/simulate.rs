//! Running a case on the simulated line and clock.

use super::runner::{Progress, Runner};
use super::step::{Case, Scene, Timing};
use crate::line::Incoming;
use crate::run::{Clocked, Session};
use crate::terminal::{ScratchCassette, Time};

/// Runs a case, adding whatever it shows to `shown`.
pub(crate) fn simulate(case: Case, shown: &mut String) -> anyhow::Result<()> {
    case.scenes.into_iter().try_for_each(|scene| play(scene, shown))
}

fn play(Scene { setup, timing, script }: Scene, shown: &mut String) -> anyhow::Result<()> {
    let mut session = Session::power_on(setup, Time::START)?;
    session.run_until(Time::START);
    if timing == Timing::Simulated {
        for drive in 0..session.terminal().drives().len() {
            session.mount(drive, Some(Box::new(ScratchCassette::default())));
        }
        session.accept(&Incoming::Connected);
    }
    let mut runner = Runner::new(script, timing, &session);
    loop {
        let progress = runner.run(&mut session);
        *shown += &runner.take_shown();
        let Progress::Waiting(latest) = progress? else { return Ok(()) };
        // A deadline that never clears must not stop the clock.
        let next = session.deadline().filter(|&due| due > session.now());
        session.run_until(next.map_or(latest, |due| due.min(latest)));
    }
}
