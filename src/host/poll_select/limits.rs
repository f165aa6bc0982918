//! How much of a monitor the host may fill.

use crate::host::application::DisplayLimits;
use crate::protocol::poll_select::text::{
    COLUMNS, PAGING_MARGIN_BYTES, PAGING_MARGIN_ROWS, ROWS, TAB_WIDTH,
};
use crate::protocol::poll_select::{Area, Equipment};
use crate::terminal::Pace;

/// The rows below a page, for the operator's reply.
const REPLY_ROWS: usize = 2;

/// What a form leaves free, for its first RS and for characters that take two bytes.
const SPARE_BYTES: usize = 16;

impl Equipment {
    pub(super) fn limits(&self, monitor: Area, pace: Pace) -> DisplayLimits {
        // A page that strayed into the paging margin would shut out the next one.
        let (margin_rows, margin_bytes) =
            if self.has_paging { (PAGING_MARGIN_ROWS, PAGING_MARGIN_BYTES) } else { (0, 0) };
        let capacity = monitor.capacity.saturating_sub(margin_bytes);
        let reply_bytes = (capacity / 5).min(COLUMNS * REPLY_ROWS);
        DisplayLimits {
            rows: ROWS - REPLY_ROWS - margin_rows,
            // A form's first row also holds its RS.
            columns: COLUMNS - 1,
            memory: capacity - reply_bytes,
            reply_rows: REPLY_ROWS,
            reply_memory: reply_bytes.saturating_sub(SPARE_BYTES),
            tab_width: Some(TAB_WIDTH),
            // The unit shows `}` only by way of `]`.
            costly: "$%&'\\]^_}",
            // SEND takes the whole page back again.
            rate: DisplayLimits::rate_of(2 * self.rules.character_time),
            capitals_only: true,
            has_forms: self.has_forms,
            printer_columns: self.has_printer.then_some(COLUMNS),
            prints_through_screen: self.has_printer && self.printer_buffer.is_none(),
            locks_to_print: pace != Pace::Fast,
            ..DisplayLimits::PLAIN
        }
    }
}
