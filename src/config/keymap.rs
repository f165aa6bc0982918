//! Which console key does what. Each layer patches the ones before it.

use super::document::{Document, Entry};
use super::{Action, Chord, ConsoleKey, Folders, Profile};
use crate::located::Located;
use crate::models::Model;
use crate::terminal::names::{self, UnknownName};
use crate::terminal::{KeyId, KeySpec, Settings, Values};

/// The bindings of the program's own actions, for every model.
const CONSOLE: (&str, &str) = ("console", include_str!("../../keymaps/console.toml"));

/// What a console key can be bound to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Command {
    Key(KeyId),
    /// Steps an operator's switch to its next position.
    Switch(&'static str),
    Action(Action),
}

impl Command {
    /// Every command for a model with these switches, by name.
    pub(crate) fn all<'a>(
        model: &'static Model,
        settings: &'a Settings,
    ) -> impl Iterator<Item = (&'static str, Self)> + Clone + 'a {
        let keys = model.keys.iter().zip(0..).map(|(key, id)| (key.name, Self::Key(KeyId(id))));
        let switches = settings
            .iter()
            .filter(|(spec, _)| spec.is_operators && matches!(spec.values, Values::OneOf(_)))
            .map(|(spec, _)| (spec.name, Self::Switch(spec.name)));
        let actions = Action::all().map(|action| (action.spec().name, Self::Action(action)));
        keys.chain(switches).chain(actions)
    }

    pub(crate) fn named(
        model: &'static Model,
        settings: &Settings,
        name: &str,
    ) -> Result<Self, UnknownName> {
        names::find("key", name, Self::all(model, settings))
    }

    /// Its legend, and what it does.
    pub(crate) fn describe(
        self,
        model: &Model,
        settings: &Settings,
    ) -> (&'static str, &'static str) {
        let of_key = |key: &KeySpec| (key.legend, key.help);
        match self {
            Self::Key(id) => model.keys.get(id.0).map(of_key).unwrap_or_default(),
            Self::Switch(name) => (name, settings.spec(name).map_or("", |spec| spec.meaning)),
            Self::Action(action) => of_key(action.spec()),
        }
    }
}

/// A command's new bindings, which replace its old ones and are taken from any other command.
pub(super) type Patch = (Command, Vec<Chord>);

/// Reads a table of bindings.
pub(super) fn read_patches(
    table: &Entry<'_>,
    model: &'static Model,
    settings: &Settings,
) -> Result<Vec<Patch>, Located> {
    let mut patches: Vec<Patch> = Vec::new();
    for entry in table.table()? {
        let command = entry.name(|name| Command::named(model, settings, name))?;
        let chords = entry.list(|text| {
            let chord: Chord = text.parse()?;
            if patches.iter().any(|(_, chords)| chords.contains(&chord)) {
                return Err(format!("{chord} is bound twice in this table; take one out"));
            }
            Ok(chord)
        })?;
        patches.push((command, chords));
    }
    Ok(patches)
}

#[derive(Debug)]
pub(crate) struct Keymap {
    bindings: Vec<(Chord, Command)>,
    line_end: KeyId,
}

impl Keymap {
    /// The built-in keymaps, then the user's, then the profile's own bindings.
    pub(crate) fn load(profile: &Profile, folders: &Folders) -> anyhow::Result<Self> {
        let mut keymap = Self { bindings: Vec::new(), line_end: profile.model.new_line_key };
        let layers = [CONSOLE, profile.model.keymap];
        for (name, text) in layers {
            keymap.read(&Document::parse(format!("keymaps/{name}.toml"), text)?, profile)?;
        }
        let enter = Chord::plain(ConsoleKey::Enter);
        let enter_ends_lines = keymap.command(enter) == Some(Command::Key(keymap.line_end));
        for path in layers.iter().filter_map(|(name, _)| folders.file_in("keymaps", name)) {
            keymap.read(&Document::read(&path)?, profile)?;
        }
        keymap.patch(&profile.bindings);
        if enter_ends_lines && let Some(Command::Key(key)) = keymap.command(enter) {
            keymap.line_end = key;
        }
        anyhow::ensure!(
            keymap.chord(Command::Action(Action::Menu)).is_some(),
            "the keymaps leave no key for the menu, so there would be no way to quit; \
             add `menu = [\"Ctrl-]\"]` under [keys]"
        );
        Ok(keymap)
    }

    fn read(&mut self, document: &Document, profile: &Profile) -> Result<(), Located> {
        for entry in document.entries() {
            if entry.name_among(&["format", "keys", "switches"])? != "format" {
                self.patch(&read_patches(&entry, profile.model, &profile.settings)?);
            }
        }
        Ok(())
    }

    fn patch(&mut self, patches: &[Patch]) {
        for (command, chords) in patches {
            self.bindings.retain(|(chord, bound)| bound != command && !chords.contains(chord));
            self.bindings.extend(chords.iter().map(|&chord| (chord, *command)));
        }
    }

    /// The key that ends a pasted line. It follows Enter, for a host that wants another code.
    pub(crate) fn line_end(&self) -> KeyId {
        self.line_end
    }

    pub(crate) fn command(&self, chord: Chord) -> Option<Command> {
        self.bindings.iter().find(|(bound, _)| *bound == chord).map(|&(_, command)| command)
    }

    pub(crate) fn chords(&self, command: Command) -> impl Iterator<Item = Chord> {
        self.bindings.iter().filter(move |(_, bound)| *bound == command).map(|&(chord, _)| chord)
    }

    /// The binding to show where there is room for only one.
    pub(crate) fn chord(&self, command: Command) -> Option<Chord> {
        self.chords(command).next()
    }

    /// All of a command's bindings, for a list.
    pub(crate) fn describe(&self, command: Command) -> String {
        self.chords(command).map(|chord| chord.to_string()).collect::<Vec<_>>().join(", ")
    }
}
