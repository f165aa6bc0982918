//! The CDC 65190 master and its 65191 slaves: a polled cluster of block-mode displays
//! and printers. Section numbers are those of CDC's engineering specification 16042812.

mod carriage;
mod cluster;
mod configuration;
mod controller;
mod devices;
mod display;
mod editing;
mod keys;
mod page;
mod printer;
mod readout;
mod switches;
#[cfg(test)]
mod tests;
mod unit;
mod warnings;
mod write;

use self::cluster::Cluster;
use self::configuration::Configuration;
use self::keys::{Key, Lamp};
use self::unit::Role;
use super::{Introduction, Model, Reach};
use crate::protocol::mode4::DeviceAddress;
use crate::protocol::{Equipment, mode4};
use crate::terminal::{
    Code, Keystroke, LineFormat, Parity, Settings, SwitchError, Terminal, Timing,
};

pub(super) const MODELS: &[Model] = &[MASTER, SLAVE];

const MASTER: Model = Model {
    name: "cdc65190",
    title: "CDC 65190",
    introduction: Introduction {
        profile: "cdc65190",
        year: 1978,
        sentence: "A quick display that sends a page at a time.",
        preview_keys: "list{send}",
        about: include_str!("about.txt"),
        tour: include_str!("tour.script"),
        tour_profile: "cdc65190-cluster",
    },
    switches: switches::MASTER,
    keys: Key::SPECS,
    reach: Reach {
        // At the master, either takes the whole cluster off the line.
        shared_keys: &[Keystroke::Key(Key::Restart.id()), Keystroke::Key(Key::SelfTest.id())],
        shared_switches: &[
            switches::PRINTER_READY.spec,
            switches::PRINTER_POWER.spec,
            switches::LINE_SPACING.spec,
        ],
        ..Reach::NONE
    },
    new_line_key: Key::Return.id(),
    send_key: Some(Key::Send.id()),
    is_block_mode: true,
    work_station: None,
    lamps: Lamp::SPECS,
    profiles: &[
        ("cdc65190", include_str!("../../../profiles/cdc65190.toml")),
        ("cdc65190-cluster", include_str!("../../../profiles/cdc65190-cluster.toml")),
    ],
    keymap: ("cdc", include_str!("../../../keymaps/cdc.toml")),
    demo_tips: |_| &[],
    program_tips: &[],
    demo_cassette: |_| Vec::new(),
    line_format,
    power_on: |settings| power_on(settings, Role::Master),
    warnings: |settings| warnings::find(settings, Role::Master),
    equipment: |settings| Ok(equipment(settings, Role::Master)),
};

const SLAVE: Model = Model {
    name: "cdc65191",
    title: "CDC 65191",
    switches: switches::SLAVE,
    profiles: &[("cdc65191", include_str!("../../../profiles/cdc65191.toml"))],
    power_on: |settings| power_on(settings, Role::Slave),
    warnings: |settings| warnings::find(settings, Role::Slave),
    equipment: |settings| Ok(equipment(settings, Role::Slave)),
    ..MASTER
};

fn line_format(settings: &Settings) -> LineFormat {
    let baud = settings.get(&switches::BAUD);
    LineFormat { baud, code: Code::Ascii(Parity::Odd), timing: Timing::Synchronous }
}

fn power_on(settings: &Settings, role: Role) -> Result<Box<dyn Terminal>, SwitchError> {
    Ok(Box::new(Cluster::new(Configuration::read(settings, role)?)))
}

fn equipment(settings: &Settings, role: Role) -> Equipment {
    let options = configuration::Options::read(settings);
    let own = configuration::own_unit(settings, role);
    let others = configuration::slave_options(settings);
    let has_capitals_only = |&device: &DeviceAddress| if device == own.display { own.options } else { others }.capitals_only;
    Equipment::Mode4(mode4::Equipment {
        site: options.site,
        mode: options.mode,
        capitals_only: DeviceAddress::all().filter(has_capitals_only).collect(),
        character_time: line_format(settings).character_time(),
    })
}
