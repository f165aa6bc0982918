//! Keying into a 3278 what an operator has changed on another terminal.
//!
//! That terminal sends whole fields, and has neither nulls nor all of the host's characters. So a
//! field is compared with what was shown of it, and a cell that looks the same is left as it is.

use std::iter::repeat;

use crate::host::form::{Screen, ScreenField};
use crate::protocol::ibm3270::{Buffer, Cell, CodePage};

const NULL: u8 = 0;

/// A field that has been typed in.
pub(super) struct Change {
    pub(super) field: ScreenField,
    cells: Vec<TypedCell>,
}

#[derive(Clone, Copy)]
struct TypedCell {
    address: usize,
    code: u8,
    is_new: bool,
}

/// Finds the changes, and makes them in `shown` too, but for secrets.
pub(super) fn take_changes(
    shown: &mut Screen,
    values: &[String],
    capitals_only: bool,
) -> Vec<Change> {
    let mut changes = Vec::new();
    for (&field, value) in shown.fields.iter().zip(values) {
        let typed_cell = |(address, code): (usize, u8)| {
            let old = shown.cells[address];
            let is_same = code == old || capitals_only && code.eq_ignore_ascii_case(&old);
            // What a hidden field held was not seen, so all of it is replaced.
            let is_new = if field.is_secret { !value.is_empty() } else { !is_same };
            TypedCell { address, code, is_new }
        };
        let cells =
            Vec::from_iter(field.cells().zip(value.bytes().chain(repeat(b' '))).map(typed_cell));
        if cells.iter().any(|cell| cell.is_new) {
            changes.push(Change { field, cells });
        }
    }
    for change in changes.iter().filter(|change| !change.field.is_secret) {
        change.cells.iter().for_each(|cell| shown.cells[cell.address] = cell.code);
    }
    changes
}

impl Change {
    /// What the field now holds, unless that is secret.
    pub(super) fn text(&self) -> Option<String> {
        let text: String = self.cells.iter().map(|cell| char::from(cell.code)).collect();
        (!self.field.is_secret).then(|| text.trim().to_owned())
    }

    /// `cursor` is where the operator began.
    pub(super) fn key_into(&self, buffer: &mut Buffer, page: CodePage, cursor: usize) {
        let length = self.cells.iter().rposition(|cell| cell.code != b' ').map_or(0, |at| at + 1);
        let (text, tail) = self.cells.split_at(length);
        let is_erased = tail.iter().any(|cell| cell.is_new);
        for cell in tail.iter().filter(|_| is_erased) {
            buffer.key_in(cell.address, NULL);
        }
        // A read leaves nulls out, which would close up the gaps in a row that has been typed in.
        for row in text.chunk_by(|_, next| !next.address.is_multiple_of(Screen::COLUMNS)) {
            let Some(first_new) = row.iter().position(|cell| cell.is_new) else { continue };
            let start = row[..=first_new].iter().position(|cell| cell.address == cursor);
            for cell in &row[start.unwrap_or(0)..] {
                if cell.is_new || buffer.cell(cell.address) == Cell::NULL {
                    buffer.key_in(cell.address, page.byte(cell.code));
                }
            }
        }
    }
}
