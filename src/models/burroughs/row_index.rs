//! Where the rows begin, so that a block of many cursor moves does not lay out the whole screen
//! for each.

use super::layout::Place;
use super::memory::{Memory, Slot};
use crate::protocol::poll_select::text::ROWS;

/// The offsets at which the second and later rows begin, as far as they have been found.
#[derive(Debug, Default)]
pub(super) struct RowIndex(Vec<usize>);

impl RowIndex {
    /// A change in this row may move all that follow it.
    pub(super) fn forget_below(&mut self, row: usize) {
        self.0.truncate(row);
    }

    /// The slot that starts at a place, if one does.
    pub(super) fn slot_at(&mut self, memory: &Memory, place: Place) -> Option<Slot> {
        Some(self.seek(memory, place)).filter(|slot| slot.place == place)
    }

    pub(super) fn end_mark(&mut self, memory: &Memory) -> Slot {
        self.seek(memory, Place { row: ROWS, column: 0 })
    }

    /// The first slot at or beyond a place, or else the end mark.
    fn seek(&mut self, memory: &Memory, place: Place) -> Slot {
        let row = place.row.min(self.0.len());
        let offset = self.0[..row].last().copied().unwrap_or(0);
        let mut reached = Slot::default();
        for slot in memory.slots_from(offset, Place { row, column: 0 }) {
            if slot.place.row > self.0.len() {
                self.0.push(slot.offset);
            }
            reached = slot;
            if slot.place >= place {
                break;
            }
        }
        reached
    }
}
