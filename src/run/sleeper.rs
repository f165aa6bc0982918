//! How the event loop waits.
//!
//! More traffic often follows at once: an echo, the next piece of a flood, the answer to a block.
//! A processor that has gone idle takes longer to wake than a turn of the loop takes, both for
//! that and for whoever has just been written to. So after traffic the loop stays awake a moment.

use std::time::Duration;
use std::{io, thread};

use super::clock::WallClock;
use crate::platform::{Ready, Waits};
use crate::terminal::Time;

const STAYS_AWAKE: Duration = Duration::from_micros(100);

/// Having stayed awake in vain, it does not for this many times as long. That bounds both what a
/// steady trickle costs, and what is lost by giving way to a program that keeps the processor.
const REST: u32 = 40;

#[derive(Default)]
pub(super) struct Sleeper {
    rests_until: Time,
}

impl Sleeper {
    /// Waits until something is ready, a signal comes, or the deadline has passed.
    pub(super) fn wait(
        &mut self,
        waits: &Waits,
        deadline: Option<Time>,
        had_traffic: bool,
        clock: &WallClock,
    ) -> io::Result<Ready> {
        let began = clock.now();
        let mut now = began;
        if had_traffic && began >= self.rests_until {
            let until = (began + STAYS_AWAKE).min(deadline.unwrap_or(Time::NEVER));
            while now < until {
                // Whoever is to answer may be waiting for this very processor.
                thread::yield_now();
                now = clock.now();
                if now < until {
                    let ready = waits.sleep(Some(Duration::ZERO))?;
                    if !ready.is_empty() {
                        return Ok(ready);
                    }
                }
            }
            self.rests_until = now + (now - began) * REST;
        }
        waits.sleep(deadline.map(|due| due - now))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn wait(sleeper: &mut Sleeper, had_traffic: bool, clock: &WallClock) {
        let deadline = clock.now() + Duration::from_millis(50);
        let ready = sleeper.wait(&Waits::default(), Some(deadline), had_traffic, clock).unwrap();
        assert!(ready.is_empty());
    }

    #[test]
    fn it_stays_awake_only_after_traffic_and_not_while_it_rests() {
        let mut sleeper = Sleeper::default();
        let clock = WallClock::start();
        wait(&mut sleeper, false, &clock);
        assert_eq!(sleeper.rests_until, Time::START);

        let began = clock.now();
        wait(&mut sleeper, true, &clock);
        assert!(sleeper.rests_until >= began);

        let tomorrow = clock.now() + Duration::from_secs(86_400);
        sleeper.rests_until = tomorrow;
        wait(&mut sleeper, true, &clock);
        assert_eq!(sleeper.rests_until, tomorrow);
    }
}
