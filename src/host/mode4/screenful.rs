//! Pages and forms as the data of a write, and the reads that come back from them.
//!
//! A screenful unlocks the keyboard by holding a start index, never by the release code:
//! that acts even in a damaged write, and would let the operator answer a screen twice.

use std::iter::{repeat, repeat_n};

use crate::host::application::{DisplayLimits, Entry, Page};
use crate::host::form::Part;
use crate::protocol::mode4::{COLUMNS, Code, Codes};
use crate::terminal::Announcement;

/// A page keeps these for the operator's reply; a form, for its first and last marks.
const RESERVED_ROWS: usize = 2;

const FORM_FOOTER: &str = "SEND takes what is before the cursor. TAB to here to send it all: ";

/// What a display with so many rows can take, if it has all 96 characters and no printer.
pub(super) fn limits(rows: usize) -> DisplayLimits {
    DisplayLimits {
        rows: rows - RESERVED_ROWS,
        columns: COLUMNS,
        has_forms: true,
        function_keys: 8,
        ..DisplayLimits::PLAIN
    }
}

#[derive(Debug)]
pub(super) struct Screenful {
    codes: Vec<Code>,
    pub(super) layout: Layout,
    pub(super) announcement: Option<Announcement>,
}

impl Screenful {
    pub(super) fn codes(&self) -> impl Iterator<Item = Code> {
        self.codes.iter().copied()
    }

    /// Turns the page on show into this one, keeping what is typed below it and the cursor's place.
    ///
    /// The host cannot ask where the cursor is. So it opens a cell there for a second start
    /// index, comes back to that from the end of the screen, and closes the cell again.
    pub(super) fn codes_over(&self, shown: &Layout) -> Option<Vec<Code>> {
        let (Layout::Page(old), Layout::Page(new)) = (shown, &self.layout) else { return None };
        let mut codes = vec![Code::ACCESS, Code::INSERT, Code::START_INDEX, Code::HOME];
        codes.extend(repeat_n(Code::INSERT_LINE, new.len().saturating_sub(old.len())));
        codes.extend(repeat_n(Code::DELETE_LINE, old.len().saturating_sub(new.len())));
        for row in new {
            codes.push(Code::LINE_CLEAR);
            add_row(&mut codes, Code::from_text(row));
        }
        codes.extend([Code::HOME, Code::BACKSPACE, Code::TO_START_INDEX]);
        codes.extend([Code::DELETE, Code::END_ACCESS]);
        Some(codes)
    }
}

/// What is needed to understand a read.
#[derive(Debug)]
pub(super) enum Layout {
    Page(Vec<String>),
    /// The widths of its fields.
    Form(Vec<usize>),
}

impl Default for Layout {
    fn default() -> Self {
        Self::Page(Vec::new())
    }
}

/// Rows of text, and below them a start index for the operator to type after.
pub(super) fn page(page: &Page) -> Screenful {
    let rows = page.all_rows();
    let mut codes = vec![Code::ACCESS, Code::SELECT_CLEAR];
    rows.iter().for_each(|row| add_row(&mut codes, Code::from_text(row)));
    codes.extend([Code::END_ACCESS, Code::START_INDEX]);
    Screenful { codes, layout: Layout::Page(rows), announcement: Some(page.announcement(0)) }
}

/// One protected field from home to the footer, with a hole for each of the form's fields.
pub(super) fn form(rows: &[Vec<Part>]) -> Screenful {
    // The start index is there only to unlock the keyboard, and is erased at once.
    let mut codes = vec![Code::ACCESS, Code::START_INDEX, Code::SELECT_CLEAR];
    let mut fields = Vec::new();
    add_row(&mut codes, [Code::START_MARK]);
    for parts in rows {
        let mut cells = Vec::new();
        for part in parts {
            match part {
                Part::Label(text) => cells.extend(Code::from_text(text)),
                Part::Field { width, value, .. } => {
                    cells.push(Code::END_MARK);
                    cells.extend(Code::from_text(value).chain(repeat(Code::BLANK)).take(*width));
                    cells.push(Code::START_MARK);
                    fields.push(*width);
                }
            }
        }
        add_row(&mut codes, cells);
    }
    codes.extend(Code::from_text(FORM_FOOTER));
    codes.extend([Code::END_MARK, Code::END_ACCESS, Code::HOME]);
    Screenful { codes, layout: Layout::Form(fields), announcement: None }
}

/// Adds a row, and leaves the cursor at the start of the next without marking the screen.
fn add_row(codes: &mut Vec<Code>, cells: impl IntoIterator<Item = Code>) {
    let start = codes.len();
    codes.extend(cells.into_iter().take(COLUMNS));
    if codes.len() - start < COLUMNS {
        codes.push(Code::LINE_SKIP);
    }
}

impl Layout {
    /// What the operator meant by a read; none if it is not an answer to this screenful.
    pub(super) fn entry(&self, data: &[u8]) -> Option<Entry> {
        let is_cell = |code: &Code| code.is_for_display() && *code != Code::SEND;
        let cells: Vec<Code> = Codes::new(data).filter(is_cell).collect();
        match (self, &cells[..]) {
            (Self::Page(_), [Code::START_INDEX, typed @ ..]) => Some(Entry::Text(text(typed))),
            // From home. A line on a cleared screen is meant; the page's own text is not.
            (Self::Page(rows), _) => {
                if let Some(typed) = below(rows, &cells) {
                    return Some(Entry::Text(text(typed)));
                }
                let first_word = rows.first().and_then(|row| row.split_whitespace().next());
                let first_word = first_word.unwrap_or_default();
                let text = text(&cells).trim_end().to_owned();
                let is_page = cells.len() >= COLUMNS
                    || first_word.starts_with(&text)
                    || text.split_whitespace().next() == Some(first_word);
                (!is_page).then_some(Entry::Text(text))
            }
            (Self::Form(_), [Code::START_INDEX, ..]) => None,
            (Self::Form(fields), [Code::START_MARK, ..]) => Some(Entry::Fields {
                values: values(fields, &without_fields(&cells)),
                cursor: None,
            }),
            (Self::Form(fields), _) => {
                Some(Entry::Fields { values: values(fields, &cells), cursor: None })
            }
        }
    }
}

/// What follows the whole of a page that has lost its start index.
fn below<'a>(rows: &[String], cells: &'a [Code]) -> Option<&'a [Code]> {
    let (page, typed) = cells.split_at_checked(rows.len() * COLUMNS)?;
    let is_same = |(cells, row): (&[Code], &String)| text(cells).trim_end() == row.trim_end();
    (!rows.is_empty() && page.chunks(COLUMNS).zip(rows).all(is_same)).then_some(typed)
}

/// Symbols read as blanks.
fn text(cells: &[Code]) -> String {
    let row = |row: &[Code]| {
        let text: String = row.iter().map(|code| code.character().unwrap_or(' ')).collect();
        if row.ends_with(&[Code::NEW_LINE]) { text.trim_end().to_owned() + "\n" } else { text }
    };
    cells.split_inclusive(|&code| code == Code::NEW_LINE).map(row).collect()
}

/// Leaves out the inverse fields, which a read holds if the operator has left protect mode.
fn without_fields(cells: &[Code]) -> Vec<Code> {
    let mut is_inverse = false;
    let is_free = |&code: &Code| {
        let is_free = !is_inverse && code != Code::START_MARK;
        match code {
            Code::START_MARK => is_inverse = true,
            Code::END_MARK => is_inverse = false,
            _ => {}
        }
        is_free
    };
    cells.iter().copied().filter(is_free).collect()
}

/// Cuts a read into fields. Nothing parts them, so their widths must.
fn values(widths: &[usize], mut cells: &[Code]) -> Vec<String> {
    let mut values = Vec::new();
    for &width in widths {
        if cells.is_empty() {
            break;
        }
        let new_line = cells.iter().take(width).position(|&code| code == Code::NEW_LINE);
        let length = new_line.map_or(width.min(cells.len()), |place| place + 1);
        let (own, rest) = cells.split_at(length);
        values.push(text(own).trim_end().to_owned());
        cells = rest;
    }
    values
}
