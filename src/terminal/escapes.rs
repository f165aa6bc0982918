//! Taking a modern host's escape sequences out of its text.

use std::fmt;

use super::ascii::{ESC, LF};

/// A sequence that goes on for longer is taken to have lost its end.
const LONGEST_SEQUENCE: usize = 4096;

/// Lets through the characters and control codes that are no part of a sequence.
#[derive(Default)]
pub(crate) struct EscapeFilter {
    parser: vte::Parser,
    /// How many bytes have come since one that may have begun a sequence, with no character to
    /// show that it is over.
    since_escape: usize,
}

impl EscapeFilter {
    /// Whether plain ASCII would pass as it is, and so need not be offered.
    pub(crate) fn is_idle(&self) -> bool {
        self.since_escape == 0
    }

    /// Takes a byte, and gives what it completes. That is two characters after broken UTF-8.
    pub(crate) fn pass(&mut self, byte: u8, mut take: impl FnMut(char)) {
        // A stray ESC must not hide the rest of the output, so no sequence outlasts its line.
        if byte == LF && !self.is_idle() || self.since_escape > LONGEST_SEQUENCE {
            *self = Self::default();
        }
        let mut has_printed = false;
        let pass_on = |character: char| {
            has_printed |= !character.is_control();
            take(character);
        };
        self.parser.advance(&mut Passed(pass_on), &[byte]);
        self.since_escape = if has_printed { 0 } else { self.since_escape };
        if byte == ESC || !byte.is_ascii() || !self.is_idle() {
            self.since_escape += 1;
        }
    }
}

impl fmt::Debug for EscapeFilter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("EscapeFilter").field("since_escape", &self.since_escape).finish()
    }
}

struct Passed<F>(F);

impl<F: FnMut(char)> vte::Perform for Passed<F> {
    fn print(&mut self, character: char) {
        self.0(character);
    }

    fn execute(&mut self, code: u8) {
        self.0(code.into());
    }
}
