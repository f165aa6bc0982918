//! What the operator meant by the cells that a survey has found.

use std::ops::Range;

use super::screenful::{
    Layout, Screenful, Shown, fill, is_blank, is_mark, is_text, next_row, row_cells,
};
use super::survey::{EMPTY_ROWS_AFTER_REPLY, Found};
use crate::host::application::Entry;
use crate::host::form::ScreenField;
use crate::protocol::mode4::{COLUMNS, Code};

/// Why a screen cannot be passed on as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Flaw {
    /// An error symbol stands where a character may have been.
    LostCharacter,
    OutsideFields,
    ClearedForm,
    /// A page has been sent from within its own text, or with nothing left of it.
    NoReply,
}

/// A screen, put in order.
#[derive(Debug)]
pub(super) struct Typed {
    pub(super) cells: Vec<Code>,
    pub(super) cursor: usize,
    /// The cells of a page's reply.
    pub(super) reply: Range<usize>,
    pub(super) flaw: Option<Flaw>,
}

impl Typed {
    pub(super) fn of(shown: &Shown, found: &Found) -> Self {
        let mut typed = match shown.screenful.layout {
            Layout::Page { index } => Self::on_page(shown, found, index),
            _ => Self::on_form(shown, found),
        };
        if let Some(cell) = typed.cells.iter().position(|&code| code == Code::ERROR) {
            typed.cursor = cell;
            typed.flaw = typed.flaw.or(Some(Flaw::LostCharacter));
        }
        typed
    }

    /// A screenful on which nothing has been typed.
    pub(super) fn nothing(screenful: &Screenful, flaw: Option<Flaw>) -> Self {
        Self { cells: screenful.cells.clone(), cursor: screenful.first_cursor(), reply: 0..0, flaw }
    }

    pub(super) fn entry(&self, screenful: &Screenful) -> Entry {
        if matches!(screenful.layout, Layout::Page { .. }) {
            return Entry::Text(lines(&self.cells, self.reply.clone()));
        }
        let value = |field| text(&contents(&self.cells, field)).trim_end().to_owned();
        let values = screenful.fields.iter().map(value).collect();
        Entry::Fields { values, cursor: screenful.place_of(self.cursor) }
    }

    fn on_page(shown: &Shown, found: &Found, index: usize) -> Self {
        let no_reply = || Self::nothing(&shown.screenful, Some(Flaw::NoReply));
        let mut cells = found.cells.clone();
        let cursor = found.cursor;
        let page = &shown.screenful.cells[..index];
        let is_intact = is_unchanged(&cells[..index], page);
        if is_intact && cells[index] == Code::SEND {
            cells[index] = Code::START_INDEX;
        }
        let mut places = (0..cursor).rev().chain(cursor..cells.len());
        let area = match places.find(|&cell| cells[cell] == Code::START_INDEX) {
            Some(cell) => cell + 1..cells.len(),
            None if is_intact && index > 0 => index..cells.len(),
            // What is left of a page must never reach a program as if it had been typed.
            None if has_row_of(page, &cells) => return no_reply(),
            None => 0..end_of_text(&cells, cursor),
        };
        for (cell, &old) in cells[..area.start].iter_mut().zip(&shown.cells) {
            if matches!(*cell, Code::SEND | Code::ERROR) {
                *cell = old;
            }
        }
        cells[area.end..].fill(Code::BLANK);
        let is_cleared = area.start == 0;
        let blank = vec![Code::BLANK; cells.len()];
        let old = if is_cleared && !shown.has_asked { &blank } else { &shown.cells };
        uncover(&mut cells[area.clone()], &old[area.clone()], shown.has_asked);

        let text_end = area.clone().rfind(|&cell| cells[cell] != Code::BLANK).map(|last| last + 1);
        let reply = match text_end {
            // With no page to compare it with, this may be one that another host has left.
            Some(end) if is_cleared && index == 0 && end > COLUMNS => return no_reply(),
            Some(end) => area.start..end.max(cursor),
            None if is_cleared => return no_reply(),
            None if cursor >= area.start => area.start..cursor,
            None if is_typed_over(page, &cells[..cursor]) => 0..cursor,
            None => return no_reply(),
        };
        Self { cells, cursor, reply, flaw: None }
    }

    fn on_form(shown: &Shown, found: &Found) -> Self {
        let form = &shown.screenful;
        let mut cells = found.cells.clone();
        for (cell, &own) in cells.iter_mut().zip(&form.cells) {
            match *cell {
                Code::SEND | Code::ERROR if is_mark(own) => *cell = own,
                Code::NEW_LINE | Code::START_INDEX => *cell = Code::BLANK,
                _ => {}
            }
        }
        let start_marks =
            |cells: &[Code]| cells.iter().filter(|&&it| it == Code::START_MARK).count();
        if start_marks(&found.cells) == 0 && start_marks(&cells) < start_marks(&form.cells) {
            return Self::nothing(form, Some(Flaw::ClearedForm));
        }

        let mut typed = Self { cursor: found.cursor, ..Self::nothing(form, None) };
        let is_in_field = form.field_cells();
        for (own, now) in align(&form.cells, &cells) {
            if now.contains(&found.cursor) && !own.is_empty() {
                typed.cursor = (own.start + found.cursor - now.start).min(own.end - 1);
            }
            let now = &cells[now];
            let has_strayed = if is_in_field[own.clone()].contains(&true) {
                let unmarked =
                    now.iter().map(|&code| if is_mark(code) { Code::BLANK } else { code });
                fill(&mut typed.cells[own.clone()], unmarked);
                now.iter().any(|&code| is_mark(code))
                    || now.iter().skip(own.len()).any(|&code| is_text(code))
            } else {
                !is_remnant(now, &shown.cells[own])
            };
            if has_strayed {
                typed.flaw = Some(Flaw::OutsideFields);
            }
        }
        for field in &form.fields {
            let mut value = contents(&typed.cells, field);
            uncover(&mut value, &contents(&shown.cells, field), shown.has_asked);
            put(&mut typed.cells, field, &value);
        }
        typed
    }
}

pub(super) fn contents(cells: &[Code], field: &ScreenField) -> Vec<Code> {
    field.cells().map(|cell| cells[cell]).collect()
}

pub(super) fn put(cells: &mut [Code], field: &ScreenField, value: &[Code]) {
    for (cell, &code) in field.cells().zip(value) {
        cells[cell] = code;
    }
}

/// Puts back what send symbols have covered in a field or a reply, or else an error symbol.
///
/// Typing leaves the cursor just past the last change. So where nothing further on has changed,
/// the cell is as it was, and where all further on has been erased, so has the cell.
fn uncover(now: &mut [Code], old: &[Code], has_asked: bool) {
    while let Some(cell) = now.iter().position(|&code| code == Code::SEND) {
        let rest = &now[cell + 1..];
        let is_last = rest.iter().all(|&code| matches!(code, Code::BLANK | Code::SEND));
        let may_be_erased = is_text(old[cell]) && now[..cell] != old[..cell] && !has_asked;
        now[cell] = match (is_unchanged(rest, &old[cell + 1..]), is_last) {
            (true, true) if may_be_erased => Code::ERROR,
            (true, _) => old[cell],
            (false, true) => Code::BLANK,
            (false, false) => Code::ERROR,
        };
    }
}

/// As far as can be seen.
fn is_unchanged(now: &[Code], old: &[Code]) -> bool {
    now.iter().zip(old).all(|(&now, &old)| now == old || now == Code::SEND)
}

/// Whether erasing and moving alone could have left this text.
fn is_remnant(now: &[Code], old: &[Code]) -> bool {
    let mut old = old.iter();
    now.iter().filter(|&&code| is_text(code)).all(|code| old.any(|old| old == code))
}

/// Pairs each of a form's marks, and each run of cells between them, with where it is now.
///
/// Inserting and deleting move marks, but keep their order. A row that has lost or gained
/// one is taken as it stands.
fn align(form: &[Code], now: &[Code]) -> Vec<(Range<usize>, Range<usize>)> {
    let by_marks = |part: Range<usize>| {
        let marks =
            |cells: &[Code]| Vec::from_iter(cells.iter().copied().filter(|&it| is_mark(it)));
        (marks(&form[part.clone()]) == marks(&now[part.clone()]))
            .then(|| Vec::from_iter(runs(form, part.clone()).into_iter().zip(runs(now, part))))
    };
    let in_place = |row| runs(form, row).into_iter().map(|run| (run.clone(), run)).collect();
    by_marks(0..form.len()).unwrap_or_else(|| {
        let rows = (0..form.len() / COLUMNS).map(row_cells);
        rows.flat_map(|row| by_marks(row.clone()).unwrap_or_else(|| in_place(row))).collect()
    })
}

/// Cuts a part of the screen on both sides of each mark.
fn runs(cells: &[Code], part: Range<usize>) -> Vec<Range<usize>> {
    let marks = part.clone().filter(|&cell| is_mark(cells[cell]));
    let mut cuts = vec![part.start];
    cuts.extend(marks.flat_map(|cell| [cell, cell + 1]).chain([part.end]));
    cuts.windows(2).map(|pair| pair[0]..pair[1]).collect()
}

fn has_row_of(page: &[Code], cells: &[Code]) -> bool {
    let mut rows = page.chunks(COLUMNS).filter(|row| !is_blank(row));
    rows.any(|row| {
        cells.chunks(COLUMNS).any(|now| now.iter().any(|&it| is_text(it)) && is_unchanged(now, row))
    })
}

/// Where the text on a cleared screen ends. Further down may be the line that a restart shows.
fn end_of_text(cells: &[Code], cursor: usize) -> usize {
    let is_gap = |&start: &usize| {
        cells.get(start..start + EMPTY_ROWS_AFTER_REPLY * COLUMNS).is_some_and(is_blank)
    };
    (next_row(cursor)..cells.len()).step_by(COLUMNS).find(is_gap).unwrap_or(cells.len())
}

/// Whether the cells from home hold a line that was typed over the page's first.
fn is_typed_over(page: &[Code], cells: &[Code]) -> bool {
    let first_row = text(page.get(..COLUMNS).unwrap_or_default());
    let line = text(cells);
    let first_word = first_row.split_whitespace().next().unwrap_or_default();
    cells.len() < COLUMNS
        && !first_word.starts_with(line.trim())
        && line.split_whitespace().next() != Some(first_word)
}

/// Symbols read as blanks.
pub(super) fn text(cells: &[Code]) -> String {
    cells.iter().map(|code| code.character().unwrap_or(' ')).collect()
}

/// A reply's text. The blanks between a new line and the end of its row are no part of it.
fn lines(cells: &[Code], reply: Range<usize>) -> String {
    let mut lines = String::new();
    let mut start = reply.start;
    while let Some(end) = (start..reply.end).find(|&cell| cells[cell] == Code::NEW_LINE) {
        lines += text(&cells[start..end]).trim_end();
        lines.push('\n');
        let mut rest_of_row = end + 1..next_row(end);
        start = rest_of_row.find(|&cell| cells[cell] != Code::BLANK).unwrap_or(next_row(end));
    }
    lines + &text(cells.get(start..reply.end).unwrap_or_default())
}
