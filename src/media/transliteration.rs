//! Taking characters that a terminal lacks as the nearest ASCII, and saying what was changed.

use std::fmt;

use unicode_width::UnicodeWidthChar;

use crate::terminal::likeness::{UNKNOWN, likeness};
use crate::terminal::notation::counted;
use crate::terminal::notation::printable;
use crate::terminal::{Switch, Values, ascii};

/// What to do with a character in a user's text that the terminal does not have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lacking {
    Refuse,
    Transliterate,
}

impl Lacking {
    pub(crate) fn transliterate_if(is_asked: bool) -> Self {
        if is_asked { Self::Transliterate } else { Self::Refuse }
    }
}

pub(crate) const TRANSLITERATE: Switch<Lacking> = Switch::new(
    "transliterate",
    Values::OFF_ON,
    "off",
    "Whether accents, curly quotes and the like in a file become plain ASCII",
    |position| Lacking::transliterate_if(position == "on"),
)
.added()
.for_operator();

/// A character and its place, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Found {
    pub(super) character: char,
    pub(super) line: usize,
    pub(super) column: usize,
}

/// Transliterates a text line by line, and keeps count. Displayed, it says what it has changed.
#[derive(Debug, Default)]
pub(super) struct Transliterator {
    /// Whether each character must become just one, as on a card.
    keeps_columns: bool,
    lines: usize,
    pub(super) first: Option<Found>,
    pub(super) changed: usize,
    unknown: usize,
    /// Their later columns have moved.
    lines_resized: usize,
}

impl Transliterator {
    pub(super) fn new(keeps_columns: bool) -> Self {
        Self { keeps_columns, ..Self::default() }
    }

    fn likeness(&self, character: char) -> &'static str {
        let text = likeness(character);
        match text.as_bytes() {
            _ if !self.keeps_columns => text,
            // An accent or a joiner has no column in an editor, and so gets none.
            _ if character.width() == Some(0) => "",
            [] => " ",
            // The start of a run or a word will do, but half of `<=` would mislead.
            all @ [first, ..] if all.iter().all(|it| it == first) => &text[..1],
            all if all.trim_ascii_end().iter().all(u8::is_ascii_alphabetic) => &text[..1],
            _ => UNKNOWN,
        }
    }

    /// The next line, with a likeness in the place of each character that `is_kept` turns down.
    pub(super) fn line(&mut self, line: &str, is_kept: impl Fn(char) -> bool) -> String {
        self.lines += 1;
        let mut plain = String::with_capacity(line.len());
        for (character, column) in line.chars().zip(1..) {
            if is_kept(character) {
                plain.push(character);
                continue;
            }
            self.first.get_or_insert(Found { character, line: self.lines, column });
            self.changed += 1;
            self.unknown += usize::from(self.likeness(character) == UNKNOWN);
            plain += self.likeness(character);
        }
        let is_resized = !self.keeps_columns && plain.chars().count() != line.chars().count();
        self.lines_resized += usize::from(is_resized);
        plain
    }
}

impl fmt::Display for Transliterator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "changed {}", counted(self.changed, "character"))?;
        if let Some(Found { character, line, .. }) = self.first {
            let to = self.likeness(character);
            write!(f, ", starting with {} to \"{to}\" in line {line}", describe(character))?;
        }
        if self.unknown > 0 {
            write!(f, "; {} became \"{UNKNOWN}\"", self.unknown)?;
        }
        if self.lines_resized > 0 {
            write!(f, "; {} changed in length", counted(self.lines_resized, "line"))?;
        }
        Ok(())
    }
}

/// A whole text with only ASCII in it, and what to tell the user if it had more.
pub(crate) fn to_ascii(text: &str) -> (String, Option<String>) {
    let mut transliterator = Transliterator::default();
    let lines = text.split_inclusive('\n');
    let plain = lines.map(|line| transliterator.line(line, |it| it.is_ascii())).collect();
    (plain, transliterator.first.map(|_| transliterator.to_string()))
}

/// What a character is called, if it shows as a plain space or as nothing.
pub(crate) fn name_of_invisible(character: char) -> Option<&'static str> {
    match character {
        '\u{A0}' | '\u{2007}' | '\u{202F}' => Some("no-break space"),
        '\u{2000}'..='\u{200A}' | '\u{3000}' => Some("typographic space"),
        '\u{200B}' | '\u{2060}' | '\u{FEFF}' => Some("zero-width space"),
        _ => None,
    }
}

/// A character as a message shows it.
pub(super) fn describe(character: char) -> String {
    let code = u32::from(character);
    match name_of_invisible(character) {
        Some(name) => format!("{name} (U+{code:04X})"),
        None if code == u32::from(ascii::SUB) => "Ctrl-Z (an old end of file)".to_owned(),
        None => format!("\"{}\" (U+{code:04X})", printable(&character.to_string())),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spreadsheets_characters_become_plain_ones_and_are_counted() {
        let (plain, news) = to_ascii("OK\n“Zoë’s”\u{A0}– A¬=B\nStraße e\u{301}\u{E000} 5€\n");
        assert_eq!(plain, "OK\n\"Zoe's\" - A^=B\nStrasse e? 5EUR\n");
        assert_eq!(
            news.unwrap(),
            "changed 11 characters, starting with \"“\" (U+201C) to \"\"\" in line 2; \
             1 became \"?\"; 1 line changed in length"
        );
        assert_eq!(to_ascii("PLAIN\t\n"), ("PLAIN\t\n".to_owned(), None));
    }
}
