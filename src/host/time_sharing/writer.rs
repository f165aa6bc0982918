//! Writing on a screen that neither wraps nor scrolls, at a pace that it can follow.

use std::collections::VecDeque;

use crate::protocol::time_sharing::Equipment;
use crate::terminal::ascii::{BEL, BS, CAN, CR, DC1, DC3, DEL, EM, HT, LF, NUL, SP, SUB, VT};

/// The most codes in a row. The screen is wider, but most consoles are not.
pub(super) const WIDTH: usize = 80;

/// The cells that an NL takes in the terminal's memory.
pub(super) const NEW_LINE_CELLS: usize = 6;

/// About how many codes go to the line at once, and so cannot be interrupted.
const CODES_AT_ONCE: usize = 16;

#[derive(Clone, Copy, Debug)]
enum Step {
    Code(u8),
    /// An NL, with a roll if the screen is full.
    NewLine,
    /// Erases from the NL above, on which the cursor has been put.
    RemoveRow,
    Clear,
}

/// Output that waits for the line. It goes at the end of the terminal's text.
pub(super) struct Writer {
    steps: VecDeque<Step>,
    /// The last row, as it will be once the steps have been sent.
    row: String,
    /// The rows on the screen, by the steps that have been sent.
    rows: usize,
    /// So many fit in the memory however long they are.
    pub(super) most_rows: usize,
    has_rolled: bool,
    is_high_speed: bool,
    is_teletype: bool,
}

impl Writer {
    pub(super) fn new(equipment: Equipment) -> Self {
        Self {
            steps: VecDeque::new(),
            row: String::new(),
            rows: 1,
            most_rows: equipment.cells / (WIDTH + NEW_LINE_CELLS),
            has_rolled: false,
            is_high_speed: equipment.is_high_speed,
            is_teletype: equipment.is_teletype,
        }
    }

    /// Writes a graphic, BS or NL, on a new row if this one is full.
    pub(super) fn put(&mut self, code: u8) {
        if code == LF || self.row.len() == WIDTH {
            self.steps.push_back(Step::NewLine);
            self.row.clear();
        }
        if code != LF {
            self.steps.push_back(Step::Code(code));
            self.row.push(char::from(code));
        }
    }

    pub(super) fn text(&mut self, text: &str) {
        text.bytes().for_each(|code| self.put(code));
    }

    pub(super) fn line(&mut self, text: &str) {
        self.text(text);
        self.put(LF);
    }

    /// Sends codes that leave the text as it is, or that a [`Self::clear`] will follow.
    pub(super) fn control(&mut self, codes: &[u8]) {
        self.steps.extend(codes.iter().copied().map(Step::Code));
    }

    /// Removes the last graphic, which may be on the row above.
    pub(super) fn rub_out(&mut self) {
        if self.is_teletype {
            if self.row.pop().is_some() {
                self.control(&[BS, SP, BS]);
            }
            return;
        }
        if self.row.is_empty() {
            self.steps.extend([Step::Code(EM), Step::RemoveRow]);
            self.row = " ".repeat(WIDTH);
        }
        self.row.pop();
        self.control(&[EM, CAN]);
    }

    /// Puts rows in the place of `shown`, which ends the screen. What they begin with stays.
    pub(super) fn replace<'a>(&mut self, shown: &str, rows: impl Iterator<Item = &'a String>) {
        let mut text = String::new();
        let mut above = None;
        for row in rows {
            // A full row runs on into the next by itself, as it did when it was typed.
            if above.replace(row.len()).is_some_and(|length| length < WIDTH || row.is_empty()) {
                text.push('\n');
            }
            text += row;
        }
        let is_same = |(old, new): &(u8, u8)| old.eq_ignore_ascii_case(new);
        let mut kept = shown.bytes().zip(text.bytes()).take_while(is_same).count();
        let surplus = &shown[kept..];
        let may_stay = surplus.trim().is_empty() && text[kept..].starts_with('\n');
        if !surplus.is_empty() && !may_stay && shown.len() <= WIDTH {
            self.erase_row();
            kept = 0;
        } else if !may_stay {
            surplus.bytes().for_each(|_| self.rub_out());
        }
        self.text(&text[kept..]);
    }

    pub(super) fn erase_row(&mut self) {
        let length = std::mem::take(&mut self.row).len();
        match self.is_teletype {
            true => self.control(&[[CR].as_slice(), &vec![SP; length], &[CR]].concat()),
            false => self.control(&[CR, CAN]),
        }
    }

    pub(super) fn clear(&mut self) {
        self.row.clear();
        self.steps.push_back(Step::Clear);
    }

    /// Drops what has not been sent. Only a new line or a [`Self::clear`] may be written next.
    pub(super) fn discard(&mut self) {
        self.steps.clear();
    }

    pub(super) fn row(&self) -> &str {
        &self.row
    }

    /// Whether the screen has been rolled since it was cleared.
    ///
    /// The host is not told of a RESET, and would go on rolling a screen that is nearly
    /// empty. So a rolled screen is cleared at the next convenient moment.
    pub(super) fn has_rolled(&self) -> bool {
        self.has_rolled
    }

    pub(super) fn is_idle(&self) -> bool {
        self.steps.is_empty()
    }

    /// The next few codes for the line, with their padding.
    pub(super) fn next_codes(&mut self) -> Vec<u8> {
        let mut codes = Vec::new();
        while codes.len() < CODES_AT_ONCE
            && let Some(step) = self.steps.pop_front()
        {
            match step {
                Step::Code(code) if self.is_teletype => codes.push(code),
                Step::NewLine | Step::Clear if self.is_teletype => codes.extend([CR, LF]),
                Step::Code(code) => self.pad(&mut codes, &[code]),
                Step::NewLine if self.rows < self.most_rows => {
                    self.rows += 1;
                    self.pad(&mut codes, &[LF]);
                }
                // Straight after an NL the cursor is not in the first line, so it is not lost.
                Step::NewLine => {
                    self.has_rolled = true;
                    self.pad(&mut codes, &[LF, DC1]);
                }
                Step::RemoveRow => {
                    self.rows = self.rows.saturating_sub(1);
                    self.pad(&mut codes, &[CAN]);
                }
                Step::Clear => {
                    self.rows = 1;
                    self.has_rolled = false;
                    self.pad(&mut codes, &[VT, CAN]);
                }
            }
        }
        codes
    }

    /// Adds one or two codes, and the NULs that the manual asks for ("Overrun Conditions").
    /// A high-speed unit holds the second while it obeys the first, so they stay together.
    fn pad(&self, codes: &mut Vec<u8>, group: &[u8]) {
        let mut padding = 0;
        for &code in group {
            codes.push(code);
            match code {
                LF | EM | HT | BEL | SUB | CR | VT | DEL | CAN | DC1 | DC3
                    if self.is_high_speed =>
                {
                    padding += 8;
                }
                LF => codes.extend([NUL, NUL]),
                DC3 => codes.push(NUL),
                _ => {}
            }
        }
        codes.resize(codes.len() + padding, NUL);
    }
}
