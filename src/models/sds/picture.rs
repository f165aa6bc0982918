//! The picture, drawn afresh from the memory as the beam drew it ("Data Representation").

use std::ops::Range;

use super::codes::GARBLED;
use super::memory::Memory;
use crate::terminal::ascii::{BS, leading_graphics};
use crate::terminal::{ALL_ROWS, Cursor, CursorShape, Overstrike, Screen, Style};

pub(super) const ROWS: usize = 32;

/// The columns for text. One more marks a line that is too long ("Excessive Line Length").
pub(super) const COLUMNS: usize = 86;

const ERROR_SYMBOL: char = '■';

pub(super) fn draw(memory: &Memory, screen: &mut Screen) {
    screen.reset(ROWS, COLUMNS + 1);
    redraw(memory, ALL_ROWS, screen);
}

pub(super) fn redraw(memory: &Memory, rows: Range<usize>, screen: &mut Screen) {
    screen.clear_rows(rows.clone());
    for (row, line) in screen.clip(rows.clone()).zip(memory.lines_from(rows.start)) {
        if leading_graphics(line) < line.len() {
            draw_struck_line(screen, row, line);
        } else {
            draw_plain_line(screen, row, line);
        }
    }
    screen.cursor = memory.cursor().map(|position| {
        // On a BS only the left one of the cursor's two bars shows ("Backspace Operation").
        let shape = match memory.around_cursor() {
            (_, [BS, ..]) => CursorShape::BlinkingBar,
            _ => CursorShape::BlinkingBlock,
        };
        Cursor { row: position.row, column: cursor_column(memory), shape }
    });
}

/// The column that the beam has reached when it meets the cursor.
pub(super) fn cursor_column(memory: &Memory) -> usize {
    memory.around_cursor().0.iter().fold(0, |column, &code| column_after(column, code))
}

/// A BS at the margin takes a column, as an error symbol ("Backspace from Left Margin").
pub(super) fn column_after(column: usize, code: u8) -> usize {
    if code == BS && column > 0 { column - 1 } else { column + 1 }
}

/// The usual line, in which each code has a column to itself.
fn draw_plain_line(screen: &mut Screen, row: usize, line: &[u8]) {
    for (column, &code) in line.iter().take(COLUMNS).enumerate() {
        screen.put(row, column, char::from(code), Style::Plain);
    }
    if line.len() > COLUMNS {
        mark_overflow(screen, row);
    }
}

fn draw_struck_line(screen: &mut Screen, row: usize, line: &[u8]) {
    let mut cells = [DrawnCell::Struck(Overstrike::default()); COLUMNS];
    let mut column = 0;
    for &code in line {
        if code != BS || column == 0 {
            let Some(cell) = cells.get_mut(column) else {
                mark_overflow(screen, row);
                break;
            };
            cell.strike(code);
        }
        column = column_after(column, code);
    }
    for (column, cell) in cells.into_iter().enumerate() {
        let (glyph, style) = cell.read();
        screen.put(row, column, glyph, style);
    }
}

fn mark_overflow(screen: &mut Screen, row: usize) {
    screen.put(row, COLUMNS, ERROR_SYMBOL, Style::Plain);
}

/// What the beam has drawn in one place.
#[derive(Clone, Copy)]
enum DrawnCell {
    Struck(Overstrike),
    /// The solid symbol, which hides everything else ("Display Error Symbol").
    Error,
}

impl DrawnCell {
    fn strike(&mut self, code: u8) {
        match self {
            _ if code == BS || code == GARBLED => *self = Self::Error,
            Self::Struck(marks) => marks.strike(char::from(code)),
            Self::Error => {}
        }
    }

    fn read(self) -> (char, Style) {
        match self {
            Self::Error => (ERROR_SYMBOL, Style::Blink),
            Self::Struck(marks) => match marks.read() {
                (glyph, true) => (glyph, Style::Underline),
                (glyph, false) => (glyph, Style::Plain),
            },
        }
    }
}
