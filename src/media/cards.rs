//! Card decks: text files with a card on each line.

use std::io::Read;
use std::path::Path;

use super::keyed_text::{self, FromLines, Holder, KeyedTextError};
use super::{Lacking, text_file};
use crate::terminal::{Alphabet, CARD_COLUMNS, Cards};

const CARD: Holder = Holder { name: "card", length: CARD_COLUMNS };

/// Reads a deck. `tell` hears what was transliterated, if anything was.
pub(crate) fn read(
    path: &Path,
    alphabet: Alphabet,
    lacking: Lacking,
    tell: impl FnOnce(&str),
) -> Result<Cards, KeyedTextError> {
    let text = text_file::read_at_most(path, keyed_text::MAX_SIZE)?;
    keyed_text::parse(path, &text, alphabet, lacking, tell)
}

/// As [`read`], from a stream that messages call `name`.
pub(crate) fn read_from(
    name: &str,
    source: impl Read,
    alphabet: Alphabet,
    lacking: Lacking,
    tell: impl FnOnce(&str),
) -> Result<Cards, KeyedTextError> {
    let text = text_file::read_from(name, source)?;
    keyed_text::parse(Path::new(name), &text, alphabet, lacking, tell)
}

impl FromLines for Cards {
    const HAS_COLUMNS: bool = true;

    fn with_room(size: usize) -> Self {
        Self::with_capacity(size + 1)
    }

    /// Trailing blanks are not punched.
    fn add(&mut self, line: &str) -> Result<(), Holder> {
        keyed_text::to_codes(line.trim_end_matches(' '), CARD).map(|card| self.push_back(&card))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn deck(bytes: &[u8]) -> Result<Vec<Vec<u8>>, String> {
        deck_with(Lacking::Refuse, bytes)
    }

    fn deck_with(lacking: Lacking, bytes: &[u8]) -> Result<Vec<Vec<u8>>, String> {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, bytes).unwrap();
        read(file.path(), Alphabet::Ascii, lacking, |_| ())
            .map(|deck| deck.iter().collect())
            .map_err(|error| error.to_string())
    }

    #[test]
    fn each_line_is_a_card() {
        let full = "X".repeat(80);
        let cards = deck(format!("\u{FEFF} One\r\n\r\n{full}   ").as_bytes()).unwrap();
        assert_eq!(cards, [b" One", &b""[..], full.as_bytes()]);
    }

    #[test]
    fn what_no_card_can_hold_is_refused_with_its_place() {
        let error = deck(format!("OK\n{}", "X".repeat(81)).as_bytes()).unwrap_err();
        assert!(error.contains("line 2, column 81: a card holds at most 80"), "{error}");
        let error = deck(b"OK\n\nCAF\xC9").unwrap_err();
        assert!(error.contains("line 3, column 4: the Sycor 340 has no \"É\""), "{error}");
    }

    #[test]
    fn the_refusal_counts_the_whole_file_and_names_the_cure() {
        let text = format!("5\u{A0}kg\n{}\n“é”", "X".repeat(81));
        let error = deck(text.as_bytes()).unwrap_err();
        assert!(error.contains("line 1, column 2: the Sycor 340 has no no-break space"), "{error}");
        assert!(error.contains("has 4 characters that it lacks; --transliterate"), "{error}");
    }

    #[test]
    fn a_workbook_is_not_offered_transliteration() {
        let error = deck(&b"PK\x03\x04\0\0xl/sheet.xml".repeat(9)).unwrap_err();
        assert!(error.contains("does not look like text") && !error.contains("--"), "{error}");
    }

    #[test]
    fn a_card_is_measured_after_transliteration() {
        let card = |end: &str| {
            deck_with(Lacking::Transliterate, format!("{}{end}", "X".repeat(79)).as_bytes())
        };
        assert!(card("é\u{A0}").unwrap()[0].ends_with(b"Xe"));
        assert!(card("ßé").unwrap_err().contains("a card holds at most 80"));
    }

    #[test]
    fn transliteration_moves_no_column() {
        let cards = deck_with(Lacking::Transliterate, "©ß—…≤€\u{1}e\u{301}\u{200B}中|".as_bytes());
        assert_eq!(cards.unwrap(), [b"?s-.?E eZ|"]);
    }

    #[test]
    fn no_byte_of_a_deck_acts_in_an_error() {
        let errors: Vec<_> =
            (0..=u8::MAX).filter_map(|byte| deck(&[b'A', b'B', byte]).err()).collect();
        assert!(errors.len() > 128);
        assert!(!errors.concat().contains(char::is_control));
    }

    #[test]
    fn a_deck_has_a_limit() {
        assert!(deck(&[b'\n'; 200_001]).unwrap_err().contains("over 200000 lines"));
    }
}
