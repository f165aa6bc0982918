//! The picture that a terminal draws from its memory. Rows and columns count from 0.

use std::ops::Range;

/// Every row of any picture.
pub(crate) const ALL_ROWS: Range<usize> = 0..usize::MAX;

/// A copy of all that a picture is drawn from, for a terminal that does not count its rows.
#[derive(Debug)]
pub(crate) struct PictureSource<T>(Option<T>);

impl<T: PartialEq> PictureSource<T> {
    pub(crate) const UNKNOWN: Self = Self(None);

    /// Keeps a new copy, and names every row if it differs from the last.
    pub(crate) fn changed_rows(&mut self, source: T) -> Option<Range<usize>> {
        (self.0.replace(source) != self.0).then_some(ALL_ROWS)
    }
}

/// One display of a cluster, counted from 0 in the order that the operator sees them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Station(pub(crate) usize);

/// How a cell is shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Style {
    #[default]
    Plain,
    Inverse,
    Blink,
    Underline,
}

/// One position of the picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cell {
    pub(crate) glyph: char,
    pub(crate) style: Style,
}

impl Cell {
    pub(crate) const BLANK: Self = Self { glyph: ' ', style: Style::Plain };
}

/// The console cursor that comes nearest to the real one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum CursorShape {
    #[default]
    BlinkingBlock,
    SteadyBlock,
    BlinkingUnderline,
    BlinkingBar,
}

/// Where the cursor is. Beyond the edge of the picture it is hidden, but still there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cursor {
    pub(crate) row: usize,
    pub(crate) column: usize,
    pub(crate) shape: CursorShape,
}

/// A grid of glyphs, none of which is a control character.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Screen {
    columns: usize,
    cells: Vec<Cell>,
    /// For each row, the column from which it is all blank. Most of a screen usually is, and need
    /// be neither cleared nor compared.
    written: Vec<usize>,
    pub(crate) cursor: Option<Cursor>,
}

impl Screen {
    /// Makes the screen blank and of this size, with no cursor.
    pub(crate) fn reset(&mut self, rows: usize, columns: usize) {
        self.clear_rows(ALL_ROWS);
        self.columns = columns;
        self.cells.resize(rows * columns, Cell::BLANK);
        self.written.clear();
        self.written.resize(rows, 0);
        self.cursor = None;
    }

    pub(crate) fn clear_rows(&mut self, rows: Range<usize>) {
        for row in self.clip(rows) {
            let written = std::mem::take(&mut self.written[row]);
            self.cells[row * self.columns..][..written].fill(Cell::BLANK);
        }
    }

    /// Becomes the same as a screen that differs from it only in these rows, its cursor or its size.
    pub(crate) fn catch_up(&mut self, other: &Self, rows: Range<usize>) {
        if !self.is_sized_as(other) {
            return self.clone_from(other);
        }
        for row in self.clip(rows) {
            let start = row * self.columns;
            let cells = start..start + self.written[row].max(other.written[row]);
            self.cells[cells.clone()].copy_from_slice(&other.cells[cells]);
            self.written[row] = other.written[row];
        }
        self.cursor = other.cursor;
    }

    /// Whether two screens differ in these rows, their cursors or their sizes.
    pub(crate) fn differs(&self, other: &Self, rows: Range<usize>) -> bool {
        self.cursor != other.cursor
            || !self.is_sized_as(other)
            || self.clip(rows).any(|row| self.written_cells(row) != other.written_cells(row))
    }

    pub(crate) fn is_sized_as(&self, other: &Self) -> bool {
        (self.rows(), self.columns) == (other.rows(), other.columns)
    }

    /// Those of these rows that are on the screen.
    pub(crate) fn clip(&self, rows: Range<usize>) -> Range<usize> {
        rows.start..rows.end.min(self.rows())
    }

    /// Draws one glyph. A place off the screen is ignored, and a control character is blank.
    pub(crate) fn put(&mut self, row: usize, column: usize, glyph: char, style: Style) {
        let glyph = if glyph.is_control() { ' ' } else { glyph };
        if column < self.columns
            && let Some(cell) = self.cells.get_mut(row * self.columns + column)
        {
            *cell = Cell { glyph, style };
            if *cell != Cell::BLANK {
                self.written[row] = self.written[row].max(column + 1);
            }
        }
    }

    pub(crate) fn columns(&self) -> usize {
        self.columns
    }

    pub(crate) fn rows(&self) -> usize {
        self.written.len()
    }

    /// The cells of a row; none, for a row that is off the screen.
    pub(crate) fn row(&self, row: usize) -> &[Cell] {
        self.cells.chunks(self.columns.max(1)).nth(row).unwrap_or_default()
    }

    /// How many rows there are, down to the last that holds anything or has the cursor.
    pub(crate) fn rows_in_use(&self) -> usize {
        let is_used = |&row: &usize| self.written_cells(row).iter().any(|&it| it != Cell::BLANK);
        let last = (0..self.rows()).rfind(is_used).max(self.cursor.map(|it| it.row));
        last.map_or(0, |row| self.rows().min(row + 1))
    }

    /// The column from which a row is all blank.
    pub(crate) fn written(&self, row: usize) -> usize {
        self.written.get(row).copied().unwrap_or(0)
    }

    fn written_cells(&self, row: usize) -> &[Cell] {
        &self.row(row)[..self.written(row)]
    }

    /// The glyphs of a row, less trailing blanks.
    pub(crate) fn row_text(&self, row: usize) -> String {
        let mut text: String = self.written_cells(row).iter().map(|cell| cell.glyph).collect();
        text.truncate(text.trim_end_matches(' ').len());
        text
    }

    /// Every row's text, each ending in a new line.
    pub(crate) fn text(&self) -> String {
        (0..self.rows()).map(|row| self.row_text(row) + "\n").collect()
    }
}
