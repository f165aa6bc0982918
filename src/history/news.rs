//! The text that is new on each display, for a script's `expect new`.
//!
//! A block-mode screen cannot roll, so a host that holds a conversation writes it afresh each time,
//! with the old rows higher up. A script must not take those for an answer, whoever the host is,
//! so here they are told by comparing pages. The log must lose nothing, and so never does that.

use super::Recent;
use crate::engine::{Output, Page};
use crate::terminal::{PageWrite, Station};

/// After so many rows that agree, the old page's last may have been a footer.
const CONVINCING_ROWS: usize = 3;

#[derive(Default)]
pub(crate) struct News {
    /// Text is kept only once there is a script.
    pub(crate) is_wanted: bool,
    displays: Vec<Display>,
}

#[derive(Default)]
struct Display {
    /// As the host last left it.
    written: Page,
    /// As the operator has sent it since.
    entered: Option<Page>,
    /// As it was when `recent` was last brought up to date.
    seen: Page,
    recent: Recent,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Change {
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

impl News {
    pub(crate) fn follow(&mut self, output: &Output) {
        match output {
            Output::PoweredOn(power_on) => {
                self.displays.resize_with(power_on.display_names.len(), Display::default);
                for display in &mut self.displays {
                    let recent = std::mem::take(&mut display.recent);
                    *display = Display { recent, ..Display::default() };
                }
            }
            Output::Text(codes) if self.is_wanted => self.displays[0].recent.add_codes(codes),
            Output::Page(station, write, page) => {
                let Some(display) = self.displays.get_mut(station.0) else { return };
                // A host may end a read with a write that changes nothing.
                let change = match (write, &display.entered) {
                    (PageWrite::Part, Some(entered)) if reads_as(page, entered) => Change::Nothing,
                    _ => change(&display.written, page, *write),
                };
                if self.is_wanted {
                    display.see(page.clone(), change);
                }
                if change != Change::Nothing {
                    display.written = page.clone();
                    display.entered = None;
                }
            }
            Output::Entry(station, _, page) => {
                if let Some(display) = self.displays.get_mut(station.0) {
                    display.entered = Some(page.clone());
                }
            }
            _ => {}
        }
    }

    /// Notices what a block-mode display has come to show with no write from its host.
    pub(crate) fn look_at(&mut self, station: Station, page: Page) {
        if let Some(display) = self.displays.get_mut(station.0) {
            display.see(page, Change::Edited);
        }
    }

    pub(crate) fn recent(&self, station: Station) -> Option<&Recent> {
        Some(&self.displays.get(station.0)?.recent)
    }
}

impl Display {
    fn see(&mut self, page: Page, change: Change) {
        news(&self.seen, &page, change).into_iter().for_each(|text| self.recent.add_row(text));
        self.seen = page;
    }
}

fn agree(old: &str, new: &str) -> bool {
    Page::without_marks(old) == Page::without_marks(new)
}

fn reads_as(page: &Page, other: &Page) -> bool {
    let ours = page.body();
    let theirs = other.body();
    ours.len() == theirs.len() && ours.iter().zip(theirs).all(|(a, b)| agree(a, b))
}

fn change(old: &Page, new: &Page, write: PageWrite) -> Change {
    let old_rows = old.body();
    let continued = |top| continuing(&old_rows[top..], new.body(), top > 0);
    match write {
        PageWrite::Part if reads_as(new, old) => Change::Nothing,
        PageWrite::Whole if reads_as(new, old) => Change::Replaced,
        PageWrite::Part => (0..old_rows.len()).find_map(continued).unwrap_or(Change::Edited),
        PageWrite::Whole => (0..old_rows.len()).find_map(continued).unwrap_or(Change::Replaced),
    }
}

/// The text that a change has brought, where the screen was last `seen` so.
fn news<'a>(seen: &Page, page: &'a Page, change: Change) -> Vec<&'a str> {
    let rows_from = |first| page.body().iter().skip(first).map(String::as_str);
    let mut news: Vec<_> = match change {
        Change::Nothing | Change::Edited => changes(&page.rows, &seen.rows).collect(),
        Change::Replaced => rows_from(0).collect(),
        Change::Continued { row, known } => {
            let first = rows_from(row).next().and_then(|text| text.get(known..));
            first.into_iter().chain(rows_from(row + 1)).collect()
        }
    };
    news.extend(changes(&page.status, &seen.status));
    news
}

/// Where `rows` go on from `tail`, if they begin with it.
fn continuing(tail: &[String], rows: &[String], has_rolled: bool) -> Option<Change> {
    let (last, finished) = tail.split_last()?;
    let row = finished.len();
    let last = Page::without_marks(last);
    let text = Page::without_marks(rows.get(row)?);
    if !finished.iter().zip(rows).all(|(old, new)| agree(old, new)) {
        return None;
    }
    let agreeing = finished.iter().filter(|row| Page::has_text(row)).count();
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

/// Each row that differs from the one that stood in its place, from the first word that does.
fn changes<'a>(rows: &'a [String], old: &[String]) -> impl Iterator<Item = &'a str> {
    let old = old.iter().map(String::as_str).chain(std::iter::repeat(""));
    // A row that has only lost a mark from its end says nothing new.
    let is_changed =
        |(row, old): &(&String, &str)| old.strip_prefix(row.as_str()).is_none_or(Page::has_text);
    rows.iter().zip(old).filter(is_changed).map(|(row, old)| {
        let same = row.chars().zip(old.chars()).take_while(|(a, b)| a == b);
        let same = &row[..same.map(|(it, _)| it.len_utf8()).sum()];
        let kept = if same == old { same } else { same.trim_end_matches(char::is_alphanumeric) };
        &row[kept.len()..]
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn told(old: &str, new: &str, write: PageWrite) -> String {
        let page = |rows: &str| Page {
            rows: rows.split('|').map(str::to_owned).collect(),
            ..Page::default()
        };
        let old = page(old);
        let new = page(new);
        news(&old, &new, change(&old, &new, write)).join("|")
    }

    #[test]
    fn rows_that_have_only_moved_up_are_no_news() {
        assert_eq!(told("A|B|!", "B|!LIST|10|!", PageWrite::Whole), "LIST|10|!");
        assert_eq!(told("■|A|B|!", "■|!LIST|10", PageWrite::Whole), "LIST|10");
        assert_eq!(told("! ►◄", "! RUN|! ►◄", PageWrite::Whole), " RUN|! ►◄");
        assert_eq!(told("A|B|C|D|-- More --", "D|E", PageWrite::Whole), "E");
    }

    #[test]
    fn a_page_written_afresh_is_all_news_and_an_edited_one_only_where_it_changed() {
        assert_eq!(told("MENU|ONE", "MENU|TWO", PageWrite::Whole), "MENU|TWO");
        assert_eq!(told("READY", "READY", PageWrite::Whole), "READY");
        assert_eq!(told("A|! EOF|C", "A|! END|C", PageWrite::Part), "END");
        assert_eq!(told("A|B|C", "A|B|C", PageWrite::Part), "");
        assert_eq!(told("READY  ►|C", "READY|C", PageWrite::Part), "");
    }
}
