//! The one loop of a running terminal. It sleeps until a descriptor or a deadline wakes it.

use super::clock::WallClock;
use super::{Installation, Signal, Signals};
use crate::terminal::{Time, earliest};
use crate::wait::{Ready, Waits};

/// Why a run ended, if it was not a fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    Finished,
    Signalled(i32),
}

impl Ending {
    /// The console has gone, whether or not the signal for that came.
    pub(crate) const HUNG_UP: Self = Self::Signalled(signal_hook::consts::SIGHUP);
}

/// Whoever works the terminal: a person at the console, or a script.
pub(crate) trait Operator {
    fn watch<'a>(&'a self, _waits: &mut Waits<'a>) {}

    fn deadline(&self) -> Option<Time>;

    /// Takes a turn, after the terminal has caught up with the clock and the line.
    fn attend(
        &mut self,
        installation: &mut Installation,
        ready: &Ready,
    ) -> anyhow::Result<Option<Ending>>;

    fn console_changed(&mut self) {}
}

/// Runs a terminal until its operator has finished or a signal comes.
pub(crate) fn operate(
    installation: &mut Installation,
    operator: &mut impl Operator,
    signals: &mut Signals,
) -> anyhow::Result<Ending> {
    let (mut clock, mut deadline) = (WallClock::start(), None);
    let mut ready = Ready::default();
    loop {
        let signal = signals.take(&ready);
        match signal {
            Some(Signal::Stop(number)) => return Ok(Ending::Signalled(number)),
            Some(Signal::Continued | Signal::Resized) => operator.console_changed(),
            None => {}
        }
        installation.service(clock.wake(deadline, signal == Some(Signal::Continued)), &ready);
        if let Some(ending) = operator.attend(installation, &ready)? {
            return Ok(ending);
        }

        let mut waits = Waits::default();
        signals.watch(&mut waits);
        installation.watch(&mut waits);
        operator.watch(&mut waits);
        deadline = earliest([installation.deadline(), operator.deadline()]);
        ready = waits.sleep(deadline.map(|due| due - clock.now()))?;
    }
}
