//! The delay-line memory: one string of codes, of which the cursor marks one.
//!
//! The string is kept cut at its NLs, with a running count of its cells, so that
//! entering a code, finding the cursor's row and rolling never walk the whole of it.

use std::collections::VecDeque;

use super::codes::{Edit, EntryMode, Motion, legible};
use crate::terminal::ascii::{ETX, LF, NUL, STX};

/// The cells for text: the delay lines' 2285, less SOH, the cursor and ETX.
pub(super) const CELLS: usize = 2282;

/// An NL as it is stored, with the NULs that give the beam time to fly back.
pub(super) const NEW_LINE: [u8; 6] = [LF, NUL, NUL, NUL, NUL, NUL];

/// Spares a line of ordinary length from growing by steps.
const USUAL_LINE: usize = 96;

/// Why the memory did not carry out an operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fault {
    Full,
    Jammed,
}

/// Where the cursor is in the string.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    pub(super) row: usize,
    /// How many of its line's codes come before it. After the last, it marks the NL or ETX.
    pub(super) offset: usize,
}

/// The cursor is a stored code, so it can be rolled away ("Roll Forward Operation").
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Condition {
    Sound,
    /// Only CURSOR HOME may come next.
    CursorLost,
    /// Something else came next. Only RESET helps.
    Jammed,
}

#[derive(Debug)]
pub(super) struct Memory {
    /// Never empty. An NL follows each line but the last, which the ETX follows.
    lines: VecDeque<Vec<u8>>,
    /// Always within `lines`; at home while the cursor is lost.
    cursor: Place,
    free: usize,
    condition: Condition,
    pub(super) mode: EntryMode,
}

impl Default for Memory {
    fn default() -> Self {
        Self {
            lines: VecDeque::from([Vec::new()]),
            cursor: Place::default(),
            free: CELLS,
            condition: Condition::Sound,
            mode: EntryMode::default(),
        }
    }
}

/// Looking.
impl Memory {
    pub(super) fn lines(&self) -> impl Iterator<Item = &[u8]> {
        self.lines.iter().map(Vec::as_slice)
    }

    /// Where the cursor is, unless it has been lost.
    pub(super) fn cursor(&self) -> Option<Place> {
        (self.condition == Condition::Sound).then_some(self.cursor)
    }

    /// The codes of the cursor's line that come before it, and the rest.
    pub(super) fn around_cursor(&self) -> (&[u8], &[u8]) {
        self.line().split_at(self.cursor.offset)
    }

    /// Whether the marked code is an NL or the ETX.
    pub(super) fn is_at_line_end(&self) -> bool {
        self.cursor.offset == self.line().len()
    }

    pub(super) fn is_full(&self) -> bool {
        self.free == 0
    }

    /// Whether this would take the cursor no further on, or destroy text that it has passed.
    pub(super) fn turns_back(&self, edit: Edit) -> bool {
        match edit {
            Edit::Move(motion) => self.destination(motion) <= self.cursor,
            Edit::RollForward => true,
            Edit::Enter(_) | Edit::Delete | Edit::EraseText | Edit::RollBackward => false,
        }
    }

    fn line(&self) -> &[u8] {
        &self.lines[self.cursor.row]
    }

    fn last_row(&self) -> usize {
        self.lines.len() - 1
    }
}

/// Operating.
impl Memory {
    pub(super) fn apply(&mut self, edit: Edit) -> Result<(), Fault> {
        if self.condition == Condition::CursorLost && edit == Edit::Move(Motion::Home) {
            self.condition = Condition::Sound;
        }
        self.need_cursor()?;
        match edit {
            Edit::Enter(code) => return self.enter(code),
            Edit::RollBackward => return self.roll_backward(),
            Edit::Move(motion) => self.cursor = self.destination(motion),
            Edit::Delete => self.delete(),
            Edit::EraseText => self.erase_text(),
            Edit::RollForward => self.roll_forward(),
        }
        Ok(())
    }

    /// STX, all that is stored from the marked code on, and ETX ("Transmit Operation").
    pub(super) fn message(&mut self) -> Result<Vec<u8>, Fault> {
        self.need_cursor()?;
        let mut message = vec![STX];
        message.extend(self.around_cursor().1);
        for line in self.lines().skip(self.cursor.row + 1) {
            message.extend(NEW_LINE.iter().chain(line));
        }
        message.push(ETX);
        Ok(message.into_iter().map(legible).collect())
    }

    /// Stores data. An NL or the ETX is never replaced ("Replace Operation").
    pub(super) fn enter(&mut self, code: u8) -> Result<(), Fault> {
        self.need_cursor()?;
        let Place { row, offset } = self.cursor;
        let line = &mut self.lines[row];
        let replaces = self.mode == EntryMode::Replace && offset < line.len();
        let size = if code == LF { NEW_LINE.len() } else { 1 };
        self.free = self.free.checked_sub(size - usize::from(replaces)).ok_or(Fault::Full)?;
        if code == LF {
            self.split_line(offset + usize::from(replaces));
            return Ok(());
        }
        if replaces {
            line[offset] = code;
        } else {
            line.insert(offset, code);
        }
        self.cursor.offset += 1;
        Ok(())
    }

    /// Enters as many graphics as fit, if the cursor is at a line's end, and says how many.
    pub(super) fn append(&mut self, graphics: &[u8]) -> usize {
        if self.condition != Condition::Sound || !self.is_at_line_end() {
            return 0;
        }
        let count = graphics.len().min(self.free);
        self.lines[self.cursor.row].extend_from_slice(&graphics[..count]);
        self.cursor.offset += count;
        self.free -= count;
        count
    }

    /// Ends the line at the cursor, and starts the next with its codes from `rest` on.
    fn split_line(&mut self, rest: usize) {
        let Place { row, offset } = self.cursor;
        let mut next = Vec::with_capacity(USUAL_LINE);
        next.extend_from_slice(&self.lines[row][rest..]);
        self.lines[row].truncate(offset);
        self.lines.insert(row + 1, next);
        self.cursor = Place { row: row + 1, offset: 0 };
    }

    /// Whatever needs the cursor jams the logic if it is not there.
    fn need_cursor(&mut self) -> Result<(), Fault> {
        if self.condition == Condition::Sound {
            return Ok(());
        }
        self.condition = Condition::Jammed;
        Err(Fault::Jammed)
    }

    /// The string is a ring: every motion off one end comes in at the other (Figure 4).
    fn destination(&self, motion: Motion) -> Place {
        let Place { row, offset } = self.cursor;
        let above = || row.checked_sub(1).unwrap_or(self.last_row());
        let below = || if row < self.last_row() { row + 1 } else { 0 };
        let start_of = |row| Place { row, offset: 0 };
        let end_of = |row: usize| Place { row, offset: self.lines[row].len() };
        match motion {
            Motion::Left if offset == 0 => end_of(above()),
            Motion::Left => Place { row, offset: offset - 1 },
            Motion::Right if self.is_at_line_end() => start_of(below()),
            Motion::Right => Place { row, offset: offset + 1 },
            Motion::Up => start_of(above()),
            Motion::Down => start_of(below()),
            Motion::Return => start_of(row),
            Motion::Home => start_of(0),
            Motion::LineEnd => end_of(row),
        }
    }

    fn delete(&mut self) {
        let Place { row, offset } = self.cursor;
        if !self.is_at_line_end() {
            self.lines[row].remove(offset);
            self.free += 1;
        } else if let Some(next) = self.lines.remove(row + 1) {
            self.lines[row].extend(next);
            self.free += NEW_LINE.len();
        }
    }

    fn erase_text(&mut self) {
        let Place { row, offset } = self.cursor;
        let below = self.lines.drain(row + 1..).map(|line| NEW_LINE.len() + line.len());
        self.free += below.sum::<usize>();
        self.free += self.lines[row].drain(offset..).len();
    }

    fn roll_forward(&mut self) {
        if self.roll_above_cursor() {
            return;
        }
        self.cursor = Place::default();
        self.condition = Condition::CursorLost;
        if self.last_row() == 0 {
            self.erase_text();
        } else {
            self.drop_first_line();
        }
    }

    /// Rolls forward unless that would lose the cursor, and says whether it did.
    pub(super) fn roll_above_cursor(&mut self) -> bool {
        let Some(row) = self.cursor.row.checked_sub(1) else { return false };
        self.drop_first_line();
        self.cursor.row = row;
        true
    }

    fn drop_first_line(&mut self) {
        self.free += self.lines.pop_front().map_or(0, |line| line.len() + NEW_LINE.len());
    }

    fn roll_backward(&mut self) -> Result<(), Fault> {
        self.free = self.free.checked_sub(NEW_LINE.len()).ok_or(Fault::Full)?;
        self.lines.push_front(Vec::new());
        self.cursor.row += 1;
        Ok(())
    }
}
