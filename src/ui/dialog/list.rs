//! A scrolling list with one row selected.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;
use ratatui::widgets::Widget;

use crate::config::ConsoleKey;
use crate::ui::console::{ConsoleEvent, Gesture};
use crate::ui::theme::INVERSE;

#[derive(Clone, Debug, Default)]
pub(in crate::ui) struct List {
    pub(in crate::ui) selected: usize,
    top: usize,
    /// Where it was last drawn.
    area: Rect,
}

impl List {
    pub(in crate::ui) fn starting_at(selected: usize) -> Self {
        Self { selected, ..Self::default() }
    }

    /// Moves the selection among `length` rows. Says whether Enter or a click chose it.
    pub(in crate::ui) fn handle(&mut self, event: &ConsoleEvent, length: usize) -> bool {
        let Some(last) = length.checked_sub(1) else { return false };
        let page = usize::from(self.area.height.max(1));
        self.selected = match *event {
            ConsoleEvent::Key(chord) => match chord.key {
                ConsoleKey::Enter => return true,
                ConsoleKey::Up => self.selected.checked_sub(1).unwrap_or(last),
                ConsoleKey::Down | ConsoleKey::Tab => (self.selected + 1) % length,
                ConsoleKey::PageUp => self.selected.saturating_sub(page),
                ConsoleKey::PageDown => self.selected + page,
                ConsoleKey::Home => 0,
                ConsoleKey::End => last,
                _ => self.selected,
            },
            ConsoleEvent::Mouse(Gesture::Wheel(rows, _), _) => {
                self.selected.saturating_add_signed(rows)
            }
            ConsoleEvent::Mouse(Gesture::Click, position) if self.area.contains(position) => {
                let row = self.top + usize::from(position.y - self.area.y);
                self.selected = row.min(last);
                return row <= last;
            }
            _ => self.selected,
        }
        .min(last);
        false
    }

    pub(in crate::ui) fn draw(&mut self, area: Rect, frame: &mut Buffer, rows: Vec<Line<'_>>) {
        let height = usize::from(area.height);
        self.area = area;
        self.top = self.top.min(self.selected).max((self.selected + 1).saturating_sub(height));
        let has_more = rows.len() > self.top + height;
        for ((index, row), place) in rows.into_iter().enumerate().skip(self.top).zip(area.rows()) {
            row.render(place, frame);
            if index == self.selected {
                frame.set_style(place, INVERSE.remove_modifier(ratatui::style::Modifier::DIM));
            }
        }
        // In the padding on the right.
        let marks =
            [(self.top > 0, area.top(), '▲'), (has_more, area.bottom().saturating_sub(1), '▼')];
        for (_, y, mark) in marks.into_iter().filter(|&(is_due, ..)| is_due && height > 0) {
            if let Some(cell) = frame.cell_mut((area.right(), y)) {
                cell.set_char(mark);
            }
        }
    }
}
