//! Time as a value, so that the real clock and the simulated one are alike.

use std::ops::{Add, AddAssign, Sub};
use std::time::Duration;

/// A moment, counted in nanoseconds from the start of the run. Arithmetic saturates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Time(u64);

impl Time {
    pub(crate) const START: Self = Self(0);
    pub(crate) const NEVER: Self = Self(u64::MAX);
}

impl Add<Duration> for Time {
    type Output = Self;

    fn add(self, span: Duration) -> Self {
        Self(self.0.saturating_add(nanoseconds(span)))
    }
}

impl AddAssign<Duration> for Time {
    fn add_assign(&mut self, span: Duration) {
        *self = *self + span;
    }
}

impl Sub<Duration> for Time {
    type Output = Self;

    fn sub(self, span: Duration) -> Self {
        Self(self.0.saturating_sub(nanoseconds(span)))
    }
}

impl Sub for Time {
    type Output = Duration;

    fn sub(self, earlier: Self) -> Duration {
        Duration::from_nanos(self.0.saturating_sub(earlier.0))
    }
}

fn nanoseconds(span: Duration) -> u64 {
    u64::try_from(span.as_nanos()).unwrap_or(u64::MAX)
}

/// Collapses several timers into one deadline.
pub(crate) fn earliest(timers: impl IntoIterator<Item = Option<Time>>) -> Option<Time> {
    // Each step of the engine comes here, and `flatten().min()` is not inlined in a small build.
    let mut earliest = None;
    for timer in timers {
        if timer.is_some() && (earliest.is_none() || timer < earliest) {
            earliest = timer;
        }
    }
    earliest
}
