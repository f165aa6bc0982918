//! The Burroughs B9353 Input and Display System: a control unit with one to four monitors.
//!
//! A screen is not a grid but a string of bytes (`memory`), from which the picture is laid out
//! (`layout`). The keyboard changes it through `editing` and the line through `loading`.
//!
//! Citations are to the Burroughs B9353 Technical Manual, by section and heading: §I is
//! Introduction and Operation, §II Functional Detail, §IV Adjustments, §VI Installation Procedures
//! and §VIII Optional Features. "Inferred" marks what the manual does not say.

mod cluster;
mod configuration;
mod delays;
mod editing;
mod forms;
mod glyphs;
mod keyboard;
mod layout;
mod link;
mod loading;
mod memory;
mod panel;
mod printer;
mod row_index;
mod section;
mod switches;
mod unit;
mod warnings;

#[cfg(test)]
mod tests;

use super::{Introduction, Model, Reach};
use crate::protocol::Equipment;
use crate::terminal::Keystroke;
use configuration::Configuration;
use panel::{Key, Lamp};
use unit::ControlUnit;

const TIPS: &[&str] = &[
    "Type, then press {send} (SEND). In a form, {tab} goes to the next field.",
    "Space and Backspace only move: type over a mistake, or press {erase}.",
    "RECEIVE ALARM means that the host has a page for you: press {receive}.",
];

pub(super) const MODELS: &[Model] = &[Model {
    name: "b9353",
    title: "Burroughs B9353",
    introduction: Introduction {
        profile: "b9353",
        year: 1970,
        sentence: "Forms on up to four monitors, in a thousand bytes.",
        preview_keys: "edit 1002{send}",
        about: include_str!("about.txt"),
        tour: include_str!("tour.script"),
        tour_profile: "b9353-four-monitors",
    },
    switches: switches::SWITCHES,
    keys: Key::SPECS,
    reach: Reach {
        // Printing locks every keyboard.
        shared_keys: &[
            Keystroke::Key(Key::Break.id()),
            Keystroke::Key(Key::Disconnect.id()),
            Keystroke::Key(Key::Print.id()),
            Keystroke::Key(Key::SelectivePrint.id()),
        ],
        shared_switches: &[switches::FORMS_COMPOSE.spec, switches::CLEAR_ALLOW.spec],
        ..Reach::NONE
    },
    new_line_key: Key::NewLine.id(),
    send_key: Some(Key::Send.id()),
    is_block_mode: true,
    work_station: None,
    lamps: Lamp::SPECS,
    profiles: &[
        ("b9353", include_str!("../../../profiles/b9353.toml")),
        ("b9353-point-to-point", include_str!("../../../profiles/b9353-point-to-point.toml")),
        ("b9353-four-monitors", include_str!("../../../profiles/b9353-four-monitors.toml")),
    ],
    keymap: ("burroughs", include_str!("../../../keymaps/burroughs.toml")),
    demo_tips: |_| &[],
    program_tips: TIPS,
    demo_cassette: |_| Vec::new(),
    line_format: configuration::line_format,
    power_on: |settings| Ok(Box::new(ControlUnit::new(Configuration::read(settings)?))),
    warnings: warnings::find,
    equipment: |settings| configuration::equipment(settings).map(Equipment::PollSelect),
}];
