//! Cutting a stream of text into pages, so that no row leaves the screen unread.

use std::collections::VecDeque;

use crate::host::application::DisplayLimits;
use crate::terminal::ascii::LF;

/// The message that interrupts the program, since these terminals have no break key.
pub(super) const STOP: &str = "/STOP";

/// A page with fewer rows has none to spare for the blank ones that a teletype host sends freely.
const FEW_ROWS: usize = 6;

pub(super) struct Pager {
    limits: DisplayLimits,
    /// The last row of a page after which there is more.
    footer: String,
    /// Rows that the operator has answered. They fill what new rows leave of the page.
    context: VecDeque<String>,
    /// The finished rows since then: a pageful and one more, at most.
    unread: Vec<String>,
    /// The row that is still being written, such as a prompt.
    open: String,
    last_page: Shown,
    page_before: Shown,
    drops_blank_rows: bool,
    /// How many rows at the top of the last page had been on an earlier one.
    pub(super) repeated_rows: usize,
}

/// What a page had on it.
#[derive(Clone, Copy, Default)]
struct Shown {
    unread_rows: usize,
    has_more: bool,
}

impl Pager {
    pub(super) fn new(limits: DisplayLimits, is_teletype: bool) -> Self {
        let mut footer = limits.spell(&format!("-- More: {}, or {STOP} --", limits.send_key));
        footer.truncate(limits.columns);
        Self {
            limits,
            footer,
            context: VecDeque::new(),
            unread: Vec::new(),
            open: String::new(),
            last_page: Shown::default(),
            page_before: Shown::default(),
            drops_blank_rows: is_teletype && limits.rows < FEW_ROWS,
            repeated_rows: 0,
        }
    }

    /// For a display that has come back with another number of rows.
    pub(super) fn set_rows(&mut self, rows: usize) {
        self.limits.rows = rows;
    }

    /// The longest row: one that fits above the footer, whatever its characters cost.
    pub(super) fn width(&self) -> usize {
        let spare = self.limits.memory.saturating_sub(self.limits.cost(&self.footer) + 2);
        let highest_cost = if self.limits.costly.is_empty() { 1 } else { 2 };
        self.limits.columns.min(spare / highest_cost).max(1)
    }

    /// Takes codes until the page overflows, and says whether there were any.
    /// `next_code` is told how long the open row is.
    pub(super) fn fill(&mut self, mut next_code: impl FnMut(usize) -> Option<u8>) -> bool {
        let mut has_grown = false;
        let mut is_full = self.is_full();
        while !is_full && let Some(code) = next_code(self.open.len()) {
            has_grown = true;
            if code == LF {
                let row = std::mem::take(&mut self.open).trim_end().to_owned();
                self.unread.extend((!(self.drops_blank_rows && row.is_empty())).then_some(row));
                is_full = self.is_full();
            } else if self.limits.capitals_only {
                self.open.push(char::from(code.to_ascii_uppercase()));
            } else {
                self.open.push(char::from(code));
            }
        }
        has_grown
    }

    /// Whether the rows that are new to the operator need more than a page.
    pub(super) fn is_full(&self) -> bool {
        self.limits.holds(self.new_rows()) < self.new_rows().count()
    }

    fn new_rows(&self) -> impl DoubleEndedIterator<Item = &str> {
        let open = Some(self.open.trim_end()).filter(|open| !open.is_empty());
        self.unread.iter().map(String::as_str).chain(open)
    }

    pub(super) fn page(&mut self) -> Vec<String> {
        let has_more = self.is_full();
        let rows = if has_more { self.first_new_rows() } else { self.latest_rows() };
        let unread_rows = rows.len().min(self.unread.len());
        let context_rows = rows.len().saturating_sub(self.new_rows().count());
        self.repeated_rows = context_rows + self.last_page.unread_rows.min(unread_rows);
        self.page_before = std::mem::replace(&mut self.last_page, Shown { unread_rows, has_more });
        let footer = has_more.then_some(&self.footer).filter(|_| rows.len() < self.limits.rows);
        rows.into_iter().chain(footer.cloned()).collect()
    }

    /// As many as leave room for the footer, but one at least.
    fn first_new_rows(&self) -> Vec<String> {
        let with_footer = std::iter::once(self.footer.as_str()).chain(self.new_rows());
        let count = self.limits.holds(with_footer).saturating_sub(1).max(1);
        self.new_rows().take(count).map(str::to_owned).collect()
    }

    fn latest_rows(&self) -> Vec<String> {
        let upwards = || self.context.iter().map(String::as_str).chain(self.new_rows()).rev();
        let mut rows: Vec<_> =
            upwards().take(self.limits.holds(upwards())).map(str::to_owned).collect();
        rows.reverse();
        rows
    }

    /// Notes that the last page never reached the screen.
    pub(super) fn withdraw_page(&mut self) {
        self.last_page = self.page_before;
    }

    /// Notes that the operator has read the last page, and says whether it promised more.
    pub(super) fn mark_page_read(&mut self) -> bool {
        let Shown { unread_rows, has_more } = std::mem::take(&mut self.last_page);
        self.page_before = Shown::default();
        self.context.extend(self.unread.drain(..unread_rows));
        self.context.drain(..self.context.len().saturating_sub(self.limits.rows));
        has_more
    }

    /// Forgets the rows that no page has shown.
    pub(super) fn skip_unread(&mut self) {
        self.unread.clear();
    }

    /// Forgets every row, so that the next page is quick to send. Returns how many were unread.
    pub(super) fn start_afresh(&mut self) -> usize {
        self.context.clear();
        self.open.clear();
        std::mem::take(&mut self.unread).len()
    }

    /// Adds a row of the host's own, above the one that is still being written.
    pub(super) fn insert_row(&mut self, row: &str) {
        let mut row = self.limits.spell(row);
        row.truncate(self.width());
        self.unread.push(row);
    }
}
