//! Telling what is new on a block-mode display.
//!
//! Such a screen cannot roll, so a host that holds a conversation writes it afresh each time, with
//! the old rows higher up. Those are no news.

use std::ops::Range;

use crate::terminal::{PageWrite, Secret, Station, Terminal};

/// After so many rows that agree, the old page's last may have been a footer.
const CONVINCING_ROWS: usize = 3;

#[derive(Clone, Debug, Default)]
pub(crate) struct Page {
    status: Vec<String>,
    /// The other rows, down to the last that has text.
    rows: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Change {
    Nothing,
    /// It goes on from the end of the old page, at `row`, of which `known` bytes were there.
    Continued {
        row: usize,
        known: usize,
    },
    /// Some rows were changed where they stood.
    Edited,
    Replaced,
}

/// A model's own marks are all outside ASCII.
fn has_text(row: &str) -> bool {
    row.bytes().any(|byte| byte.is_ascii_graphic())
}

fn without_marks(row: &str) -> &str {
    row.trim_end_matches(|it: char| !it.is_ascii_graphic())
}

impl Page {
    pub(crate) fn of(terminal: &dyn Terminal, station: Station) -> Self {
        let screen = terminal.screen(station);
        let mut rows = (0..screen.rows()).map(|row| screen.row_text(row));
        let status = rows.by_ref().take(terminal.status_rows()).collect();
        let mut rows: Vec<_> = rows.collect();
        while rows.pop_if(|row| !has_text(row)).is_some() {}
        Self { status, rows }
    }

    /// The same, with blanks in the secret fields.
    pub(super) fn without(&self, secret: &Secret) -> Self {
        let mask = |(row, text): (usize, &String)| {
            let glyph = |(column, glyph)| if secret.covers(row, column) { ' ' } else { glyph };
            String::from_iter(text.chars().enumerate().map(glyph)).trim_end().to_owned()
        };
        Self { status: Vec::new(), rows: self.rows.iter().enumerate().map(mask).collect() }
    }

    pub(super) fn rows(&self, rows: Range<usize>) -> impl Iterator<Item = &str> {
        rows.map(|row| self.rows.get(row).map_or("", String::as_str))
    }

    pub(super) fn rows_unlike(self, old: &Self) -> Vec<String> {
        let rows = self.rows.into_iter().enumerate();
        rows.filter(|(row, text)| old.rows.get(*row) != Some(text)).map(|(_, text)| text).collect()
    }

    /// The rows from the first that has text.
    fn body(&self) -> &[String] {
        &self.rows[self.rows.iter().take_while(|row| !has_text(row)).count()..]
    }

    pub(super) fn rows_from(&self, first: usize) -> impl Iterator<Item = &str> {
        self.body().iter().skip(first).map(String::as_str)
    }

    pub(super) fn reads_as(&self, other: &Self) -> bool {
        self.rows_from(0).map(without_marks).eq(other.rows_from(0).map(without_marks))
    }

    /// An entry's lines, less those at its start that only send this page back.
    pub(super) fn beyond<'a>(&self, entry: &'a str) -> impl Iterator<Item = &'a str> + use<'a> {
        let lines = entry.trim_end().lines().map(str::trim_end);
        let is_same = |(line, row): &(&str, &String)| without_marks(line) == without_marks(row);
        let repeated = lines.clone().zip(&self.rows).take_while(is_same).count();
        lines.skip(repeated)
    }

    pub(super) fn change_from(&self, old: &Self, write: PageWrite) -> Change {
        let old_rows = old.body();
        let continued = |top| self.continuing(&old_rows[top..], top > 0);
        match write {
            PageWrite::Part if self.reads_as(old) => Change::Nothing,
            PageWrite::Whole if self.reads_as(old) => Change::Replaced,
            PageWrite::Part => (0..old_rows.len()).find_map(continued).unwrap_or(Change::Edited),
            PageWrite::Whole => (0..old_rows.len()).find_map(continued).unwrap_or(Change::Replaced),
        }
    }

    /// The text that a change has brought, where the screen was last `seen` so.
    pub(super) fn news<'a>(&'a self, change: Change, seen: &Self) -> Vec<&'a str> {
        let mut news: Vec<_> = match change {
            Change::Nothing | Change::Edited => changes(&self.rows, &seen.rows).collect(),
            Change::Replaced => self.rows_from(0).collect(),
            Change::Continued { row, known } => {
                let first = self.rows_from(row).next().and_then(|text| text.get(known..));
                first.into_iter().chain(self.rows_from(row + 1)).collect()
            }
        };
        news.extend(changes(&self.status, &seen.status));
        news
    }

    /// Where this page goes on from `tail`, if it begins with it.
    fn continuing(&self, tail: &[String], has_rolled: bool) -> Option<Change> {
        let (last, finished) = tail.split_last()?;
        let (row, last) = (finished.len(), without_marks(last));
        let text = without_marks(self.body().get(row)?);
        let agrees = |(old, new): (&String, &String)| without_marks(old) == without_marks(new);
        if !finished.iter().zip(self.body()).all(agrees) {
            return None;
        }
        let agreeing = finished.iter().filter(|row| has_text(row)).count();
        match text.strip_prefix(last) {
            // One row alone, from the foot of a page, agrees too easily.
            Some("") if has_rolled && agreeing == 0 => None,
            Some("") => Some(Change::Continued { row: row + 1, known: 0 }),
            Some(_) => Some(Change::Continued { row, known: last.len() }),
            None => {
                let was_footer = agreeing >= if has_rolled { 1 } else { CONVINCING_ROWS };
                was_footer.then_some(Change::Continued { row, known: 0 })
            }
        }
    }
}

/// Each row that differs from the one that stood in its place, from the first word that does.
fn changes<'a>(rows: &'a [String], old: &[String]) -> impl Iterator<Item = &'a str> {
    let old = old.iter().map(String::as_str).chain(std::iter::repeat(""));
    rows.iter().zip(old).filter(|(row, old)| row != old).map(|(row, old)| {
        let same = row.chars().zip(old.chars()).take_while(|(a, b)| a == b);
        let same = &row[..same.map(|(it, _)| it.len_utf8()).sum()];
        let kept = if same == old { same } else { same.trim_end_matches(char::is_alphanumeric) };
        &row[kept.len()..]
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn news(old: &str, new: &str, write: PageWrite) -> String {
        let page = |rows: &str| Page {
            rows: rows.split('|').map(str::to_owned).collect(),
            ..Page::default()
        };
        let (old, new) = (page(old), page(new));
        new.news(new.change_from(&old, write), &old).join("|")
    }

    #[test]
    fn rows_that_have_only_moved_up_are_no_news() {
        assert_eq!(news("A|B|!", "B|!LIST|10|!", PageWrite::Whole), "LIST|10|!");
        assert_eq!(news("■|A|B|!", "■|!LIST|10", PageWrite::Whole), "LIST|10");
        assert_eq!(news("! ►◄", "! RUN|! ►◄", PageWrite::Whole), " RUN|! ►◄");
        assert_eq!(news("A|B|C|D|-- More --", "D|E", PageWrite::Whole), "E");
    }

    #[test]
    fn a_page_written_afresh_is_all_news_and_an_edited_one_only_where_it_changed() {
        assert_eq!(news("MENU|ONE", "MENU|TWO", PageWrite::Whole), "MENU|TWO");
        assert_eq!(news("READY", "READY", PageWrite::Whole), "READY");
        assert_eq!(news("A|! EOF|C", "A|! END|C", PageWrite::Part), "END");
        assert_eq!(news("A|B|C", "A|B|C", PageWrite::Part), "");
    }
}
