//! `teletype=full`: a plain glass teletype, which obeys none of the codes that command an SDS.
//! The real unit had nothing of the kind.

use super::codes::{CursorMotion, Edit, GARBLED, for_output};
use super::memory::{Memory, MemoryError, NEW_LINE};
use super::picture::{COLUMNS, ROWS, cursor_column};
use super::teletype;
use crate::terminal::ascii::{BEL, BS, CR, FF, HT, LF, is_graphic};
use crate::terminal::{EscapeFilter, Io, Movement};

/// Enough for a screen of full rows, which the real memory could not hold.
pub(super) const CELLS: usize = (ROWS + 1) * (COLUMNS + NEW_LINE.len());

/// How many graphics could be added to the cursor's row with no more thought.
pub(super) fn room(memory: &Memory) -> usize {
    COLUMNS.saturating_sub(memory.around_cursor().0.len())
}

#[derive(Debug, Default)]
pub(super) struct FullTeletype {
    escapes: EscapeFilter,
    /// How many rows above the cursor's belong to the same line of the host's.
    pub(super) wrapped_rows: usize,
}

impl FullTeletype {
    /// The code, if it is one to act on and no part of an escape sequence.
    pub(super) fn filter(&mut self, code: u8) -> Option<u8> {
        if code == GARBLED {
            return Some(code);
        }
        let mut passed = None;
        self.escapes.pass(code, |character| passed = u8::try_from(character).ok());
        passed.filter(|&code| is_graphic(code) || matches!(code, BEL | BS | HT | LF | FF | CR))
    }

    pub(super) fn is_in_escape(&self) -> bool {
        !self.escapes.is_idle()
    }

    pub(super) fn obey(
        &mut self,
        io: &mut Io,
        memory: &mut Memory,
        code: u8,
    ) -> Result<(), MemoryError> {
        match code {
            BEL => {
                io.alarm();
                Ok(())
            }
            BS => self.backspace(io, memory),
            HT => teletype::tab(io, memory, COLUMNS),
            CR => {
                io.show_movement(Movement::Return);
                memory.apply(Edit::Move(CursorMotion::Return))
            }
            LF | FF => self.new_line(io, memory),
            _ => self.print(io, memory, code),
        }
    }

    /// A row wraps only when there is more for it, so a line that just fits leaves no empty row.
    fn print(&mut self, io: &mut Io, memory: &mut Memory, code: u8) -> Result<(), MemoryError> {
        if cursor_column(memory) >= COLUMNS {
            self.wrapped_rows += 1;
            match memory.is_on_last_line() {
                true => teletype::enter(memory, LF)?,
                false => memory.apply(Edit::Move(CursorMotion::Down))?,
            }
        }
        io.show(&[for_output(code)]);
        teletype::enter(memory, code)
    }

    /// It goes back over a wrap, so that a long command can be rubbed out.
    fn backspace(&mut self, io: &mut Io, memory: &mut Memory) -> Result<(), MemoryError> {
        if self.wrapped_rows > 0 && memory.cursor().is_some_and(|at| at.offset == 0 && at.row > 0) {
            self.wrapped_rows -= 1;
            memory.apply(Edit::Move(CursorMotion::Left))?;
        }
        teletype::backspace(io, memory)
    }

    fn new_line(&mut self, io: &mut Io, memory: &mut Memory) -> Result<(), MemoryError> {
        self.wrapped_rows = 0;
        io.show_movement(Movement::NewLine);
        while !memory.is_on_last_line() {
            memory.apply(Edit::Move(CursorMotion::Down))?;
        }
        memory.apply(Edit::Move(CursorMotion::LineEnd))?;
        teletype::enter(memory, LF)
    }
}
