//! The text of a block-mode display at one moment.

use crate::terminal::{Station, Terminal};

#[derive(Clone, Debug, Default)]
pub(crate) struct Page {
    /// The rows at the top that are the terminal's own.
    pub(crate) status: Vec<String>,
    /// The other rows, down to the last that has text.
    pub(crate) rows: Vec<String>,
    /// Whether the cursor or the text has reached the last row, so that some may have rolled off.
    pub(crate) is_full: bool,
    /// Whether the host has yet to take something that the operator has sent.
    pub(crate) has_unsent_message: bool,
}

impl Page {
    pub(crate) fn of(terminal: &dyn Terminal, station: Station) -> Self {
        let screen = terminal.screen(station);
        let mut rows = (0..screen.rows()).map(|row| screen.row_text(row));
        let status = rows.by_ref().take(terminal.status_rows()).collect();
        let mut rows: Vec<_> = rows.collect();
        while rows.pop_if(|row| !Self::has_text(row)).is_some() {}
        let is_full = screen.rows_in_use() == screen.rows();
        Self { status, rows, is_full, has_unsent_message: terminal.has_unsent_message(station) }
    }

    /// A model's own marks are all outside ASCII.
    pub(crate) fn has_text(row: &str) -> bool {
        row.bytes().any(|byte| byte.is_ascii_graphic())
    }

    /// A row, less the marks at its end.
    pub(crate) fn without_marks(row: &str) -> &str {
        row.trim_end_matches(|it: char| !it.is_ascii_graphic())
    }

    /// The rows from the first that has text.
    pub(crate) fn body(&self) -> &[String] {
        &self.rows[self.rows.iter().take_while(|row| !Self::has_text(row)).count()..]
    }
}
