//! Writing a profile, changing only what has changed, so that comments and layout stay.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use toml_edit::{DocumentMut, Item, Table, TableLike, Value};

use super::document::{Document, FORMAT};
use super::{Folders, Profile, Tape};
use crate::media::atomic;
use crate::terminal::Pace;
use crate::terminal::notation::printable;

impl Profile {
    /// Saves the profile in the config folder, and says where.
    pub(crate) fn save_as(&self, name: &str, folders: &Folders) -> anyhow::Result<PathBuf> {
        let is_allowed =
            |character: char| character.is_alphanumeric() || "-_. ".contains(character);
        let name = name.strip_suffix(".toml").unwrap_or(name);
        ensure!(
            name.starts_with(char::is_alphanumeric) && name.chars().all(is_allowed),
            "`{}` cannot name a profile; use letters, digits and `-`, starting with a letter",
            printable(name)
        );
        let folder = folders.profiles()?;
        let existing = folders.file_in("profiles", name);
        let path = existing.clone().unwrap_or_else(|| folder.join(format!("{name}.toml")));

        // The file that is edited: the one of that name, or else a copy of this profile's own.
        let (mut document, stated) = match existing.as_ref().or(self.file.as_ref()) {
            Some(file) => (Document::read(file)?.into_editable(), Self::read(file)?),
            None => (DocumentMut::new(), Self::built_in(self.base)?),
        };
        ensure!(
            stated.model.keymap.0 == self.model.keymap.0,
            "the profile `{name}` is for the {}; choose another name, or delete {}",
            stated.model.title,
            path.display()
        );
        self.write_to(&mut document, &stated, existing.is_none())?;

        fs::create_dir_all(&folder)
            .and_then(|()| atomic::replace(&path, document.to_string().as_bytes()))
            .with_context(|| {
                format!("cannot save {}; check the folder's permissions and space", path.display())
            })?;
        Ok(path)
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
        state(root, "line", self.line.to_string().into(), self.line != base.line);
        state(root, "fast", (self.pace == Pace::Fast).into(), self.pace != base.pace);

        for ((name, now), (_, before)) in self.media().into_iter().zip(stated.media()) {
            if is_copy || now != before {
                put(root, name, now.map(Value::from));
            }
        }

        let mut changes = Vec::new();
        for (spec, value) in self.settings.iter() {
            if value != stated.settings.text(spec.name) || self.base != stated.base {
                put(root, spec.name, None);
                changes.push((spec.name, value, value != base.settings.text(spec.name)));
            }
        }
        let key = spelling(root, "switches");
        let switches = root.entry(&key).or_insert(Item::Table(Table::new()));
        let switches = switches.as_table_like_mut().context("`switches` must be a table")?;
        for (name, value, differs) in changes {
            state(switches, name, typed(value), differs);
        }
        Ok(())
    }

    /// What each medium's setting says, if anything.
    fn media(&self) -> [(&'static str, Option<String>); 4] {
        let absolute = |path: &Path| {
            std::path::absolute(path).unwrap_or_else(|_| path.to_owned()).display().to_string()
        };
        let tape = |drive: usize| match &self.tapes[drive] {
            Tape::Own => None,
            Tape::Image(path) => Some(absolute(path)),
            Tape::Empty => Some("none".to_owned()),
        };
        [
            ("printer", self.printer.as_deref().map(absolute)),
            ("tape1", tape(0)),
            ("tape2", tape(1)),
            ("cards", self.cards.as_deref().map(absolute)),
        ]
    }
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
