//! Where the rows begin, so that finding a place does not lay out the whole screen. The real unit
//! has no such thing.

use std::cell::RefCell;

use super::layout::Place;

/// The offsets at which the second and later rows begin, as far as they have been found.
///
/// It is only a cache, so it fills in as the memory is read.
#[derive(Clone, Debug, Default)]
pub(super) struct RowIndex(RefCell<Vec<usize>>);

/// How much of it has been filled in makes no difference to a memory.
impl PartialEq for RowIndex {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl RowIndex {
    /// A change at this offset may move all that follows it.
    pub(super) fn forget_from(&mut self, offset: usize) {
        let starts = self.0.get_mut();
        while starts.pop_if(|start| *start >= offset).is_some() {}
    }

    /// The last row that is known to begin at or before an offset.
    pub(super) fn row_of(&self, offset: usize) -> usize {
        self.0.borrow().partition_point(|&start| start <= offset)
    }

    /// The offset and place at which this row begins, or else the last that is known.
    pub(super) fn nearest_start(&self, row: usize) -> (usize, Place) {
        let starts = self.0.borrow();
        let row = row.min(starts.len());
        (starts[..row].last().copied().unwrap_or(0), Place { row, column: 0 })
    }

    /// Notes where a character shows. They must come in order, from the start of a known row.
    pub(super) fn record(&self, offset: usize, place: Place) {
        if place.column == 0 && place.row > self.0.borrow().len() {
            self.0.borrow_mut().push(offset);
        }
    }
}
