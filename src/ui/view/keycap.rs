//! One key or switch of the keypad, at each size that it can be drawn.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Widget};
use unicode_width::UnicodeWidthStr;

use crate::config::Command;
use crate::terminal::CapColour;
use crate::ui::theme::{FAINT, Keycap, STRONG, Theme};

const NARROWEST: u16 = 7;

/// Each size is its height.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Size {
    /// The binding is beside the legend. Two rows of these would run together.
    Strip = 1,
    /// The binding is under the cap.
    Flat = 2,
    /// The binding is on the cap's front, and a blank row or an outline parts it from the next.
    Full = 3,
}

/// Each part of what a cap says, and its style if it is lit.
pub(super) type Legend = Vec<(String, Option<Style>)>;

pub(super) struct Cap {
    pub(super) command: Command,
    pub(super) legend: Legend,
    pub(super) binding: String,
    /// None for a switch.
    pub(super) colour: Option<CapColour>,
}

impl Cap {
    pub(super) fn text(&self) -> String {
        self.legend.iter().map(|(part, _)| part.as_str()).collect()
    }

    pub(super) fn width(&self, size: Size) -> u16 {
        let legend: usize = self.legend.iter().map(|(part, _)| part.width()).sum();
        match size {
            Size::Strip => (self.binding.width() + 1 + legend + 2) as u16,
            _ => NARROWEST.max(legend.max(self.binding.width()) as u16 + 2),
        }
    }

    pub(super) fn draw(&self, size: Size, area: Rect, frame: &mut Buffer, theme: &Theme) {
        let faces = theme.keycap(self.colour);
        let row = |index| Rect { y: area.y + index, height: 1, ..area };
        let binding = |style| Line::styled(self.binding.as_str(), style).centered();
        match (size, faces) {
            (Size::Strip, _) => {
                let indent = (self.binding.width() as u16 + 1).min(area.width);
                binding(STRONG).left_aligned().render(area, frame);
                let top = Rect { x: area.x + indent, width: area.width - indent, ..area };
                self.draw_top(top, frame, faces);
            }
            (Size::Flat, _) => {
                self.draw_top(row(0), frame, faces);
                binding(Style::new()).render(row(1), frame);
            }
            (Size::Full, Some(Keycap { front, .. })) => {
                self.draw_top(row(1), frame, faces);
                binding(front).render(row(2), frame);
            }
            (Size::Full, None) => {
                self.draw_top(row(1), frame, None);
                let outline = Block::bordered().border_type(BorderType::Rounded);
                let binding = binding(Style::reset().patch(STRONG));
                outline.border_style(FAINT).title_bottom(binding).render(area, frame);
            }
        }
    }

    fn draw_top(&self, area: Rect, frame: &mut Buffer, faces: Option<Keycap>) {
        let dark = faces.map_or(Style::new(), |faces| faces.top);
        let parts = self.legend.iter().map(|(part, lit)| Span::styled(part, lit.unwrap_or(dark)));
        let legend = Line::from_iter(parts);
        // A lamp at either end of the legend shines out to that edge.
        let half = Rect { width: area.width / 2, ..area };
        let other = Rect { x: half.right(), width: area.width - half.width, ..area };
        for (end, place) in [(legend.spans.first(), half), (legend.spans.last(), other)] {
            frame.set_style(place, end.map_or(dark, |part| part.style));
        }
        let width = area.width.min(legend.width() as u16);
        let middle = Rect { x: area.x + area.width / 2 - width / 2, width, ..area };
        frame.set_style(middle, Style::reset());
        legend.render(middle, frame);
        if faces.is_none() {
            for (bracket, x) in [('[', area.x), (']', area.right().saturating_sub(1))] {
                if let Some(cell) = frame.cell_mut((x, area.y)) {
                    cell.set_char(bracket).set_style(Style::reset().patch(FAINT));
                }
            }
        }
    }
}
