//! Telling what is new on a block-mode display.
//!
//! Such a screen cannot roll, so a host that holds a conversation writes it afresh each time, with
//! the old rows higher up. Those are no news.

use crate::terminal::{PageWrite, Station, Terminal};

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

    pub(super) fn rows_from(&self, first: usize) -> impl Iterator<Item = &str> {
        self.rows.iter().skip(first).map(String::as_str)
    }

    pub(super) fn change_from(&self, old: &Self, write: PageWrite) -> Change {
        match write {
            PageWrite::Part if self.rows == old.rows => Change::Nothing,
            PageWrite::Whole if self.rows == old.rows => Change::Replaced,
            _ if old.rows.is_empty() => Change::Replaced,
            _ => (0..old.rows.len())
                .find_map(|top| self.continuing(&old.rows[top..], top > 0))
                .unwrap_or(if write == PageWrite::Part {
                    Change::Edited
                } else {
                    Change::Replaced
                }),
        }
    }

    /// The text that was not on the old page.
    pub(super) fn news_since<'a>(
        &'a self,
        old: &'a Self,
        write: PageWrite,
    ) -> impl Iterator<Item = &'a str> {
        let change = self.change_from(old, write);
        let status = self.status.iter().filter(|row| !old.status.contains(row)).map(String::as_str);
        let rows = self.rows.iter().enumerate().filter_map(move |(index, text)| match change {
            Change::Nothing => None,
            Change::Continued { row, known } if index == row => text.get(known..),
            Change::Continued { row, .. } => (index > row).then_some(text.as_str()),
            Change::Edited => (old.rows.get(index) != Some(text)).then_some(text.as_str()),
            Change::Replaced => Some(text.as_str()),
        });
        rows.chain(status)
    }

    /// Where this page goes on from `tail`, if it begins with it.
    fn continuing(&self, tail: &[String], has_rolled: bool) -> Option<Change> {
        let (last, finished) = tail.split_last()?;
        let agrees = |(old, new): (&String, &String)| without_marks(old) == without_marks(new);
        let row = finished.len();
        let text = self.rows.get(row)?;
        // One row alone, from the foot of a page, agrees too easily.
        if has_rolled && !finished.iter().any(|row| has_text(row))
            || !finished.iter().zip(&self.rows).all(agrees)
        {
            return None;
        }
        match without_marks(last) {
            last if last == without_marks(text) => {
                Some(Change::Continued { row: row + 1, known: 0 })
            }
            last if text.starts_with(last) => Some(Change::Continued { row, known: last.len() }),
            _ => (row >= CONVINCING_ROWS).then_some(Change::Continued { row, known: 0 }),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn news(old: &str, new: &str, write: PageWrite) -> String {
        let page = |rows: &str| Page {
            rows: rows.split('|').map(str::to_owned).collect(),
            ..Page::default()
        };
        Vec::from_iter(page(new).news_since(&page(old), write)).join("|")
    }

    #[test]
    fn rows_that_have_only_moved_up_are_no_news() {
        assert_eq!(news("A|B|!", "B|!LIST|10|!", PageWrite::Whole), "LIST|10|!");
        assert_eq!(news("! ►◄", "! RUN|! ►◄", PageWrite::Whole), " RUN|! ►◄");
        assert_eq!(news("A|B|C|D|-- More --", "B|C|D|E", PageWrite::Whole), "E");
    }

    #[test]
    fn a_page_written_afresh_is_all_news_and_an_edited_one_only_where_it_changed() {
        assert_eq!(news("MENU|ONE", "MENU|TWO", PageWrite::Whole), "MENU|TWO");
        assert_eq!(news("READY", "READY", PageWrite::Whole), "READY");
        assert_eq!(news("A|B|C", "A|X|C", PageWrite::Part), "X");
        assert_eq!(news("A|B|C", "A|B|C", PageWrite::Part), "");
    }
}
