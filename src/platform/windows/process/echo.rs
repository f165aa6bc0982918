//! Taking a console's echo out of a program's output.

use std::collections::VecDeque;

/// How many lines may go unechoed, as a password does, before a later echo is missed.
const LOOK_AHEAD: usize = 8;

/// The most lines that are remembered.
const MOST_LINES: usize = 1024;

/// Lines are compared without their blanks, which a console paints in more than one way.
#[derive(Default)]
pub(super) struct Echo {
    unfinished: String,
    expected: VecDeque<String>,
    /// Output that may be the start of an echo.
    held: String,
}

impl Echo {
    /// Notes what is typed.
    pub(super) fn expect(&mut self, typed: &[u8]) {
        for character in String::from_utf8_lossy(typed).chars() {
            match character {
                '\n' => self.expected.push_back(std::mem::take(&mut self.unfinished)),
                _ => self.unfinished.extend(Some(character).filter(is_printed)),
            }
        }
        self.expected.drain(..self.expected.len().saturating_sub(MOST_LINES));
    }

    /// The output without the echoes, and without an end that may yet turn out to be one.
    pub(super) fn remove_from(&mut self, output: &str) -> String {
        let mut kept = String::new();
        for character in output.chars() {
            self.held.push(character);
            while let Some(first) = self.held.chars().next() {
                let printed = String::from_iter(self.held.chars().filter(is_printed));
                let could_be = |line: &String| match line.is_empty() {
                    true => printed.is_empty() && first != ' ',
                    false => line.starts_with(first) && line.starts_with(&printed),
                };
                let next = || self.expected.iter().take(LOOK_AHEAD);
                match next().position(|line| could_be(line) && *line == printed) {
                    Some(index) if character == '\n' => {
                        self.expected.drain(..=index);
                        self.held.clear();
                    }
                    _ if next().any(could_be) => break,
                    _ => kept.push(self.held.remove(0)),
                }
            }
        }
        kept
    }
}

fn is_printed(character: &char) -> bool {
    !character.is_whitespace() && !character.is_control()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(typed: &str, outputs: &[&str]) -> String {
        let mut echo = Echo::default();
        echo.expect(typed.as_bytes());
        outputs.iter().map(|output| echo.remove_from(output)).collect()
    }

    #[test]
    fn each_line_is_taken_out_once_however_it_is_cut_or_wrapped() {
        assert_eq!(shown("echo a\n", &[">ec", "h\r\no a\r\necho a\r\n>"]), ">echo a\r\n>");
        assert_eq!(shown("a\n\nb\n", &["? a\r\n? \r\n? b\r\n? "]), "? ? ? ? ");
    }

    #[test]
    fn a_line_that_is_not_echoed_costs_no_output() {
        assert_eq!(shown("secret\ndir\n", &["second\r\n>dir\r\nse"]), "second\r\n>se");
    }
}
