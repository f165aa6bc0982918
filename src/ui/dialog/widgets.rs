//! What the dialogs share: their box, and a field of text.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Position, Rect};
use ratatui::text::Line;
use ratatui::widgets::{Block, BorderType, Clear, Padding, Widget};
use unicode_width::UnicodeWidthStr;

use crate::terminal::notation::printable;
use crate::ui::console::ConsoleEvent;
use crate::ui::theme::STRONG;

/// Clears a box in the middle of `area`, and gives the space inside it.
pub(super) fn open_box(
    area: Rect,
    frame: &mut Buffer,
    (width, height): (u16, u16),
    title: &str,
    keys: &str,
) -> Rect {
    let outer = area.centered(Constraint::Length(width), Constraint::Length(height));
    let border = Block::bordered()
        .border_type(BorderType::Rounded)
        .padding(Padding::horizontal(1))
        .title_top(Line::styled(format!(" {title} "), STRONG))
        .title_bottom(format!(" {keys} "));
    let inner = border.inner(outer).intersection(area);
    Clear.render(outer, frame);
    border.render(outer, frame);
    inner
}

/// Edits a line of text at its end, and says whether the event was for it.
pub(super) fn edit(text: &mut String, event: &ConsoleEvent) -> bool {
    const LONGEST: usize = 4096;
    match event {
        ConsoleEvent::Paste(pasted) => {
            text.extend(pasted.chars().filter(|c| !c.is_control()).take(LONGEST));
        }
        ConsoleEvent::Key(chord) => match chord.character() {
            Some('\x7F' | '\x08') => _ = text.pop(),
            Some('\x15') => text.clear(),
            Some(character) if !character.is_control() && text.len() < LONGEST => {
                text.push(character);
            }
            _ => return false,
        },
        _ => return false,
    }
    true
}

/// Draws the end of a text that is being typed, and says where its cursor goes.
pub(super) fn draw_field(text: &str, area: Rect, frame: &mut Buffer) -> Position {
    let text = format!("> {}", printable(text));
    let room = usize::from(area.width.saturating_sub(1));
    let mut tails = text.char_indices().map(|(start, _)| &text[start..]);
    let tail =
        tails.find(|tail| tail.len() <= 4 * room && tail.width() <= room).unwrap_or_default();
    Line::raw(tail).render(area, frame);
    Position::new(area.x + tail.width() as u16, area.y)
}
