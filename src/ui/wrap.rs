//! Breaking text into rows.

use ratatui::text::{Line, Span};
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

/// Does the same for text in several styles.
pub(super) fn wrap_styled(line: &Line<'_>, columns: usize) -> Vec<Line<'static>> {
    let mut styles = line.spans.iter().flat_map(|span| span.content.chars().map(|_| span.style));
    let rows = wrap(&line.to_string(), columns).into_iter().map(|text| {
        let mut row = Line::default().style(line.style);
        for (character, style) in text.chars().zip(&mut styles) {
            match row.spans.last_mut() {
                Some(span) if span.style == style => span.content.to_mut().push(character),
                _ => row.push_span(Span::styled(character.to_string(), style)),
            }
        }
        // That of the blank at which the row ends.
        styles.next();
        row
    });
    rows.collect()
}
