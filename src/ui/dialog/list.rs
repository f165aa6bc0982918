//! A scrolling list with one item selected.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Modifier, Style};
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use crate::config::ConsoleKey;
use crate::ui::console::{ConsoleEvent, Gesture};
use crate::ui::theme::{FAINT, INVERSE, STRONG};
use crate::ui::wrap::wrap;

/// With less room than this beside its label, a description goes under it.
const NARROWEST_DESCRIPTION: usize = 24;

/// A label, and a description that takes as many rows as it needs.
pub(in crate::ui) struct Item<'a> {
    /// The group that it is in. A heading is drawn where that changes.
    pub(in crate::ui) group: &'a str,
    pub(in crate::ui) label: Line<'a>,
    pub(in crate::ui) description: &'a str,
}

impl<'a> Item<'a> {
    fn rows(self, indent: usize, width: usize, style: Style) -> Vec<Line<'a>> {
        let indent = if indent + NARROWEST_DESCRIPTION > width { 2 } else { indent };
        let mut rows = vec![self.label];
        let texts = wrap(self.description, width.saturating_sub(indent));
        for (index, text) in texts.into_iter().filter(|text| !text.is_empty()).enumerate() {
            if index > 0 || rows[0].width() >= indent {
                rows.push(Line::default());
            }
            if let Some(row) = rows.last_mut() {
                row.push_span(" ".repeat(indent - row.width()));
                row.push_span(Span::styled(text, style));
            }
        }
        rows
    }
}

#[derive(Clone, Debug, Default)]
pub(in crate::ui) struct List {
    pub(in crate::ui) selected: usize,
    /// The first row in view.
    top: usize,
    /// The item on each row as last drawn; none on a heading.
    owners: Vec<Option<usize>>,
    /// Where it was last drawn.
    area: Rect,
}

impl List {
    pub(in crate::ui) fn starting_at(selected: usize) -> Self {
        Self { selected, ..Self::default() }
    }

    /// Moves the selection among `length` items. Says whether Enter or a click chose it.
    pub(in crate::ui) fn handle(&mut self, event: &ConsoleEvent, length: usize) -> bool {
        let Some(last) = length.checked_sub(1) else { return false };
        let in_view = self.owners.iter().skip(self.top).take(self.area.height.into()).flatten();
        let page = in_view.clone().max().zip(in_view.min()).map_or(0, |(a, b)| a - b).max(1);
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
                let clicked = self.owners.get(row).copied().flatten().filter(|&it| it <= last);
                self.selected = clicked.unwrap_or(self.selected);
                return clicked.is_some();
            }
            _ => self.selected,
        }
        .min(last);
        false
    }

    /// Draws the items, with their descriptions from column `indent` on.
    pub(in crate::ui) fn draw<'a>(
        &mut self,
        area: Rect,
        frame: &mut Buffer,
        indent: usize,
        items: impl IntoIterator<Item = Item<'a>>,
    ) {
        let width = usize::from(area.width);
        let height = usize::from(area.height);
        let mut rows = Vec::new();
        let mut group = "";
        let mut selected = 0..0;
        for (index, item) in items.into_iter().enumerate() {
            let start = rows.len();
            if std::mem::replace(&mut group, item.group) != item.group {
                rows.push((None, heading(group, width)));
            }
            let style = if index == self.selected { Style::new() } else { FAINT };
            rows.extend(item.rows(indent, width, style).into_iter().map(|row| (Some(index), row)));
            if index == self.selected {
                selected = start..rows.len();
            }
        }
        self.area = area;
        self.owners = rows.iter().map(|(owner, _)| *owner).collect();
        self.top = self.top.min(rows.len().saturating_sub(height));
        self.top = self.top.max(selected.end.saturating_sub(height)).min(selected.start);
        // An item is shown whole or not at all, and a heading only with its first item.
        let is_continued = |row: usize| {
            row > 0
                && self
                    .owners
                    .get(row)
                    .is_some_and(|&it| self.owners[row - 1].is_none_or(|above| it == Some(above)))
        };
        self.top =
            (self.top..selected.start).find(|&row| !is_continued(row)).unwrap_or(selected.start);

        let has_more = rows.len() > self.top + height;
        let mut ends = selected.end..=rows.len().min(self.top + height);
        let end = ends.rfind(|&row| !is_continued(row)).unwrap_or(rows.len());
        for ((owner, row), place) in rows.into_iter().take(end).skip(self.top).zip(area.rows()) {
            row.render(place, frame);
            if owner == Some(self.selected) {
                frame.set_style(place, INVERSE.remove_modifier(Modifier::DIM));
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

fn heading(text: &str, width: usize) -> Line<'_> {
    let rule = |length| Span::styled("─".repeat(length), FAINT);
    Line::from_iter([rule(2), Span::styled(format!(" {text} "), STRONG), rule(width)])
}
