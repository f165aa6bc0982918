//! What a host is told of the terminal: its type (RFC 1091) and its size (RFC 1073).

use super::options::{TERMINAL_TYPE, WINDOW_SIZE};
use super::parser::{write_parameters, write_subnegotiation};
use crate::line::terminal_type::TerminalType;

/// A host's request for the type, and the mark of its answer.
pub(super) const SEND: u8 = 1;
const IS: u8 = 0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Identity {
    pub(super) terminal_type: TerminalType,
    /// With `columns`, 0 if it is not known.
    pub(super) rows: usize,
    pub(super) columns: usize,
}

impl Identity {
    pub(super) fn write_type(&self, wire: &mut Vec<u8>) {
        write_subnegotiation(TERMINAL_TYPE, IS, self.terminal_type.name(), wire);
    }

    pub(super) fn write_size(&self, wire: &mut Vec<u8>) {
        let number = |count| u16::try_from(count).unwrap_or(u16::MAX).to_be_bytes();
        write_parameters(
            WINDOW_SIZE,
            [number(self.columns), number(self.rows)].as_flattened(),
            wire,
        );
    }
}
