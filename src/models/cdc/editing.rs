//! The functions that the keyboard and the host share (3.3.1.2, 3.8.1.2).

use super::page::{HOME, Page, close_up, open_up, row_start};
use crate::protocol::mode4::{COLUMNS, Code};
use crate::terminal::Fit;

impl Page {
    /// Whether protect mode rules this function out (3.3.1.2.15, 3.3.1.2.16, 3.3.1.3.2).
    pub(super) fn forbids(&self, code: Code) -> bool {
        matches!(code, Code::START_MARK | Code::INSERT_LINE | Code::DELETE_LINE)
            && self.is_protecting()
    }

    /// Stores a character or a symbol, or performs a function. Other codes are time fill (3.8.1.2).
    pub(super) fn obey(&mut self, code: Code) {
        match code {
            _ if code.character().is_some() => self.store(code),
            _ if self.forbids(code) => {}
            Code::SEND | Code::START_INDEX | Code::START_MARK | Code::END_MARK | Code::ERROR => {
                self.store(code);
            }
            // From the last row it goes home (3.3.1.2.13), even with scrolling on (inferred).
            Code::NEW_LINE => {
                self.obey(Code::LINE_CLEAR);
                self.put(code);
                self.obey(Code::LINE_SKIP);
            }

            Code::HOME => self.move_to(HOME),
            Code::SKIP => self.move_to(self.cursor() + 1),
            Code::LINE_SKIP => self.move_to(self.next_row()),
            Code::BACKSPACE => self.stride(self.size() - 1),
            Code::DOWN => self.stride(COLUMNS),
            Code::UP => self.stride(self.size() - COLUMNS),
            Code::TAB => self.move_to(self.next_tab_stop()),
            Code::BACK_TAB => self.move_to(self.previous_tab_stop()),
            Code::TO_START_INDEX => self.move_to(self.start_before(self.cursor())),

            Code::INSERT => open_up(self.rest_of_row(), 1),
            Code::DELETE => close_up(self.rest_of_row(), 1),
            Code::INSERT_LINE => open_up(self.rows_from_cursor(), COLUMNS),
            Code::DELETE_LINE => close_up(self.rows_from_cursor(), COLUMNS),
            Code::LINE_CLEAR => self.rest_of_row().fill(Code::BLANK),
            Code::CLEAR_TO_END => self.erase_from(self.cursor()),
            Code::SELECT_CLEAR => {
                self.erase_from(HOME);
                self.move_to(HOME);
            }
            _ => {}
        }
    }

    /// Whether pasted text can go on with this code, and not come round to the top of the page.
    pub(super) fn fit(&self, code: Code) -> Fit {
        let (next_cell, if_it_wraps) = match code {
            // Going home would have SEND put its mark on the first character.
            Code::NEW_LINE | Code::LINE_SKIP => (self.next_row(), Fit::Full),
            Code::TAB => (self.next_tab_stop(), Fit::Full),
            Code::SKIP => (self.cursor() + 1, Fit::Full),
            _ if self.is_about_to_scroll() => return Fit::Full,
            // A reply that follows a start index could no longer be sent, from home.
            _ if self.cursor() + 1 == self.size()
                && self.find_before(self.cursor(), Code::START_INDEX).is_some() =>
            {
                return Fit::Full;
            }
            _ => (self.cursor() + 1, Fit::Last),
        };
        if self.free_from(next_cell).is_some() { Fit::Fits } else { if_it_wraps }
    }

    /// X-Y positioning (3.8.1.2.24). Rows beyond the page wrap (inferred).
    pub(super) fn position(&mut self, column: usize, row: usize) {
        self.move_to((row * COLUMNS + column) % self.size());
    }

    /// The nearest start index before a cell, else home (3.8.1.2.25).
    pub(super) fn start_before(&self, cell: usize) -> usize {
        self.find_before(cell, Code::START_INDEX).unwrap_or(HOME)
    }

    fn next_row(&self) -> usize {
        row_start(self.cursor()) + COLUMNS
    }

    pub(super) fn has_tab_stop_ahead(&self) -> bool {
        self.next_tab_stop() < self.size()
    }

    /// The cell after the next end mark, else the page's end, which leads home (3.3.1.2.8).
    fn next_tab_stop(&self) -> usize {
        self.find_from(self.cursor(), Code::END_MARK).map_or(self.size(), |mark| mark + 1)
    }

    /// The nearest earlier cell after an end mark, else home (3.3.1.2.14). Where two protected
    /// fields touch there is no stop, since the cursor would be pushed forward from it.
    fn previous_tab_stop(&self) -> usize {
        let is_stop =
            |&cell: &usize| self.cells()[cell - 1] == Code::END_MARK && !self.is_protected(cell);
        (HOME + 1..self.cursor()).rfind(is_stop).unwrap_or(HOME)
    }
}
