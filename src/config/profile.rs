//! A profile: which terminal, with which switches, plugged in where.

use std::path::{Path, PathBuf};

use anyhow::bail;

use super::bindings::{Patch, read_patches};
use super::console;
use super::document::{Document, Entry};
use super::folders::{Folders, expand_home};
use super::macros::{Macro, read_macros};
use crate::engine::{self, Setup};
use crate::line::{self, LineSpec};
use crate::media::Located;
use crate::media::{self, has_extension};
use crate::models::{self, Model};
use crate::terminal::notation::printable;
use crate::terminal::{PARITY, Pace, Settings, SwitchSpec, Values, names};

const SETTINGS: &[&str] = &[
    "format",
    "model",
    "description",
    "placard",
    "line",
    "fast",
    "printer",
    "log",
    "tape1",
    "tape2",
    "cards",
    "switches",
    "keys",
    "macros",
];

const FAST: SwitchSpec = SwitchSpec::new("fast", Values::TRUE_FALSE, "false", "As --fast");

/// What goes in a cassette drive.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Tape {
    /// An image named after the profile, in the platform's data folder.
    #[default]
    Own,
    Image(PathBuf),
    Empty,
}

impl From<Option<PathBuf>> for Tape {
    fn from(image: Option<PathBuf>) -> Self {
        image.map_or(Self::Empty, Self::Image)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Profile {
    pub(crate) name: String,
    pub(crate) description: String,
    /// The owner's words for visitors. Each line is a paragraph.
    pub(crate) placard: String,
    pub(crate) model: &'static Model,
    pub(crate) settings: Settings,
    pub(crate) line: LineSpec,
    pub(crate) pace: Pace,
    pub(crate) printer: Option<PathBuf>,
    pub(crate) log: Option<PathBuf>,
    pub(crate) tapes: [Tape; 2],
    pub(crate) cards: Option<PathBuf>,
    /// The user's file that it came from.
    pub(crate) file: Option<PathBuf>,
    /// The built-in profile that it states its differences from.
    pub(super) base: &'static str,
    pub(super) bindings: Vec<Patch>,
    pub(super) macros: Vec<Macro>,
    pub(super) doubts: Vec<String>,
}

/// A profile in a list. A faulty one is listed too, so that it does not just vanish.
pub(crate) struct Listed {
    pub(crate) name: String,
    pub(crate) profile: anyhow::Result<Profile>,
}

fn built_ins()
-> impl Iterator<Item = (&'static str, (&'static Model, &'static str, &'static str))> + Clone {
    models::all().flat_map(|model| {
        model.profiles.iter().map(move |&(name, text)| (name, (model, name, text)))
    })
}

impl Profile {
    pub(crate) fn built_in(name: &str) -> anyhow::Result<Self> {
        let (model, name, text) = names::find("built-in profile", name, built_ins())?;
        let mut profile = Self {
            name: name.to_owned(),
            description: String::new(),
            placard: String::new(),
            model,
            settings: Settings::new(
                [
                    model.switches,
                    line::SWITCHES,
                    engine::SWITCHES,
                    console::SWITCHES,
                    media::SWITCHES,
                ]
                .into_iter()
                .flatten(),
            ),
            line: LineSpec::Demo,
            pace: Pace::Real,
            printer: None,
            log: None,
            tapes: Default::default(),
            cards: None,
            file: None,
            base: name,
            bindings: Vec::new(),
            macros: Vec::new(),
            doubts: Vec::new(),
        };
        let document = Document::parse(format!("profiles/{name}.toml"), text)?;
        // One variant may build on another.
        if let Some(under) = document.entry("model").map(|entry| entry.text()).transpose()?
            && under != model.name
        {
            profile = Self { name: profile.name, base: name, ..Self::built_in(&under)? };
        }
        profile.apply(&document, Path::new(""))?;
        Ok(profile)
    }

    /// Loads the profile that a user names: a path, a saved profile or a built-in one.
    pub(crate) fn find(name: &str, folders: &Folders) -> anyhow::Result<Self> {
        if name.contains(std::path::is_separator) || has_extension(Path::new(name), "toml") {
            return Self::read(Path::new(name));
        }
        let saved = folders.files_in("profiles");
        let choices = saved.iter().map(|(name, path)| (name.as_str(), Some(path)));
        let hidden = |name: &str| saved.iter().any(|(saved, _)| saved.eq_ignore_ascii_case(name));
        let built_in = built_ins().filter(|(name, _)| !hidden(name)).map(|(name, _)| (name, None));
        match names::find("profile", name, built_in.chain(choices)) {
            Ok(Some(path)) => Self::read(path),
            Ok(None) => Self::built_in(name),
            Err(_) if Path::new(name).is_file() => Self::read(Path::new(name)),
            Err(unknown) => Err(unknown.suggesting(Self::meant_by(name)).into()),
        }
    }

    /// The built-in profile that someone means by a machine's maker, its number or both.
    pub(crate) fn meant_by(words: &str) -> Option<&'static str> {
        const SHORTEST: usize = 3;
        let squeeze = |text: &str| text.to_lowercase().replace([' ', '-', '_'], "");
        let words = Some(squeeze(words)).filter(|it| it.len() >= SHORTEST)?;
        let named = built_ins().map(|(name, _)| name).find(|name| squeeze(name) == words);
        let titled = models::all().filter(|model| squeeze(model.title).contains(&words));
        let plainest = titled.min_by_key(|model| model.name != model.introduction.profile);
        named.or(plainest.map(|model| model.name))
    }

    /// The built-in profiles, then the user's.
    pub(crate) fn list(folders: &Folders) -> Vec<Listed> {
        let mut names: Vec<String> = built_ins().map(|(name, _)| name.to_owned()).collect();
        for (saved, _) in folders.files_in("profiles") {
            if !names.iter().any(|name| name.eq_ignore_ascii_case(&saved)) {
                names.push(saved);
            }
        }
        names.into_iter().map(|name| Listed { profile: Self::find(&name, folders), name }).collect()
    }

    pub(super) fn read(path: &Path) -> anyhow::Result<Self> {
        let document = Document::read(path)?;
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let mut profile =
            match document.entry("model") {
                Some(entry) => entry.value(Self::built_in)?,
                // A file named after a built-in profile patches it.
                None => match Self::built_in(&name) {
                    Ok(profile) => profile,
                    Err(_) => {
                        document
                            .entries()
                            .try_for_each(|entry| entry.name_among(SETTINGS).map(drop))?;
                        bail!(document.error(
                            0..0,
                            "no model is named; add a line such as: model = \"sds7555\""
                        ));
                    }
                },
            };
        profile.name = name;
        profile.file = Some(path.to_owned());
        profile.apply(&document, path.parent().unwrap_or(Path::new("")))?;
        Ok(profile)
    }

    /// Takes up what a file states. Its paths start from `folder`.
    fn apply(&mut self, document: &Document, folder: &Path) -> Result<(), Located> {
        for entry in document.entries() {
            let path = || {
                let text = entry.text()?;
                let is_none = text.is_empty() || text.eq_ignore_ascii_case("none");
                Ok::<_, Located>((!is_none).then(|| folder.join(expand_home(&text))))
            };
            // A switch written above [switches] is an easy slip, with only one meaning.
            let name = match entry.name_among(SETTINGS) {
                Err(_) if entry.name(|name| self.settings.spec(name)).is_ok() => "switch",
                name => name?,
            };
            match name {
                "description" => self.description = printable(&entry.text()?).into_owned(),
                "placard" => {
                    let text = entry.text()?.replace('\t', " ");
                    self.placard = Vec::from_iter(text.trim().lines().map(printable)).join("\n");
                }
                "line" => self.line = entry.value(str::parse)?,
                "fast" => {
                    let is_fast = entry.value(|value| FAST.check(value))? == "true";
                    self.pace = if is_fast { Pace::Fast } else { Pace::Real };
                }
                "printer" => self.printer = path()?,
                "log" => self.log = path()?,
                "tape1" => self.tapes[0] = path()?.into(),
                "tape2" => self.tapes[1] = path()?.into(),
                "cards" => self.cards = path()?,
                "switch" => self.set_switch(&entry)?,
                "switches" => entry.table()?.try_for_each(|switch| self.set_switch(&switch))?,
                "macros" => self.macros.extend(read_macros(&entry)?),
                "keys" => {
                    self.bindings.extend(read_patches(
                        &entry,
                        self.model,
                        &self.settings,
                        &mut self.doubts,
                    )?);
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn set_switch(&mut self, entry: &Entry<'_>) -> Result<(), Located> {
        let spec = entry.name(|name| self.settings.spec(name))?;
        entry.value(|value| self.settings.set(spec.name, value)).map(drop)
    }

    pub(crate) fn has_built_in_line(&self) -> bool {
        Self::built_in(self.base).is_ok_and(|base| base.line == self.line)
    }

    /// Refuses to start a command that only a file from elsewhere asks for.
    pub(crate) fn check_trust(&self, folders: &Folders) -> anyhow::Result<()> {
        // A macro could type anything into a built-in profile's shell.
        let is_ours = || self.macros.is_empty() && self.has_built_in_line();
        match &self.file {
            Some(file) if self.line.starts_command() && !is_ours() && !folders.holds(file) => {
                bail!(
                    "{} would start a command, but is not in your config folder. If you trust it, \
                 give its line yourself with --line. The line is: {}",
                    file.display(),
                    printable(&self.line.to_string()),
                )
            }
            _ => Ok(()),
        }
    }

    /// The same for a macro that starts a command, or reads or writes a file.
    pub(crate) fn check_macro_trust(&self, bound: &Macro, folders: &Folders) -> anyhow::Result<()> {
        if let Some(file) =
            self.file.as_ref().filter(|file| self.macros.contains(bound) && !folders.holds(file))
        {
            bail!(
                "{} is not in your config folder, and its macro for {} would start a command or \
                 use a file. If you trust it, copy it there",
                file.display(),
                bound.chord,
            );
        }
        Ok(())
    }

    /// The terminal that it describes. A stream of bytes has no parity unless asked.
    pub(crate) fn setup(&self) -> Setup {
        let mut settings = self.settings.clone();
        if self.line.is_byte_stream() && settings.get(&PARITY).is_none() {
            _ = settings.set(PARITY.spec.name, "none");
        }
        Setup { model: self.model, settings, pace: self.pace }
    }
}
