//! Breaking a line of ASCII text into rows.

/// Rows of at most `width` characters, broken at a blank wherever there is one after a word.
/// An empty line is one empty row.
pub(super) fn wrap(line: &str, width: usize) -> Vec<String> {
    let width = width.max(1);
    let mut rest = line.trim_end();
    let mut rows = Vec::new();
    while rest.len() > width {
        let blank = rest[..=width].rfind(' ').filter(|&at| !rest[..at].trim().is_empty());
        let (row, after) = rest.split_at(blank.unwrap_or(width));
        rows.push(row.trim_end().to_owned());
        rest = after.trim_start();
    }
    rows.push(rest.to_owned());
    rows
}
