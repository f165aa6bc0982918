//! Every switch, the line and the printer file, changed in place and saved as a profile.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Paragraph, Widget, Wrap};

use super::list::List;
use super::prompt::{LINE_FORMS, PRINTER_FORMS, Prompt, Question};
use super::widgets::open_box;
use crate::config::{ConsoleKey, Profile};
use crate::run::{Controls, Operation, Runtime};
use crate::terminal::notation::printable;
use crate::terminal::{Station, SwitchSpec, Values};
use crate::ui::console::ConsoleEvent;
use crate::ui::theme::{FAINT, STRONG};

const RESTARTS: &str = "Changing it restarts the terminal, which clears the screen";

struct Row {
    question: Question,
    name: &'static str,
    value: String,
    meaning: &'static str,
    legal: String,
    spec: Option<&'static SwitchSpec>,
}

fn rows(station: Station, runtime: &Runtime) -> Vec<Row> {
    let profile = runtime.profile();
    let Profile { line, printer, settings, name, .. } = &profile;
    let row = |question, name, value, meaning, legal: &str| Row {
        question,
        name,
        value,
        meaning,
        legal: legal.to_owned(),
        spec: None,
    };
    let printer = printer.as_ref().map(|path| path.display().to_string()).unwrap_or_default();
    let mut rows = vec![
        row(
            Question::Line,
            "line",
            line.to_string(),
            "Where the terminal is plugged in",
            LINE_FORMS,
        ),
        row(
            Question::PrinterFile,
            "printer file",
            printer,
            "Where printing is recorded",
            PRINTER_FORMS,
        ),
    ];
    rows.extend(settings.iter().map(|(spec, value)| Row {
        question: Question::Switch(spec),
        name: spec.name,
        value: runtime.engine.terminal().switch_position(station, spec).unwrap_or(value).to_owned(),
        meaning: spec.meaning,
        legal: format!("Values: {}", spec.values.describe()),
        spec: Some(spec),
    }));
    rows.push(row(
        Question::ProfileName,
        "save as",
        name.clone(),
        "Keep all of this as a profile",
        "Comments in its file are kept",
    ));
    rows
}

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
            _ => {
                // A click only selects, unless its row is selected already: a change may restart.
                let before = self.list.selected;
                (self.list.handle(event, rows.len()) && self.list.selected == before)
                    .then_some(1)?
            }
        };
        let row = rows.get(self.list.selected)?;
        let is_stepping = matches!(event.key(), Some(ConsoleKey::Left | ConsoleKey::Right));
        match row.spec {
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
        let height = u16::try_from(rows.len() + 7).unwrap_or(u16::MAX);
        let inner = open_box(
            area,
            frame,
            (120, height),
            &title,
            "← → or Enter changes · s saves · Esc closes",
        );
        let [list, detail] =
            Layout::vertical([Constraint::Fill(1), Constraint::Length(4)]).spacing(1).areas(inner);
        let lines = rows.iter().map(|row| {
            Line::from_iter([
                Span::raw(format!("{:19}", row.name)),
                Span::styled(
                    format!(
                        "{:15} ",
                        printable(&row.value)
                            + row.spec.map_or("", |it| it.values.label(&row.value))
                    ),
                    STRONG,
                ),
                Span::styled(row.meaning, FAINT),
            ])
        });
        self.list.draw(list, frame, lines.collect());

        let Some(row) = rows.get(self.list.selected) else { return };
        let warning = if row.spec.is_some_and(|spec| !spec.is_operators) { RESTARTS } else { "" };
        let lines = match &self.news {
            Some(news) => vec![Line::styled(printable(news), STRONG), Line::raw(&row.legal)],
            None => {
                vec![Line::raw(row.meaning), Line::raw(&row.legal), Line::styled(warning, FAINT)]
            }
        };
        Paragraph::new(lines).wrap(Wrap { trim: true }).render(detail, frame);
    }
}

/// Moves a switch on by `step` positions, past any that its neighbours forbid.
pub(in crate::ui) fn step_switch(
    switch: &'static SwitchSpec,
    step: isize,
    station: Station,
    runtime: &mut Controls<'_>,
) -> anyhow::Result<String> {
    let (name, settings) = (switch.name, runtime.profile().settings);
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
