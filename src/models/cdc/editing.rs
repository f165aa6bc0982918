//! The functions that the keyboard and the host share (3.3.1.2, 3.8.1.2).

use super::page::{HOME, Page, close_up, open_up, row_start};
use crate::protocol::mode4::{COLUMNS, Code};

impl Page {
    /// Whether protect mode rules this function out.
    pub(super) fn forbids(&self, code: Code) -> bool {
        matches!(code, Code::START_MARK | Code::INSERT_LINE | Code::DELETE_LINE)
            && self.is_protecting()
    }

    /// Stores a character or a symbol, or performs a function. Other codes are time fill.
    pub(super) fn obey(&mut self, code: Code) {
        match code {
            _ if code.character().is_some() => self.store(code),
            _ if self.forbids(code) => {}
            Code::SEND | Code::START_INDEX | Code::START_MARK | Code::END_MARK | Code::ERROR => {
                self.store(code);
            }
            Code::NEW_LINE => {
                self.obey(Code::LINE_CLEAR);
                self.put(code);
                self.obey(Code::LINE_SKIP);
            }

            Code::HOME => self.move_to(HOME),
            Code::SKIP => self.move_to(self.cursor() + 1),
            Code::LINE_SKIP => self.move_to(row_start(self.cursor()) + COLUMNS),
            Code::BACKSPACE => self.stride(self.size() - 1),
            Code::DOWN => self.stride(COLUMNS),
            Code::UP => self.stride(self.size() - COLUMNS),
            Code::TAB => self.move_past(self.find_from(self.cursor(), Code::END_MARK)),
            Code::BACK_TAB => {
                self.move_past(self.find_before(self.cursor().saturating_sub(1), Code::END_MARK));
            }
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

    /// X-Y positioning. Rows beyond the page wrap.
    pub(super) fn position(&mut self, column: usize, row: usize) {
        self.move_to((row * COLUMNS + column) % self.size());
    }

    /// The nearest start index before a cell, else home.
    pub(super) fn start_before(&self, cell: usize) -> usize {
        self.find_before(cell, Code::START_INDEX).unwrap_or(HOME)
    }

    fn move_past(&mut self, tab_stop: Option<usize>) {
        self.move_to(tab_stop.map_or(HOME, |mark| mark + 1));
    }
}
