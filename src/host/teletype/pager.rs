//! Cutting a stream of text into pages, so that no row leaves the screen unread.

use std::collections::VecDeque;

use super::command::STOP;
use crate::host::application::{DisplayLimits, Page};
use crate::terminal::ascii::LF;

/// A page with fewer rows has none to spare for blank ones that are mere spacing.
const FEW_ROWS: usize = 6;

pub(super) struct Pager {
    pub(super) limits: DisplayLimits,
    /// Rows that the operator has answered. They fill what new rows leave of the page.
    context: VecDeque<String>,
    /// The finished rows since then: a pageful and one more, at most.
    unread: Vec<String>,
    /// The row that is still being written, such as a prompt.
    open: String,
    last_page: Shown,
    page_before: Shown,
    has_spacing: bool,
}

/// What a page had on it.
#[derive(Clone, Copy, Default)]
struct Shown {
    unread_rows: usize,
    has_more: bool,
}

impl Pager {
    pub(super) fn new(has_spacing: bool) -> Self {
        let limits = DisplayLimits::PLAIN;
        Self {
            limits,
            context: VecDeque::new(),
            unread: Vec::new(),
            open: String::new(),
            last_page: Shown::default(),
            page_before: Shown::default(),
            has_spacing,
        }
    }

    /// The prompt of a page after which there is more.
    fn footer(&self) -> String {
        let mut footer = self.limits.spell(&match self.limits.interrupt_key {
            Some(key) => format!("-- More: space bar, or {key} to stop --"),
            None => format!("-- More: {}, or {STOP} --", self.limits.send_key),
        });
        footer.truncate(self.limits.columns);
        footer
    }

    /// The footer, if it has to share the page with the rows.
    fn footer_row(&self) -> Option<String> {
        (!self.limits.has_place_for_more).then(|| self.footer())
    }

    /// The longest row: one that fits above the footer, whatever its characters cost.
    pub(super) fn width(&self) -> usize {
        let footer = self.footer_row().map_or(0, |footer| self.limits.cost(&footer) + 1);
        self.limits.width_beside(footer)
    }

    /// Takes codes until the page overflows, and says whether there were any.
    /// `next_code` is told how long the open row is.
    pub(super) fn fill(&mut self, mut next_code: impl FnMut(usize) -> Option<u8>) -> bool {
        let drops_blank_rows = self.has_spacing && self.limits.rows < FEW_ROWS;
        let mut has_grown = false;
        let mut is_full = self.is_full();
        while !is_full && let Some(code) = next_code(self.open.len()) {
            has_grown = true;
            if code == LF {
                let row = std::mem::take(&mut self.open).trim_end().to_owned();
                self.unread.extend((!(drops_blank_rows && row.is_empty())).then_some(row));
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

    pub(super) fn page(&mut self) -> Page {
        let has_more = self.is_full();
        let (context, unread_rows, prompt) = if has_more {
            let unread_rows = self.rows_above_footer();
            let has_room = self.limits.has_place_for_more || unread_rows < self.limits.rows;
            (0, unread_rows, if has_room { self.footer() } else { String::new() })
        } else {
            (self.rows_of_context(), self.unread.len(), self.open.clone())
        };
        let earlier = self.context.range(self.context.len() - context..);
        let rows = earlier.chain(&self.unread[..unread_rows]).cloned().collect();
        let repeated = context + self.last_page.unread_rows.min(unread_rows);
        self.page_before = std::mem::replace(&mut self.last_page, Shown { unread_rows, has_more });
        Page { rows, prompt, repeated, continues: true, ..Page::default() }
    }

    /// As many as leave room for the footer, but one at least.
    fn rows_above_footer(&self) -> usize {
        let footer = self.footer_row();
        let held = self.limits.holds(footer.iter().chain(&self.unread));
        held.saturating_sub(footer.iter().len()).max(1).min(self.unread.len())
    }

    /// As many as fit, and do not hold up the page for long.
    fn rows_of_context(&self) -> usize {
        let mut length = 0;
        let earlier = self.context.iter().rev().map(String::as_str).take_while(|row| {
            length += row.len() + 2;
            length <= self.limits.rate
        });
        self.limits.holds(self.new_rows().chain(earlier)) - self.new_rows().count()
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

    /// Forgets every row, so that the next page is quick to send. Returns how many were unread.
    pub(super) fn start_afresh(&mut self) -> usize {
        self.context.clear();
        self.open.clear();
        std::mem::take(&mut self.unread).len()
    }

    /// Gives up the rows that the operator has not answered, and the row that is open.
    pub(super) fn take_unread(&mut self) -> (Vec<String>, String) {
        (std::mem::take(&mut self.unread), std::mem::take(&mut self.open))
    }

    /// Adds a row of the host's own, above the one that is still being written.
    pub(super) fn insert_row(&mut self, row: &str) {
        let mut row = self.limits.spell(row);
        row.truncate(self.width());
        self.unread.push(row);
    }
}
