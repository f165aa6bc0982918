//! One screen's core memory: a string of bytes closed by an end mark (the manual's ES), with a
//! cursor in it (§I Memory).

use std::ops::Range;

use super::layout::Place;
use super::row_index::RowIndex;
use crate::protocol::poll_select::text::{ROWS, size};
use crate::terminal::ascii::{ESC, GS, NUL, VT};

/// The code of the slot that follows the text. It takes none of the screen's bytes.
pub(super) const END_MARK: u8 = NUL;

/// A two-byte character is stored as ESC and its partner, which is its code less this bit (§II,
/// Fig. II-1A).
const PARTNER_BIT: u8 = 0b100;

/// A stored character, or the end mark, and where it shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Slot {
    /// In bytes from the start of the screen's memory.
    pub(super) offset: usize,
    /// In ASCII, with LF for the new line, and HT and VT for the fixed and variable tabs.
    pub(super) code: u8,
    pub(super) place: Place,
}

impl Slot {
    /// The offset of what follows.
    pub(super) fn end(self) -> usize {
        self.offset + size(self.code)
    }
}

/// There are too few free bytes. Nothing was changed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Full;

/// The text of one screen.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Memory {
    bytes: Vec<u8>,
    capacity: usize,
    /// The offset of a slot, though a block that is being loaded may leave it elsewhere.
    cursor: usize,
    variable_stop: usize,
    rows: RowIndex,
    bytes_lost: usize,
}

/// Reading.
impl Memory {
    pub(super) fn new(capacity: usize) -> Self {
        Self {
            bytes: Vec::with_capacity(capacity),
            capacity,
            cursor: 0,
            variable_stop: 0,
            rows: RowIndex::default(),
            bytes_lost: 0,
        }
    }

    pub(super) fn used(&self) -> usize {
        self.bytes.len()
    }

    pub(super) fn free(&self) -> usize {
        self.capacity - self.used()
    }

    /// How much [`Self::trim_to_tube`] has cut off so far.
    pub(super) fn bytes_lost(&self) -> usize {
        self.bytes_lost
    }

    pub(super) fn variable_stop(&self) -> usize {
        self.variable_stop
    }

    /// The code at the top left, if it takes one byte.
    pub(super) fn first_byte(&self) -> Option<u8> {
        self.bytes.first().copied()
    }

    /// Every character that fits on the tube, then the end mark.
    pub(super) fn slots(&self) -> impl Iterator<Item = Slot> + Clone {
        self.slots_from(0, Place::default())
    }

    /// The same, from an offset whose place is known.
    fn slots_from(&self, offset: usize, place: Place) -> impl Iterator<Item = Slot> + Clone {
        let mut next = Some((offset, place));
        std::iter::from_fn(move || {
            let (offset, place) = next?;
            let code = self.code_at(offset);
            let after = code.and_then(|code| place.after(code, self.variable_stop));
            let code = after.and(code).unwrap_or(END_MARK);
            next = after.map(|after| (offset + size(code), after));
            Some(Slot { offset, code, place })
        })
    }

    fn code_at(&self, offset: usize) -> Option<u8> {
        match *self.bytes.get(offset)? {
            ESC => self.bytes.get(offset + 1).map(|partner| partner | PARTNER_BIT),
            code => Some(code),
        }
    }

    /// The first slot that `is_wanted`, or else the end mark.
    pub(super) fn find(&self, is_wanted: impl Fn(&Slot) -> bool) -> Slot {
        self.find_from_row(0, is_wanted)
    }

    /// The same, where none is wanted before this row.
    fn find_from_row(&self, row: usize, is_wanted: impl Fn(&Slot) -> bool) -> Slot {
        let (offset, place) = self.rows.nearest_start(row);
        let mut slots = self
            .slots_from(offset, place)
            .inspect(|slot| self.rows.record(slot.offset, slot.place));
        slots.find(|slot| is_wanted(slot) || slot.code == END_MARK).unwrap_or_default()
    }

    pub(super) fn end_mark(&self) -> Slot {
        self.find_from_row(ROWS, |_| false)
    }

    pub(super) fn cursor(&self) -> Slot {
        self.find_from_row(self.rows.row_of(self.cursor), |slot| slot.end() > self.cursor)
    }

    /// The first slot that starts at or beyond an offset, or else the end mark.
    pub(super) fn slot_from(&self, offset: usize) -> Slot {
        self.find_from_row(self.rows.row_of(offset), |slot| slot.offset >= offset)
    }

    /// The slot that starts at a place, if one does.
    pub(super) fn slot_at(&self, place: Place) -> Option<Slot> {
        Some(self.find_from_row(place.row, |slot| slot.place >= place))
            .filter(|slot| slot.place == place)
    }

    /// The slot before the cursor.
    pub(super) fn previous(&self) -> Option<Slot> {
        self.slots().take_while(|slot| slot.offset < self.cursor).last()
    }
}

/// Changes that leave the text on the tube and the cursor in the text.
impl Memory {
    /// Puts the cursor on the slot at this offset.
    pub(super) fn move_cursor(&mut self, offset: usize) {
        self.cursor = offset;
    }

    /// Puts characters in place of a run of slots. Text pushed off the tube is lost, but none is
    /// pushed out of the memory (§II Character Insert, against §I Display Options).
    pub(super) fn splice(&mut self, run: Range<usize>, codes: &[u8]) -> Result<(), Full> {
        let end = run.end.min(self.used());
        let run = run.start.min(end)..end;
        if codes.iter().copied().map(size).sum::<usize>() > self.free() + run.len() {
            return Err(Full);
        }
        self.rows.forget_from(run.start);
        self.bytes.splice(run, codes.iter().copied().flat_map(stored_form));
        self.trim_to_tube();
        Ok(())
    }

    /// Cuts the text where it leaves the tube, and brings a stray cursor back into it.
    pub(super) fn trim_to_tube(&mut self) {
        let end = self.end_mark().offset;
        self.bytes_lost = self.bytes_lost.saturating_add(self.used() - end);
        self.truncate(end);
        self.cursor = self.cursor().offset;
    }
}

/// Changes that call for [`Memory::trim_to_tube`] when they are over.
impl Memory {
    pub(super) fn set_variable_stop(&mut self, column: usize) {
        if std::mem::replace(&mut self.variable_stop, column) != column && self.bytes.contains(&VT)
        {
            self.rows.forget_from(0);
        }
    }

    /// Writes byte over byte, as reception does (§II Select). Half of a two-byte character may be
    /// left, which is inferred to show as its partner.
    pub(super) fn overwrite(&mut self, offset: usize, code: u8) -> Result<(), Full> {
        if offset + size(code) > self.capacity {
            return Err(Full);
        }
        // One plain character in place of another moves nothing.
        if size(code) > 1 || code < GS || self.bytes.get(offset).is_none_or(|&old| old < GS) {
            self.rows.forget_from(offset);
        }
        for (offset, byte) in (offset..).zip(stored_form(code)) {
            match self.bytes.get_mut(offset) {
                Some(old) => *old = byte,
                None => self.bytes.push(byte),
            }
        }
        Ok(())
    }

    /// Ends the text at an offset. A two-byte character that is cut in half becomes its partner.
    pub(super) fn truncate(&mut self, offset: usize) {
        if offset < self.used() {
            self.rows.forget_from(offset);
        }
        if let Some([.., escape @ ESC, partner]) = self.bytes.get_mut(..=offset) {
            *escape = *partner;
        }
        self.bytes.truncate(offset);
    }
}

fn stored_form(code: u8) -> impl Iterator<Item = u8> {
    let (prefix, byte) =
        if size(code) == 2 { (Some(ESC), code & !PARTNER_BIT) } else { (None, code) };
    prefix.into_iter().chain([byte])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::terminal::ascii::{HT, LF};

    #[test]
    fn the_index_always_agrees_with_laying_the_text_out_afresh() {
        let mut rng = fastrand::Rng::with_seed(9353);
        let mut memory = Memory::new(400);
        for _ in 0..20_000 {
            let offset = memory.slot_from(rng.usize(..=memory.used() * 2)).offset;
            let code = rng.choice([b'A', b'A', b'A', b'A', b'$', GS, LF, HT, VT]).unwrap();
            match rng.u8(..100) {
                0 => memory.truncate(rng.usize(..=memory.used())),
                1..5 => memory.set_variable_stop(rng.usize(..80)),
                5..25 => _ = memory.splice(offset..offset, &[code]),
                _ => _ = memory.overwrite(offset, code),
            }
            let slots: Vec<Slot> = memory.slots().collect();
            let slot = *rng.choice(&slots).unwrap();
            assert_eq!(
                (memory.slot_from(slot.offset), memory.slot_at(slot.place)),
                (slot, Some(slot))
            );
            assert_eq!(Some(&memory.end_mark()), slots.last());
        }
    }
}
