//! What a host is told of the terminal: its type (RFC 1091) and its size (RFC 1073).

use super::options::{TERMINAL_TYPE, WINDOW_SIZE};
use super::parser::{write_parameters, write_subnegotiation};

/// A host's request for the type, and the mark of its answer.
pub(super) const SEND: u8 = 1;
const IS: u8 = 0;

/// The name of a kind of terminal, filled out with NULs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TerminalType([u8; Self::LONGEST]);

impl TerminalType {
    pub(in crate::line) const DUMB: Self = Self::new("dumb");

    const LONGEST: usize = 40;

    /// Takes a name that has passed [`Self::check`].
    pub(in crate::line) const fn new(name: &str) -> Self {
        let mut filled = [0; Self::LONGEST];
        let length = if name.len() < Self::LONGEST { name.len() } else { Self::LONGEST };
        filled.split_at_mut(length).0.copy_from_slice(name.as_bytes().split_at(length).0);
        Self(filled)
    }

    pub(in crate::line) fn check(name: &str) -> Result<(), String> {
        if !name.bytes().all(|byte| byte.is_ascii_graphic()) {
            Err("it has a space, or a character that is not plain ASCII".to_owned())
        } else if !(1..=Self::LONGEST).contains(&name.len()) {
            Err(format!("it must have 1 to {} characters", Self::LONGEST))
        } else {
            Ok(())
        }
    }

    fn name(&self) -> &[u8] {
        self.0.split(|&byte| byte == 0).next().unwrap_or_default()
    }
}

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
