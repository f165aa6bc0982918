//! Turning what a pseudo console paints back into what a teletype would have been sent.
//!
//! The console does not pass on a program's bytes. It keeps a screen, and describes the changes to
//! it in escape sequences, which no terminal of the period understands.

use std::{iter, mem};

use vte::{Params, Parser, Perform};

use crate::terminal::ascii::{BEL, BS, CR, HT, LF};

pub(super) struct Flattener {
    parser: Parser,
    page: Page,
}

impl Flattener {
    pub(super) fn new(rows: usize, columns: usize) -> Self {
        Self { parser: Parser::new(), page: Page { rows, columns, ..Page::default() } }
    }

    /// Text with no control codes but CR, LF, BS and BEL.
    pub(super) fn flatten(&mut self, painted: &[u8]) -> String {
        self.parser.advance(&mut self.page, painted);
        self.page.feed_paper();
        self.page.move_carriage();
        mem::take(&mut self.page.sent)
    }
}

/// The console's cursor, and a teletype that follows it only when there is something to print.
#[derive(Default)]
struct Page {
    rows: usize,
    columns: usize,
    row: usize,
    column: usize,
    /// How many lines the cursor is below the teletype's.
    lines_ahead: usize,
    /// What is on the teletype's line, and its place there.
    line: Vec<char>,
    carriage: usize,
    sent: String,
}

impl Page {
    fn feed_paper(&mut self) {
        for _ in 0..mem::take(&mut self.lines_ahead) {
            self.sent.push_str("\r\n");
            self.line = Vec::new();
            self.carriage = 0;
        }
    }

    fn move_carriage(&mut self) {
        match self.carriage.checked_sub(self.column) {
            Some(2..) if self.column == 0 => self.sent.push('\r'),
            Some(back) => self.sent.extend(iter::repeat_n('\x08', back)),
            // On a screen a space would rub out what it passed.
            None => {
                let passed = self.carriage..self.column;
                self.sent.extend(passed.map(|at| self.line.get(at).unwrap_or(&' ')));
            }
        }
        self.carriage = self.column;
    }

    /// Prints at the cursor, unless that is there already.
    fn put(&mut self, character: char) {
        let there = self.line.get(self.column).filter(|_| self.lines_ahead == 0);
        if *there.unwrap_or(&' ') != character {
            self.feed_paper();
            self.move_carriage();
            self.line.resize(self.line.len().max(self.column + 1), ' ');
            self.line[self.column] = character;
            self.sent.push(character);
            self.carriage += 1;
        }
        self.column += 1;
    }

    fn erase(&mut self, count: usize) {
        let column = self.column;
        (column..self.line.len()).take(count).for_each(|_| self.put(' '));
        self.column = column;
    }

    /// Paper does not go back, so an earlier row is a fresh line.
    fn go_to_row(&mut self, row: usize) {
        let row = row.min(self.rows - 1);
        let fresh_line = usize::from(!self.line.is_empty());
        self.lines_ahead = (self.lines_ahead + row).checked_sub(self.row).unwrap_or(fresh_line);
        self.row = row;
    }

    fn go_to_column(&mut self, column: usize) {
        self.column = column.min(self.columns - 1);
    }
}

impl Perform for Page {
    fn print(&mut self, character: char) {
        // The terminal wraps a long line in its own way.
        if self.column >= self.columns {
            self.feed_paper();
            self.move_carriage();
            self.line = Vec::new();
            self.column = 0;
            self.carriage = 0;
            self.row = (self.row + 1).min(self.rows - 1);
        }
        self.put(character);
    }

    fn execute(&mut self, code: u8) {
        match code {
            BEL => self.sent.push('\x07'),
            BS => self.go_to_column(self.column.saturating_sub(1)),
            HT => self.go_to_column((self.column + 1).next_multiple_of(8)),
            CR => self.column = 0,
            LF => {
                self.lines_ahead += 1;
                self.row = (self.row + 1).min(self.rows - 1);
            }
            _ => {}
        }
    }

    fn csi_dispatch(&mut self, parameters: &Params, marks: &[u8], _: bool, action: char) {
        let number =
            |index| parameters.iter().flatten().nth(index).map_or(0, |&it| usize::from(it));
        let count = number(0).max(1);
        match action {
            _ if !marks.is_empty() => {}
            'A' => self.go_to_row(self.row.saturating_sub(count)),
            'B' => self.go_to_row(self.row + count),
            'C' => self.go_to_column(self.column + count),
            'D' => self.go_to_column(self.column.saturating_sub(count)),
            'G' => self.go_to_column(count - 1),
            'H' | 'f' => {
                self.go_to_row(count - 1);
                self.go_to_column(number(1).saturating_sub(1));
            }
            'J' if number(0) == 2 && !self.line.is_empty() => self.lines_ahead = self.row + 1,
            'K' if number(0) == 0 => self.erase(usize::MAX),
            'X' => self.erase(count),
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn flattened(paintings: &[&str]) -> String {
        let mut flattener = Flattener::new(4, 10);
        paintings.iter().map(|painted| flattener.flatten(painted.as_bytes())).collect()
    }

    #[test]
    fn clearing_colours_and_titles_leave_nothing() {
        let start = "\x1b[?25l\x1b[2J\x1b[m\x1b[H\r\n\r\n\x1b[H\x1b]0;cmd\x07\x1b[?25h";
        assert_eq!(flattened(&[start, "\x1b[93mA\x1b[K\r\n"]), "A\r\n");
    }

    #[test]
    fn a_move_becomes_new_lines_and_spaces() {
        assert_eq!(flattened(&["A\x1b[3;2HB\x1b[2CC\x1b[1;1HD"]), "A\r\n\r\n B  C\r\nD");
        assert_eq!(flattened(&["1\r\n2\r\n3\r\n4\r\n5\x1b[4;3H6"]), "1\r\n2\r\n3\r\n4\r\n5 6");
    }

    #[test]
    fn a_line_that_is_painted_again_prints_only_its_changes() {
        assert_eq!(flattened(&[">di", "\r>dir", "\x1b[1;4H\x1b[K"]), ">dir\x08 \x08");
    }

    #[test]
    fn a_long_line_stays_one() {
        assert_eq!(flattened(&["ABCDEFGH  KL\x1b[3;1H"]), "ABCDEFGH  KL\r\n");
    }
}
