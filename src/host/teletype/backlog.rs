//! Getting past the output that was on its way at an interrupt.

use crate::terminal::ascii::LF;
use crate::terminal::notation::counted;

/// The most that is kept, however few rows it makes.
const MOST_KEPT: usize = 1024;

/// The rows kept above the prompt after a long output, and after one that was all seen. The
/// host's own words about the interrupt are among them.
const ROWS_AFTER_BACKLOG: usize = 3;
const ROWS_OTHERWISE: usize = 12;

/// What comes after an interrupt. Only its end is shown, and the rest is counted.
pub(super) struct Backlog {
    skipped: usize,
    unsent: usize,
    page_rows: usize,
    kept: Vec<u8>,
}

impl Backlog {
    /// Starts with so many lines of output and of input dropped already.
    pub(super) fn new(skipped: usize, unsent: usize, page_rows: usize) -> Self {
        Self { skipped, unsent, page_rows, kept: Vec::new() }
    }

    /// Takes over from an earlier interrupt, which has told the operator nothing yet.
    pub(super) fn absorb(&mut self, earlier: &Self) {
        self.skipped += earlier.skipped + count_lines(&earlier.kept);
        self.unsent += earlier.unsent;
    }

    pub(super) fn hear(&mut self, codes: &[u8]) {
        self.kept.extend(codes);
        if self.skipped > 0 || count_lines(&self.kept) > ROWS_OTHERWISE {
            // The notice and the prompt take a row each.
            let rows = ROWS_AFTER_BACKLOG.min(self.page_rows.saturating_sub(2));
            let mut line_ends = (0..self.kept.len()).rev().filter(|&at| self.kept[at] == LF);
            let start = line_ends.nth(rows).map_or(0, |at| at + 1);
            self.skipped += count_lines(&self.kept[..start]);
            self.kept.drain(..start);
        }
        if let Some(excess @ 1..) = self.kept.len().checked_sub(MOST_KEPT) {
            self.skipped = (self.skipped + count_lines(&self.kept[..excess])).max(1);
            self.kept.drain(..excess);
        }
    }

    /// What to tell the operator, and the output that follows it.
    pub(super) fn finish(self, counts_skipped: bool) -> (String, Vec<u8>) {
        let mut notice = "Interrupted".to_owned();
        let skipped = if counts_skipped { self.skipped } else { 0 };
        for (count, fate) in [(skipped, "skipped"), (self.unsent, "not sent")] {
            if count > 0 {
                notice += &format!("; {} {fate}", counted(count, "line"));
            }
        }
        (notice, self.kept)
    }
}

pub(super) fn count_lines<'a>(codes: impl IntoIterator<Item = &'a u8>) -> usize {
    codes.into_iter().filter(|&&code| code == LF).count()
}
