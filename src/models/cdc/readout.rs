//! What a page gives to the line and to a printer (3.8.2.4.4, 3.3.1.3).

use std::iter::repeat_n;

use super::page::{HOME, Page, row_start};
use crate::protocol::mode4::{COLUMNS, Code};

/// The counter that holds back a run of blanks for a printer has eight bits (3.8.1.2.27).
const BLANK_COUNTER_RANGE: usize = 256;

/// What a read does with the cells between a new line and the end of its row (inferred).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum AfterNewLine {
    /// Leaves them out as far as the next field, which the new line spared (3.3.1.2.13).
    SkipToField,
    /// The write that is being echoed went on in the next row.
    SkipRow,
    /// They hold what followed it in a write whose codes were stored.
    Send,
}

/// The ways to print a page.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum PrintKind {
    Page,
    Selection,
    /// The host's print control, for which the page holds the printer's own codes.
    Codes,
}

impl Page {
    /// The data that the operator asked to send, with the send symbol keyed at `mark` (3.3.1.2.6).
    pub(super) fn message(&self, mark: usize) -> Vec<Code> {
        self.read(self.start_before(mark), Some(mark), AfterNewLine::SkipToField)
    }

    /// The data that answers a diagnostic write (3.8.2.3.7).
    pub(super) fn echo(&self, after_new_line: AfterNewLine) -> Vec<Code> {
        self.read(HOME, None, after_new_line)
    }

    /// The unprotected codes up to a send symbol. The last cell is left for one (3.8.2.4.4).
    fn read(&self, from: usize, mark: Option<usize>, after_new_line: AfterNewLine) -> Vec<Code> {
        let mut data = Vec::new();
        let mut resume = from;
        for (cell, code) in self.cells_between(from, self.size() - 1) {
            if code == Code::START_MARK && after_new_line == AfterNewLine::SkipToField {
                resume = cell;
            }
            match code {
                _ if self.is_protected(cell) => {}
                Code::SEND if cell >= resume || Some(cell) == mark => break,
                _ if cell < resume => {}
                Code::NEW_LINE if after_new_line != AfterNewLine::Send => {
                    data.push(code);
                    resume = row_start(cell) + COLUMNS;
                }
                _ => data.push(code),
            }
        }
        data
    }

    /// The codes for a printer, with the send symbol keyed at `mark`.
    pub(super) fn printout(&self, kind: PrintKind, mark: usize) -> Vec<Code> {
        match kind {
            PrintKind::Page => self.print_rows(HOME, |_| true),
            PrintKind::Selection => {
                let from = self.start_before(mark);
                self.print_rows(from, |cell| cell >= from && !self.is_protected(cell))
            }
            PrintKind::Codes => self.print_codes(),
        }
    }

    /// A line for each row, from the one that holds `from` (3.3.1.3.4, 3.3.1.3.5).
    fn print_rows(&self, from: usize, is_wanted: impl Fn(usize) -> bool) -> Vec<Code> {
        let mut job = Vec::new();
        for (cell, code) in self.cells_between(row_start(from), self.end_of_print(from) + 1) {
            if cell % COLUMNS == 0 {
                drop_trailing_blanks(&mut job);
                job.push(Code::NEW_LINE);
            }
            let prints = code.character().is_some() && is_wanted(cell);
            job.push(if prints { code } else { Code::BLANK });
        }
        drop_trailing_blanks(&mut job);
        job.extend([Code::CARRIAGE_RETURN, Code::DOWN, Code::DOWN]);
        job
    }

    fn print_codes(&self) -> Vec<Code> {
        let mut job = Vec::new();
        let mut blanks = 0;
        for (_, code) in self.cells_between(HOME, self.end_of_print(HOME)) {
            if matches!(code, Code::BLANK | Code::START_INDEX | Code::START_MARK | Code::END_MARK) {
                blanks = (blanks + 1) % BLANK_COUNTER_RANGE;
            } else {
                job.extend(repeat_n(Code::BLANK, std::mem::take(&mut blanks)).chain([code]));
            }
        }
        job.extend(repeat_n(Code::BLANK, blanks));
        job
    }

    /// The first unprotected send symbol from a cell on, else the last cell (inferred).
    fn end_of_print(&self, from: usize) -> usize {
        let mut cells = self.cells_between(from, self.size());
        let found = cells.find(|&(cell, code)| code == Code::SEND && !self.is_protected(cell));
        found.map_or(self.size() - 1, |(cell, _)| cell)
    }

    fn cells_between(&self, from: usize, limit: usize) -> impl Iterator<Item = (usize, Code)> {
        self.cells().iter().copied().enumerate().take(limit).skip(from)
    }
}

fn drop_trailing_blanks(job: &mut Vec<Code>) {
    while job.pop_if(|code| *code == Code::BLANK).is_some() {}
}
