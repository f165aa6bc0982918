//! What the computer does with a line that moves tape blocks.

use crate::host::application::Application;
use crate::protocol::bisync::Selector;
use crate::terminal::{Block, Io, WriteError};

/// How a transmission from the terminal ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Completion {
    Complete,
    /// It broke off, after the terminal had moved on from the last block stored.
    Broken,
    /// It broke off, and the terminal may have missed the last acknowledgement.
    InDoubt,
}

/// What the computer has to send, and does with what it receives: a batch, or a screen.
pub(super) trait BlockService {
    /// The device to ask for blocks, where the computer chooses; `None` if none are wanted.
    fn source(&self) -> Option<Selector>;

    /// The device to send blocks to, where the computer chooses.
    fn destination(&self) -> Selector;

    /// The terminal has come on line, or gone into its job, and its screen may be empty.
    fn terminal_on_line(&mut self) {}

    /// The line has been down for a moment.
    fn line_down(&mut self, _io: &mut Io) {}

    /// Takes a block, which is acknowledged only if this succeeds.
    fn store(&mut self, io: &mut Io, block: &[u8]) -> Result<(), WriteError>;

    fn reception_ended(&mut self, io: &mut Io, completion: Completion);

    /// The terminal was asked for blocks, and had none.
    fn found_nothing(&mut self) {}

    /// Whether the next message makes one that is still undelivered worthless.
    fn has_newer_delivery(&self) -> bool {
        false
    }

    /// The next message to send. It is asked for when the last is delivered or worthless.
    fn next_delivery(
        &mut self,
        io: &mut Io,
        application: &mut dyn Application,
    ) -> Option<Vec<Block>>;

    /// The terminal has broken off a delivery, this many times in a row without taking a block.
    /// An error ends the host.
    fn delivery_broken(&mut self, _io: &mut Io, _times: usize) -> Result<(), String> {
        Ok(())
    }

    /// What was done, if that was all. It is asked when nothing is left to deliver.
    fn summary(&self) -> Option<String> {
        None
    }
}
