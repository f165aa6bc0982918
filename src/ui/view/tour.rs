//! A tour's caption: why, what to do next, and help for one who strays.

use std::cmp::Ordering;

use ratatui::text::{Line, Span};

use crate::config::{Action, Command};
use crate::run::Runtime;
use crate::script::{Move, Task};
use crate::terminal::{Keystroke, Station};
use crate::ui::state::{Guide, MENU, Standing, UiState};
use crate::ui::theme::{FAINT, STRONG, Theme};
use crate::ui::wrap::wrap;

const WIDEST: usize = 80;

pub(super) struct TourCaption<'a> {
    guide: &'a Guide,
    state: &'a UiState,
    runtime: &'a Runtime,
    theme: &'a Theme,
}

impl<'a> TourCaption<'a> {
    pub(super) fn new(state: &'a UiState, runtime: &'a Runtime, theme: &'a Theme) -> Option<Self> {
        Some(Self { guide: state.guide.as_ref()?, state, runtime, theme })
    }

    /// A heading, the words and the tasks. Each stage has as many rows, so that nothing jumps.
    pub(super) fn rows(&self, columns: usize) -> Vec<Line<'static>> {
        let tour = &self.guide.tour;
        let columns = columns.min(WIDEST);
        let (text, style) = match self.help() {
            Some(help) => (help, self.theme.news()),
            None => (tour.caption().to_owned(), Default::default()),
        };
        let words = wrap(&text, columns).into_iter().map(|row| Span::styled(row, style).into());
        let longest = tour.captions().map(|it| wrap(it, columns).len()).max().unwrap_or(0);
        let mut rows = vec![self.heading(columns)];
        rows.extend(words.chain(std::iter::repeat(Line::default())).take(longest));
        rows.push(if self.guide.is_leading() { self.tasks() } else { Line::default() });
        rows
    }

    fn heading(&self, columns: usize) -> Line<'static> {
        let tour = &self.guide.tour;
        let title = self.runtime.engine.setup().model.title;
        let stage = tour.stage() + 1;
        let stages = tour.captions().len();
        let count = Span::raw(format!(" A tour of the {title} · {stage} of {stages} "));
        let room = columns.saturating_sub(count.width() + 1);
        Line::from_iter([
            count.style(self.theme.bar().patch(STRONG)),
            Span::styled(format!("{:>room$} ", self.way_out()), self.theme.news()),
        ])
    }

    fn way_out(&self) -> &'static str {
        match self.guide {
            guide if guide.is_playing => "Press any key to try it yourself",
            guide if !guide.is_leading() => "Esc closes this",
            guide if guide.standing == Standing::Strayed => "Esc ends the tour",
            _ => "Esc twice ends the tour",
        }
    }

    fn due(&self) -> Option<Move> {
        self.guide.due(self.state.station, self.runtime)
    }

    /// The stage's tasks: faint once they are done, and lit where the visitor has got to.
    fn tasks(&self) -> Line<'static> {
        let (done, left) = self.guide.tour.tasks();
        let mut tasks: Vec<_> = done.map(|it| vec![Span::styled(self.name(it), FAINT)]).collect();
        let finished = tasks.len();
        for (index, task) in left.enumerate() {
            tasks.push(match (task, self.due()) {
                _ if index > 0 => vec![Span::raw(self.name(task))],
                (Task::Type(text), Some(Move::Strike(_))) => {
                    let mut rest = text.chars().skip(self.guide.tour.typed());
                    vec![
                        Span::styled("type ", STRONG),
                        Span::styled(
                            String::from_iter(text.chars().take(self.guide.tour.typed())),
                            FAINT,
                        ),
                        Span::styled(
                            String::from_iter(rest.next()),
                            self.theme.wanted_key().not_slow_blink(),
                        ),
                        Span::styled(String::from_iter(rest), STRONG),
                    ]
                }
                (Task::Sit(_), Some(_)) | (_, Some(Move::Strike(_) | Move::Switch(_))) => {
                    vec![Span::styled(
                        format!(" {} ", self.name(task)),
                        self.theme.wanted_key().not_slow_blink(),
                    )]
                }
                _ => vec![Span::raw(self.name(task))],
            });
        }
        if self.due().is_none() {
            tasks.insert(finished, vec![Span::raw("wait…")]);
        }
        Line::from(tasks.join(&Span::styled(" → ", FAINT)))
    }

    fn name(&self, task: &Task) -> String {
        match *task {
            Task::Type(ref text) => format!("type {text}"),
            Task::Compose { ref subject, .. } => format!("type {subject}"),
            Task::Press(key) => self.name_command(Command::Key(key)),
            Task::Switch(switch) => self.name_command(Command::Switch(switch)),
            Task::Sit(station) => self.name_display(station),
        }
    }

    /// Its legend on the real keyboard, and the console's key for it.
    fn name_command(&self, command: Command) -> String {
        let legend = match command {
            Command::Switch(switch) => switch.legend().to_string(),
            _ => command.describe(self.runtime.engine.setup().model).0.to_owned(),
        };
        match self.state.binding(command) {
            binding if binding.eq_ignore_ascii_case(&legend) => binding,
            binding => format!("{legend} ({binding})"),
        }
    }

    fn name_display(&self, station: Station) -> String {
        let name = self.runtime.engine.terminal().station_name(station);
        let action = match station.cmp(&self.state.station) {
            Ordering::Less => Action::PreviousDisplay,
            Ordering::Equal => return format!("display {name}"),
            Ordering::Greater => Action::NextDisplay,
        };
        format!("display {name} ({})", self.state.binding(Command::Action(action)))
    }

    /// What stands in place of the caption's words when the visitor is not where they expect.
    fn help(&self) -> Option<String> {
        let task = self.guide.tour.tasks().1.next();
        Some(match (self.guide.standing, self.due(), task) {
            (Standing::Lost, ..) => format!(
                "The machine is no longer where the tour left it. Go on by yourself, or press {} \
                 and choose Tour to start again.",
                self.state.binding(MENU)
            ),
            (Standing::Following, _, Some(Task::Sit(_))) => return None,
            (_, Some(Move::Sit(at)), _) => {
                format!("The tour goes on at {}.", self.name_display(at))
            }
            (Standing::Following, ..) => return None,
            (_, None, _) => "Wait a moment: the machine is still working.".to_owned(),
            (_, _, Some(Task::Compose { subject, .. })) => match self.guide.tour.closing_key() {
                Some(Keystroke::Key(key)) => {
                    let key = self.name_command(Command::Key(key));
                    format!("A few plain letters will do. Then press {key}.")
                }
                _ => format!("Type {subject} first, in plain letters."),
            },
            (_, Some(Move::Strike(Keystroke::Character(next))), _) => {
                let next = if next == ' ' { "a space".to_owned() } else { next.to_string() };
                format!("That was not typed, so there is nothing to undo. Next comes {next}")
            }
            (_, _, task) => format!("Not that key yet. Press {}, or click it.", self.name(task?)),
        })
    }
}
