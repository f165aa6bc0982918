//! What the applications behind `via:` have in common when a call ends.

use std::time::Duration;

use crate::terminal::{Io, Time};

/// A terminal may call again at once and get a new page, so the last stays for this long.
const READING_TIME: Duration = Duration::from_secs(3);

pub(super) const HUNG_UP: &str = "Hung up. The next message calls again";

/// The notices of a call that the far host has ended.
pub(super) fn ended(why: &str) -> Vec<String> {
    vec![format!("The call ended: {why}"), "The next message calls again".to_owned()]
}

pub(super) fn unanswered(why: &str) -> String {
    format!("No call yet: {why}")
}

/// The hanging up on a terminal elsewhere, by which the end of its last call is passed on.
#[derive(Debug, Default)]
pub(super) struct PendingHangUp(Option<Time>);

impl PendingHangUp {
    /// Starts the wait or lets it run, for as long as the hang-up is wanted.
    pub(super) fn follow(&mut self, now: Time, is_wanted: bool) {
        self.0 = is_wanted.then(|| self.0.unwrap_or(now + READING_TIME));
    }

    pub(super) fn cancel(&mut self) {
        self.0 = None;
    }

    /// Hangs up if it is time, and says whether it did.
    pub(super) fn advance(&mut self, io: &mut Io) -> bool {
        let is_due = self.0.take_if(|due| *due <= io.now()).is_some();
        if is_due {
            io.hang_up();
        }
        is_due
    }

    pub(super) fn deadline(&self) -> Option<Time> {
        self.0
    }
}
