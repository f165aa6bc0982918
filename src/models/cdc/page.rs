//! A display's memory: its cells, its fields and the cursor (3.2). Cells count from 0, row by row.

use std::iter::repeat;
use std::ops::Range;

use super::configuration::Options;
use super::unit::DisplayOptions;
use crate::protocol::mode4::{COLUMNS, Code};
use crate::terminal::{Cursor, CursorShape, Screen, Style};

pub(super) const HOME: usize = 0;

/// Whether inverse fields can be changed (3.2.4).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Protection {
    Access,
    /// Access that the host has taken, and that always ends in protect mode (inferred).
    HostAccess,
    Protect,
}

/// The cursor rests on a protected cell only when there is no other, and is then at home
/// (inferred).
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Page {
    cells: Vec<Code>,
    cursor: usize,
    protection: Protection,
    /// The runs of protected cells, rising; none outside protect mode. Nothing that is
    /// allowed in protect mode can start or end a field, so they are found on entering it.
    protected: Vec<Range<usize>>,
    /// It limits what is keyed (3.3.1) and shown (3.5.2.2), but not what the host stores.
    capitals_only: bool,
    scrolls: bool,
}

impl Page {
    pub(super) fn new(options: &Options, own: DisplayOptions) -> Self {
        Self {
            cells: vec![Code::BLANK; options.rows * COLUMNS],
            cursor: HOME,
            protection: Protection::Access,
            protected: Vec::new(),
            capitals_only: own.capitals_only,
            scrolls: own.scroll && options.can_scroll(),
        }
    }

    pub(super) fn without_scrolling(&self) -> Self {
        Self { scrolls: false, ..self.clone() }
    }

    /// A code as this display's character set has it.
    pub(super) fn in_character_set(&self, code: Code) -> Code {
        if self.capitals_only { code.capital() } else { code }
    }

    /// Replaces a row with a text of the unit's own, whatever is protected.
    pub(super) fn show(&mut self, row: usize, text: &str) {
        let codes = Code::from_text(text).chain(repeat(Code::BLANK)).take(COLUMNS);
        for (cell, code) in self.cells.iter_mut().skip(row * COLUMNS).zip(codes) {
            *cell = code;
        }
        self.set_protection(self.protection);
    }

    pub(super) fn cells(&self) -> &[Code] {
        &self.cells
    }

    pub(super) fn size(&self) -> usize {
        self.cells.len()
    }

    pub(super) fn cursor(&self) -> usize {
        self.cursor
    }

    pub(super) fn is_protecting(&self) -> bool {
        self.protection == Protection::Protect
    }

    pub(super) fn set_protection(&mut self, protection: Protection) {
        self.protection = protection;
        self.protected = if self.is_protecting() { self.fields() } else { Vec::new() };
        self.move_to(self.cursor);
    }

    pub(super) fn end_host_access(&mut self) {
        if self.protection == Protection::HostAccess {
            self.set_protection(Protection::Protect);
        }
    }

    /// The runs of inverse cells: each start mark through the next end mark, or the page's end
    /// (3.3.1.3.2).
    fn fields(&self) -> Vec<Range<usize>> {
        let mut fields: Vec<Range<usize>> = Vec::new();
        let mut searched = 0;
        while let Some(start) = self.find_from(searched, Code::START_MARK) {
            searched = self.find_from(start, Code::END_MARK).map_or(self.size(), |mark| mark + 1);
            match fields.last_mut() {
                Some(last) if last.end == start => last.end = searched,
                _ => fields.push(start..searched),
            }
        }
        fields
    }

    /// The first cell that holds `code`, at or after `from`.
    pub(super) fn find_from(&self, from: usize, code: Code) -> Option<usize> {
        Some(from + self.cells.get(from..)?.iter().position(|&held| held == code)?)
    }

    /// The last cell that holds `code`, before `limit`.
    pub(super) fn find_before(&self, limit: usize, code: Code) -> Option<usize> {
        self.cells.get(..limit)?.iter().rposition(|&held| held == code)
    }

    /// The protected run that holds this cell, or else the next one.
    fn protected_from(&self, cell: usize) -> Option<&Range<usize>> {
        self.protected.get(self.protected.partition_point(|run| run.end <= cell))
    }

    pub(super) fn is_protected(&self, cell: usize) -> bool {
        self.protected_from(cell).is_some_and(|run| run.start <= cell)
    }

    /// This cell or the next that is not protected, if the page has one before its end.
    pub(super) fn free_from(&self, cell: usize) -> Option<usize> {
        let run = self.protected_from(cell).filter(|run| run.start <= cell);
        Some(run.map_or(cell, |run| run.end)).filter(|&free| free < self.size())
    }

    /// Moves to this cell or the next free one, going round the end of the page.
    pub(super) fn move_to(&mut self, cell: usize) {
        self.cursor = self.free_from(cell).or_else(|| self.free_from(HOME)).unwrap_or(HOME);
    }

    /// Moves on by `stride` cells, round the page, as often as it takes to reach a free one
    /// (3.3.1.2.9 to 3.3.1.2.12).
    pub(super) fn stride(&mut self, stride: usize) {
        let mut cells = (1..=self.size()).map(|steps| (self.cursor + steps * stride) % self.size());
        self.cursor = cells.find(|&cell| !self.is_protected(cell)).unwrap_or(HOME);
    }

    /// Puts a code under the cursor, which stays.
    pub(super) fn put(&mut self, code: Code) {
        let code = match code {
            // Inferred: a stored mark would start a field behind the protection.
            Code::START_MARK if self.is_protecting() => Code::BLANK,
            _ => code,
        };
        if !self.is_protected(self.cursor) {
            self.cells[self.cursor] = code;
        }
    }

    /// Whether storing a code would move the page up, and lose its first row (3.5.2.4).
    pub(super) fn is_about_to_scroll(&self) -> bool {
        self.cursor + 1 == self.size() && self.scrolls && !self.is_protecting()
    }

    /// Puts a code under the cursor, and moves on.
    pub(super) fn store(&mut self, code: Code) {
        self.put(code);
        if self.is_about_to_scroll() {
            close_up(&mut self.cells, COLUMNS);
            self.cursor = self.size() - COLUMNS;
        } else {
            self.move_to(self.cursor + 1);
        }
    }

    /// The cells from the cursor to the end of its row, or to a protected field (3.3.1.2.7).
    pub(super) fn rest_of_row(&mut self) -> &mut [Code] {
        let row_end = row_start(self.cursor) + COLUMNS;
        let end = self.protected_from(self.cursor).map_or(row_end, |run| run.start.min(row_end));
        self.cells.get_mut(self.cursor..end).unwrap_or_default()
    }

    /// Goes to the start of the row, and gives all the cells from there on. Not for protect mode.
    pub(super) fn rows_from_cursor(&mut self) -> &mut [Code] {
        self.cursor = row_start(self.cursor);
        &mut self.cells[self.cursor..]
    }

    /// Erases what is not protected, from a cell to the end of the page.
    pub(super) fn erase_from(&mut self, mut from: usize) {
        let page_end = self.size()..self.size();
        for run in self.protected.iter().chain([&page_end]) {
            self.cells.get_mut(from..run.start).unwrap_or_default().fill(Code::BLANK);
            from = from.max(run.end);
        }
    }

    /// Erases everything, protected or not (3.3.1.2.2).
    pub(super) fn clear(&mut self) {
        self.protected.clear();
        self.erase_from(HOME);
        self.cursor = HOME;
    }

    pub(super) fn draw(&self, screen: &mut Screen) {
        screen.reset(self.size() / COLUMNS, COLUMNS);
        let mut put = |cell: usize, style| {
            let glyph = glyph(self.in_character_set(self.cells[cell]));
            screen.put(cell / COLUMNS, cell % COLUMNS, glyph, style);
        };
        (HOME..self.size()).for_each(|cell| put(cell, Style::Plain));
        self.fields().into_iter().flatten().for_each(|cell| put(cell, Style::Inverse));
        let row = self.cursor / COLUMNS;
        let column = self.cursor % COLUMNS;
        screen.cursor = Some(Cursor { row, column, shape: CursorShape::BlinkingUnderline });
    }
}

pub(super) fn row_start(cell: usize) -> usize {
    cell - cell % COLUMNS
}

/// Drops the first `count` cells, and fills the end with blanks.
pub(super) fn close_up(cells: &mut [Code], count: usize) {
    if let Some(kept) = cells.len().checked_sub(count) {
        cells.copy_within(count.., 0);
        cells[kept..].fill(Code::BLANK);
    }
}

/// Opens `count` blank cells at the start, and loses as many at the end.
pub(super) fn open_up(cells: &mut [Code], count: usize) {
    if let Some(kept) = cells.len().checked_sub(count) {
        cells.copy_within(..kept, count);
        cells[..count].fill(Code::BLANK);
    }
}

/// The shapes are inferred, but for that of the start index.
fn glyph(code: Code) -> char {
    match code {
        Code::SEND => 'Δ',
        Code::START_INDEX => '≡',
        Code::NEW_LINE => '¬',
        Code::START_MARK => '►',
        Code::END_MARK => '◄',
        Code::ERROR => '■',
        _ => code.character().unwrap_or(' '),
    }
}
