//! The cassette that takes punched cards, and passes them on to a file.

use std::ops::Range;
use std::path::PathBuf;

use crate::media::records;
use crate::run::say;
use crate::terminal::{Block, BlockSink, Cassette, WriteError};

pub(super) struct Punch {
    path: PathBuf,
    /// Most jobs punch nothing, and leave no file.
    sink: Option<Box<dyn BlockSink>>,
    blocks: Vec<Block>,
}

impl Punch {
    pub(super) fn new(path: PathBuf) -> Self {
        Self { path, sink: None, blocks: Vec::new() }
    }

    pub(super) fn open(&mut self) -> Result<&mut Box<dyn BlockSink>, WriteError> {
        let sink = self.sink.take().map_or_else(|| records::create_sink(&self.path, say), Ok);
        Ok(self.sink.insert(sink.map_err(|error| WriteError(error.to_string()))?))
    }
}

impl Cassette for Punch {
    fn label(&self) -> &str {
        "punch"
    }

    fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    fn is_write_protected(&self) -> bool {
        false
    }

    /// Nothing backs this cassette, so every write is at its end. A failure ends the run.
    fn splice(&mut self, _range: Range<usize>, blocks: &[Block]) -> Result<(), WriteError> {
        let sink = self.open()?;
        blocks.iter().try_for_each(|block| sink.store(block))?;
        self.blocks.extend_from_slice(blocks);
        Ok(())
    }
}
