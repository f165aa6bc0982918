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
    /// The binding is joined to the cap's right.
    Strip = 1,
    /// The binding is on the cap's front, and a blank row or an outline parts it from the next.
    Full = 3,
}

/// Each part of what a cap says, and its style if it is lit.
pub(super) type Legend = Vec<(String, Option<Style>)>;

pub(super) struct Cap {
    pub(super) command: Command,
    pub(super) legend: Legend,
    pub(super) binding: String,
    /// What a main key is for.
    pub(super) purpose: Option<&'static str>,
    /// The heading of its bank; empty for a main key.
    pub(super) bank: &'static str,
    /// None for a switch.
    pub(super) colour: Option<CapColour>,
    /// The operator should use it next.
    pub(super) is_wanted: bool,
}

impl Cap {
    /// Such as "F3 to unlock". A legend alone could be taken for a lamp.
    pub(super) fn instruction(&self) -> String {
        let binding = if self.binding.is_empty() { "Click" } else { &self.binding };
        match self.purpose {
            Some(purpose) => format!("{binding} {purpose}"),
            None => {
                let name = self.legend.first().map_or("", |(name, _)| name.trim_end());
                format!("{binding} for {name}")
            }
        }
    }

    fn front(&self) -> String {
        if self.purpose.is_some() { self.instruction() } else { self.binding.clone() }
    }

    pub(super) fn top_width(&self) -> u16 {
        self.legend.iter().map(|(part, _)| part.width() as u16).sum::<u16>() + 2
    }

    pub(super) fn binding_width(&self) -> u16 {
        self.binding.width() as u16 + 1
    }

    pub(super) fn full_width(&self) -> u16 {
        NARROWEST.max(self.top_width()).max(self.front().width() as u16 + 2)
    }

    fn faces(&self, theme: &Theme) -> Option<Keycap> {
        let lit = theme.wanted_key();
        let wanted = Keycap { top: lit.not_slow_blink(), front: lit };
        theme.keycap(self.colour).map(|faces| if self.is_wanted { wanted } else { faces })
    }

    /// The style of the binding where keys are drawn in outline.
    fn plain_binding(&self, theme: &Theme) -> Style {
        Style::reset().patch(if self.is_wanted { theme.wanted_key() } else { STRONG })
    }

    pub(super) fn draw_strip(&self, top_width: u16, area: Rect, frame: &mut Buffer, theme: &Theme) {
        let faces = self.faces(theme);
        let top = Rect { width: top_width, ..area };
        let side = Rect { x: top.right(), width: area.width - top_width, ..area };
        self.draw_top(top, frame, faces);
        let style = faces.map_or(self.plain_binding(theme), |faces| faces.front);
        let gap = if faces.is_some() { " " } else { "" };
        Line::styled(format!("{gap}{}", self.binding), style).render(side, frame);
        if faces.is_some() {
            // It parts the cap from the one below.
            frame.set_style(area, Style::new().underlined());
        }
    }

    pub(super) fn draw_full(&self, area: Rect, frame: &mut Buffer, theme: &Theme) {
        let faces = self.faces(theme);
        let row = |index| Rect { y: area.y + index, height: 1, ..area };
        let front = |style| Line::styled(self.front(), style).centered();
        self.draw_top(row(1), frame, faces);
        match faces {
            Some(faces) => front(faces.front).render(row(2), frame),
            None => {
                let outline = Block::bordered().border_type(BorderType::Rounded);
                let front = Span::styled(self.front(), self.plain_binding(theme));
                outline
                    .border_style(FAINT)
                    .title_bottom(Line::from(front).centered())
                    .render(area, frame);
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
