//! Turning what a program prints into text that cannot act on a terminal.

use std::collections::VecDeque;

use unicode_width::UnicodeWidthChar;

use crate::terminal::EscapeFilter;
use crate::terminal::ascii::{self, BEL, BS, CR, FF, HT, LF, SP, VT};
use crate::terminal::likeness::likeness;

const TAB_WIDTH: usize = 8;

/// Output goes in as bytes, and comes out as ASCII graphics and LFs.
#[derive(Default)]
pub(super) struct PlainText {
    escapes: EscapeFilter,
    text: Text,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Token {
    Graphic(u8),
    Tab,
    NewLine,
    /// A new line, unless the line is empty.
    FreshLine,
}

impl PlainText {
    pub(super) fn write(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.escapes.pass(byte, |character| match u8::try_from(character) {
                Ok(code) if character.is_control() => self.text.execute(code),
                _ => self.text.print(character),
            });
        }
    }

    /// Adds a line of the host's own, which starts at the margin.
    pub(super) fn announce(&mut self, line: &str) {
        self.escapes = EscapeFilter::default();
        self.text.tokens.push_back(Token::FreshLine);
        self.write(line.as_bytes());
        self.write(&[LF]);
    }

    /// Puts plain text and LFs ahead of all that waits.
    pub(super) fn put_back(&mut self, text: &str) {
        for code in text.bytes().rev() {
            let token = if code == LF { Token::NewLine } else { Token::Graphic(code) };
            self.text.tokens.push_front(token);
        }
    }

    /// Says, once, that the output has rung the bell.
    pub(super) fn take_bell(&mut self) -> bool {
        std::mem::take(&mut self.text.has_rung)
    }

    pub(super) fn lines(&self) -> usize {
        self.text.tokens.iter().filter(|&&token| token == Token::NewLine).count()
    }

    /// The next code for a row that is filled up to `column`, and wraps at `width`.
    pub(super) fn next_code(&mut self, column: usize, width: usize) -> Option<u8> {
        let tokens = &mut self.text.tokens;
        while column == 0 && tokens.front() == Some(&Token::FreshLine) {
            tokens.pop_front();
        }
        let code = match *tokens.front()? {
            Token::NewLine | Token::FreshLine => LF,
            _ if column >= width => return Some(LF),
            Token::Tab if !(column + 1).is_multiple_of(TAB_WIDTH) && column + 1 < width => {
                return Some(SP);
            }
            Token::Tab => SP,
            Token::Graphic(code) => code,
        };
        tokens.pop_front();
        Some(code)
    }
}

/// What is left once the escape sequences are out.
#[derive(Default)]
struct Text {
    tokens: VecDeque<Token>,
    /// Text after a lone CR was meant to cover its line. Here it gets a line of its own.
    has_returned: bool,
    has_rung: bool,
}

impl Text {
    fn push(&mut self, token: Token) {
        if std::mem::take(&mut self.has_returned) && token != Token::NewLine {
            self.tokens.push_back(Token::FreshLine);
        }
        self.tokens.push_back(token);
    }

    fn print(&mut self, character: char) {
        match u8::try_from(character) {
            Ok(code) if ascii::is_graphic(code) => self.push(Token::Graphic(code)),
            _ if character.width().unwrap_or(0) == 0 => {}
            _ => likeness(character).bytes().for_each(|code| self.push(Token::Graphic(code))),
        }
    }

    fn execute(&mut self, code: u8) {
        match code {
            LF | VT | FF => self.push(Token::NewLine),
            HT => self.push(Token::Tab),
            BEL => self.has_rung = true,
            CR => self.has_returned = true,
            // Of an overstruck pair, as in a manual page, the second is the one to read.
            BS if matches!(self.tokens.back(), Some(Token::Graphic(_))) => {
                self.tokens.pop_back();
            }
            _ => {}
        }
    }
}
