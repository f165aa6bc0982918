//! What the host knows about the unit at the other end.

use crate::host::application::Room;
use crate::protocol::poll_select::LineRules;
use crate::protocol::poll_select::text::{COLUMNS, PAGING_MARGIN_BYTES, PAGING_MARGIN_ROWS, ROWS};

/// The rows below a page, for the operator's reply.
const REPLY_ROWS: usize = 2;

/// One screen's share of the memory.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Area {
    pub(crate) screen: u8,
    pub(crate) capacity: usize,
}

/// A control unit and its options.
#[derive(Clone, Debug)]
pub(crate) struct Site {
    pub(crate) rules: LineRules,
    pub(crate) monitors: Vec<Area>,
    pub(crate) printer_buffer: Option<Area>,
    /// Whether there is a printer that the host can address.
    pub(crate) has_printer: bool,
    pub(crate) has_forms: bool,
    pub(crate) has_paging: bool,
    pub(crate) has_reposition: bool,
    /// Whether a sequential select can force one screen to receive.
    pub(crate) can_be_seized: bool,
}

impl Site {
    pub(super) fn room(&self, monitor: Area) -> Room {
        // A page that strayed into the paging margin would shut out the next one.
        let (margin_rows, margin_bytes) =
            if self.has_paging { (PAGING_MARGIN_ROWS, PAGING_MARGIN_BYTES) } else { (0, 0) };
        let capacity = monitor.capacity.saturating_sub(margin_bytes);
        Room {
            rows: ROWS - REPLY_ROWS - margin_rows,
            // A form's first row also holds its RS.
            columns: COLUMNS - 1,
            memory: capacity - (capacity / 5).min(COLUMNS * REPLY_ROWS),
            // The unit shows `}` only by way of `]`.
            costly: "$%&'\\]^_}",
            capitals_only: true,
            has_forms: self.has_forms,
            has_printer: self.has_printer,
            send_key: "SEND",
        }
    }
}
