//! The text that the demonstration keeps, and how it is laid out for editing.

use super::writer::{WIDTH, Writer};
use crate::terminal::ascii::{DC3, SUB, VT};

/// With the instructions above it, the longest memo still needs no rolling.
pub(super) const MOST_LINES: usize = 20;

const INSTRUCTIONS: [&str; 3] = [
    "Press CHAR/MESSAGE (F3), and edit below: arrows, Insert, Delete.",
    "TRANSMIT (F2) saves. INTERRUPT (F9) abandons.",
    RULE,
];

/// Divides the instructions from the memo when the screen is read back.
const RULE: &str = "------------";

const OPENING_TEXT: [&str; 3] =
    ["NIGHT SHIFT", "Tape unit 2 is down for repair.", "Order more printer paper."];

/// Lines that each fit a row.
#[derive(Debug)]
pub(super) struct Memo(Vec<String>);

impl Default for Memo {
    fn default() -> Self {
        Self(OPENING_TEXT.map(str::to_owned).into())
    }
}

impl Memo {
    /// The memo on a screen that has been edited; none if it is too long.
    pub(super) fn from_screen(screen: &str) -> Option<Self> {
        let lines = screen.trim_end().lines();
        let start = lines.clone().position(|line| line == RULE).map_or(0, |rule| rule + 1);
        let mut memo = Self(Vec::new());
        lines.skip(start).all(|line| memo.add(line)).then_some(memo)
    }

    /// Adds a line, or several for a long one, and says whether there was room.
    pub(super) fn add(&mut self, line: &str) -> bool {
        let rows = line.trim_end().as_bytes().chunks(WIDTH);
        let end = self.0.len() + rows.len().max(1);
        if end <= MOST_LINES {
            self.0.extend(rows.map(|row| String::from_utf8_lossy(row).into_owned()));
            self.0.resize(end, String::new());
        }
        end <= MOST_LINES
    }

    pub(super) fn lines(&self) -> Vec<String> {
        self.0.clone()
    }

    pub(super) fn write(&self, out: &mut Writer) {
        self.0.iter().for_each(|line| out.line(line));
    }

    /// Fills the screen for editing, and leaves the cursor on the memo's first character.
    pub(super) fn show_for_editing(&self, out: &mut Writer) {
        out.clear();
        INSTRUCTIONS.iter().for_each(|line| out.line(line));
        self.write(out);
        out.control(&[VT]);
        out.control(&[SUB; INSTRUCTIONS.len()]);
    }
}

/// Puts a line above a screen that is being edited, without disturbing the text.
pub(super) fn advise(out: &mut Writer, advice: &str) {
    out.control(&[DC3, VT]);
    out.control(advice.as_bytes());
    out.control(&[SUB; INSTRUCTIONS.len() + 1]);
}
