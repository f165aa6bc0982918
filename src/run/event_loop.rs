//! The one loop of the program. It sleeps until a handle or a deadline wakes it.

use std::time::Duration;

use super::clock::WallClock;
use super::sleeper::Sleeper;
use super::streams;
use crate::platform::{Ready, SystemEvent, SystemEvents, Termination, Waits};
use crate::terminal::Time;

/// Why a run ended, if it was not for an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exit {
    Finished,
    /// The next visitor is to have a fresh machine, or the operator wants another.
    StartAfresh,
    /// The operator wants the tour, which needs a fresh machine of its own.
    StartTour,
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
    let mut clock = WallClock::start();
    let mut deadline = None;
    let mut ready = Ready::default();
    let mut sleeper = Sleeper::default();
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
        streams::pass_on();
        if let Some(exit) = frontend.tick(now, &ready)? {
            return Ok(exit);
        }

        let mut waits = Waits::default();
        system.watch(&mut waits);
        streams::watch(&mut waits);
        frontend.watch(&mut waits);
        deadline = frontend.deadline();
        ready = sleeper.wait(&waits, deadline, !ready.is_empty(), &clock)?;
    }
}

/// Waits until the standard streams have taken all that is left for them, or for a signal.
pub(crate) fn await_readers() -> anyhow::Result<Exit> {
    if streams::is_all_written() {
        return Ok(Exit::Finished);
    }
    drive(&mut LastOutput { looked_at: Time::START }, &mut SystemEvents::catch()?)
}

struct LastOutput {
    looked_at: Time,
}

impl Frontend for LastOutput {
    fn watch(&self, _: &mut Waits) {}

    /// On Windows nothing tells that the last bytes have gone.
    fn deadline(&self) -> Option<Time> {
        Some(self.looked_at + Duration::from_millis(100))
    }

    fn tick(&mut self, now: Time, _: &Ready) -> anyhow::Result<Option<Exit>> {
        self.looked_at = now;
        Ok(streams::is_all_written().then_some(Exit::Finished))
    }
}
