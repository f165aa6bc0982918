//! What the time-sharing host serves.

use super::reader::{Mode, Received};
use super::writer::Writer;
use crate::terminal::{Interrupt, Io, Time};

/// What the operator is talking to.
pub(super) trait LineApplication {
    /// Fills a cleared screen, ending with the prompt.
    fn greet(&mut self, out: &mut Writer);

    /// Writes the prompt again.
    fn prompt(&mut self, out: &mut Writer);

    /// Gets first look at everything from the terminal, and says whether it has dealt with it.
    fn intercept(&mut self, out: &mut Writer, received: &Received) -> bool;

    /// Whether what has been typed ahead may be taken now.
    fn is_ready(&self) -> bool {
        true
    }

    /// Whether the next line, or the one that is being typed, is a secret.
    fn asks_for_secret(&self) -> bool {
        false
    }

    /// A line is beginning. Says whether its keys are to be echoed.
    fn begin_line(&mut self) -> bool {
        true
    }

    /// Takes a control code that was typed between lines, and means nothing to the host.
    fn take_control(&mut self, _code: u8) {}

    /// Takes a line, which has been echoed but for its NL.
    fn take_line(&mut self, out: &mut Writer, line: &str, mode: Mode);

    /// Stops what it is doing. Output that had not been sent is gone.
    fn interrupt(&mut self, out: &mut Writer, how: Interrupt);

    /// May write more: all has been sent, and the operator is not in the middle of a line.
    fn proceed(&mut self, io: &Io, out: &mut Writer);

    /// When [`Self::proceed`] will have something to do through time alone.
    fn deadline(&self) -> Option<Time> {
        None
    }

    /// Whether what has been typed so far was for a program or a call that has just ended.
    fn has_just_ended(&self) -> bool {
        false
    }
}
