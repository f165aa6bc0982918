//! The picture that a terminal draws from its memory. Rows and columns count from 0.

use std::ops::Range;

/// Every row of any picture.
pub(crate) const ALL_ROWS: Range<usize> = 0..usize::MAX;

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
        for (row, &written) in self.cells.chunks_mut(self.columns.max(1)).zip(&self.written) {
            row[..written].fill(Cell::BLANK);
        }
        self.columns = columns;
        self.cells.resize(rows * columns, Cell::BLANK);
        self.written.clear();
        self.written.resize(rows, 0);
        self.cursor = None;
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
        self.cells.len().checked_div(self.columns).unwrap_or(0)
    }

    /// The cells of a row; none, for a row that is off the screen.
    pub(crate) fn row(&self, row: usize) -> &[Cell] {
        self.cells.chunks(self.columns.max(1)).nth(row).unwrap_or_default()
    }

    /// How many rows there are, down to the last that holds anything or has the cursor.
    pub(crate) fn rows_in_use(&self) -> usize {
        let last = self.cells.iter().rposition(|&cell| cell != Cell::BLANK);
        let last = last.map(|index| index / self.columns).max(self.cursor.map(|it| it.row));
        last.map_or(0, |row| self.rows().min(row + 1))
    }

    /// The column from which a row is all blank.
    pub(crate) fn written(&self, row: usize) -> usize {
        self.written.get(row).copied().unwrap_or(0)
    }

    /// The glyphs of a row, less trailing blanks.
    pub(crate) fn row_text(&self, row: usize) -> String {
        let mut text: String =
            self.row(row)[..self.written(row)].iter().map(|cell| cell.glyph).collect();
        text.truncate(text.trim_end_matches(' ').len());
        text
    }

    /// Every row's text, each ending in a new line.
    pub(crate) fn text(&self) -> String {
        (0..self.rows()).map(|row| self.row_text(row) + "\n").collect()
    }
}
