//! The delay-line memory: one string of codes, of which the cursor marks one ("Cursor").
//!
//! The string is kept cut at its NLs, with a running count of its cells, so that
//! entering a code, finding the cursor's row and rolling never walk the whole of it.

use std::collections::VecDeque;
use std::ops::Range;

use super::codes::{CursorMotion, Edit, EntryMode, for_output};
use crate::terminal::ALL_ROWS;
use crate::terminal::ascii::{ETX, LF, NUL};

/// The cells for text: the delay lines' 2285, less SOH, the cursor and ETX (inferred).
pub(super) const CELLS: usize = 2282;

/// An NL as it is stored, with the NULs that give the beam time to fly back ("New Line (NL) Code").
pub(super) const NEW_LINE: [u8; 6] = [LF, NUL, NUL, NUL, NUL, NUL];

/// Spares a line of ordinary length from growing by steps.
const USUAL_LINE: usize = 96;

/// Why the memory did not carry out an operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum MemoryError {
    Full,
    Jammed,
}

/// Where the cursor is in the string.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Position {
    pub(super) row: usize,
    /// How many of its line's codes come before it. After the last, it marks the NL or ETX.
    pub(super) offset: usize,
}

/// The cursor is a stored code, so it can be rolled away ("Roll Forward Operation").
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum CursorState {
    Present,
    /// Only CURSOR HOME may come next.
    Lost,
    /// Something else came next, and only RESET helps. That this always jams it is inferred.
    Jammed,
}

#[derive(Debug)]
pub(super) struct Memory {
    /// Never empty. An NL follows each line but the last, which the ETX follows.
    lines: VecDeque<Vec<u8>>,
    /// Always within `lines`; at home while the cursor is lost.
    cursor: Position,
    free: usize,
    /// The storage of the last line to roll away, for the next new one.
    spare_line: Vec<u8>,
    cursor_state: CursorState,
    /// During a transmission, how many cells come before the next one to be fetched. The real unit
    /// stored a NAK there (Table 4, note 4), so the place moves with the text around it.
    next_fetch: Option<usize>,
    pub(super) mode: EntryMode,
    /// The rows that have changed since [`Self::take_changed_rows`], and the cursor as it was then.
    changed_rows: Option<Range<usize>>,
    last_cursor: Option<Position>,
}

impl Memory {
    pub(super) fn new(cells: usize) -> Self {
        Self {
            lines: VecDeque::from([Vec::new()]),
            cursor: Position::default(),
            free: cells,
            spare_line: Vec::new(),
            cursor_state: CursorState::Present,
            next_fetch: None,
            mode: EntryMode::default(),
            changed_rows: Some(ALL_ROWS),
            last_cursor: None,
        }
    }

    /// A memory of another size with as many of these lines as fit, and the cursor at their end.
    pub(super) fn resized(&self, cells: usize) -> Self {
        let mut resized = Self::new(cells);
        for &code in &Vec::from_iter(self.lines()).join(&LF) {
            _ = resized.enter_rolling(code);
        }
        resized
    }
}

/// Looking.
impl Memory {
    pub(super) fn lines(&self) -> impl Iterator<Item = &[u8]> {
        self.lines_from(0)
    }

    pub(super) fn lines_from(&self, row: usize) -> impl Iterator<Item = &[u8]> {
        self.lines.iter().skip(row).map(Vec::as_slice)
    }

    /// Where the cursor is, unless it has been lost.
    pub(super) fn cursor(&self) -> Option<Position> {
        (self.cursor_state == CursorState::Present).then_some(self.cursor)
    }

    /// The codes of the cursor's line that come before it, and the rest.
    pub(super) fn around_cursor(&self) -> (&[u8], &[u8]) {
        self.line().split_at(self.cursor.offset)
    }

    /// Whether the marked code is an NL or the ETX.
    pub(super) fn is_at_line_end(&self) -> bool {
        self.cursor.offset == self.line().len()
    }

    pub(super) fn is_on_last_line(&self) -> bool {
        self.cursor.row == self.last_row()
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
    pub(super) fn apply(&mut self, edit: Edit) -> Result<(), MemoryError> {
        if self.cursor_state == CursorState::Lost && edit == Edit::Move(CursorMotion::Home) {
            self.cursor_state = CursorState::Present;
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

    /// Stores data. An NL or the ETX is never replaced ("Replace Operation").
    pub(super) fn enter(&mut self, code: u8) -> Result<(), MemoryError> {
        self.need_cursor()?;
        let Position { row, offset } = self.cursor;
        let replaces = self.mode == EntryMode::Replace && !self.is_at_line_end();
        let size = if code == LF { NEW_LINE.len() } else { 1 };
        self.free = self.free.checked_sub(size - usize::from(replaces)).ok_or(MemoryError::Full)?;
        self.follow_edit(self.cursor, usize::from(replaces), size);
        self.note_change(row..row + 1);
        if code == LF {
            self.split_line(offset + usize::from(replaces));
            return Ok(());
        }
        if replaces {
            self.lines[row][offset] = code;
        } else {
            self.lines[row].insert(offset, code);
        }
        self.cursor.offset += 1;
        Ok(())
    }

    /// The same, rolling away old lines to make room.
    pub(super) fn enter_rolling(&mut self, code: u8) -> Result<(), MemoryError> {
        loop {
            match self.enter(code) {
                Err(MemoryError::Full) if self.roll_above_cursor() => {}
                outcome => return outcome,
            }
        }
    }

    /// Enters as many graphics as fit, if the cursor is at a line's end, and says how many.
    pub(super) fn append(&mut self, graphics: &[u8]) -> usize {
        if self.cursor_state != CursorState::Present || !self.is_at_line_end() {
            return 0;
        }
        let count = graphics.len().min(self.free);
        self.follow_edit(self.cursor, 0, count);
        self.note_change(self.cursor.row..self.cursor.row + 1);
        self.lines[self.cursor.row].extend_from_slice(&graphics[..count]);
        self.cursor.offset += count;
        self.free -= count;
        count
    }

    /// Ends the line at the cursor, and starts the next with its codes from `rest` on.
    fn split_line(&mut self, rest: usize) {
        let Position { row, offset } = self.cursor;
        let mut next = std::mem::take(&mut self.spare_line);
        next.clear();
        next.reserve(USUAL_LINE);
        next.extend_from_slice(&self.lines[row][rest..]);
        self.lines[row].truncate(offset);
        self.lines.insert(row + 1, next);
        self.note_change(row..self.lines.len());
        self.cursor = Position { row: row + 1, offset: 0 };
    }

    /// Whatever needs the cursor jams the logic if it is not there.
    fn need_cursor(&mut self) -> Result<(), MemoryError> {
        if self.cursor_state == CursorState::Present {
            return Ok(());
        }
        self.cursor_state = CursorState::Jammed;
        Err(MemoryError::Jammed)
    }

    /// The string is a ring: every motion off one end comes in at the other (Figure 4).
    fn destination(&self, motion: CursorMotion) -> Position {
        let Position { row, offset } = self.cursor;
        let above = || row.checked_sub(1).unwrap_or(self.last_row());
        let below = || if row < self.last_row() { row + 1 } else { 0 };
        let start_of = |row| Position { row, offset: 0 };
        let end_of = |row: usize| Position { row, offset: self.lines[row].len() };
        match motion {
            CursorMotion::Left if offset == 0 => end_of(above()),
            CursorMotion::Left => Position { row, offset: offset - 1 },
            CursorMotion::Right if self.is_at_line_end() => start_of(below()),
            CursorMotion::Right => Position { row, offset: offset + 1 },
            CursorMotion::Up => start_of(above()),
            CursorMotion::Down => start_of(below()),
            CursorMotion::Return => start_of(row),
            CursorMotion::Home => start_of(0),
            CursorMotion::LineEnd => end_of(row),
        }
    }

    /// At an NL it joins two lines ("Delete Operation"). At the ETX it does nothing (inferred).
    fn delete(&mut self) {
        let Position { row, offset } = self.cursor;
        if !self.is_at_line_end() {
            self.lines[row].remove(offset);
            self.release(self.cursor, 1);
        } else if let Some(next) = self.lines.remove(row + 1) {
            self.lines[row].extend(next);
            self.release(self.cursor, NEW_LINE.len());
        }
    }

    /// Unseen lines go too ("Erase Text Operation").
    fn erase_text(&mut self) {
        let Position { row, offset } = self.cursor;
        let below = self.lines.drain(row + 1..).map(|line| NEW_LINE.len() + line.len());
        let erased = below.sum::<usize>() + self.lines[row].drain(offset..).len();
        self.release(self.cursor, erased);
    }

    fn roll_forward(&mut self) {
        if self.roll_above_cursor() {
            return;
        }
        self.cursor = Position::default();
        self.cursor_state = CursorState::Lost;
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
        let Some(line) = self.lines.pop_front() else { return };
        self.release(Position::default(), line.len() + NEW_LINE.len());
        self.spare_line = line;
    }

    /// Accounts for cells that have been taken out of the string.
    fn release(&mut self, from: Position, cells: usize) {
        self.free += cells;
        self.note_change(from.row..ALL_ROWS.end);
        self.follow_edit(from, cells, 0);
    }

    /// The new line needs free cells ("Roll Backward Operation").
    fn roll_backward(&mut self) -> Result<(), MemoryError> {
        self.free = self.free.checked_sub(NEW_LINE.len()).ok_or(MemoryError::Full)?;
        self.follow_edit(Position::default(), 0, NEW_LINE.len());
        self.lines.push_front(Vec::new());
        self.note_change(ALL_ROWS);
        self.cursor.row += 1;
        Ok(())
    }
}

/// Telling what must be drawn again.
impl Memory {
    pub(super) fn take_changed_rows(&mut self) -> Option<Range<usize>> {
        let cursor = self.cursor();
        if std::mem::replace(&mut self.last_cursor, cursor) != cursor {
            self.note_change(self.cursor.row..self.cursor.row + 1);
        }
        self.changed_rows.take()
    }

    fn note_change(&mut self, rows: Range<usize>) {
        let earlier = self.changed_rows.take().unwrap_or(rows.clone());
        self.changed_rows = Some(rows.start.min(earlier.start)..rows.end.max(earlier.end));
    }
}

/// Reading out, for the line or the printer ("Transmit Operation").
impl Memory {
    /// Begins at the marked code.
    pub(super) fn start_reading(&mut self) -> Result<(), MemoryError> {
        self.need_cursor()?;
        self.next_fetch = Some(self.cells_before(self.cursor));
        Ok(())
    }

    pub(super) fn stop_reading(&mut self) {
        self.next_fetch = None;
    }

    pub(super) fn is_being_read(&self) -> bool {
        self.next_fetch.is_some()
    }

    /// The next code as the memory now stands. The last is the ETX (Table 5, note 2).
    pub(super) fn fetch(&mut self) -> Option<u8> {
        let index = self.next_fetch?;
        let below = self.lines().skip(1).flat_map(|line| NEW_LINE.iter().chain(line));
        let code = self.lines[0].iter().chain(below).nth(index).copied();
        self.next_fetch = code.map(|_| index + 1);
        Some(code.map_or(ETX, for_output))
    }

    /// Keeps the next fetch with its code. If that is removed, reading goes on with whatever takes
    /// its place (inferred).
    fn follow_edit(&mut self, at: Position, removed: usize, added: usize) {
        let Some(next) = self.next_fetch else { return };
        let start = self.cells_before(at);
        if next > start {
            self.next_fetch = Some(next.saturating_sub(removed).max(start) + added);
        }
    }

    fn cells_before(&self, position: Position) -> usize {
        let above = self.lines().take(position.row).map(|line| line.len() + NEW_LINE.len());
        above.sum::<usize>() + position.offset
    }
}
