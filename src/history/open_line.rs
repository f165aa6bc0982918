//! Putting a scrolling terminal's text and movements together into lines.

use crate::terminal::{Movement, ascii};

/// A line that goes on for longer is cut, so that its memory is bounded.
const LONGEST_LINE: usize = 64 * 1024;

/// The line that the cursor is on. It holds only ASCII graphics, so a column is a byte.
#[derive(Default)]
pub(super) struct OpenLine {
    text: String,
    column: usize,
}

impl OpenLine {
    pub(super) fn text(&self) -> &str {
        &self.text
    }

    pub(super) fn add(&mut self, codes: &[u8], mut finish: impl FnMut(&str)) {
        let mut rest = str::from_utf8(codes).unwrap_or_default();
        while !rest.is_empty() {
            let length = ascii::leading_graphics(rest.as_bytes());
            self.write(&rest[..length]);
            match rest.as_bytes().get(length).copied().and_then(Movement::of) {
                _ if self.text.len() >= LONGEST_LINE => self.end(&mut finish),
                Some(Movement::FreshLine) if self.text.is_empty() => {}
                Some(Movement::NewLine | Movement::FreshLine) => self.end(&mut finish),
                Some(Movement::Return) => self.column = 0,
                Some(Movement::Left) => self.column = self.column.saturating_sub(1),
                Some(Movement::Right) if self.column == self.text.len() => self.write(" "),
                Some(Movement::Right) => self.column += 1,
                Some(Movement::Erase) => self.text.truncate(self.column),
                None => {}
            }
            rest = rest.get(length + 1..).unwrap_or_default();
        }
    }

    fn write(&mut self, graphics: &str) {
        if self.column == self.text.len() {
            self.text.push_str(graphics);
        } else if !graphics.is_empty() {
            let covered = self.column..self.text.len().min(self.column + graphics.len());
            self.text.replace_range(covered, graphics);
        }
        self.column += graphics.len();
    }

    fn end(&mut self, finish: impl FnOnce(&str)) {
        finish(self.text.trim_ascii_end());
        self.text.clear();
        self.column = 0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_what_is_left_after_its_corrections() {
        let mut open = OpenLine::default();
        let mut lines = Vec::new();
        let codes = b"lisy\x08 \x08t\r\n-- More --\r\x1850%\r100%\n\x0b\nab\r\t\t\tc\x0b$ ";
        codes.chunks(3).for_each(|codes| open.add(codes, |line| lines.push(line.to_owned())));
        assert_eq!(lines, ["list", "100%", "", "ab c"]);
        assert_eq!(open.text(), "$ ");
    }
}
