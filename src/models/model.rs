//! The declaration of a model.

use super::WorkStation;
use crate::protocol::Equipment;
use crate::terminal::names::{self, UnknownName};
use crate::terminal::{
    Alphabet, Block, KeyId, KeySpec, Keystroke, LampId, LampSpec, LineFormat, Settings,
    SwitchError, SwitchSpec, SwitchWarning, Terminal,
};

/// Builds a terminal, or says which switches cannot stand together.
type PowerOn = fn(&Settings) -> Result<Box<dyn Terminal>, SwitchError>;

/// How a family is presented to a newcomer.
#[derive(Debug)]
pub(crate) struct Introduction {
    /// The built-in profile that stands for the family.
    pub(crate) profile: &'static str,
    /// The year of its manual.
    pub(crate) year: u16,
    /// It has to fit in 52 columns.
    pub(crate) sentence: &'static str,
    /// What is keyed at the demo for the preview, with `{name}` as in the tips.
    pub(crate) preview_keys: &'static str,
    /// What it was, who used it and how, from its manual. Each line is a paragraph.
    pub(crate) about: &'static str,
    /// A script with captions, as `script::Tour` reads them.
    pub(crate) tour: &'static str,
    /// The built-in profile that the tour was written for.
    pub(crate) tour_profile: &'static str,
}

/// The keys and switches that reach beyond their own display, and so are not every visitor's.
#[derive(Debug)]
pub(crate) struct Reach {
    /// They change, lock or cut off other displays, or end the call that all are on.
    pub(crate) shared_keys: &'static [Keystroke],
    /// The operator's switches that act on other displays, a common printer or the call.
    pub(crate) shared_switches: &'static [SwitchSpec],
    /// They open a line that has dropped.
    pub(crate) calling_keys: &'static [Keystroke],
    /// For each drive, the switch whose position [`Self::PROTECT`] keeps it from writing.
    pub(crate) drive_switches: &'static [SwitchSpec],
}

impl Reach {
    pub(crate) const PROTECT: &str = "protect";

    pub(super) const NONE: Self =
        Self { shared_keys: &[], shared_switches: &[], calling_keys: &[], drive_switches: &[] };
}

/// All that the rest of the program knows about a model.
#[derive(Debug)]
pub(crate) struct Model {
    /// The name of the model, and of its plainest built-in profile, such as `sds7555`.
    pub(crate) name: &'static str,
    /// Such as "SDS 7555".
    pub(crate) title: &'static str,
    pub(crate) introduction: Introduction,
    /// Includes `baud`, and `parity` with the default `auto`.
    pub(crate) switches: &'static [SwitchSpec],
    pub(crate) keys: &'static [KeySpec],
    pub(crate) reach: Reach,
    /// The key that a line end in pasted text stands for.
    pub(crate) new_line_key: KeyId,
    /// The key that sends what has been composed, if Enter is not it.
    pub(crate) send_key: Option<KeyId>,
    /// Whether it sends messages under a protocol, which repeats what the line loses.
    pub(crate) is_block_mode: bool,
    /// How it submits jobs, if it can.
    pub(crate) work_station: Option<&'static WorkStation>,
    pub(crate) lamps: &'static [LampSpec],
    /// The name and TOML text of each built-in profile.
    pub(crate) profiles: &'static [(&'static str, &'static str)],
    /// The name and TOML text of the built-in keymap, which a family shares.
    pub(crate) keymap: (&'static str, &'static str),
    /// What to try on the demo line, where neither the host nor the tour can say so.
    /// `{name}` stands for the console key bound to the key or switch of that name.
    pub(crate) demo_tips: fn(&Settings) -> &'static [&'static str],
    /// The same for a `run:` line.
    pub(crate) program_tips: &'static [&'static str],
    /// The blocks on the first cassette when the demo first starts.
    pub(crate) demo_cassette: fn(&Settings) -> Vec<Block>,
    /// The line as the real unit had it. The `parity` switch is applied afterwards.
    pub(crate) line_format: fn(&Settings) -> LineFormat,
    pub(crate) power_on: PowerOn,
    /// The switches that let it power on, and yet cannot work as they stand.
    pub(crate) warnings: fn(&Settings) -> Vec<SwitchWarning>,
    /// What a host has to be told about a terminal with these switches.
    pub(crate) equipment: fn(&Settings) -> Result<Equipment, SwitchError>,
}

impl Model {
    /// The characters that its cards can hold.
    pub(crate) fn alphabet(&self, settings: &Settings) -> Alphabet {
        self.work_station.map_or(Alphabet::Ascii, |station| (station.alphabet)(settings))
    }

    pub(crate) fn key(&self, name: &str) -> Result<KeyId, UnknownName> {
        names::find("key", name, self.keys.iter().map(|key| key.name).zip(0..)).map(KeyId)
    }

    /// A key's legend. If the console has another key of that name, the maker tells them apart.
    pub(crate) fn key_label(&self, id: KeyId, binding: &str) -> String {
        let Some(key) = self.keys.get(id.0) else { return String::new() };
        match self.title.split_once(' ') {
            Some((maker, _)) if key.has_namesake() && !binding.eq_ignore_ascii_case(key.legend) => {
                format!("{maker} {}", key.legend)
            }
            _ => key.legend.to_owned(),
        }
    }

    pub(crate) fn lamp(&self, name: &str) -> Result<LampId, UnknownName> {
        names::find("lamp", name, self.lamps.iter().map(|lamp| lamp.name).zip(0..)).map(LampId)
    }
}
