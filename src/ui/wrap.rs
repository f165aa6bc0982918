//! Breaking text into rows.

use unicode_width::UnicodeWidthStr;

/// Breaks text at its blanks into rows of at most `columns`; a longer word is cut by the edge.
pub(super) fn wrap(text: &str, columns: usize) -> Vec<String> {
    let mut rows: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match rows.last_mut() {
            Some(row) if row.width() + 1 + word.width() <= columns => *row += &format!(" {word}"),
            _ => rows.push(word.to_owned()),
        }
    }
    rows
}
