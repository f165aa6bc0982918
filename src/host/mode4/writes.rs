//! The writes that turn one set of cells into another.
//!
//! They unlock the keyboard by holding a start index, never by the release code: that acts even
//! in a damaged write, and would let the operator answer a screen twice.

use std::collections::{BTreeMap, VecDeque};
use std::iter::repeat_n;

use super::screenful::{free_cells, is_blank, row_cells};
use crate::protocol::mode4::{COLUMNS, Code};

/// Writing so many cells again costs no more than moving past them.
const SHORT_GAP: usize = 4;

/// The host cannot ask where the cursor is. So it opens a cell there for a start index, which
/// pushes the last column off that row, and in the end comes back to it from the last cell.
const SAVE_CURSOR: [Code; 2] = [Code::INSERT, Code::START_INDEX];
const RESTORE_CURSOR: [Code; 4] = [Code::HOME, Code::BACKSPACE, Code::TO_START_INDEX, Code::DELETE];

/// The data of each write, in order.
pub(super) type Writes = VecDeque<Vec<Code>>;

/// How the last write leaves the keyboard.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Keyboard {
    Locked,
    Unlocked,
}

pub(super) fn move_to(cell: usize) -> [Code; 3] {
    Code::position(cell % COLUMNS, cell / COLUMNS)
}

/// Turns the cells of a locked display into others. If they are not known, it clears them first.
pub(super) fn change(
    from: Option<&[Code]>,
    to: &[Code],
    cursor: usize,
    keyboard: Keyboard,
) -> Writes {
    let mut ending = Vec::new();
    match keyboard {
        Keyboard::Locked => ending.push(Code::LOCK),
        Keyboard::Unlocked => {
            let cell = to.iter().position(|&code| code != Code::NEW_LINE).unwrap_or_default();
            ending.extend(move_to(cell));
            ending.extend([Code::START_INDEX, Code::BACKSPACE, to[cell]]);
        }
    }
    ending.push(Code::END_ACCESS);
    ending.extend(move_to(cursor));

    let blank = vec![Code::BLANK; to.len()];
    let rows = 0..to.len() / COLUMNS;
    let pieces = rows.map(|row| change_row(from.unwrap_or(&blank), to, row, |_| true));
    let mut writes = Writes::new();
    let mut write = vec![Code::ACCESS];
    write.extend(from.is_none().then_some(Code::SELECT_CLEAR));
    for piece in pieces.chain([ending]) {
        // A write may hold no more codes than the display has cells.
        if write.len() + piece.len() >= to.len() {
            write.push(Code::LOCK);
            writes.push_back(std::mem::replace(&mut write, vec![Code::ACCESS]));
        }
        write.extend(piece);
    }
    writes.push_back(write);
    writes
}

/// Puts one page in place of another while the operator types below it, in a single write.
/// Each is given as the cells above its start index.
pub(super) fn replace_page(old: &[Code], new: &[Code]) -> Vec<Code> {
    let old_rows = old.len() / COLUMNS;
    let new_rows = new.len() / COLUMNS;
    let mut codes = [&[Code::ACCESS][..], &SAVE_CURSOR, &[Code::HOME]].concat();
    codes.extend(repeat_n(Code::INSERT_LINE, new_rows.saturating_sub(old_rows)));
    codes.extend(repeat_n(Code::DELETE_LINE, old_rows.saturating_sub(new_rows)));
    for row in new.chunks(COLUMNS) {
        let length = row.iter().rposition(|&code| code != Code::BLANK).map_or(0, |last| last + 1);
        codes.push(Code::LINE_CLEAR);
        codes.extend(&row[..length]);
        codes.extend((length < COLUMNS).then_some(Code::LINE_SKIP));
    }
    codes.extend(RESTORE_CURSOR);
    codes.push(Code::END_ACCESS);
    codes
}

/// Changes the text round a form's fields while the operator types in them, in a single write.
///
/// The row in which the cursor is saved must have a last column to spare, and cannot be written
/// meanwhile. So it is saved a number of rows further down, which suits wherever it may be.
/// There is not always such a number.
pub(super) fn patch(from: &[Code], to: &[Code], is_in_field: &[bool]) -> Option<Vec<Code>> {
    let height = to.len() / COLUMNS;
    let is_free = free_cells(from);
    let cursor_rows =
        Vec::from_iter((0..height).filter(|&row| is_free[row_cells(row)].contains(&true)));
    let last_cell = |row: usize| row_cells(row).end - 1;
    let can_save = |cursor_row: usize, row: usize| {
        let cell = last_cell(row);
        let would_be_last = row == height - 1 && is_free[last_cell(cursor_row)];
        !is_in_field[cell] && is_blank(&[from[cell], to[cell]]) && !would_be_last
    };
    let mut passes = BTreeMap::<usize, Vec<Code>>::new();
    for changed in (0..height).filter(|&row| from[row_cells(row)] != to[row_cells(row)]) {
        let suits = |down: &usize| {
            let mut rows = cursor_rows.iter().map(|&row| (row, (row + down) % height));
            rows.all(|(cursor_row, row)| row != changed && can_save(cursor_row, row))
        };
        let down = (0..height).find(suits)?;
        let codes = change_row(from, to, changed, |cell| !is_in_field[cell]);
        passes.entry(down).or_default().extend(codes);
    }
    let mut codes = vec![Code::ACCESS];
    for (down, changes) in passes {
        codes.extend(repeat_n(Code::DOWN, down).chain(SAVE_CURSOR).chain(changes));
        codes.extend(RESTORE_CURSOR.into_iter().chain(repeat_n(Code::UP, down)));
    }
    codes.push(Code::END_ACCESS);
    (codes.len() <= to.len()).then_some(codes)
}

/// The codes for one row, in access mode. No cell is touched whose code is not known.
fn change_row(
    from: &[Code],
    to: &[Code],
    row: usize,
    is_known: impl Fn(usize) -> bool,
) -> Vec<Code> {
    let end = row_cells(row).end;
    let mut codes = Vec::new();
    let mut cursor = None;
    let mut is_erased = false;
    for cell in row_cells(row) {
        if to[cell] == if is_erased { Code::BLANK } else { from[cell] } {
            continue;
        }
        let is_plain = |cell: usize| is_known(cell) && to[cell].character().is_some();
        match cursor {
            Some(gap) if cell - gap <= SHORT_GAP && (gap..cell).all(is_plain) => {
                codes.extend(&to[gap..cell]);
            }
            _ => codes.extend(move_to(cell)),
        }
        cursor = Some(cell + 1);
        if is_blank(&to[cell..end]) && (cell..end).all(&is_known) {
            codes.push(Code::LINE_CLEAR);
            break;
        } else if to[cell] == Code::NEW_LINE {
            codes.push(Code::NEW_LINE);
            is_erased = true;
            cursor = None;
        } else if cell + 1 == to.len() {
            // Storing in the last cell could scroll the page, so the code is pushed there.
            let before = if to[cell - 1] == Code::NEW_LINE { Code::BLANK } else { to[cell - 1] };
            codes.extend([Code::BACKSPACE, to[cell], Code::BACKSPACE, Code::INSERT, before]);
        } else {
            codes.push(to[cell]);
        }
    }
    codes
}
