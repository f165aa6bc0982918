//! Passing a hang-up between the terminal's line and the far ones.

use std::time::Duration;

use super::calls::Calls;
use crate::terminal::{Io, LineEvent, Peer, Time, earliest};

/// A terminal may call again at once and get a new page, so the last stays for this long.
const READING_TIME: Duration = Duration::from_secs(3);

/// A terminal's host, whose calls end with the terminal's own.
pub(crate) struct HangUpRelay {
    host: Box<dyn Peer>,
    calls: Calls,
    /// Not for a terminal in the same process, which has no line to be rid of.
    drops_terminal: bool,
    hang_up_at: Option<Time>,
}

impl HangUpRelay {
    pub(crate) fn new(host: Box<dyn Peer>, calls: Calls, drops_terminal: bool) -> Self {
        Self { host, calls, drops_terminal, hang_up_at: None }
    }

    fn follow_calls(&mut self, io: &mut Io) {
        let due = self.hang_up_at.unwrap_or(io.now() + READING_TIME);
        self.hang_up_at = (self.drops_terminal && self.calls.are_over()).then_some(due);
        if self.hang_up_at.take_if(|due| *due <= io.now()).is_some() {
            self.calls.set_terminal_on_line(false);
            io.hang_up();
        }
    }
}

impl Peer for HangUpRelay {
    fn handle_line(&mut self, io: &mut Io, event: LineEvent) {
        if let LineEvent::Connected | LineEvent::Disconnected = event {
            self.calls.set_terminal_on_line(event == LineEvent::Connected);
        }
        self.host.handle_line(io, event);
        self.follow_calls(io);
    }

    fn handle_timeout(&mut self, io: &mut Io) {
        self.host.handle_timeout(io);
        self.follow_calls(io);
    }

    fn deadline(&self) -> Option<Time> {
        earliest([self.host.deadline(), self.hang_up_at])
    }
}
