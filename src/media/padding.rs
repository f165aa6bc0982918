//! Where the text ends in a file from CP/M or MS-DOS, which kept whole records of 128 bytes.

use crate::terminal::ascii::{CR, LF, NUL, SUB};

const RECORD: usize = 128;

/// How many bytes come before the Ctrl-Z or NUL that ends the text, if one does.
///
/// One with more text after it is left in, to be refused, so that nothing is dropped unseen.
pub(super) fn text_length(bytes: &[u8]) -> usize {
    let text = &bytes[..start_of_leftovers(bytes).unwrap_or(bytes.len())];
    // An editor of today adds a line end after the padding.
    let tail = text.iter().rev().take_while(|&&byte| matches!(byte, SUB | NUL | CR | LF)).count();
    let mut tail = text.len() - tail..text.len();
    tail.find(|&at| matches!(text[at], SUB | NUL)).unwrap_or(text.len())
}

/// As [`text_length`] for UTF-16, where a zero byte may be half of a character.
pub(super) fn utf16_length(bytes: &[u8]) -> usize {
    let padding = bytes.iter().rev().take_while(|&&byte| matches!(byte, SUB | NUL)).count();
    (bytes.len() - padding).next_multiple_of(2).min(bytes.len())
}

/// After the last line and its Ctrl-Z, the last record may hold whatever was in the buffer.
fn start_of_leftovers(bytes: &[u8]) -> Option<usize> {
    let end = bytes.iter().position(|&byte| byte == SUB)?;
    let is_in_last_record = bytes.len().is_multiple_of(RECORD) && bytes.len() - end <= RECORD;
    (is_in_last_record && matches!(bytes[..end].last(), Some(&(CR | LF)))).then_some(end)
}
