//! The one loop of the program. It sleeps until a handle or a deadline wakes it.

use super::clock::WallClock;
use crate::platform::{Ready, SystemEvent, SystemEvents, Termination, Waits};
use crate::terminal::Time;

/// Why a run ended, if it was not for an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exit {
    Finished,
    /// The next visitor is to have a fresh machine, or the operator wants another.
    StartAfresh,
    Terminated(Termination),
}

/// What the loop serves: the console, a script, the picker or a host.
pub(crate) trait Frontend {
    fn watch(&self, waits: &mut Waits);

    fn deadline(&self) -> Option<Time>;

    /// Does whatever is due by `now` or has become ready.
    fn tick(&mut self, now: Time, ready: &Ready) -> anyhow::Result<Option<Exit>>;

    /// The console has changed size, or was someone else's for a while.
    fn console_changed(&mut self) {}

    /// The process is about to stop, and the console is to be the shell's meanwhile.
    fn suspend(&mut self) {}
}

/// Serves a front end until it has finished, or the system ends the run.
pub(crate) fn drive(
    frontend: &mut impl Frontend,
    system: &mut SystemEvents,
) -> anyhow::Result<Exit> {
    let (mut clock, mut deadline, mut ready) = (WallClock::start(), None, Ready::default());
    loop {
        let event = system.take(&ready);
        match event {
            Some(SystemEvent::Terminated(how)) => return Ok(Exit::Terminated(how)),
            Some(SystemEvent::Continued | SystemEvent::Resized) => frontend.console_changed(),
            Some(SystemEvent::Suspended) => {
                frontend.suspend();
                SystemEvents::stop();
                frontend.console_changed();
            }
            None => {}
        }
        let was_stopped = matches!(event, Some(SystemEvent::Suspended | SystemEvent::Continued));
        let now = clock.wake(deadline, was_stopped);
        if let Some(exit) = frontend.tick(now, &ready)? {
            return Ok(exit);
        }

        let mut waits = Waits::default();
        system.watch(&mut waits);
        frontend.watch(&mut waits);
        deadline = frontend.deadline();
        ready = waits.sleep(deadline.map(|due| due - clock.now()))?;
    }
}
