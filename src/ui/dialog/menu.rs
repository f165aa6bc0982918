//! The searchable list of every key, operator's switch and action.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Position, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::list::{Item, List};
use super::widgets::{draw_field, edit, open_box};
use crate::config::{Action, Command, Keymap};
use crate::engine::{Engine, Setup};
use crate::terminal::{Station, SwitchSpec};
use crate::ui::console::ConsoleEvent;
use crate::ui::theme::STRONG;

const QUIT: Command = Command::Action(Action::Quit);

const LEGEND_WIDTH: usize = 18;
const BINDING_WIDTH: usize = 11;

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
    /// The first is shown in the list, and the others under it.
    bindings: Vec<String>,
    help: String,
    group: &'static str,
}

impl Entry {
    /// How well a search finds it; the lower the better.
    fn rank(&self, search: &str) -> Option<usize> {
        let plain = |text: &str| text.to_lowercase().replace(['-', '/'], " ");
        let search = plain(search.trim());
        let name = plain(&self.name);
        let legend = plain(&self.legend);
        let everything =
            format!("{name} {legend} {} {}", plain(&self.bindings.join(" ")), plain(&self.help));
        let tests = [
            search.is_empty() || name == search,
            legend == search,
            self.bindings.iter().any(|chord| chord.len() > 1 && plain(chord) == search),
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
        open_pane: Option<Action>,
        is_offered: impl Fn(Command) -> bool,
    ) -> Self {
        let setup = engine.setup();
        let terminal = engine.terminal();
        let mut commands: Vec<_> = Command::all(setup.model, &setup.settings).collect();
        commands.extend(keymap.bound_macros().map(|(command, _)| ("macro", command)));
        commands.retain(|&(_, command)| is_offered(command));
        commands.sort_by_key(|&(_, command)| group(command));
        let commands = commands.into_iter().map(|(name, command)| {
            let (legend, help) = command.describe(setup.model);
            let bindings = keymap.chords_at(command, terminal).map(|chord| chord.to_string());
            let bindings: Vec<_> = bindings.collect();
            let (legend, help) = match command {
                Command::Key(id) => (
                    setup.model.key_label(id, bindings.first().map_or("", |it| it)),
                    help.to_owned(),
                ),
                Command::Switch(switch) => {
                    let present = engine.position(station, switch);
                    (
                        switch_move(switch, present, setup),
                        format!("Now {present}. {}", switch.describe()),
                    )
                }
                Command::Action(action) => {
                    let verb = if open_pane == Some(action) { "Hide" } else { "Show" };
                    (legend.to_owned(), help.replace("Show or hide", verb))
                }
                Command::Macro(index) => (keymap.macros[index].title(), help.to_owned()),
            };
            Entry {
                choice: Choice::Command(command),
                name: name.to_owned(),
                legend,
                bindings: (command == QUIT)
                    .then(|| "q".to_owned())
                    .into_iter()
                    .chain(bindings)
                    .collect(),
                help,
                group: group(command).1,
            }
        });
        let may_roam = is_offered(Command::Action(Action::NextDisplay));
        let others = engine.stations().filter(|&other| may_roam && other != station);
        let displays = others.map(|other| Entry {
            choice: Choice::Station(other),
            name: terminal.station_name(other),
            legend: format!("Display {}", terminal.station_name(other)),
            bindings: Vec::new(),
            group: "Displays",
            help: if terminal.wants_attention(other) {
                "Wants attention"
            } else {
                "Sit at this display"
            }
            .into(),
        });
        let entries: Vec<_> = commands.chain(displays).collect();
        let list = List::starting_at(first_harmless(&entries));
        let found = (0..entries.len()).collect();
        let may_quit = is_offered(QUIT);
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
            let first = if self.is_fresh() { first_harmless(&self.entries) } else { 0 };
            self.list = List::starting_at(first);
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
        let inner = open_box(area, frame, (104, 40), "Menu", &keys);
        let [search, rows, help] =
            Layout::vertical([Constraint::Length(1), Constraint::Fill(1), Constraint::Length(1)])
                .areas(inner);
        let items = self.found.iter().filter_map(|&index| self.entries.get(index)).map(|entry| {
            let binding = entry.bindings.first().map(String::as_str);
            let mut label = Line::from(Span::styled(entry.legend.as_str(), STRONG));
            if let Some(binding) = binding {
                let gap = LEGEND_WIDTH.saturating_sub(label.width()).max(1);
                label.push_span(format!("{:gap$}{binding}", ""));
            }
            // A search puts the best first, whatever its group.
            let group = if self.search.is_empty() { entry.group } else { "" };
            Item { group, label, description: &entry.help }
        });
        self.list.draw(rows, frame, LEGEND_WIDTH + BINDING_WIDTH, items);
        let about = match self.selected().map(|entry| &entry.bindings[..]) {
            None => "Nothing matches; Backspace widens the search".to_owned(),
            Some([] | [_]) => String::new(),
            Some([_, others @ ..]) => format!("Also on {}", others.join(" and ")),
        };
        Line::raw(about).render(help, frame);
        draw_field(&self.search, search, frame)
    }
}

/// What choosing a switch does: it goes on to the next position that its neighbours allow.
fn switch_move(switch: &SwitchSpec, present: &str, setup: &Setup) -> String {
    let name = switch.name;
    let steps = switch.values.steps();
    let is_allowed = |position: &str| {
        let mut setup = setup.clone();
        setup.settings.set(name, position).is_ok() && setup.terminal().is_ok()
    };
    let at = steps.iter().position(|&it| it == present).unwrap_or(0);
    let mut others = steps.iter().cycle().skip(at + 1).take(steps.len().saturating_sub(1));
    // With one other position there is nothing to skip to, and choosing it says what forbids it.
    match others.find(|it| steps.len() == 2 || is_allowed(it)) {
        Some(next @ (&"on" | &"off")) => format!("Turn {name} {next}"),
        Some(next) => format!("Set {name} to {next}"),
        None => format!("Leave {name} at {present}"),
    }
}

/// Where the selection starts, so that a stray Enter ends no run or call, and takes no keyboard.
fn first_harmless(entries: &[Entry]) -> usize {
    use Action::{PickAgain, Quit, StartAgain, TakeKeyboard};
    let is_drastic = |entry: &&Entry| {
        matches!(
            entry.choice,
            Choice::Command(Command::Action(Quit | PickAgain | StartAgain | TakeKeyboard))
        )
    };
    entries.iter().take_while(is_drastic).count()
}

/// The place in the menu of a command's group, and its heading.
fn group(command: Command) -> (u8, &'static str) {
    use Action::*;
    match command {
        Command::Action(
            Quit | PickAgain | StartAgain | TakeKeyboard | SwitchPanel | LineMonitor | PaperPane
            | About | Tour,
        ) => (0, ""),
        Command::Macro(_) => (1, "Macros"),
        Command::Key(_) => (2, "The terminal's keys"),
        Command::Action(_) => (3, "Actions"),
        Command::Switch(_) => (4, "Switches"),
    }
}
