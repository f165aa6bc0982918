//! The Sycor 340: a data-entry station with format programs, cassettes and a bisync line.
//!
//! The [`machine`] is the hardware. One of the [`jobs`], chosen with JOB SELECT, works it.
//!
//! The manual is Sycor's *Model 340 System Reference Manual*, issue 3, March 1971. Comments cite
//! its sections by title, and its Communications Charts by letter. "Inferred" marks what it leaves
//! open.

mod alert;
mod conflicts;
mod control_logic;
mod demo;
mod device_codes;
mod devices;
mod display;
mod format;
mod format_fault;
mod jobs;
mod keyboard;
mod keys;
mod link;
mod machine;
mod recovery;
mod selection;
mod status;
mod switches;
mod tape_keys;
mod terminal;
#[cfg(test)]
mod tests;
mod work_station;

use super::{Introduction, Model, Reach};
use crate::protocol::Equipment;
use crate::protocol::bisync;
use crate::terminal::{Keystroke, LineFormat, Timing};
use control_logic::Sycor;
pub(crate) use display::{COLUMNS, ROWS};
pub(crate) use format::{FieldKind, Layout};
use keys::Key;
pub(crate) use keys::code_of;
use status::Lamp;

pub(super) const MODELS: &[Model] = &[Model {
    name: "sycor340",
    title: "Sycor 340",
    introduction: Introduction {
        profile: "sycor340",
        year: 1971,
        sentence: "Key records onto cassette, then send the batch.",
        preview_keys: "{program-control}{job-select}F1 2{enter}400212{tab-skip}DOVER",
        about: include_str!("about.txt"),
        tour: include_str!("tour.script"),
        tour_profile: "sycor340",
    },
    switches: switches::SWITCHES,
    keys: Key::SPECS,
    reach: Reach {
        shared_keys: &[],
        shared_switches: &[switches::AUTO_DISCONNECT.spec],
        calling_keys: &[Keystroke::Key(Key::Data.id())],
        drive_switches: &[switches::RECORDER_1.spec, switches::RECORDER_2.spec],
    },
    new_line_key: Key::NewLine.id(),
    send_key: None,
    is_block_mode: true,
    work_station: Some(&work_station::WORK_STATION),
    lamps: Lamp::SPECS,
    profiles: &[
        ("sycor340", include_str!("../../../profiles/sycor340.toml")),
        ("sycor340-ebcdic", include_str!("../../../profiles/sycor340-ebcdic.toml")),
        ("sycor340-hercules", include_str!("../../../profiles/sycor340-hercules.toml")),
        ("sycor340-jes2", include_str!("../../../profiles/sycor340-jes2.toml")),
    ],
    keymap: ("sycor", include_str!("../../../keymaps/sycor.toml")),
    demo_tips: demo::tips,
    program_tips: &[
        "To start, press {job-select} (JOB SELECT), type A and press {enter}.",
        "Then type each line of input, and press {enter}.",
    ],
    demo_cassette: demo::cassette,
    line_format: |settings| LineFormat {
        baud: settings.get(&switches::BAUD),
        code: switches::dialect(settings).line_code(),
        timing: Timing::Synchronous,
    },
    power_on: |settings| Ok(Box::new(Sycor::new(settings)?)),
    warnings: |_| Vec::new(),
    equipment: |settings| {
        Ok(Equipment::Bisync(bisync::Equipment {
            dialect: switches::dialect(settings),
            address: switches::address(settings)?,
            has_printer: settings.get(&switches::PRINTER),
            bar_to_conversation: conflicts::bar_to_conversation(settings),
        }))
    },
}];
