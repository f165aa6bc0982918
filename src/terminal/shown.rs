//! What a terminal tells of its screen's history, for the scrollback, the log and scripts.

use super::ascii::{BS, CAN, CR, HT, LF, VT};

/// What comes between runs of text on a scrolling terminal. Each is kept as a control code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(crate) enum Movement {
    /// The end of a host's line, however many rows it took.
    NewLine = LF,
    /// The same, unless the line is empty.
    FreshLine = VT,
    Return = CR,
    Left = BS,
    Right = HT,
    /// Rubs out the rest of the line.
    Erase = CAN,
}

impl Movement {
    pub(crate) fn of(code: u8) -> Option<Self> {
        let all =
            [Self::NewLine, Self::Return, Self::Left, Self::Right, Self::FreshLine, Self::Erase];
        all.into_iter().find(|&movement| movement as u8 == code)
    }
}

/// How a host has written to a block-mode display.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PageWrite {
    /// It cleared the screen first, so all that is there is new.
    Whole,
    Part,
}
