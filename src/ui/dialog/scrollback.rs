//! Reading and searching the lines that have left the screen.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Position, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Clear, Widget};

use super::widgets::{draw_field, edit};
use crate::config::ConsoleKey;
use crate::ui::console::{ConsoleEvent, Gesture};
use crate::ui::theme::{INVERSE, Theme};

const KEYS: &str = "PageUp PageDown · / searches · Esc returns";
const SEARCH_KEYS: &str = "n older · p newer · / searches · Esc returns";

/// A copy of the lines, which stands still while the terminal goes on.
pub(in crate::ui) struct ScrollbackView {
    lines: Vec<Box<str>>,
    /// How many lines are at or above the foot of the view.
    end: usize,
    /// How many lines the view last had room for.
    height: usize,
    search: String,
    is_typing: bool,
    /// The line that the search has stopped at.
    found: Option<usize>,
}

impl ScrollbackView {
    pub(super) fn new<'a>(lines: impl Iterator<Item = &'a str>, height: usize) -> Self {
        let lines: Vec<_> = lines.map(Box::from).collect();
        Self {
            end: lines.len(),
            lines,
            height,
            search: String::new(),
            is_typing: false,
            found: None,
        }
    }

    /// Esc ends the typing of a search before it ends the view.
    pub(super) fn cancel_search(&mut self) -> bool {
        std::mem::take(&mut self.is_typing)
    }

    /// Says whether the event closes the view.
    pub(super) fn handle(&mut self, event: &ConsoleEvent) -> bool {
        if self.is_typing && edit(&mut self.search, event) {
            self.found = None;
            self.seek(self.lines.len(), true);
            return false;
        }
        let page = self.height.saturating_sub(1).max(1) as isize;
        let step = match *event {
            ConsoleEvent::Mouse(Gesture::Wheel(rows, _), _) => rows,
            ConsoleEvent::Key(chord) => match (chord.key, chord.character()) {
                (ConsoleKey::Up, _) => -1,
                (ConsoleKey::Down, _) => 1,
                (ConsoleKey::PageUp, _) => -page,
                (ConsoleKey::PageDown, _) => page,
                (ConsoleKey::Home, _) => -isize::MAX,
                (ConsoleKey::End, _) => (self.lines.len() - self.end) as isize,
                (_, Some(character)) => return self.command(character),
                _ => 0,
            },
            _ => 0,
        };
        if step > 0 && self.end == self.lines.len() && self.search.is_empty() {
            return true;
        }
        self.show_down_to(self.end.saturating_add_signed(step));
        false
    }

    /// Obeys a typed character, and says whether it closes the view.
    fn command(&mut self, character: char) -> bool {
        match character.to_ascii_lowercase() {
            '/' | '?' => (self.search, self.is_typing, self.found) = (String::new(), true, None),
            '\r' if self.is_typing => self.is_typing = false,
            'n' => self.seek(self.found.unwrap_or(self.end), true),
            'p' => self.seek(self.found.map_or(self.end, |line| line + 1), false),
            'q' | '\r' => return true,
            _ => {}
        }
        false
    }

    /// Goes to the nearest match above `from`, or at or below it.
    fn seek(&mut self, from: usize, is_upwards: bool) {
        let search = self.search.to_ascii_lowercase();
        let matches = |&line: &usize| {
            !search.is_empty() && self.lines[line].to_ascii_lowercase().contains(&search)
        };
        let found = if is_upwards {
            (0..from).rfind(matches)
        } else {
            (from..self.lines.len()).find(matches)
        };
        if let Some(line) = found {
            self.found = found;
            self.show_down_to(line + 1 + self.height / 4);
        }
    }

    fn show_down_to(&mut self, end: usize) {
        self.end = end.max(self.height).min(self.lines.len());
    }

    pub(super) fn draw(
        &mut self,
        area: Rect,
        frame: &mut Buffer,
        theme: &Theme,
    ) -> Option<Position> {
        let [text, foot] =
            Layout::vertical([Constraint::Fill(1), Constraint::Length(1)]).areas(area);
        Clear.render(area, frame);
        frame.set_style(text, theme.tube);
        let height = usize::from(text.height);
        let width = usize::from(text.width).max(1);

        // Long lines wrap, so at the top fewer of them fill the view.
        let mut room = height;
        let fits = |line: &&str| {
            let rows = line.chars().count().div_ceil(width).max(1);
            room.checked_sub(rows).map(|left| room = left).is_some()
        };
        self.height = self.lines.iter().map(AsRef::as_ref).take_while(fits).count().max(1);
        self.show_down_to(self.end);

        let upwards = self.lines[..self.end].iter().rev();
        let mut rows: Vec<_> = upwards
            .flat_map(|line| self.rows_of(line, width).into_iter().rev())
            .take(height)
            .collect();
        rows.reverse();
        rows.into_iter().zip(text.rows()).for_each(|(row, place)| row.render(place, frame));

        let state = match self.found {
            None if self.lines.is_empty() => "Nothing has been shown yet".to_owned(),
            None if !self.search.is_empty() => "Not found".to_owned(),
            Some(line) => format!("Found in line {} of {}", line + 1, self.lines.len()),
            None => format!("Scrollback: line {} of {}", self.end, self.lines.len()),
        };
        frame.set_style(foot, theme.bar());
        if self.is_typing {
            Line::raw(state).right_aligned().render(foot, frame);
            return Some(draw_field(&self.search, foot, frame));
        }
        let keys = if self.found.is_some() { SEARCH_KEYS } else { KEYS };
        Line::raw(format!("{keys} ")).right_aligned().render(foot, frame);
        Line::from(Span::styled(format!(" {state} "), theme.news())).render(foot, frame);
        None
    }

    /// A line cut into rows, with what the search finds marked.
    fn rows_of(&self, line: &str, width: usize) -> Vec<Line<'static>> {
        let lower = line.to_ascii_lowercase();
        let search = self.search.to_ascii_lowercase();
        let mut is_marked = vec![false; line.len()];
        for (at, found) in lower.match_indices(&search) {
            is_marked[at..at + found.len()].fill(true);
        }
        let cell = |(at, character): (usize, char)| {
            let span = Span::raw(character.to_string());
            if is_marked[at] { span.style(INVERSE) } else { span }
        };
        let cells: Vec<_> = line.char_indices().map(cell).collect();
        let rows = cells.chunks(width).map(|row| Line::from(row.to_vec()));
        rows.chain(cells.is_empty().then(Line::default)).collect()
    }
}
