//! The computer's end of each line, and the applications that it serves.

pub(crate) mod application;
pub(crate) mod bisync;
pub(crate) mod bridge;
pub(crate) mod demo;
pub(crate) mod mode4;
pub(crate) mod poll_select;
pub(crate) mod time_sharing;

pub(crate) use crate::terminal::BlockSink;
use crate::terminal::{Block, Peer, Station, SwitchError};

/// A host is the same kind of pure machine as a terminal, with nothing to look at.
pub(crate) type Host = Box<dyn Peer>;

/// What a host is asked to offer.
pub(crate) enum Service {
    /// The demonstration that suits its terminal.
    Demo,
    /// A line-oriented program.
    Programs(Box<dyn Programs>),
    /// One file each way, after which the host finishes. At least one is given.
    Batch {
        /// Tape blocks, the last of them a file mark.
        send: Option<Vec<Block>>,
        receive: Option<Box<dyn BlockSink>>,
    },
}

/// A host that cannot be set up as asked.
#[derive(Debug, thiserror::Error)]
pub(crate) enum HostError {
    #[error(transparent)]
    Switch(#[from] SwitchError),
    #[error("this terminal has no batches to move; --send and --receive are for the Sycor 340")]
    NoBatches,
}

/// Copies of one line-oriented program, one for each display. No call blocks.
///
/// The host's `handle_timeout` is called whenever a copy has written something or ended.
pub(crate) trait Programs {
    /// Starts this display's copy, ending any that it had.
    fn start(&mut self, display: Station, rows: usize, columns: usize);

    /// Adds a line to the copy's standard input.
    fn send_line(&mut self, display: Station, line: &str);

    /// Interrupts what the copy is doing, as a terminal's break does.
    fn interrupt(&mut self, display: Station);

    /// Takes up to `most` bytes of output, in which lines end in LF.
    /// A copy whose output is not taken soon has to wait.
    fn take_output(&mut self, display: Station, most: usize) -> Vec<u8>;

    /// How the copy ended, or why it never started, once all its output is taken.
    fn ending(&self, display: Station) -> Option<String>;

    /// Whether capitals should reach it as small letters, from a keyboard that has no others.
    fn wants_small_letters(&self) -> bool;
}
