//! What a host has said last.

use crate::terminal::ascii::{self, CR, LF};

/// No prompt is longer. The rest of a row is not kept.
const LONGEST_ROW: usize = 256;

/// What hosts say when they ask for a secret. CP-V takes the password with the account.
const SECRET_WORDS: &[&str] =
    &["PASSW", "PASS PHRASE", "PASSPHRASE", "PASSCODE", "PSWD", "SECRET", "PIN:", "LOGON"];

/// The end of the output since the operator's last line.
#[derive(Default)]
pub(super) struct Prompt {
    open_row: String,
    /// The last finished row that was not blank.
    row_above: String,
}

impl Prompt {
    pub(super) fn follow(&mut self, codes: &[u8]) {
        for &code in codes {
            if code == CR || code == LF {
                if !self.text().is_empty() {
                    std::mem::swap(&mut self.open_row, &mut self.row_above);
                }
                self.open_row.clear();
            } else if ascii::is_graphic(code) && self.open_row.len() < LONGEST_ROW {
                self.open_row.push(char::from(code));
            }
        }
    }

    /// The row that has not been ended.
    pub(super) fn text(&self) -> &str {
        self.open_row.trim()
    }

    /// A host may ask on one row, and black out the next for the reply to be typed on.
    pub(super) fn asks_for_secret(&self) -> bool {
        let mut letters = self.text().chars().filter(char::is_ascii_alphabetic);
        let first = letters.next();
        let is_wordless = letters.all(|letter| Some(letter) == first);
        let has_word = |row: &str| {
            let row = row.to_ascii_uppercase();
            SECRET_WORDS.iter().any(|word| row.contains(word))
        };
        has_word(&self.open_row) || is_wordless && has_word(&self.row_above)
    }
}
