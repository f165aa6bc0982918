//! What the trials need of a port and a clock.

use std::time::Duration;

use crate::line::device::Signal;
use crate::platform::Termination;

/// The lines that a modem drives, in the order of [`Probe::inputs`].
pub(super) const INPUTS: [&str; 3] = ["CTS", "DSR", "DCD"];

pub(super) trait Probe {
    /// The time since the port was opened.
    fn now(&self) -> Duration;

    fn send(&mut self, data: &[u8]);

    fn signal(&mut self, signal: Signal);

    /// Waits until something arrives, or the time has come.
    fn listen(&mut self, until: Duration) -> Result<Arrival, Stopped>;

    /// The levels of the modem's lines, if the port has any.
    fn inputs(&mut self) -> Option<[bool; 3]>;
}

#[derive(Debug, Default)]
pub(super) struct Arrival {
    pub(super) data: Vec<u8>,
    pub(super) has_break: bool,
}

/// Why a check came to no result.
#[derive(Debug)]
pub(crate) enum Stopped {
    /// The cause and the cure.
    Failed(String),
    Terminated(Termination),
}
