//! The display sequence: where each stored character puts the next one on the tube (§I Memory).

use crate::protocol::poll_select::text::{COLUMNS, ROWS, TAB_WIDTH};
use crate::terminal::ascii::{HT, LF, VT};

/// A position on the tube, counted from 0 and ordered as it is read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    pub(super) row: usize,
    pub(super) column: usize,
}

impl Place {
    pub(super) fn is_in_last_row(self) -> bool {
        self.row + 1 == ROWS
    }

    pub(super) fn is_in_last_column(self) -> bool {
        self.column + 1 == COLUMNS
    }

    /// The column of the next fixed tab stop in this row (§I Composition Phase).
    pub(super) fn fixed_stop(self) -> Option<usize> {
        Some((self.column / TAB_WIDTH + 1) * TAB_WIDTH).filter(|&stop| stop < COLUMNS)
    }

    /// The place after `code` stored here; `None` if that is off the tube, where the text ends
    /// (§II Flyback). That a stored tab with no stop left leads to the next row is inferred.
    pub(super) fn after(self, code: u8, variable_stop: usize) -> Option<Self> {
        let column = match code {
            LF => None,
            HT => self.fixed_stop(),
            VT => Some(variable_stop).filter(|&stop| stop > self.column),
            _ => Some(self.column + 1).filter(|&next| next < COLUMNS),
        };
        match column {
            Some(column) => Some(Self { column, ..self }),
            None if self.is_in_last_row() => None,
            None => Some(Self { row: self.row + 1, column: 0 }),
        }
    }
}
