//! The real clock.

use std::time::{Duration, Instant};

use crate::terminal::Time;

/// A wake-up that is this much later than was asked for shows that the process was not running.
const STOPPED: Duration = Duration::from_secs(1);

/// The real time for which this process has been running.
///
/// While it is stopped, or the computer sleeps, its peer is often stopped too, and it could not
/// have heard an answer anyway. So that time must not run out its time-outs.
pub(crate) struct WallClock {
    start: Instant,
    last_read: Instant,
}

impl WallClock {
    pub(crate) fn start() -> Self {
        let start = Instant::now();
        Self { start, last_read: start }
    }

    /// Reads the clock after a sleep that was to end by `deadline`.
    pub(crate) fn wake(&mut self, deadline: Option<Time>, was_stopped: bool) -> Time {
        self.wake_at(Instant::now(), deadline, was_stopped)
    }

    fn wake_at(&mut self, instant: Instant, deadline: Option<Time>, was_stopped: bool) -> Time {
        let is_late = |due: Time| self.at(instant) - due.max(self.at(self.last_read)) > STOPPED;
        if was_stopped || deadline.is_some_and(is_late) {
            self.start += instant - self.last_read;
        }
        self.last_read = instant;
        self.at(instant)
    }

    pub(crate) fn now(&self) -> Time {
        self.at(Instant::now())
    }

    /// In whole microseconds, which keeps the waits in a trace short to read.
    fn at(&self, instant: Instant) -> Time {
        let elapsed = instant - self.start;
        Time::START + Duration::new(elapsed.as_secs(), elapsed.subsec_micros() * 1000)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sleep_in_which_the_process_was_stopped_takes_no_time() {
        let mut clock = WallClock::start();
        let start = clock.start;
        let at = |millis| Time::START + Duration::from_millis(millis);
        let mut wake = |millis, deadline: Option<u64>, was_stopped| {
            clock.wake_at(start + Duration::from_millis(millis), deadline.map(at), was_stopped)
        };
        assert_eq!(wake(5000, None, false), at(5000));
        assert_eq!(wake(5900, Some(5100), false), at(5900));
        assert_eq!(wake(17_900, Some(8900), false), at(5900));
        assert_eq!(wake(19_900, Some(8900), true), at(5900));
        assert_eq!(wake(20_000, Some(0), false), at(6000));
    }
}
