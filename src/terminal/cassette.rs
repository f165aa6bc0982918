//! Cassettes as a terminal sees them: a row of blocks.

use std::ops::Range;

use super::ascii;

/// The ASCII codes of one tape block: at least one, and at most [`BLOCK_SIZE`].
pub(crate) type Block = Vec<u8>;

/// The most codes in a block.
pub(crate) const BLOCK_SIZE: usize = 256;

/// The block that ends a file.
pub(crate) const FILE_MARK: &[u8] = &[ascii::FS];

/// The length of a cassette's tape, in characters.
pub(crate) const CASSETTE_CAPACITY: usize = 210_000;

/// The tape that a block takes besides its codes, in characters.
pub(crate) const BLOCK_OVERHEAD: usize = 33;

/// A write that did not happen. The text names the medium and the cause.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct WriteError(pub(crate) String);

/// A medium for a cassette drive. The drive keeps the position, speed and capacity.
pub(crate) trait Cassette {
    /// What the user calls it.
    fn label(&self) -> &str;

    fn blocks(&self) -> &[Block];

    fn is_write_protected(&self) -> bool;

    /// Puts `blocks` in the place of those in `range`, which is cut to what exists.
    ///
    /// On success the change is durable. On failure the cassette is as it was.
    fn splice(&mut self, range: Range<usize>, blocks: &[Block]) -> Result<(), WriteError>;

    /// Adds a block after the last.
    fn append(&mut self, block: Block) -> Result<(), WriteError> {
        let end = self.blocks().len();
        self.splice(end..end, &[block])
    }
}

/// Where the blocks of a received batch go.
pub(crate) trait BlockSink {
    /// Stores a block or a file mark durably, so that it may be acknowledged.
    fn store(&mut self, block: &[u8]) -> Result<(), WriteError>;
}

/// A cassette that exists only in memory, for simulated runs.
#[derive(Clone, Debug, Default)]
pub(crate) struct ScratchCassette {
    pub(crate) blocks: Vec<Block>,
    pub(crate) write_protected: bool,
}

impl Cassette for ScratchCassette {
    fn label(&self) -> &str {
        "scratch"
    }

    fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    fn is_write_protected(&self) -> bool {
        self.write_protected
    }

    fn splice(&mut self, range: Range<usize>, blocks: &[Block]) -> Result<(), WriteError> {
        let end = range.end.min(self.blocks.len());
        self.blocks.splice(range.start.min(end)..end, blocks.iter().cloned());
        Ok(())
    }
}

/// What a drive is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Motion {
    Still,
    Reading,
    Writing,
    Backing,
    Rewinding,
}

/// What the operator can see of a drive.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct DriveView {
    /// The cassette's label; `None` when the drive is empty.
    pub(crate) label: Option<String>,
    pub(crate) write_protected: bool,
    /// How many blocks lie before the head.
    pub(crate) position: usize,
    pub(crate) blocks: usize,
    pub(crate) motion: Motion,
}
