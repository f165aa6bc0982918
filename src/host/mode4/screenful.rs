//! Pages, forms and exact screens, laid out in a display's cells.
//!
//! SEND puts its mark on the cell under the cursor, so each keeps home for the host if it can.

use std::ops::Range;

use crate::host::application::{DisplayLimits, Page};
use crate::host::form::{Form, Part, Place, Screen, ScreenField};
use crate::protocol::mode4::{COLUMNS, Code};
use crate::terminal::{Announcement, Secret};

/// A page keeps these for the operator's reply; a form, for home and its footer.
const RESERVED_ROWS: usize = 2;

const FORM_FOOTER: &str = "TAB goes to the next field. The CTRL key cancels.";

/// What a display with so many rows can take, if it has all 96 characters and no printer.
pub(super) fn limits(rows: usize) -> DisplayLimits {
    DisplayLimits {
        rows: rows - RESERVED_ROWS,
        columns: COLUMNS,
        has_forms: true,
        has_exact_screens: rows == Screen::ROWS,
        function_keys: 8,
        ..DisplayLimits::PLAIN
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Layout {
    /// Text, and a start index in this cell for the operator to type after.
    Page {
        index: usize,
    },
    /// A free row, the form's own rows, and a footer.
    Flowing {
        footer: usize,
    },
    Exact,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Screenful {
    pub(super) layout: Layout,
    pub(super) cells: Vec<Code>,
    pub(super) fields: Vec<ScreenField>,
    /// In protect mode the cursor goes on from here to a free cell.
    pub(super) cursor: usize,
    pub(super) announcement: Announcement,
}

impl Screenful {
    pub(super) fn page(page: &Page, height: usize) -> Self {
        let mut rows = page.all_rows();
        rows.truncate(height - RESERVED_ROWS);
        let mut cells = vec![Code::BLANK; height * COLUMNS];
        for (row, text) in rows.iter().enumerate() {
            fill(&mut cells[row_cells(row)], Code::from_text(text));
        }
        let index = rows.len() * COLUMNS;
        cells[index] = Code::START_INDEX;
        let layout = Layout::Page { index };
        let announcement = page.announcement(0);
        Self { layout, cells, fields: Vec::new(), cursor: index + 1, announcement }
    }

    /// All is protected but the fields and the top row, which also takes what overruns the last.
    pub(super) fn form(form: &Form, height: usize) -> Self {
        let footer = 1 + form.rows.len().min(height - RESERVED_ROWS);
        let mut cells = vec![Code::BLANK; height * COLUMNS];
        // A patch needs the last column blank.
        cells[COLUMNS - 2] = Code::START_MARK;
        for (row, parts) in (1..footer).zip(&form.rows) {
            fill(&mut cells[row_cells(row)], parts.iter().flat_map(part_cells));
        }
        fill(&mut cells[row_cells(footer)], Code::from_text(FORM_FOOTER));

        let cell_at =
            |place: Place| (place.row + 1).min(footer) * COLUMNS + place.column.min(COLUMNS - 1);
        let fields = Vec::from_iter(form.fields().map(|field| {
            let is_shown = field.place.row + 1 < footer && field.columns().end < COLUMNS;
            let width = if is_shown { field.width } else { 0 };
            ScreenField { start: cell_at(field.place), width, is_secret: field.is_secret }
        }));
        let cursor =
            form.cursor.or(form.fields().next().map(|field| field.place)).map_or(0, cell_at);
        let announcement = form.announcement(1);
        Self { layout: Layout::Flowing { footer }, cells, fields, cursor, announcement }
    }

    pub(super) fn exact(screen: &Screen) -> Self {
        let code = |&byte| Code::from_character(char::from(byte)).unwrap_or(Code::BLANK);
        let mut screenful = Self {
            layout: Layout::Exact,
            cells: screen.cells.iter().map(code).collect(),
            fields: screen.fields.clone(),
            cursor: Screen::cell_at(screen.cursor),
            announcement: Announcement {
                new_rows: 0..Screen::ROWS,
                secret: secret_places(&screen.fields),
                ..Announcement::default()
            },
        };
        let mut start = 0;
        for run in screenful.field_cells().chunk_by(bool::eq) {
            if !run[0] {
                protect(&mut screenful.cells, start..start + run.len());
            }
            start += run.len();
        }
        screenful
    }

    /// Whether each cell is in a field.
    pub(super) fn field_cells(&self) -> Vec<bool> {
        let mut is_in_field = vec![false; self.cells.len()];
        for cell in self.fields.iter().flat_map(ScreenField::cells) {
            is_in_field[cell] = true;
        }
        is_in_field
    }

    /// Where the cursor rests when it has been written.
    pub(super) fn first_cursor(&self) -> usize {
        let is_free = free_cells(&self.cells);
        (self.cursor..is_free.len()).find(|&cell| is_free[cell]).unwrap_or_default()
    }

    /// A cell as the application knows it, if it is one of its own.
    pub(super) fn place_of(&self, cell: usize) -> Option<Place> {
        // The application's place may be protected, and then the cursor never was there.
        let cell = if cell == self.first_cursor() { self.cursor } else { cell };
        let place = Screen::place_of(cell);
        match self.layout {
            Layout::Exact => Some(place),
            Layout::Flowing { footer } if (1..footer).contains(&place.row) => {
                Some(Place { row: place.row - 1, ..place })
            }
            _ => None,
        }
    }

    /// The row that the host may borrow for a word with the operator, for choice an empty one.
    pub(super) fn notice_row(&self) -> Option<usize> {
        match self.layout {
            Layout::Page { index } => (index > 0).then_some(0),
            Layout::Flowing { footer } => Some(footer),
            Layout::Exact => {
                let is_free = free_cells(&self.cells);
                let is_spare = |&row: &usize| {
                    row_cells(row).all(|cell| !is_free[cell] && !is_mark(self.cells[cell]))
                };
                let spare = (0..Screen::ROWS).filter(is_spare);
                spare.max_by_key(|&row| is_blank(&self.cells[row_cells(row)]))
            }
        }
    }
}

fn part_cells(part: &Part) -> Vec<Code> {
    match part {
        Part::Label(text) => Code::from_text(text).collect(),
        Part::Field { width, value, .. } => {
            let mut field = vec![Code::BLANK; *width];
            fill(&mut field, Code::from_text(value));
            [&[Code::END_MARK], &field[..], &[Code::START_MARK]].concat()
        }
    }
}

/// Puts marks round a run of an exact screen's cells that lies between fields.
fn protect(cells: &mut [Code], run: Range<usize>) {
    let is_last = run.end == cells.len();
    let run_starts_at_home = run.start == 0;
    let run = &mut cells[run];
    // Home stays free, with any text up to the first wide gap.
    let is_in_gap = |&cell: &usize| {
        is_blank(&run[cell - 1..=cell]) || run.get(cell..cell + 2).is_some_and(is_blank)
    };
    let start = if run_starts_at_home { (1..run.len()).find(is_in_gap) } else { Some(0) };
    if let Some(start) = start {
        run[start] = Code::START_MARK;
    }
    // Fields that share a mark get only this one. It is a tab stop, but protects nothing.
    if !is_last {
        run[run.len() - 1] = Code::END_MARK;
    }
}

fn secret_places(fields: &[ScreenField]) -> Secret {
    let mut secret = Secret::default();
    for field in fields.iter().filter(|field| field.is_secret) {
        let places = Vec::from_iter(field.cells().map(Screen::place_of));
        for row in places.chunk_by(|left, right| left.row == right.row) {
            secret.fields.push((row[0].row, row[0].column..row[0].column + row.len()));
        }
    }
    secret
}

/// Whether protect mode leaves each cell to the operator.
pub(super) fn free_cells(cells: &[Code]) -> Vec<bool> {
    let mut is_inverse = false;
    let is_free = |&code: &Code| {
        let is_free = !is_inverse && code != Code::START_MARK;
        is_inverse = !is_free && code != Code::END_MARK;
        is_free
    };
    cells.iter().map(is_free).collect()
}

/// Fills cells with as many codes as they hold, and then with blanks.
pub(super) fn fill(cells: &mut [Code], codes: impl IntoIterator<Item = Code>) {
    let mut codes = codes.into_iter();
    cells.fill_with(|| codes.next().unwrap_or(Code::BLANK));
}

pub(super) fn row_cells(row: usize) -> Range<usize> {
    row * COLUMNS..(row + 1) * COLUMNS
}

/// The first cell of the row below a cell's.
pub(super) fn next_row(cell: usize) -> usize {
    row_cells(cell / COLUMNS).end
}

pub(super) fn is_blank(cells: &[Code]) -> bool {
    cells.iter().all(|&code| code == Code::BLANK)
}

pub(super) fn is_mark(code: Code) -> bool {
    matches!(code, Code::START_MARK | Code::END_MARK)
}

/// Whether it is a character that can be seen.
pub(super) fn is_text(code: Code) -> bool {
    code != Code::BLANK && code.character().is_some()
}

/// A screenful as it stood when the host last wrote to the display.
#[derive(Clone, Debug)]
pub(super) struct Shown {
    pub(super) screenful: Screenful,
    /// Its cells, with any notice and what the operator is known to have typed.
    pub(super) cells: Vec<Code>,
    /// What has been kept out of the log since the screen was last cleared.
    pub(super) secret: Secret,
    /// Whether the operator has been asked to put it right.
    pub(super) has_asked: bool,
}

impl Shown {
    pub(super) fn new(screenful: Screenful) -> Self {
        let cells = screenful.cells.clone();
        let secret = screenful.announcement.secret.clone();
        Self { screenful, cells, secret, has_asked: false }
    }

    /// What follows this one, on a screen that is not cleared for it.
    pub(super) fn followed_by(&self, screenful: &Screenful, cells: Vec<Code>) -> Self {
        let mut next = Self { cells, has_asked: self.has_asked, ..Self::new(screenful.clone()) };
        next.secret.include(&self.secret);
        next
    }
}
