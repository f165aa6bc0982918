//! The codes of commands and orders.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Command {
    Write,
    /// A model 2 has one size, so this is Erase/Write Alternate too.
    EraseWrite,
    EraseAllUnprotected,
    Read(Read),
    WriteStructuredField,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Read {
    Buffer,
    Modified,
    /// The fields go even after a key that would have gone alone.
    ModifiedAll,
}

impl Command {
    /// Each has a code for SNA and another for a channel, and TN3270 hosts use both.
    pub(super) fn of(code: u8) -> Option<Self> {
        Some(match code {
            0xF1 | 0x01 => Self::Write,
            0xF5 | 0x05 | 0x7E | 0x0D => Self::EraseWrite,
            0x6F | 0x0F => Self::EraseAllUnprotected,
            0xF2 | 0x02 => Self::Read(Read::Buffer),
            0xF6 | 0x06 => Self::Read(Read::Modified),
            0x6E | 0x0E => Self::Read(Read::ModifiedAll),
            0xF3 | 0x11 => Self::WriteStructuredField,
            _ => return None,
        })
    }
}

pub(super) const PROGRAM_TAB: u8 = 0x05;
pub(super) const GRAPHIC_ESCAPE: u8 = 0x08;
pub(super) const SET_BUFFER_ADDRESS: u8 = 0x11;
pub(super) const ERASE_UNPROTECTED_TO_ADDRESS: u8 = 0x12;
pub(super) const INSERT_CURSOR: u8 = 0x13;
pub(super) const START_FIELD: u8 = 0x1D;
pub(super) const SET_ATTRIBUTE: u8 = 0x28;
pub(super) const START_FIELD_EXTENDED: u8 = 0x29;
pub(super) const MODIFY_FIELD: u8 = 0x2C;
pub(super) const REPEAT_TO_ADDRESS: u8 = 0x3C;
