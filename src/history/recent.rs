//! The text that has lately been shown, in the order that it came, for `expect new`.

use crate::terminal::Movement;

/// At least this much is kept.
const KEPT: usize = 1 << 20;

#[derive(Default)]
pub(crate) struct Recent {
    text: String,
    /// How much has been dropped from its start. Places count from there, and so stay true.
    dropped: usize,
}

impl Recent {
    pub(crate) fn end(&self) -> usize {
        self.dropped + self.text.len()
    }

    pub(crate) fn since(&self, place: usize) -> &str {
        self.text.get(place.saturating_sub(self.dropped)..).unwrap_or_default()
    }

    /// The place after the first `wanted` from `place` on.
    pub(crate) fn find(&self, wanted: &str, place: usize) -> Option<usize> {
        let (_, rest) = self.since(place).split_once(wanted)?;
        Some(self.end() - rest.len())
    }

    pub(super) fn add_codes(&mut self, codes: &[u8]) {
        self.text.extend(codes.iter().filter_map(|&code| match Movement::of(code) {
            None => Some(char::from(code)),
            Some(Movement::NewLine | Movement::FreshLine) => Some('\n'),
            Some(Movement::Right) => Some(' '),
            Some(Movement::Return | Movement::Left | Movement::Erase) => None,
        }));
        self.trim();
    }

    /// A row keeps one of its blanks, since a prompt may end in one.
    pub(super) fn add_row(&mut self, row: &str) {
        self.text.extend([row, " \n"]);
        self.trim();
    }

    fn trim(&mut self) {
        if self.text.len() > 2 * KEPT {
            let cut = (0..=self.text.len() - KEPT).rfind(|&at| self.text.is_char_boundary(at));
            self.dropped += self.text.drain(..cut.unwrap_or(0)).as_str().len();
        }
    }
}
