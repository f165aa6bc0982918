//! A program's UTF-8 on its way to a teletype. With bit 8 dropped, the second byte of `Ä` would
//! be EOT.

use std::str;

use crate::terminal::likeness::likeness;

/// Puts the nearest ASCII in the place of each character, wherever the reads end.
#[derive(Debug, Default)]
pub(super) struct Utf8Filter {
    unfinished: Vec<u8>,
}

impl Utf8Filter {
    /// A byte that is no part of a character passes as it is, since its bit 8 may be parity.
    pub(super) fn pass(&mut self, bytes: &[u8]) -> Vec<u8> {
        let mut plain = Vec::with_capacity(bytes.len());
        for &byte in bytes {
            let is_continuation = byte.leading_ones() == 1;
            if !is_continuation {
                plain.append(&mut self.unfinished);
            }
            if byte.is_ascii() {
                plain.push(byte);
                continue;
            }
            self.unfinished.push(byte);
            match str::from_utf8(&self.unfinished) {
                Ok(character) => {
                    plain.extend(character.chars().map(likeness).flat_map(str::bytes));
                    self.unfinished.clear();
                }
                Err(error) if error.error_len().is_some() => plain.append(&mut self.unfinished),
                Err(_) => {}
            }
        }
        plain
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_character_becomes_its_likeness_wherever_a_read_ends() {
        let text = "Ä‘é’\u{85}\u{10FFFF}\r\n".as_bytes();
        for cut in 0..text.len() {
            let mut filter = Utf8Filter::default();
            let plain = [filter.pass(&text[..cut]), filter.pass(&text[cut..])].concat();
            assert_eq!(plain, b"A'e'?\r\n", "cut at {cut}");
        }
    }

    #[test]
    fn what_is_not_utf_8_is_left_alone() {
        let bytes = b"\x8D\n\xC3\xCF\xE2\x82!\xFF";
        assert_eq!(Utf8Filter::default().pass(bytes), bytes);
    }
}
