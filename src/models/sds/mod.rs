//! The SDS 7550 and 7555 Keyboard/Display. Section names are those of its reference
//! manual, publication 90 09 82A.

mod codes;
mod flow_control;
mod full_teletype;
mod memory;
mod operator;
mod overrun;
mod panel;
mod picture;
mod printer;
mod reception;
mod switches;
mod teletype;
#[cfg(test)]
mod tests;
mod transmission;
mod unit;

use super::{Introduction, Model, Reach};
use crate::protocol::{Equipment, time_sharing};
use crate::terminal::ascii::EOT;
use crate::terminal::{Keystroke, Settings, SwitchError};
use panel::{Key, Lamp};
use switches::{Adaptations, Options, Speed, Teletype};
use unit::Unit;

pub(super) const MODELS: &[Model] = &[SDS_7550, SDS_7555];

const SDS_7550: Model = Model {
    name: "sds7550",
    title: "SDS 7550",
    introduction: Introduction {
        profile: "sds7555",
        year: 1969,
        sentence: "A time-sharing display that can also be a teletype.",
        preview_keys: "list{new-line}",
        about: include_str!("about.txt"),
        tour: include_str!("tour.script"),
        tour_profile: "sds7555",
    },
    switches: &switches::OF_7550,
    keys: Key::SPECS,
    // The unit hangs up on an EOT from its own keyboard too.
    reach: Reach { shared_keys: &[Keystroke::Character(EOT as char)], ..Reach::NONE },
    new_line_key: Key::NewLine.id(),
    send_key: Some(Key::Transmit.id()),
    is_block_mode: false,
    work_station: None,
    lamps: Lamp::SPECS,
    profiles: &[("sds7550", include_str!("../../../profiles/sds7550.toml"))],
    keymap: ("sds", include_str!("../../../keymaps/sds.toml")),
    demo_tips: |_| &[],
    program_tips: &[],
    demo_cassette: |_| Vec::new(),
    line_format: switches::line_format,
    power_on: |settings| Ok(Box::new(Unit::new(settings))),
    warnings: |_| Vec::new(),
    equipment,
};

const SDS_7555: Model = Model {
    name: "sds7555",
    title: "SDS 7555",
    switches: &switches::OF_7555,
    profiles: &[
        ("sds7555", include_str!("../../../profiles/sds7555.toml")),
        ("sds7555-tty", include_str!("../../../profiles/sds7555-tty.toml")),
        ("sds7555-cpv", include_str!("../../../profiles/sds7555-cpv.toml")),
    ],
    ..SDS_7550
};

fn equipment(settings: &Settings) -> Result<Equipment, SwitchError> {
    let Options { speed, has_message_mode, has_printer } = Options::new(settings);
    let teletype = Adaptations::new(settings).teletype;
    let is_teletype = teletype == Teletype::Full;
    let is_high_speed = speed == Speed::High;
    let equipment = time_sharing::Equipment {
        cells: memory::CELLS,
        is_high_speed,
        has_message_mode: has_message_mode && !is_teletype,
        has_printer: has_printer && !is_teletype,
        has_bell: teletype != Teletype::No,
        is_teletype,
    };
    Ok(Equipment::TimeSharing(equipment))
}
