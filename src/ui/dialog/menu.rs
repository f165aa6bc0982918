//! The searchable list of every key, operator's switch and action.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Position, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::{List, Reply, edit, open_box, prompt};
use crate::config::{Action, Command, Keymap};
use crate::run::Session;
use crate::terminal::Station;
use crate::ui::console::Input;
use crate::ui::theme::{FAINT, STRONG};

enum Choice {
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
}

impl Menu {
    pub(super) fn new(
        keymap: &Keymap,
        station: Station,
        session: &Session,
        is_offered: impl Fn(Action) -> bool,
    ) -> Self {
        let (setup, terminal) = (session.setup(), session.terminal());
        let mut commands: Vec<_> = Command::all(setup.model, &setup.settings).collect();
        commands.retain(
            |&(_, command)| !matches!(command, Command::Action(action) if !is_offered(action)),
        );
        commands.sort_by_key(|(_, command)| match command {
            Command::Action(
                Action::Quit | Action::SwitchPanel | Action::LineMonitor | Action::PaperPane,
            ) => 0,
            Command::Key(_) => 1,
            Command::Action(_) => 2,
            Command::Switch(_) => 3,
        });
        let commands = commands.into_iter().map(|(name, command)| {
            let (legend, help) = command.describe(setup.model, &setup.settings);
            let (legend, binding) = match command {
                Command::Switch(name) => (
                    format!("{name}={}", session.switch_position(station, name)),
                    keymap.describe(command),
                ),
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
        let others = (0..terminal.station_count()).map(Station).filter(|&other| other != station);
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
        Self { found: (0..entries.len()).collect(), entries, search: String::new(), list }
    }

    pub(super) fn is_fresh(&self) -> bool {
        self.search.is_empty()
    }

    pub(super) fn handle(&mut self, input: &Input) -> Option<Reply> {
        if self.is_fresh()
            && matches!(input, Input::Key(chord) if matches!(chord.character(), Some('q' | 'Q')))
        {
            return Some(Reply::Perform(Command::Action(Action::Quit)));
        }
        if edit(&mut self.search, input) {
            let ranks = self.entries.iter().map(|entry| entry.rank(&self.search));
            let mut ranked: Vec<_> =
                ranks.zip(0..).filter_map(|(rank, index)| Some((rank?, index))).collect();
            ranked.sort_unstable();
            self.found = ranked.into_iter().map(|(_, index)| index).collect();
            self.list = List::starting_at(usize::from(self.is_fresh()));
            return None;
        }
        let chosen = self.list.handle(input, self.found.len()).then(|| self.selected())??;
        Some(match chosen.choice {
            Choice::Command(command) => Reply::Perform(command),
            Choice::Station(station) => Reply::SitAt(station),
        })
    }

    fn selected(&self) -> Option<&Entry> {
        self.entries.get(*self.found.get(self.list.selected)?)
    }

    pub(super) fn draw(&mut self, area: Rect, frame: &mut Buffer) -> Position {
        let inner = open_box(
            area,
            frame,
            (110, 34),
            "Menu",
            "Type to search · Enter does it · Esc closes · q quits",
        );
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
        prompt::draw_field(&self.search, search, frame)
    }
}
