//! The display's memory and cursor (Cathode Ray Tube Display), and how they are edited with
//! program control off (Key/Switch Function Chart).

use std::ops::Range;

use super::alert::Alert;
use super::keys::{Key, code_entered_by, mark};
use crate::terminal::ascii::{RS, SP, is_graphic};
use crate::terminal::{
    BLOCK_SIZE, Cursor, CursorShape, FILE_MARK, Fit, Io, Keystroke, PageWrite, Screen, Station,
    Style,
};

pub(crate) const COLUMNS: usize = 64;

/// The rows of data, which lie below the status line.
pub(crate) const ROWS: usize = 8;

const BLOCKS_IN_VIEW: usize = ROWS * COLUMNS / BLOCK_SIZE;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Display {
    memory: Vec<u8>,
    cursor: usize,
    /// The block of memory that is shown first.
    top: usize,
    /// The block of memory that serves as a batch's next buffer.
    next_buffer: usize,
}

impl Display {
    pub(super) fn new(extra_blocks: usize) -> Self {
        let memory = vec![SP; (BLOCKS_IN_VIEW + extra_blocks) * BLOCK_SIZE];
        Self { memory, cursor: 0, top: 0, next_buffer: 0 }
    }

    /// How many tape blocks the memory holds.
    pub(super) fn blocks(&self) -> usize {
        self.memory.len() / BLOCK_SIZE
    }

    fn last(&self) -> usize {
        self.memory.len() - 1
    }

    pub(super) fn cursor(&self) -> usize {
        self.cursor
    }

    pub(super) fn is_at_separator(&self) -> bool {
        self.memory.get(self.cursor) == Some(&RS)
    }

    /// Moves the cursor, and the view after it by whole blocks (Cathode Ray Tube Display).
    pub(super) fn move_to(&mut self, position: usize) {
        self.cursor = position.min(self.last());
        let block = self.cursor / BLOCK_SIZE;
        self.top = self.top.clamp(block.saturating_sub(BLOCKS_IN_VIEW - 1), block);
    }

    pub(super) fn span(&self, span: Range<usize>) -> &[u8] {
        self.memory.get(span).unwrap_or_default()
    }

    pub(super) fn span_mut(&mut self, span: Range<usize>) -> &mut [u8] {
        self.memory.get_mut(span).unwrap_or_default()
    }

    /// What precedes the first RS; with none, 511 positions (Cathode Ray Tube Display).
    pub(super) fn text(&self) -> &[u8] {
        self.span(0..self.memory.iter().position(|&code| code == RS).unwrap_or(ROWS * COLUMNS - 1))
    }

    pub(super) fn record(&self) -> Vec<u8> {
        [self.text(), &[RS]].concat()
    }

    /// Tells of the text that the operator has just released.
    pub(super) fn show_entry(&self, io: &mut Io) {
        let text = |row: &[u8]| String::from_iter(row.iter().copied().map(glyph));
        io.show_entry(Station(0), Vec::from_iter(self.text().chunks(COLUMNS).map(text)).join("\n"));
    }

    /// [`Self::show`], for a page that the transcript should keep.
    pub(super) fn show_page(&mut self, io: &mut Io, text: &[u8]) {
        self.show(text);
        io.show_page(Station(0), PageWrite::Whole);
    }

    pub(super) fn is_blank(&self) -> bool {
        self.holds_only(&[])
    }

    /// Whether the memory is as [`Self::show`] would leave it.
    pub(super) fn holds_only(&self, text: &[u8]) -> bool {
        self.memory.strip_prefix(text).is_some_and(|rest| rest.iter().all(|&code| code == SP))
    }

    pub(super) fn clear(&mut self) {
        self.show(&[]);
    }

    /// Puts `text` on a cleared screen, with the cursor at home.
    pub(super) fn show(&mut self, text: &[u8]) {
        overwrite(&mut self.memory, text);
        self.next_buffer = 0;
        self.move_to(0);
    }

    /// Shows a batch's data blocks in the two halves of the screen by turns (Batch Mode).
    pub(super) fn show_in_buffer(&mut self, block: &[u8]) {
        if block != FILE_MARK {
            let start = self.next_buffer * BLOCK_SIZE;
            overwrite(self.span_mut(start..start + BLOCK_SIZE), block);
            self.next_buffer = (self.next_buffer + 1) % BLOCKS_IN_VIEW;
            self.move_to(0);
        }
    }

    /// The cursor never wraps, and the last position is kept for RS (inferred).
    pub(super) fn enter(&mut self, code: u8) -> Result<(), Alert> {
        if self.cursor == self.last() && code != RS {
            return Err(Alert::Overflow);
        }
        self.span_mut(self.cursor..self.cursor + 1).fill(code);
        self.move_to(self.cursor + 1);
        Ok(())
    }

    /// The last position refuses all but RS, which it would take again and again.
    pub(super) fn fit(&self, keystroke: Keystroke) -> Fit {
        let is_closing = self.cursor == self.last() && code_entered_by(keystroke) == Some(RS);
        if is_closing { Fit::Last } else { Fit::Fits }
    }

    pub(super) fn edit(&mut self, key: Key) -> Result<(), Alert> {
        let next_row = (self.cursor / COLUMNS + 1) * COLUMNS;
        match key {
            Key::Backspace | Key::Left => self.move_to(self.cursor.saturating_sub(1)),
            Key::Right => self.move_to(self.cursor + 1),
            Key::BackField => self.move_to(self.cursor.saturating_sub(1) / COLUMNS * COLUMNS),
            Key::AdvanceField if next_row <= self.last() => self.move_to(next_row),
            Key::ClearField => self.span_mut(self.cursor..next_row).fill(SP),
            Key::ClearScreen => self.clear(),
            _ => key.code().map_or(Ok(()), |code| self.enter(code))?,
        }
        Ok(())
    }

    /// Draws the data rows and the cursor.
    pub(super) fn draw(&self, screen: &mut Screen) {
        let first = self.top * BLOCK_SIZE;
        let place = |offset: usize| (1 + offset / COLUMNS, offset % COLUMNS);
        for (offset, &code) in self.span(first..first + ROWS * COLUMNS).iter().enumerate() {
            let (row, column) = place(offset);
            screen.put(row, column, glyph(code), Style::Plain);
        }
        let (row, column) = place(self.cursor - first);
        screen.cursor = Some(Cursor { row, column, shape: CursorShape::BlinkingUnderline });
    }
}

/// Fills `place` with as much of `text` as fits, and then blanks.
pub(super) fn overwrite(place: &mut [u8], text: &[u8]) {
    place.fill(SP);
    place.iter_mut().zip(text).for_each(|(position, &code)| *position = code);
}

fn glyph(code: u8) -> char {
    match code {
        RS => '■',
        mark::NEW_LINE => '¬',
        mark::ADVANCE => '|',
        _ => capital(code),
    }
}

/// What the screen and the printer show for a code: capitals only (inferred).
/// An image may hold bytes that ASCII lacks.
pub(super) fn capital(code: u8) -> char {
    if is_graphic(code) { char::from(code.to_ascii_uppercase()) } else { ' ' }
}
