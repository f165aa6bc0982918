//! When a host's writes are shown.

use std::time::Duration;

use crate::terminal::Time;

/// How long a host's writes must pause, once it has freed the keyboard, before they are shown.
const WRITE_PAUSE: Duration = Duration::from_millis(50);

/// How long they wait if it never pauses, or keeps the keyboard locked.
pub(super) const LONGEST_WAIT: Duration = Duration::from_secs(1);

/// When the display is next to be brought up to date.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Refresh {
    None,
    /// More writes put off `due`, but not past `latest`.
    Waiting {
        due: Time,
        latest: Time,
    },
    Due,
}

impl Refresh {
    pub(super) fn after(now: Time, wait: Duration) -> Self {
        Self::Waiting { due: now + wait, latest: now + wait }
    }

    /// A screenful frees the operator's keyboard, so it waits for the host to free the 3278's.
    pub(super) fn follow_write(&mut self, now: Time, is_locked: bool) {
        let latest = match *self {
            Self::None => now + LONGEST_WAIT,
            Self::Waiting { latest, .. } => latest.min(now + LONGEST_WAIT),
            Self::Due => return,
        };
        let due = if is_locked { latest } else { latest.min(now + WRITE_PAUSE) };
        *self = Self::Waiting { due, latest };
    }
}
