//! Card decks: text files with a card on each line.

use std::path::Path;

use super::keyed_text::{self, Holder, KeyedTextError};
use crate::terminal::{CARD_COLUMNS, Cards};

const CARD: Holder = Holder { name: "card", length: CARD_COLUMNS };

/// Reads a deck. Trailing blanks are not punched.
pub(crate) fn read(path: &Path) -> Result<Cards, KeyedTextError> {
    keyed_text::read(
        path,
        |size| Cards::with_capacity(size + 1),
        |deck, line| {
            keyed_text::to_codes(line.trim_end_matches(' '), CARD).map(|card| deck.push_back(&card))
        },
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    fn deck(bytes: &[u8]) -> Result<Vec<Vec<u8>>, String> {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, bytes).unwrap();
        read(file.path()).map(|deck| deck.iter().collect()).map_err(|error| error.to_string())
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
