//! How long the control unit takes over what comes from the line.

use std::time::Duration;

/// It acts at the second frame pulse, 16 to 32 ms on (§II Select, Polling). This is the middle.
const TURNAROUND: Duration = Duration::from_millis(24);
/// How late an unwanted check character may be on a slow line (inferred).
const CHECK_GRACE: Duration = Duration::from_millis(8);
/// About 250 ms (§II Break). It is a little less, so that a break of just that length counts
/// although a network has held up its start.
const SHORTEST_BREAK: Duration = Duration::from_millis(240);

/// The unit's delays.
#[derive(Clone, Copy, Debug)]
pub(super) struct Delays {
    /// From a block's ETX to its answer, and from the host's ACK to the closing EOT.
    pub(super) turnaround: Duration,
    /// From ETX until a unit with no block check stops waiting for one to discard.
    pub(super) check_wait: Duration,
    /// How long a received break has to last.
    pub(super) shortest_break: Duration,
}

impl Delays {
    pub(super) fn new(character_time: Duration) -> Self {
        Self {
            turnaround: TURNAROUND,
            check_wait: TURNAROUND.max(character_time + CHECK_GRACE),
            shortest_break: SHORTEST_BREAK,
        }
    }

    /// As a trace of format 1 recorded them.
    pub(super) fn of_format_1(character_time: Duration) -> Self {
        Self {
            turnaround: Duration::ZERO,
            check_wait: character_time + TURNAROUND,
            shortest_break: Duration::ZERO,
        }
    }
}
