//! What both positions of the `teletype` switch do to the memory.
//! The real unit had nothing of the kind.

use super::codes::{CursorMotion, Edit};
use super::memory::{Memory, MemoryError};
use super::picture::{ROWS, column_after, cursor_column};
use super::printer::next_tab_stop;
use crate::terminal::ascii::SP;
use crate::terminal::{Io, Movement};

/// Enters data, rolling away old lines to make room for it and to keep the cursor in view.
pub(super) fn enter(memory: &mut Memory, code: u8) -> Result<(), MemoryError> {
    memory.enter_rolling(code)?;
    while memory.cursor().is_some_and(|position| position.row >= ROWS) {
        memory.roll_above_cursor();
    }
    Ok(())
}

/// Steps back, but not out of the line.
pub(super) fn backspace(io: &mut Io, memory: &mut Memory) -> Result<(), MemoryError> {
    io.show_movement(Movement::Left);
    let at_margin = memory.around_cursor().0.is_empty();
    memory.apply(Edit::Move(if at_margin { CursorMotion::Return } else { CursorMotion::Left }))
}

/// Steps to the next tab stop, or to `limit`, lengthening the line if it ends first.
pub(super) fn tab(io: &mut Io, memory: &mut Memory, limit: usize) -> Result<(), MemoryError> {
    let mut column = cursor_column(memory);
    let stop = next_tab_stop(column).min(limit);
    while column < stop {
        let marked = memory.around_cursor().1.first().copied();
        match marked {
            Some(_) => memory.apply(Edit::Move(CursorMotion::Right))?,
            None => enter(memory, SP)?,
        }
        io.show_movement(Movement::Right);
        column = column_after(column, marked.unwrap_or(SP));
    }
    Ok(())
}
