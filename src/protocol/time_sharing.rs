//! The SDS's line, which has no framing: each character is a message.

/// What the host must be told about the terminal, since it cannot ask.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Equipment {
    /// The size of the memory.
    pub(crate) cells: usize,
    pub(crate) is_high_speed: bool,
    pub(crate) has_message_mode: bool,
    pub(crate) has_printer: bool,
    /// Whether BEL sounds the alarm. To the SDS itself it is a cursor move.
    pub(crate) has_bell: bool,
    /// It obeys none of the SDS's own codes, and rolls by itself.
    pub(crate) is_teletype: bool,
}
