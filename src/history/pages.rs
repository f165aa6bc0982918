//! Which rows of a block-mode display's pages and entries are kept.
//!
//! Rows that look alike may still be new. So a row is left out only if a built-in host says that
//! it is a repeat or a secret, or if it is kept already and cannot have moved.

use crate::engine::Page;
use crate::terminal::{Announcement, PageWrite, Secret};

#[derive(Default)]
pub(super) struct Pages {
    /// The screen as the host last left it, less its secret fields.
    rows: Vec<String>,
    is_answered: bool,
    /// What a built-in host last said, and whether that page is still to come.
    announcement: Announcement,
    is_announced: bool,
    /// What may be on the screen or the line now.
    pub(super) secret: Secret,
}

impl Pages {
    /// With no announcement there is another host, which has yet to clear the screen.
    pub(super) fn announce(&mut self, announcement: Option<&Announcement>) {
        self.is_announced = announcement.is_some();
        self.announcement = announcement.cloned().unwrap_or_default();
        self.secret.include(&self.announcement.secret);
    }

    /// Whether the host may learn only from its far end that a reply was a secret.
    pub(super) fn awaits_verdicts(&self) -> bool {
        self.announcement.continues
    }

    pub(super) fn clear_screen(&mut self) {
        self.rows.clear();
        self.is_answered = false;
        self.secret = self.announcement.secret.clone();
    }

    /// Passes over a write that was announced as nothing new, and says whether this is one.
    pub(super) fn skips(&mut self, write: PageWrite) -> bool {
        let skips =
            write == PageWrite::Part && self.is_announced && self.announcement.is_nothing_new();
        self.is_announced &= !skips;
        skips
    }

    /// The heading and the rows to keep of a page that the host has written.
    pub(super) fn add_page(
        &mut self,
        write: PageWrite,
        page: &Page,
    ) -> (Option<&'static str>, Vec<String>) {
        if write == PageWrite::Whole && !page.has_unsent_message {
            self.secret = self.announcement.secret.clone();
        }
        let rows = self.public_rows(page);
        let (continues, kept) = if std::mem::take(&mut self.is_announced) {
            let row = |row| rows.get(row).cloned().unwrap_or_default();
            let continues = self.announcement.continues && !self.rows.is_empty();
            (continues, self.announcement.new_rows.clone().map(row).collect())
        } else if write == PageWrite::Part && self.secret.is_whole_reply {
            // The reply is somewhere on it.
            return (None, Vec::new());
        } else if write == PageWrite::Part
            && !page.is_full
            && let Some(old) = self.repeated_in(&rows)
        {
            (true, rows[old..].to_vec())
        } else {
            (false, rows.iter().skip_while(|row| !Page::has_text(row)).cloned().collect())
        };
        self.rows = rows;
        let received = std::mem::take(&mut self.is_answered).then_some("received");
        (if continues { received } else { Some("page") }, kept)
    }

    /// The lines to keep of what the operator has sent from a page.
    pub(super) fn add_entry(&mut self, text: &str, page: &Page) -> Vec<String> {
        self.is_answered = true;
        if self.secret.is_whole_reply {
            return Vec::new();
        }
        if self.secret.is_any() {
            // The text does not say where on the screen each part of it stood.
            let rows = self.public_rows(page).into_iter().enumerate();
            let changed = rows.filter(|(row, text)| self.rows.get(*row) != Some(text));
            return changed.map(|(_, text)| text).collect();
        }
        let mut lines = Vec::from_iter(text.trim_end().lines().map(|it| it.trim_end().to_owned()));
        // A B9353 sends the whole page back.
        lines.split_off(self.repeated_in(&lines).unwrap_or(0))
    }

    /// How many rows are the last page's, if these begin with all of it and go on. Its last row
    /// may have grown.
    fn repeated_in(&self, rows: &[String]) -> Option<usize> {
        let is_same =
            |(a, b): &(&String, &String)| Page::without_marks(a) == Page::without_marks(b);
        let same = rows.iter().zip(&self.rows).take_while(is_same).count();
        let goes_on = match (&self.rows[same..], rows.get(same)?) {
            ([], _) => same > 0,
            ([last], next) => next.starts_with(Page::without_marks(last)),
            _ => false,
        };
        goes_on.then_some(same)
    }

    fn public_rows(&self, page: &Page) -> Vec<String> {
        let blank_out = |(row, text): (usize, &String)| {
            let glyph = |(column, glyph)| if self.secret.covers(row, column) { ' ' } else { glyph };
            String::from_iter(text.chars().enumerate().map(glyph)).trim_end().to_owned()
        };
        page.rows.iter().enumerate().map(blank_out).collect()
    }
}
