//! The searchable list of every key, operator's switch and action.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Position, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::list::List;
use super::widgets::{draw_field, edit, open_box};
use crate::config::{Action, Command, Keymap};
use crate::run::Engine;
use crate::terminal::Station;
use crate::ui::console::ConsoleEvent;
use crate::ui::theme::{FAINT, STRONG};

const QUIT: Command = Command::Action(Action::Quit);

#[derive(Clone, Copy)]
pub(super) enum Choice {
    Command(Command),
    Station(Station),
}

struct Entry {
    choice: Choice,
    /// Its name in keymaps and scripts, which finds it too.
    name: String,
    legend: String,
    binding: String,
    help: String,
}

impl Entry {
    /// How well a search finds it; the lower the better.
    fn rank(&self, search: &str) -> Option<usize> {
        let plain = |text: &str| text.to_lowercase().replace(['-', '/'], " ");
        let (search, name, legend) = (plain(search.trim()), plain(&self.name), plain(&self.legend));
        let everything = format!("{name} {legend} {} {}", plain(&self.binding), plain(&self.help));
        let tests = [
            search.is_empty() || name == search,
            legend == search,
            plain(&self.binding).split(", ").any(|chord| chord.len() > 1 && chord == search),
            name.starts_with(&search) || legend.starts_with(&search),
            name.contains(&search) || legend.contains(&search),
            search.split(' ').all(|word| everything.contains(word)),
        ];
        tests.iter().position(|&passes| passes)
    }
}

pub(in crate::ui) struct Menu {
    entries: Vec<Entry>,
    search: String,
    /// The entries that the search finds, best first.
    found: Vec<usize>,
    list: List,
    may_quit: bool,
}

impl Menu {
    pub(super) fn new(
        keymap: &Keymap,
        station: Station,
        engine: &Engine,
        is_offered: impl Fn(Command) -> bool,
    ) -> Self {
        let (setup, terminal) = (engine.setup(), engine.terminal());
        let mut commands: Vec<_> = Command::all(setup.model, &setup.settings).collect();
        commands.extend(keymap.bound_macros().map(|(command, _)| ("macro", command)));
        commands.retain(|&(_, command)| is_offered(command));
        commands.sort_by_key(|(_, command)| match command {
            Command::Action(
                Action::Quit
                | Action::PickAgain
                | Action::TakeKeyboard
                | Action::SwitchPanel
                | Action::LineMonitor
                | Action::PaperPane,
            ) => 0,
            Command::Macro(_) => 1,
            Command::Key(_) => 2,
            Command::Action(_) => 3,
            Command::Switch(_) => 4,
        });
        let commands = commands.into_iter().map(|(name, command)| {
            let (legend, help) = command.describe(setup.model);
            let (legend, binding) = match command {
                Command::Switch(switch) => (
                    format!("{name}={}", engine.position(station, switch)),
                    keymap.describe(command),
                ),
                Command::Macro(index) => (keymap.macros[index].title(), keymap.describe(command)),
                Command::Action(Action::Quit) => (legend.to_owned(), "q".to_owned()),
                _ => (legend.to_owned(), keymap.describe(command)),
            };
            Entry {
                choice: Choice::Command(command),
                name: name.to_owned(),
                legend,
                binding,
                help: help.to_owned(),
            }
        });
        let may_roam = is_offered(Command::Action(Action::NextDisplay));
        let others = engine.stations().filter(|&other| may_roam && other != station);
        let displays = others.map(|other| Entry {
            choice: Choice::Station(other),
            name: terminal.station_name(other),
            legend: format!("Display {}", terminal.station_name(other)),
            binding: String::new(),
            help: if terminal.wants_attention(other) {
                "Wants attention"
            } else {
                "Sit at this display"
            }
            .into(),
        });
        let entries: Vec<_> = commands.chain(displays).collect();
        // The selection starts past Quit, so that a stray Enter does not end the run.
        let list = List::starting_at(1);
        let (found, may_quit) = ((0..entries.len()).collect(), is_offered(QUIT));
        Self { found, entries, search: String::new(), list, may_quit }
    }

    pub(super) fn is_fresh(&self) -> bool {
        self.search.is_empty()
    }

    pub(super) fn handle(&mut self, event: &ConsoleEvent) -> Option<Choice> {
        if self.may_quit && self.is_fresh() && matches!(event.character(), Some('q' | 'Q')) {
            return Some(Choice::Command(QUIT));
        }
        if edit(&mut self.search, event) {
            let ranks = self.entries.iter().map(|entry| entry.rank(&self.search));
            let mut ranked: Vec<_> =
                ranks.zip(0..).filter_map(|(rank, index)| Some((rank?, index))).collect();
            ranked.sort_unstable();
            self.found = ranked.into_iter().map(|(_, index)| index).collect();
            self.list = List::starting_at(usize::from(self.is_fresh()));
            return None;
        }
        let chosen = self.list.handle(event, self.found.len()).then(|| self.selected())??;
        Some(chosen.choice)
    }

    fn selected(&self) -> Option<&Entry> {
        self.entries.get(*self.found.get(self.list.selected)?)
    }

    pub(super) fn draw(&mut self, area: Rect, frame: &mut Buffer) -> Position {
        let quitting = if self.may_quit { " · q quits" } else { "" };
        let keys = format!("Type to search · Enter does it · Esc closes{quitting}");
        let inner = open_box(area, frame, (110, 34), "Menu", &keys);
        let [search, rows, help] =
            Layout::vertical([Constraint::Length(1), Constraint::Fill(1), Constraint::Length(1)])
                .areas(inner);
        let widest = |text: fn(&Entry) -> &str| {
            self.entries.iter().map(|entry| text(entry).chars().count()).max()
        };
        let legends = widest(|entry| &entry.legend).unwrap_or(0).min(22);
        let bindings = widest(|entry| &entry.binding).unwrap_or(0).min(20);
        let lines = self.found.iter().filter_map(|&index| self.entries.get(index)).map(|entry| {
            Line::from_iter([
                Span::styled(format!("{:legends$}  ", entry.legend), STRONG),
                Span::raw(format!("{:bindings$}  ", entry.binding)),
                Span::styled(entry.help.as_str(), FAINT),
            ])
        });
        self.list.draw(rows, frame, lines.collect());
        // The list may have cut it short.
        let about = self
            .selected()
            .map_or("Nothing matches; Backspace widens the search", |entry| &entry.help);
        Line::raw(about).render(help, frame);
        draw_field(&self.search, search, frame)
    }
}
