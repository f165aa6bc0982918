//! Which console key does what. Each layer patches the ones before it.

use std::env;
use std::path::PathBuf;

use super::bindings::{Patch, read_patches};
use super::document::Document;
use super::mac_keys::MacKeys;
use super::macros::{Macro, read_macros};
use super::{Action, Chord, Command, ConsoleKey, Folders, Profile};
use crate::engine::PasteKeys;
use crate::media::Located;
use crate::platform::console::has_mac_keyboard;
use crate::terminal::{KeyId, Terminal};

/// The bindings of the program's own actions, for every model.
const CONSOLE: (&str, &str) = ("console", include_str!("../../keymaps/console.toml"));

#[derive(Debug)]
pub(crate) struct Keymap {
    bindings: Vec<(Chord, Command)>,
    /// The console keys that the user has bound.
    chosen: Vec<Chord>,
    line_end: KeyId,
    pub(super) mac_keys: Option<MacKeys>,
    pub(crate) macros: Vec<Macro>,
    /// The user's files that it came from.
    pub(crate) files: Vec<PathBuf>,
    /// Warnings of bindings that may not mean what was meant.
    pub(crate) doubts: Vec<String>,
}

impl Keymap {
    /// The built-in keymaps, then the user's, then the profile's own bindings.
    pub(crate) fn load(profile: &Profile, folders: &Folders) -> anyhow::Result<Self> {
        let mut keymap = Self {
            bindings: Vec::new(),
            chosen: Vec::new(),
            line_end: profile.model.new_line_key,
            mac_keys: has_mac_keyboard()
                .then(|| MacKeys::in_locale(&env::var("LANG").unwrap_or_default())),
            macros: Vec::new(),
            files: Vec::new(),
            doubts: profile.doubts.clone(),
        };
        let layers = [CONSOLE, profile.model.keymap];
        for (name, text) in layers {
            keymap.read(&Document::parse(format!("keymaps/{name}.toml"), text)?, profile)?;
        }
        keymap.chosen.clear();
        let enter = Chord::plain(ConsoleKey::Enter);
        let enter_ends_lines = keymap.command(enter) == Some(Command::Key(keymap.line_end));
        for path in layers.iter().filter_map(|(name, _)| folders.file_in("keymaps", name)) {
            keymap.read(&Document::read(&path)?, profile)?;
            keymap.files.push(path);
        }
        keymap.patch(&profile.bindings);
        keymap.bind_macros(profile.macros.clone());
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
            if let "keys" | "switches" =
                entry.name_among(&["format", "keys", "switches", "macros"])?
            {
                let patches =
                    read_patches(&entry, profile.model, &profile.settings, &mut self.doubts)?;
                self.patch(&patches);
            }
        }
        let macros = document.entry("macros").map(|table| read_macros(&table)).transpose()?;
        self.bind_macros(macros.unwrap_or_default());
        Ok(())
    }

    fn bind_macros(&mut self, macros: Vec<Macro>) {
        for added in macros {
            self.bindings.retain(|(chord, _)| *chord != added.chord);
            if !added.steps.trim().is_empty() {
                self.bindings.push((added.chord, Command::Macro(self.macros.len())));
                self.macros.push(added);
            }
        }
    }

    /// The macros that a later layer has not taken the key of.
    pub(crate) fn bound_macros(&self) -> impl Iterator<Item = (Command, &Macro)> {
        let all = (0..).map(Command::Macro).zip(&self.macros);
        all.filter(|&(command, _)| self.chord(command).is_some())
    }

    /// The terminal's key that a console key presses.
    pub(crate) fn key_under(&self, key: ConsoleKey) -> Option<KeyId> {
        if let Some(Command::Key(id)) = self.command(Chord::plain(key)) { Some(id) } else { None }
    }

    fn patch(&mut self, patches: &[Patch]) {
        for (command, chords) in patches {
            self.bindings.retain(|(chord, bound)| bound != command && !chords.contains(chord));
            self.bindings.extend(chords.iter().map(|&chord| (chord, *command)));
            self.chosen.extend(chords);
        }
    }

    /// The key that ends a pasted line follows Enter, for a host that wants another code.
    pub(crate) fn paste_keys(&self) -> PasteKeys {
        PasteKeys { line_end: self.line_end, tab: self.key_under(ConsoleKey::Tab) }
    }

    pub(crate) fn command(&self, chord: Chord) -> Option<Command> {
        self.binding(chord).map(|&(_, command)| command)
    }

    /// The same at a terminal, whose switches may take a key's built-in bindings away.
    pub(crate) fn command_at(&self, chord: Chord, terminal: &dyn Terminal) -> Option<Command> {
        self.effect(*self.binding(chord)?, terminal)
    }

    fn effect(&self, (chord, command): (Chord, Command), at: &dyn Terminal) -> Option<Command> {
        match command {
            Command::Key(key) if !self.chosen.contains(&chord) => {
                at.default_key(key).map(Command::Key)
            }
            _ => Some(command),
        }
    }

    fn binding(&self, chord: Chord) -> Option<&(Chord, Command)> {
        let find = |chord| self.bindings.iter().find(|(bound, _)| *bound == chord);
        let on_a_mac = || self.mac_keys?.readings(chord).find_map(find);
        find(chord).or_else(|| find(chord.other_reading()?)).or_else(on_a_mac)
    }

    pub(crate) fn chords(&self, command: Command) -> impl Iterator<Item = Chord> {
        self.bindings.iter().filter(move |(_, bound)| *bound == command).map(|&(chord, _)| chord)
    }

    /// The console keys for which [`Self::command_at`] gives this command.
    pub(crate) fn chords_at(
        &self,
        command: Command,
        terminal: &dyn Terminal,
    ) -> impl Iterator<Item = Chord> {
        let bindings = self.bindings.iter().copied();
        bindings.filter(move |&it| self.effect(it, terminal) == Some(command)).map(|it| it.0)
    }

    /// The binding to show where there is room for only one.
    pub(crate) fn chord(&self, command: Command) -> Option<Chord> {
        self.chords(command).next()
    }

    /// All of a command's bindings, for a list.
    pub(crate) fn describe(&self, command: Command, terminal: &dyn Terminal) -> String {
        Vec::from_iter(self.chords_at(command, terminal).map(|chord| chord.to_string())).join(", ")
    }
}
