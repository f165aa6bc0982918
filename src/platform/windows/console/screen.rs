//! Where the console's output goes.

use std::io::{self, Write};

use super::legacy::{Interpreter, Window};

pub(super) enum Screen {
    /// It acts on escape sequences itself.
    Modern,
    Legacy(Box<Interpreter>),
}

impl Screen {
    /// Tries a sequence that shows nothing. Wine agrees to act on them, and then prints them.
    pub(super) fn of_console() -> Self {
        let cursor = || Window::find().ok().map(|window| window.cursor);
        let before = cursor();
        _ = Self::Modern.write(b"\x1b[0m");
        if cursor() == before { Self::Modern } else { Self::Legacy(Box::default()) }
    }

    pub(super) fn is_legacy(&self) -> bool {
        matches!(self, Self::Legacy(_))
    }

    pub(super) fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        match self {
            Self::Modern => io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()),
            Self::Legacy(interpreter) => interpreter.write(bytes),
        }
    }
}
