//! What each code means (Table 3).

use crate::terminal::ascii::{
    self, ACK, BEL, BS, CAN, CR, DC1, DC3, DEL, DLE, EM, EOT, FF, HT, LF, NAK, SI, SO, SUB, VT,
};

/// Stands for a character that arrived with bad parity ("Parity Error"). No seven-bit code has
/// this value.
pub(super) const GARBLED: u8 = 0xFF;

/// What the unit does for a code, whether it came from the line or the keyboard.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Function {
    Edit(Edit),
    Select(EntryMode),
    HardCopyOn,
    HardCopyOff,
    /// Lock the keyboard and, in message mode, send the text.
    Transmit,
    Proceed,
    Disconnect,
    Nothing,
}

/// An operation on the memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Edit {
    /// Stores a graphic, BS, NL or [`GARBLED`].
    Enter(u8),
    Move(CursorMotion),
    Delete,
    EraseText,
    RollForward,
    RollBackward,
}

/// A movement of the cursor over the stored codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum CursorMotion {
    Left,
    Right,
    Up,
    Down,
    Return,
    Home,
    /// To the NL or ETX. No code gives this; a teletype's CR LF needs it.
    LineEnd,
}

/// What becomes of the marked code when data is entered.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum EntryMode {
    #[default]
    Replace,
    Insert,
}

impl Function {
    pub(super) fn of(code: u8) -> Self {
        match code {
            _ if ascii::is_graphic(code) => Self::Edit(Edit::Enter(code)),
            BS | LF | GARBLED => Self::Edit(Edit::Enter(code)),
            EM => Self::Edit(Edit::Move(CursorMotion::Left)),
            HT => Self::Edit(Edit::Move(CursorMotion::Right)),
            BEL => Self::Edit(Edit::Move(CursorMotion::Up)),
            SUB => Self::Edit(Edit::Move(CursorMotion::Down)),
            CR => Self::Edit(Edit::Move(CursorMotion::Return)),
            VT => Self::Edit(Edit::Move(CursorMotion::Home)),
            DEL => Self::Edit(Edit::Delete),
            CAN => Self::Edit(Edit::EraseText),
            DC1 => Self::Edit(Edit::RollForward),
            DC3 => Self::Edit(Edit::RollBackward),
            SO => Self::Select(EntryMode::Insert),
            SI => Self::Select(EntryMode::Replace),
            FF => Self::HardCopyOn,
            DLE => Self::HardCopyOff,
            NAK => Self::Transmit,
            ACK => Self::Proceed,
            EOT => Self::Disconnect,
            _ => Self::Nothing,
        }
    }
}

/// The code that the line or the printer gets for a stored one. The `?` is inferred.
pub(super) fn for_output(code: u8) -> u8 {
    if code == GARBLED { b'?' } else { code }
}
