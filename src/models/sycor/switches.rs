//! The options fitted, and the operator's switches.

use super::devices::Deck;
use crate::terminal::{Settings, SwitchError, SwitchSpec, Values};

const OFF_ON: Values = Values::OneOf(&["off", "on"]);
const RECORDER: Values = Values::OneOf(&["operate", "protect", "release"]);

const fn option(name: &'static str, meaning: &'static str) -> SwitchSpec {
    SwitchSpec::new(name, Values::ON_OFF, "on", meaning)
}

pub(super) const SWITCHES: &[SwitchSpec] = &[
    SwitchSpec::new("program-control", OFF_ON, "off", "PROG CTL: obey the format on the screen")
        .for_operator(),
    SwitchSpec::new(
        "auto-operation",
        OFF_ON,
        "off",
        "AUTO OPRT: release records without ENTER, and end a batch at two file marks",
    )
    .for_operator(),
    SwitchSpec::new("recorder-1", RECORDER, "operate", "The REL/OP/PROT switch of recorder 1")
        .for_operator(),
    SwitchSpec::new("recorder-2", RECORDER, "operate", "The REL/OP/PROT switch of recorder 2")
        .for_operator(),
    SwitchSpec::new("paper", Values::OneOf(&["loaded", "out"]), "loaded", "The printer's paper")
        .for_operator(),
    option("feed-switch", "Whether the printer's form feed button works").for_operator(),
    option("auto-disconnect", "Hang up 20 idle seconds after a transmission").for_operator(),
    SwitchSpec::new("baud", Values::OneOf(&["2400", "2000", "1200"]), "2400", "The line's rate"),
    SwitchSpec::new(
        "parity",
        Values::OneOf(&["auto", "odd", "none", "mark", "space"]),
        "auto",
        "Bit 8 of an ASCII line; auto is odd, or none on a socket",
    ),
    SwitchSpec::new("code", Values::OneOf(&["ascii", "ebcdic"]), "ascii", "The line's code"),
    SwitchSpec::new(
        "framing",
        Values::OneOf(&["full", "bare"]),
        "full",
        "Bare leaves out SYN, checks and pads, as Hercules needs",
    ),
    SwitchSpec::new(
        "network",
        Values::OneOf(&["point-to-point", "multipoint"]),
        "point-to-point",
        "Whether the terminal bids for the line, or is polled",
    ),
    SwitchSpec::new(
        "address",
        Values::Text {
            legal: "one of A-I, P-Y, ` and a-i, or A-Z for multipoint",
            check: is_address,
        },
        "A",
        "What the computer calls an unattended terminal",
    ),
    option("second-cassette", "A second cassette recorder"),
    option("card-reader", "The 80-column card reader"),
    option("printer", "The 132-column printer"),
    option("vertical-format", "The printer's six vertical channels"),
    option("omission-detection", "Field controls 4, 5 and 6"),
    option("capacity-control", "Field controls 7, 8 and 9"),
    option("modulo-10", "Field control D"),
    option("modulo-11", "Field control E"),
    option("compression", "Runs of spaces are shortened on the line"),
    option("unattended", "Job A, in which the computer chooses the devices"),
    option("conversational", "Job A may send and receive the screen"),
    SwitchSpec::new(
        "accumulators",
        Values::OneOf(&["2", "1", "0"]),
        "2",
        "Total and subtotal, the total alone, or neither",
    ),
    SwitchSpec::new(
        "display-blocks",
        Values::OneOf(&["0", "1", "2"]),
        "0",
        "Extra blocks of 256 positions in the display's memory",
    ),
    SwitchSpec::new(
        "tape-capacity",
        Values::Number { least: 0, most: 10_000_000 },
        "210000",
        "The characters on a cassette; a block takes its length and 33 more",
    ),
    SwitchSpec::new(
        "tape-flaw",
        Values::Number { least: 0, most: 1_000_000 },
        "0",
        "The number of a block on cassette 1 that reads badly; 0 for none",
    ),
];

fn is_address(given: &str) -> Result<(), String> {
    match given.as_bytes() {
        [b'A'..=b'Z' | b'`'..=b'i'] => Ok(()),
        _ => Err("it is not an addressing character".to_owned()),
    }
}

/// The terminal's address, if it suits the network.
pub(super) fn address(settings: &Settings) -> Result<u8, SwitchError> {
    let given = settings.text("address");
    let refuse = |cure| Err(SwitchError::illegal("address", given, cure));
    match (settings.text("network") == "multipoint", given.as_bytes()) {
        (true, &[address @ b'A'..=b'Z'])
        | (false, &[address @ (b'A'..=b'I' | b'P'..=b'Y' | b'`'..=b'i')]) => Ok(address),
        (true, _) => refuse("on a multipoint line use one of A-Z"),
        (false, _) => refuse("on a point-to-point line use one of A-I, P-Y, ` and a-i"),
    }
}

/// What was fitted at the factory, besides the devices.
#[derive(Clone, Copy, Debug)]
pub(super) struct Options {
    pub(super) address: u8,
    pub(super) accumulators: u32,
    pub(super) omission_detection: bool,
    pub(super) capacity_control: bool,
    pub(super) modulo_10: bool,
    pub(super) modulo_11: bool,
    pub(super) unattended: bool,
    pub(super) conversational: bool,
}

impl Options {
    pub(super) fn read(settings: &Settings) -> Result<Self, SwitchError> {
        Ok(Self {
            address: address(settings)?,
            accumulators: settings.number("accumulators"),
            omission_detection: settings.is_on("omission-detection"),
            capacity_control: settings.is_on("capacity-control"),
            modulo_10: settings.is_on("modulo-10"),
            modulo_11: settings.is_on("modulo-11"),
            unattended: settings.is_on("unattended"),
            conversational: settings.is_on("conversational"),
        })
    }
}

/// The operator's switches that are not on a device.
#[derive(Clone, Copy, Debug)]
pub(super) struct Panel {
    pub(super) program_control: bool,
    pub(super) auto_operation: bool,
    pub(super) auto_disconnect: bool,
}

impl Panel {
    pub(super) fn read(settings: &Settings) -> Self {
        Self {
            program_control: settings.is_on("program-control"),
            auto_operation: settings.is_on("auto-operation"),
            auto_disconnect: settings.is_on("auto-disconnect"),
        }
    }
}

/// A recorder's REL/OP/PROT switch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Lever {
    Operate,
    Protect,
    Release,
}

impl Lever {
    pub(super) fn read(settings: &Settings, deck: Deck) -> Self {
        let name = match deck {
            Deck::One => "recorder-1",
            Deck::Two => "recorder-2",
        };
        match settings.text(name) {
            "protect" => Self::Protect,
            "release" => Self::Release,
            _ => Self::Operate,
        }
    }
}
