//! What console keys can be bound to, and reading a table of bindings.

use super::chord;
use super::document::Entry;
use super::{Action, Chord};
use crate::media::Located;
use crate::models::Model;
use crate::terminal::names::{self, UnknownName};
use crate::terminal::{KeyId, KeySpec, Settings, SwitchSpec, Values};

/// What a console key can be bound to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Command {
    Key(KeyId),
    /// Steps an operator's switch to its next position.
    Switch(&'static SwitchSpec),
    Action(Action),
    /// By its place among the keymap's.
    Macro(usize),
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
            .map(|(spec, _)| (spec.name, Self::Switch(spec)));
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
    pub(crate) fn describe(self, model: &Model) -> (&'static str, &'static str) {
        let of_key = |key: &KeySpec| (key.legend, key.help);
        match self {
            Self::Key(id) => model.keys.get(id.0).map(of_key).unwrap_or_default(),
            Self::Switch(spec) => (spec.name, spec.meaning),
            Self::Action(action) => of_key(action.spec()),
            Self::Macro(_) => ("Macro", "Run this macro; Esc stops it"),
        }
    }
}

/// A command's new bindings, which replace its old ones and are taken from any other command.
pub(super) type Patch = (Command, Vec<Chord>);

/// Reads a table of bindings. Those that may not mean what was meant are added to `doubts`.
pub(super) fn read_patches(
    table: &Entry<'_>,
    model: &'static Model,
    settings: &Settings,
    doubts: &mut Vec<String>,
) -> Result<Vec<Patch>, Located> {
    let mut patches: Vec<Patch> = Vec::new();
    for entry in table.table()? {
        let command = entry.name(|name| Command::named(model, settings, name))?;
        let chords = entry.list(|text| {
            let chord: Chord = text.parse()?;
            if patches.iter().any(|(_, chords)| chords.contains(&chord)) {
                return Err(format!("{chord} is bound twice in this table; take one out"));
            }
            doubts.extend(chord::doubt(text, chord).map(|doubt| entry.error(doubt).to_string()));
            Ok(chord)
        })?;
        patches.push((command, chords));
    }
    Ok(patches)
}
