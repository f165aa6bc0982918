//! Drawing the picker: the machine above, and the question below.

use std::collections::BTreeMap;

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Margin, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Clear, Widget};
use unicode_width::UnicodeWidthStr;

use super::pages::{Page, Pages};
use super::preview;
use crate::config::Profile;
use crate::terminal::{CursorShape, Screen, Settings};
use crate::ui::console::{Caret, ConsoleKind, Glyphs};
use crate::ui::dialog::Item;
use crate::ui::theme::{FAINT, STRONG, Theme};
use crate::ui::view::tube::Tube;

const LARGEST: (u16, u16) = (90, 46);

/// The list has this many rows before the preview has any.
const LIST_ROWS: u16 = 8;

/// With its bezel. A lower one would show nothing worth seeing.
const PREVIEW_ROWS: std::ops::RangeInclusive<u16> = 5..=20;

const LABEL_WIDTH: usize = 21;

pub(super) struct PickerView {
    console: ConsoleKind,
    /// By the profile that stands for each family. Each is made when it is first wanted.
    previews: BTreeMap<&'static str, Screen>,
}

impl PickerView {
    pub(super) fn new(console: ConsoleKind) -> Self {
        Self { console, previews: BTreeMap::new() }
    }

    /// Gives the glyphs that the frame is to be painted in, and the cursor.
    pub(super) fn draw(
        &mut self,
        pages: &mut Pages<'_>,
        frame: &mut Buffer,
    ) -> (Glyphs, Option<Caret>) {
        let area =
            frame.area.centered(Constraint::Length(LARGEST.0), Constraint::Length(LARGEST.1));
        let spare = area.height.saturating_sub(LIST_ROWS + 3).min(*PREVIEW_ROWS.end());
        let preview_rows = if PREVIEW_ROWS.contains(&spare) { spare } else { 0 };
        let gap = u16::from(area.height >= LIST_ROWS + PREVIEW_ROWS.end() + 12);
        let [top, tube, question, list, foot] = Layout::vertical([
            Constraint::Length(1),
            Constraint::Length(preview_rows),
            Constraint::Length(1),
            Constraint::Fill(1),
            Constraint::Length(1),
        ])
        .spacing(gap)
        .areas(area);
        let inset = |area: Rect| area.inner(Margin::new(2, 0));

        let page = &mut pages.page;
        let shown = page.shown();
        let plain = Settings::new([]);
        let theme = Theme::new(shown.map_or(&plain, |profile| &profile.settings), &self.console);
        Line::from_iter([
            Span::styled("Glasshouse", STRONG),
            Span::styled(" · display terminals of 1969-78", FAINT),
        ])
        .centered()
        .render(top, frame);
        if let Some(profile) = shown.filter(|_| preview_rows > 0) {
            self.draw_preview(profile, &theme, tube, frame);
        }
        Line::styled(page.question.text.as_str(), STRONG).render(inset(question), frame);
        draw_choices(page, inset(list), frame);

        let back = if page.subject.is_some() { " · Esc goes back" } else { "" };
        let quit = if pages.offer.access.may_quit { " · q quits" } else { "" };
        let tour = if pages.offer.has_tours { " · t takes a tour" } else { "" };
        frame.set_style(foot, theme.bar());
        Line::raw(format!("↑ ↓ choose · Enter goes on{tour}{back}{quit}"))
            .centered()
            .render(foot, frame);

        let cursor = pages.typing.as_ref().map(|(prompt, ..)| {
            let below = question.union(foot);
            Clear.render(below, frame);
            prompt.draw(below, frame)
        });
        let cursor = cursor.filter(|&position| frame.area.contains(position));
        (theme.glyphs, cursor.map(|position| Caret { position, shape: CursorShape::BlinkingBar }))
    }

    fn draw_preview(&mut self, profile: &Profile, theme: &Theme, area: Rect, frame: &mut Buffer) {
        let introduction = &profile.model.introduction;
        let screen = self.previews.entry(introduction.profile);
        let screen = screen.or_insert_with(|| preview::screen(introduction).unwrap_or_default());
        let columns = screen.columns() as u16;
        let rows = screen.rows() as u16;
        let bezel = area.centered(Constraint::Length(columns + 2), Constraint::Length(rows + 2));
        let glass = bezel.inner(Margin::new(1, 1));
        let tube = Tube { screen, viewport: Default::default(), glass, theme };
        let title = format!("{} · {}", profile.model.title, introduction.year);
        tube.draw_bezel(bezel, frame, &title);
        tube.draw(frame);
    }
}

fn draw_choices(Page { question, list, .. }: &mut Page, area: Rect, frame: &mut Buffer) {
    let items = question.choices.iter().map(|choice| {
        let style = if choice.next.is_some() { STRONG } else { FAINT };
        let mut label = Line::from_iter([Span::raw(" "), Span::styled(&choice.label, style)]);
        if let Some(year) = choice.year {
            let width = LABEL_WIDTH.saturating_sub(choice.label.width());
            label.push_span(format!("{year:width$}"));
        }
        Item { group: choice.group, label, description: &choice.description }
    });
    list.draw(area, frame, LABEL_WIDTH + 3, items);
}
