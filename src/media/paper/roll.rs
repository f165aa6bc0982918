//! The finished lines that are kept in memory.

use std::collections::VecDeque;

use super::line::{Line, Packed};

/// The bytes of paper kept for each printer: about 10,000 full lines of 80 columns.
pub(super) const MAX_SIZE: usize = 1 << 20;

/// The latest lines, oldest first.
#[derive(Debug, Default)]
pub(super) struct Roll {
    lines: VecDeque<Packed>,
    size: usize,
}

impl Roll {
    pub(super) fn push(&mut self, line: &Line) {
        let packed = line.pack();
        self.size += packed.size();
        self.lines.push_back(packed);
        while self.size > MAX_SIZE
            && let Some(oldest) = self.lines.pop_front()
        {
            self.size -= oldest.size();
        }
    }

    pub(super) fn len(&self) -> usize {
        self.lines.len()
    }

    pub(super) fn get(&self, index: usize) -> Option<Line> {
        self.lines.get(index).map(Packed::unpack)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Line> {
        self.lines.iter().map(Packed::unpack)
    }
}
