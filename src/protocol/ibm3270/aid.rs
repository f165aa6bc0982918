//! The keys that call for the host's attention.

/// An attention identifier: the code with which such a key begins its record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Aid(pub(super) u8);

impl Aid {
    pub(crate) const ENTER: Self = Self(0x7D);
    pub(crate) const CLEAR: Self = Self(0x6D);
    /// No key has been pressed since the host last restored the keyboard.
    pub(super) const NONE: Self = Self(0x60);
    /// The record answers a structured field that asked for a read.
    pub(super) const READ_PARTITION: Self = Self(0x61);
    /// The record is made of structured fields.
    pub(super) const STRUCTURED: Self = Self(0x88);

    /// PF1 to PF24.
    pub(crate) fn program_function(number: u8) -> Option<Self> {
        match number {
            1..=9 => Some(Self(0xF0 + number)),
            10..=12 => Some(Self(0x70 + number)),
            13..=21 => Some(Self(0xC0 + (number - 12))),
            22..=24 => Some(Self(0x40 + (number - 12))),
            _ => None,
        }
    }

    /// PA1 to PA3.
    pub(crate) fn program_attention(number: u8) -> Option<Self> {
        [0x6C, 0x6E, 0x6B].get(usize::from(number).checked_sub(1)?).copied().map(Self)
    }

    /// Whether it goes alone, with no cursor and no fields.
    pub(crate) fn is_short(self) -> bool {
        matches!(self.0, 0x6B..=0x6E)
    }
}
