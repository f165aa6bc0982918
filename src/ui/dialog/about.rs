//! What the machine was, and what its owner has to say of it.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Text};
use ratatui::widgets::Widget;

use super::widgets::open_box;
use crate::config::{ConsoleKey, Profile};
use crate::ui::console::{ConsoleEvent, Gesture};
use crate::ui::theme::STRONG;
use crate::ui::wrap::wrap;

const WIDTH: u16 = 80;

/// The box's border, and its padding at the sides.
const FRAME: (u16, u16) = (4, 2);

const PAGE: isize = 10;

pub(in crate::ui) struct About {
    title: String,
    paragraphs: Vec<(String, Style)>,
    offers_tour: bool,
    /// How many rows have been scrolled off the top.
    top: usize,
}

impl About {
    pub(super) fn new(profile: &Profile, offers_tour: bool) -> Self {
        let introduction = &profile.model.introduction;
        let placard = profile.placard.lines().chain((!profile.placard.is_empty()).then_some(""));
        let placard = placard.map(|it| (it.to_owned(), STRONG));
        let history = introduction.about.lines().map(|it| (it.to_owned(), Style::new()));
        let title = format!("{} · {}", profile.model.title, introduction.year);
        Self { title, paragraphs: placard.chain(history).collect(), offers_tour, top: 0 }
    }

    pub(super) fn starts_tour(&self, event: &ConsoleEvent) -> bool {
        self.offers_tour && matches!(event.character(), Some('t' | 'T'))
    }

    /// Scrolls, and says whether the box is to be closed.
    pub(super) fn handle(&mut self, event: &ConsoleEvent) -> bool {
        let rows = match (event, event.key()) {
            (&ConsoleEvent::Mouse(Gesture::Wheel(rows, _), _), _) => rows,
            (_, Some(ConsoleKey::Up)) => -1,
            (_, Some(ConsoleKey::Down)) => 1,
            (_, Some(ConsoleKey::PageUp)) => -PAGE,
            (_, Some(ConsoleKey::PageDown)) => PAGE,
            _ => return true,
        };
        self.top = self.top.saturating_add_signed(rows);
        false
    }

    pub(super) fn draw(&mut self, area: Rect, frame: &mut Buffer) {
        let columns = WIDTH.min(area.width).saturating_sub(FRAME.0).into();
        let rows = self.paragraphs.iter().flat_map(|(text, style)| {
            wrap(text, columns).into_iter().map(|row| Line::styled(row, *style))
        });
        let rows: Vec<_> = rows.collect();
        let hidden = rows.len().saturating_sub(area.height.saturating_sub(FRAME.1).into());
        self.top = self.top.min(hidden);
        let scrolling = if hidden > 0 { "↑ ↓ scroll · " } else { "" };
        let tour = if self.offers_tour { "t starts a two-minute tour · " } else { "" };
        let keys = format!("{scrolling}{tour}Esc closes");
        let size = (WIDTH, (rows.len() - hidden) as u16 + FRAME.1);
        let inner = open_box(area, frame, size, &self.title, &keys);
        Text::from_iter(rows.into_iter().skip(self.top)).render(inner, frame);
    }
}
