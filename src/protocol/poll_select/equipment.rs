//! What a host has to be told about a control unit.

use super::LineRules;

/// One screen's share of the memory.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Area {
    pub(crate) screen: u8,
    pub(crate) capacity: usize,
}

/// A control unit and its options.
#[derive(Clone, Debug)]
pub(crate) struct Equipment {
    pub(crate) rules: LineRules,
    pub(crate) monitors: Vec<Area>,
    pub(crate) printer_buffer: Option<Area>,
    /// Whether there is a printer that the host can address.
    pub(crate) has_printer: bool,
    pub(crate) has_forms: bool,
    pub(crate) has_paging: bool,
    pub(crate) has_reposition: bool,
    /// Whether a sequential select can force one screen to receive.
    pub(crate) has_sequential_select: bool,
}
