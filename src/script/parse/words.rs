//! Taking one line of a script apart, remembering where each word was.

use std::fmt::Display;
use std::ops::RangeInclusive;

use crate::terminal::names;
use crate::terminal::notation::printable;
use crate::terminal::strings::{self, Piece, SyntaxError};

pub(super) struct Words<'a> {
    line: &'a str,
    rest: &'a str,
    /// The offset of the word last taken, where an error is reported.
    last: usize,
}

impl<'a> Words<'a> {
    pub(super) fn new(line: &'a str) -> Self {
        Self { line, rest: line.trim_start(), last: 0 }
    }

    pub(super) fn error(&self, message: impl Display) -> SyntaxError {
        SyntaxError { offset: self.last, message: message.to_string() }
    }

    fn peek(&self) -> &'a str {
        self.rest.split(|c: char| c.is_whitespace() || c == '"').next().unwrap_or_default()
    }

    fn skip(&mut self, length: usize) {
        self.last = self.line.len() - self.rest.len();
        self.rest = self.rest[length..].trim_start();
    }

    pub(super) fn is_at_end(&self) -> bool {
        self.rest.is_empty()
    }

    pub(super) fn is_at_string(&self) -> bool {
        self.rest.starts_with('"')
    }

    /// Takes the next word if it is this one.
    pub(super) fn take(&mut self, word: &str) -> bool {
        let is_next = self.peek().eq_ignore_ascii_case(word);
        if is_next {
            self.skip(word.len());
        }
        is_next
    }

    /// Takes the next word, which should be `wanted`, and reads it.
    pub(super) fn parse<T, E: Display>(
        &mut self,
        wanted: &str,
        read: impl FnOnce(&'a str) -> Result<T, E>,
    ) -> Result<T, SyntaxError> {
        let word = self.peek();
        self.skip(word.len());
        if word.is_empty() {
            return Err(self.error(format_args!("{wanted} is missing here")));
        }
        read(word).map_err(|error| self.error(error))
    }

    pub(super) fn one_of(
        &mut self,
        kind: &str,
        choices: &[&'static str],
    ) -> Result<&'static str, SyntaxError> {
        if self.peek().is_empty() {
            self.skip(0);
            return Err(self.error(format_args!("one of these is missing: {}", choices.join(", "))));
        }
        self.parse(kind, |word| names::spell(kind, word, choices))
    }

    pub(super) fn number(
        &mut self,
        wanted: &str,
        range: RangeInclusive<usize>,
    ) -> Result<usize, SyntaxError> {
        self.parse(wanted, |word| {
            word.parse().ok().filter(|number| range.contains(number)).ok_or_else(|| {
                let word = printable(word);
                let least = range.start();
                let most = range.end();
                format!("`{word}` is not {wanted}; use a number from {least} to {most}")
            })
        })
    }

    /// Takes a number that counts from 1, and gives it counting from 0.
    pub(super) fn index(&mut self, wanted: &str, count: usize) -> Result<usize, SyntaxError> {
        Ok(self.number(wanted, 1..=count)? - 1)
    }

    /// Takes `NAME=VALUE`. The value may hold escapes, so that it can hold a space.
    pub(super) fn assignment<T, E: Display>(
        &mut self,
        assign: impl FnOnce(&str, &str) -> Result<T, E>,
    ) -> Result<T, SyntaxError> {
        let word = self.rest.split_whitespace().next().unwrap_or_default();
        self.skip(word.len());
        let (name, value) =
            word.split_once('=').ok_or_else(|| self.error("write a switch as NAME=VALUE"))?;
        let value = strings::unescape(value, |piece| Ok(piece.character()))
            .map_or_else(|_| value.to_owned(), String::from_iter);
        assign(name, &value).map_err(|error| self.error(error))
    }

    /// Takes the string, which runs from here to the line's last quote.
    pub(super) fn string<T>(
        &mut self,
        convert: impl FnMut(Piece) -> Result<T, String>,
    ) -> Result<Vec<T>, SyntaxError> {
        let inside = self.rest.strip_prefix('"').and_then(|rest| rest.rsplit_once('"'));
        let Some((inside, _)) = inside else {
            self.skip(0);
            return Err(self.error("a string is missing here; put it between two plain `\"`"));
        };
        self.skip(inside.len() + 2);
        strings::unescape(inside, convert)
            .map_err(|error| SyntaxError { offset: self.last + 1 + error.offset, ..error })
    }

    /// Takes a string for the screen or the printer.
    pub(super) fn text(&mut self) -> Result<String, SyntaxError> {
        self.string(|piece| Ok(piece.character())).map(String::from_iter)
    }

    pub(super) fn end(&mut self) -> Result<(), SyntaxError> {
        if self.is_at_end() {
            return Ok(());
        }
        self.skip(0);
        Err(self.error("the step is complete before this; a comment needs a line of its own"))
    }
}
