//! Writing a profile, changing only what has changed, so that comments and layout stay.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use anyhow::{Context, ensure};
use toml_edit::{DocumentMut, Item, Table, TableLike, Value};

use super::document::{Document, FORMAT};
use super::{Chord, Command, Profile, Tape};
use crate::line::{Address, LineSpec};
use crate::media::{atomic, is_same, name_of};
use crate::platform::files;
use crate::terminal::Pace;

/// What the command line takes for a command, and never for the name of a profile.
const COMMAND_NAMES: &[&str] = &[
    "attach",
    "completions",
    "help",
    "host",
    "keys",
    "man",
    "ports",
    "profiles",
    "submit",
    "switches",
    "tape",
    "test",
];

impl Profile {
    /// Saves the profile in a file, which keeps whatever else it states.
    pub(crate) fn save_to(&self, path: &Path) -> anyhow::Result<()> {
        let existing = path.exists().then_some(path);
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        ensure!(
            existing.is_some() || !COMMAND_NAMES.contains(&&*name),
            "`{name}` cannot name a profile, since `glasshouse {name}` is a command; choose another name"
        );
        // The file that is edited: the one of that name, or else a copy of this profile's own.
        let (mut document, stated) = match existing.or(self.file.as_deref()) {
            Some(file) => (Document::read(file)?.text.parse()?, Self::read(file)?),
            None => (DocumentMut::new(), Self::built_in(self.base)?),
        };
        ensure!(
            stated.model.keymap.0 == self.model.keymap.0,
            "the profile `{}` is for the {}; choose another name, or delete {}",
            stated.name,
            stated.model.title,
            path.display()
        );
        self.write_to(&mut document, &stated, existing.is_none())?;

        // What comes from another file may be a secret, as a macro that logs on is.
        let is_copied = self.file.as_deref().is_some_and(|file| !is_same(file, path));
        let is_private = is_copied && (existing.is_none() || !self.macros.is_empty());
        let replace = if is_private { replace_privately } else { atomic::replace };
        atomic::create_folders(atomic::folder_of(path))
            .and_then(|()| replace(path, document.to_string().as_bytes()))
            .with_context(|| {
                format!("cannot save {}; check the folder's permissions and space", path.display())
            })
    }

    /// Edits `document`, which now gives `stated`, to give this profile.
    /// In a copy, relative paths would start from the wrong folder, so all are written anew.
    fn write_to(
        &self,
        document: &mut DocumentMut,
        stated: &Self,
        is_copy: bool,
    ) -> anyhow::Result<()> {
        let base = Self::built_in(self.base)?;
        let root = document.as_table_mut();
        put(root, "format", Some(FORMAT.into()));
        put(root, "model", Some(self.base.into()));
        if self.description != base.description && self.description != stated.description {
            put(root, "description", Some(self.description.as_str().into()));
        }
        if !self.placard.is_empty() && self.placard != stated.placard {
            put(root, "placard", Some(self.placard.as_str().into()));
        }
        let line = match &self.line {
            LineSpec::Outside(Address::Serial(path)) if self.line != stated.line => {
                Address::Serial(spell(Path::new(path))?).to_string()
            }
            LineSpec::Via(Address::Serial(path)) if self.line != stated.line => {
                LineSpec::Via(Address::Serial(spell(Path::new(path))?)).to_string()
            }
            line => line.to_string(),
        };
        state(root, "line", line.into(), self.line != base.line);
        state(root, "fast", (self.pace == Pace::Fast).into(), self.pace != base.pace);

        for ((name, now), (_, before)) in self.media().into_iter().zip(stated.media()) {
            let value = match now {
                _ if !is_copy && now == before => continue,
                Tape::Own => None,
                Tape::Image(path) => Some(spell(&path)?.into()),
                Tape::Empty => Some("none".into()),
            };
            put(root, name, value);
        }

        let mut changes = Vec::new();
        for (spec, value) in self.settings.iter() {
            if value != stated.settings.position(spec) || self.base != stated.base {
                put(root, spec.name, None);
                changes.push((spec.name, value, value != base.settings.position(spec)));
            }
        }
        let switches = table(root, "switches")?;
        for (name, value, differs) in changes {
            state(switches, name, typed(value), differs);
        }
        self.write_macros(root, stated)?;
        self.write_bindings(root, stated, &base)
    }

    fn write_macros(&self, root: &mut Table, stated: &Self) -> anyhow::Result<()> {
        for ours in &self.macros {
            if !stated.macros.iter().any(|it| (it.chord, &it.steps) == (ours.chord, &ours.steps)) {
                let macros = table(root, "macros")?;
                let mut names = macros.iter().map(|(name, _)| name.to_owned());
                let name = names.find(|name| name.parse() == Ok(ours.chord));
                drop(names);
                put(
                    macros,
                    &name.unwrap_or(ours.chord.to_string()),
                    Some(ours.steps.as_str().into()),
                );
            }
        }
        Ok(())
    }

    /// Adds this profile's own bindings to those of the file, and takes their keys from the others.
    fn write_bindings(&self, root: &mut Table, stated: &Self, base: &Self) -> anyhow::Result<()> {
        let ours = self.bindings.get(base.bindings.len()..).unwrap_or_default();
        let theirs = Self::built_in(stated.base)?.bindings.len();
        let theirs = stated.bindings.get(theirs..).unwrap_or_default();
        let is_taken = |chord: &Chord| ours.iter().any(|(_, chords)| chords.contains(chord));
        for (name, command) in Command::all(self.model, &self.settings) {
            let find = |patches: &[(Command, Vec<Chord>)]| {
                patches.iter().rfind(|(bound, _)| *bound == command).map(|(_, it)| it.clone())
            };
            let before = find(theirs);
            let left = before.clone().map(|it| it.into_iter().filter(|it| !is_taken(it)).collect());
            if let Some(chords) = find(ours).or(left).filter(|now| Some(now) != before.as_ref()) {
                put(
                    table(root, "keys")?,
                    name,
                    Some(chords.iter().map(Chord::to_string).collect()),
                );
            }
        }
        Ok(())
    }

    /// What each medium's setting says. One that is left out is like a drive's own cassette.
    fn media(&self) -> [(&'static str, Tape); 5] {
        let file = |path: &Option<_>| path.clone().map_or(Tape::Own, Tape::Image);
        let [first, second] = self.tapes.clone();
        [
            ("printer", file(&self.printer)),
            ("log", file(&self.log)),
            ("tape1", first),
            ("tape2", second),
            ("cards", file(&self.cards)),
        ]
    }
}

/// Closes the file to others first, since its successor takes its permissions.
fn replace_privately(path: &Path, contents: &[u8]) -> io::Result<()> {
    let is_new = !path.exists();
    let mut options = File::options();
    files::create_private(options.read(true).write(is_new).create(is_new));
    files::make_private(&options.open(path)?)?;
    let replaced = atomic::replace(path, contents);
    if is_new && replaced.is_err() {
        _ = fs::remove_file(path);
    }
    replaced
}

/// A path as a profile holds it: whole, so that it means the same from any folder.
fn spell(path: &Path) -> anyhow::Result<String> {
    let path = std::path::absolute(path)?;
    path.to_str().map(str::to_owned).with_context(|| {
        format!(
            "a profile cannot hold {}, which is not UTF-8; rename it, or name a link to it",
            name_of(&path)
        )
    })
}

fn table<'a>(root: &'a mut Table, name: &str) -> anyhow::Result<&'a mut dyn TableLike> {
    let table = root.entry(&spelling(root, name)).or_insert(Item::Table(Table::new()));
    table.as_table_like_mut().with_context(|| format!("`{name}` must be a table"))
}

/// A name as the table already spells it.
fn spelling(table: &dyn TableLike, name: &str) -> String {
    let found = table.iter().map(|(key, _)| key).find(|key| key.eq_ignore_ascii_case(name));
    found.unwrap_or(name).to_owned()
}

/// Writes a value that differs from the built-in one, or that the user has chosen to state.
fn state(table: &mut dyn TableLike, name: &str, value: Value, differs: bool) {
    if differs || table.contains_key(&spelling(table, name)) {
        put(table, name, Some(value));
    }
}

/// Sets or removes an entry. A value that changes keeps the comments around it.
fn put(table: &mut dyn TableLike, name: &str, value: Option<Value>) {
    let key = spelling(table, name);
    match (table.get_mut(&key).and_then(Item::as_value_mut), value) {
        (Some(old), Some(mut new)) => {
            *new.decor_mut() = old.decor().clone();
            *old = new;
        }
        (None, Some(new)) => _ = table.insert(&key, Item::Value(new)),
        (_, None) => _ = table.remove(&key),
    }
}

/// A switch's position as the TOML value that a person would write.
fn typed(position: &str) -> Value {
    match (position.parse::<bool>(), position.parse::<i64>()) {
        (Ok(flag), _) => flag.into(),
        (_, Ok(number)) if number.to_string() == position => number.into(),
        _ => position.into(),
    }
}
