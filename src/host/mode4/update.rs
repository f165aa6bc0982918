//! Keeping what the operator has typed, when a screenful comes before the last is answered.

use super::screenful::{Layout, Screenful, Shown, is_blank, is_mark};
use super::typed::{Typed, contents, put, text};
use super::writes;
use crate::host::form::ScreenField;
use crate::protocol::mode4::{COLUMNS, Code};

/// A page may grow unseen while it leaves so many rows for the reply.
const AMPLE_ROWS: usize = 8;

/// The one write that makes an update without locking the keyboard, if there is such a write,
/// and the cells that it leaves.
pub(super) fn while_typing(shown: &Shown, new: &Screenful) -> Option<(Vec<Code>, Vec<Code>)> {
    let old = &shown.screenful;
    match (old.layout, new.layout) {
        (Layout::Page { index: from }, Layout::Page { index: to }) => {
            let is_safe = to <= from || to + AMPLE_ROWS * COLUMNS <= new.cells.len();
            let codes = writes::replace_page(&old.cells[..from], &new.cells[..to]);
            is_safe.then(|| (codes, with_reply(new, to, &shown.cells[from..])))
        }
        (Layout::Page { .. }, _) | (_, Layout::Page { .. }) => None,
        _ => {
            let is_kept = |field| contents(&old.cells, field) == contents(&new.cells, field);
            if (&old.fields, old.cursor) != (&new.fields, new.cursor)
                || !old.fields.iter().all(is_kept)
            {
                return None;
            }
            let mut cells = new.cells.clone();
            for field in &new.fields {
                put(&mut cells, field, &contents(&shown.cells, field));
            }
            Some((writes::patch(&shown.cells, &cells, &new.field_cells())?, cells))
        }
    }
}

/// The new screenful's cells with what was typed, and the cursor; none if it has no room for that.
pub(super) fn merge(old: &Screenful, typed: &Typed, new: &Screenful) -> Option<(Vec<Code>, usize)> {
    let untouched = Some((new.cells.clone(), new.cursor));
    match (old.layout, new.layout) {
        (Layout::Page { .. }, _) if is_blank(&typed.cells[typed.reply.clone()]) => untouched,
        (Layout::Page { index: from }, Layout::Page { index: to }) => {
            let fits = typed.reply.start >= from && typed.reply.end - from + to < new.cells.len();
            let cursor = typed.cursor.checked_sub(from).map_or(typed.cursor, |offset| to + offset);
            fits.then(|| (with_reply(new, to, &typed.cells[from..]), cursor))
        }
        (Layout::Page { .. }, _) => None,
        _ => merge_fields(old, typed, new),
    }
}

fn with_reply(page: &Screenful, index: usize, rows: &[Code]) -> Vec<Code> {
    let mut cells = [&page.cells[..index], rows].concat();
    cells.resize(page.cells.len(), Code::BLANK);
    cells
}

fn merge_fields(old: &Screenful, typed: &Typed, new: &Screenful) -> Option<(Vec<Code>, usize)> {
    let mut cells = new.cells.clone();
    let is_untouched = typed.cells == old.cells && typed.cursor == old.first_cursor();
    let mut cursor = (old.fields == new.fields).then_some(typed.cursor);
    for (field, successor) in old.fields.iter().zip(successors(old, new)) {
        let value = contents(&typed.cells, field);
        let is_changed = value != contents(&old.cells, field);
        let Some(successor) = successor else {
            // An exact screen is a far host's, which holds no field but those on it.
            if is_changed && new.layout != Layout::Exact {
                return None;
            }
            continue;
        };
        if is_changed {
            put(&mut cells, successor, &value);
        }
        if let Some(offset) = field.cells().position(|cell| cell == typed.cursor) {
            cursor = successor.cells().nth(offset);
        }
    }
    Some((cells, cursor.filter(|_| !is_untouched).unwrap_or(new.cursor)))
}

/// What has become of each field: the one like it that has its label, or else its place.
fn successors<'a>(old: &Screenful, new: &'a Screenful) -> Vec<Option<&'a ScreenField>> {
    let mut unclaimed = Vec::from_iter(new.fields.iter().map(|field| (field, label(new, field))));
    let mut successors = vec![None; old.fields.len()];
    for (wants_label, wants_place) in [(true, true), (true, false), (false, true)] {
        for (field, successor) in old.fields.iter().zip(&mut successors) {
            let own_label = label(old, field);
            let is_it = |(other, label): &(&ScreenField, String)| {
                (other.width, other.is_secret) == (field.width, field.is_secret)
                    && (!wants_label || *label == own_label)
                    && (!wants_place || other.start == field.start)
            };
            if successor.is_none() {
                *successor = unclaimed.iter().position(is_it).map(|it| unclaimed.remove(it).0);
            }
        }
    }
    successors
}

/// The text before a field in its row, back to the last field.
fn label(screenful: &Screenful, field: &ScreenField) -> String {
    let before = &screenful.cells[field.start - field.start % COLUMNS..field.start];
    let label = before.rsplit(|&code| is_mark(code)).nth(1).unwrap_or_default();
    text(label).trim().to_owned()
}
