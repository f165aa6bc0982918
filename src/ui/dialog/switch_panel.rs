//! Every switch, the line and the files, changed in place and saved as a profile.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Paragraph, Widget, Wrap};

use super::list::{Item, List};
use super::prompt::Prompt;
use super::switch_rows::{Row, rows};
use super::widgets::open_box;
use crate::config::ConsoleKey;
use crate::run::{Controls, Operation, Runtime};
use crate::terminal::notation::printable;
use crate::terminal::{Station, SwitchSpec, Values};
use crate::ui::console::ConsoleEvent;
use crate::ui::theme::{FAINT, STRONG};

const NAME_WIDTH: usize = 19;
const VALUE_WIDTH: usize = 11;

/// The rows for the border, the headings and the values.
const MARGINS: usize = 20;

const RESTARTS: &str = "Changing it restarts the terminal, which clears the screen";

#[derive(Clone, Debug, Default)]
pub(in crate::ui) struct SwitchPanel {
    list: List,
    news: Option<String>,
}

impl SwitchPanel {
    pub(super) fn with_news(self, news: String) -> Self {
        Self { news: Some(news), ..self }
    }

    /// Moves or changes a row, or gives the prompt that is needed to change it.
    pub(super) fn handle(
        &mut self,
        event: &ConsoleEvent,
        station: Station,
        runtime: &mut Controls<'_>,
    ) -> Option<Prompt> {
        let rows = rows(station, runtime);
        self.news = None;
        let step = match event {
            ConsoleEvent::Key(chord) if chord.key == ConsoleKey::Left => -1,
            ConsoleEvent::Key(chord)
                if matches!(chord.key, ConsoleKey::Right | ConsoleKey::Character(' ')) =>
            {
                1
            }
            ConsoleEvent::Key(chord) if matches!(chord.key, ConsoleKey::Character('s' | 'S')) => {
                return rows.last().map(|save| Prompt::new(save.question, &save.value));
            }
            ConsoleEvent::Key(chord) if chord.key == ConsoleKey::Tab => {
                self.list.selected = next_group(&rows, self.list.selected, chord.shift);
                return None;
            }
            _ => {
                // A click only selects, unless its row is selected already: a change may restart.
                let before = self.list.selected;
                (self.list.handle(event, rows.len()) && self.list.selected == before)
                    .then_some(1)?
            }
        };
        let row = rows.get(self.list.selected)?;
        let is_stepping = matches!(event.key(), Some(ConsoleKey::Left | ConsoleKey::Right));
        match row.switch() {
            Some(spec)
                if matches!(spec.values, Values::OneOf(_))
                    || is_stepping && !spec.values.steps().is_empty() =>
            {
                let news = step_switch(spec, step, station, runtime);
                self.news = Some(news.unwrap_or_else(|error| format!("{error:#}")));
                None
            }
            Some(_) => Some(
                Prompt::new(row.question, &row.value)
                    .advising(format!("{}. {}", row.meaning, row.legal)),
            ),
            None => Some(Prompt::new(row.question, &row.value)),
        }
    }

    pub(super) fn draw(
        &mut self,
        area: Rect,
        frame: &mut Buffer,
        station: Station,
        runtime: &Runtime,
    ) {
        let rows = rows(station, runtime);
        let title = format!("Switches of the {}", runtime.engine.setup().model.title);
        let keys = "← → or Enter changes · Tab next group · s saves · Esc closes";
        let height = u16::try_from(rows.len() + MARGINS).unwrap_or(u16::MAX);
        let inner = open_box(area, frame, (124, height), &title, keys);
        let [list, detail] =
            Layout::vertical([Constraint::Fill(1), Constraint::Length(3)]).spacing(1).areas(inner);
        let items = rows.iter().map(|row| {
            let value = printable(if row.value.is_empty() { "none" } else { &row.value });
            let remark = row.switch().map_or("", |it| it.values.label(&row.value));
            let label = Line::from_iter([
                Span::raw(format!("{:NAME_WIDTH$}", row.name)),
                Span::styled(value + remark, STRONG),
            ]);
            Item { group: row.group.heading(), label, description: row.meaning }
        });
        self.list.draw(list, frame, NAME_WIDTH + VALUE_WIDTH, items);

        let Some(row) = rows.get(self.list.selected) else { return };
        let warning = if row.switch().is_some_and(|it| !it.is_operators) { RESTARTS } else { "" };
        let lines = match &self.news {
            Some(news) => vec![Line::styled(printable(news), STRONG), Line::raw(&row.legal)],
            None => vec![Line::raw(&row.legal), Line::styled(warning, FAINT)],
        };
        Paragraph::new(lines).wrap(Wrap { trim: true }).render(detail, frame);
    }
}

/// The first row of the group after that of row `from`, or before it.
fn next_group(rows: &[Row], from: usize, is_backwards: bool) -> usize {
    let mut starts = (0..rows.len()).filter(|&at| at == 0 || rows[at].group != rows[at - 1].group);
    match is_backwards {
        true => starts.clone().rfind(|&at| at < from).or(starts.next_back()),
        false => starts.find(|&at| at > from),
    }
    .unwrap_or(0)
}

/// Moves a switch on by `step` positions, past any that its neighbours forbid.
pub(in crate::ui) fn step_switch(
    switch: &'static SwitchSpec,
    step: isize,
    station: Station,
    runtime: &mut Controls<'_>,
) -> anyhow::Result<String> {
    let name = switch.name;
    let settings = runtime.profile().settings;
    let present = runtime
        .engine
        .terminal()
        .switch_position(station, switch)
        .unwrap_or(settings.position(switch));
    let mut others = switch.values.steps().to_vec();
    others.rotate_left(
        switch.values.steps().iter().position(|&position| position == present).unwrap_or(0),
    );
    others.retain(|&position| position != present);
    if step < 0 {
        others.reverse();
    }
    let mut outcome = Ok(format!("{name} has no other position"));
    for position in others {
        outcome = runtime.perform(Operation::Switch(station, switch, position));
        if outcome.is_ok() {
            break;
        }
    }
    outcome
}
