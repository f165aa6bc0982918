//! Counting what a cassette holds.

use std::fmt;

use crate::terminal::notation::counted;
use crate::terminal::{BLOCK_OVERHEAD, BLOCK_SIZE, Block, CASSETTE_CAPACITY, FILE_MARK, ascii};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tally {
    pub(super) records: usize,
    file_marks: usize,
    /// In characters, the gaps between blocks included.
    pub(crate) tape_used: usize,
}

impl Tally {
    pub(crate) fn of(blocks: &[Block]) -> Self {
        let file_marks = blocks.iter().filter(|&block| block == FILE_MARK).count();
        Self {
            records: records_of(blocks).count() - file_marks,
            file_marks,
            tape_used: blocks.iter().map(|block| block.len() + BLOCK_OVERHEAD).sum(),
        }
    }
}

/// The blocks of each record. A file mark is a record by itself.
pub(crate) fn records_of(blocks: &[Block]) -> impl Iterator<Item = &[Block]> {
    blocks.chunk_by(|block, next| {
        block.len() == BLOCK_SIZE && block.last() != Some(&ascii::RS) && next != FILE_MARK
    })
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { records, file_marks, tape_used } = *self;
        write!(f, "{}, {}, ", counted(records, "record"), counted(file_marks, "file mark"))?;
        write!(f, "{}% of a cassette", (tape_used * 100).div_ceil(CASSETTE_CAPACITY))
    }
}
