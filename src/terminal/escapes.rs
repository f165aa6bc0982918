//! Taking a modern host's escape sequences out of its text.

use std::fmt;

use super::ascii::{ESC, LF};

/// A sequence that goes on for longer is taken to have lost its end.
const LONGEST_SEQUENCE: usize = 4096;

/// Lets through the characters and control codes that are no part of a sequence.
#[derive(Default)]
pub(crate) struct EscapeFilter {
    parser: vte::Parser,
    /// How many bytes have come since an ESC, with no character to show that its sequence is over.
    since_escape: usize,
}

impl EscapeFilter {
    /// Whether plain ASCII would pass as it is, and so need not be offered.
    pub(crate) fn is_idle(&self) -> bool {
        self.since_escape == 0
    }

    /// Takes a byte, and gives the character that it completes, if any.
    pub(crate) fn pass(&mut self, byte: u8) -> Option<char> {
        // A stray ESC must not hide the rest of the output, so no sequence outlasts its line.
        if byte == LF && !self.is_idle() || self.since_escape > LONGEST_SEQUENCE {
            *self = Self::default();
        }
        let mut passed = Passed(None);
        self.parser.advance(&mut passed, &[byte]);
        self.since_escape = match passed.0 {
            Some(character) if !character.is_control() => 0,
            _ if byte == ESC || !self.is_idle() => self.since_escape + 1,
            _ => 0,
        };
        passed.0
    }
}

impl fmt::Debug for EscapeFilter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("EscapeFilter").field("since_escape", &self.since_escape).finish()
    }
}

struct Passed(Option<char>);

impl vte::Perform for Passed {
    fn print(&mut self, character: char) {
        self.0 = Some(character);
    }

    fn execute(&mut self, code: u8) {
        self.0 = Some(code.into());
    }
}
