//! The `teletype` switch: received codes as a host that knows only teletypes means them.
//! The real unit had nothing of the kind.

use super::codes::{CursorMotion, Edit};
use super::memory::{Memory, MemoryError};
use super::picture::{ROWS, column_after, cursor_column};
use super::printer::next_tab_stop;
use crate::terminal::ascii::SP;

/// Enters data, rolling away old lines to make room for it and to keep the cursor in view.
pub(super) fn enter(memory: &mut Memory, code: u8) -> Result<(), MemoryError> {
    while let Err(error) = memory.enter(code) {
        if !(error == MemoryError::Full && memory.roll_above_cursor()) {
            return Err(error);
        }
    }
    while memory.cursor().is_some_and(|position| position.row >= ROWS) {
        memory.roll_above_cursor();
    }
    Ok(())
}

/// Steps back, but not out of the line.
pub(super) fn backspace(memory: &mut Memory) -> Result<(), MemoryError> {
    let at_margin = memory.around_cursor().0.is_empty();
    memory.apply(Edit::Move(if at_margin { CursorMotion::Return } else { CursorMotion::Left }))
}

/// Steps to the next tab stop, lengthening the line if it ends first.
pub(super) fn tab(memory: &mut Memory) -> Result<(), MemoryError> {
    let mut column = cursor_column(memory);
    let stop = next_tab_stop(column);
    while column < stop {
        let marked = memory.around_cursor().1.first().copied();
        match marked {
            Some(_) => memory.apply(Edit::Move(CursorMotion::Right))?,
            None => enter(memory, SP)?,
        }
        column = column_after(column, marked.unwrap_or(SP));
    }
    Ok(())
}
