//! What a user can do at a console.

use ratatui::layout::Position;

use crate::config::{Chord, ConsoleKey};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum ConsoleEvent {
    Key(Chord),
    Mouse(Gesture, Position),
    Paste(String),
    /// A paste of more than this many bytes, which was dropped whole.
    OverlongPaste(usize),
}

impl ConsoleEvent {
    pub(in crate::ui) fn key(&self) -> Option<ConsoleKey> {
        if let Self::Key(chord) = self { Some(chord.key) } else { None }
    }

    pub(in crate::ui) fn character(&self) -> Option<char> {
        if let Self::Key(chord) = self { chord.character() } else { None }
    }

    /// Esc, or Ctrl-C.
    pub(in crate::ui) fn is_cancel(&self) -> bool {
        self.key() == Some(ConsoleKey::Esc) || self.character() == Some('\x03')
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Gesture {
    Click,
    /// Rows and columns to scroll by.
    Wheel(isize, isize),
}
