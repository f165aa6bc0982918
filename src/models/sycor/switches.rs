//! The options fitted (Special Features), and the operator's switches.

use super::device_codes::{Device, RecorderId};
use crate::protocol::bisync::{Dialect, RjePage};
use crate::terminal::{
    self, Parity, Settings, Switch, SwitchError, SwitchSpec, Values, declare_positions,
};

pub(super) const SWITCHES: &[SwitchSpec] = &[
    PROGRAM_CONTROL.spec,
    AUTO_OPERATION.spec,
    RECORDER_1.spec,
    RECORDER_2.spec,
    PAPER.spec,
    FEED_SWITCH.spec,
    RECORD_LINES.spec,
    FORM_FEEDS.spec,
    AUTO_DISCONNECT.spec,
    BAUD.spec,
    PARITY.spec,
    CODE.spec,
    FRAMING.spec,
    RJE.spec,
    RJE_PAGE.spec,
    NETWORK.spec,
    ADDRESS.spec,
    SECOND_CASSETTE.spec,
    CARD_READER.spec,
    PRINTER.spec,
    VERTICAL_FORMAT.spec,
    OMISSION_DETECTION.spec,
    CAPACITY_CONTROL.spec,
    MODULO_10.spec,
    MODULO_11.spec,
    COMPRESSION.spec,
    UNATTENDED.spec,
    CONVERSATIONAL.spec,
    ACCUMULATORS.spec,
    DISPLAY_BLOCKS.spec,
    TAPE_CAPACITY.spec,
    TAPE_FLAW.spec,
];

const PROGRAM_CONTROL: Switch<bool> = Switch::flag(
    "program-control",
    Values::OFF_ON,
    "off",
    "PROG CTL: whether the format on the screen is obeyed",
)
.labelled("PROG CTL")
.for_operator();
pub(super) const AUTO_OPERATION: Switch<bool> = Switch::flag(
    "auto-operation",
    Values::OFF_ON,
    "off",
    "AUTO OPRT: on releases records without ENTER, and ends a batch at two file marks",
)
.labelled("AUTO OPRT")
.for_operator();
pub(super) const RECORDER_1: Switch<RecorderMode> = RecorderMode::switch(
    "recorder-1",
    RecorderMode::Operate,
    "The REL/OP/PROT switch of recorder 1",
)
.for_operator();
pub(super) const RECORDER_2: Switch<RecorderMode> = RecorderMode::switch(
    "recorder-2",
    RecorderMode::Operate,
    "The REL/OP/PROT switch of recorder 2",
)
.for_operator();
pub(super) const PAPER: Switch<Paper> =
    Paper::switch("paper", Paper::Loaded, "The printer's paper").for_operator();
pub(super) const FEED_SWITCH: Switch<bool> =
    option("feed-switch", "Whether the printer's form feed button works").for_operator();
pub(super) const RECORD_LINES: Switch<bool> = Switch::flag(
    "record-lines",
    Values::OFF_ON,
    "off",
    "Whether the printer ends a line after each record that has not",
)
.added()
.for_operator();
pub(super) const FORM_FEEDS: Switch<bool> = Switch::flag(
    "form-feeds",
    Values::OFF_ON,
    "off",
    "Whether a skip to the next form is a form feed in a text file, or empty lines",
)
.added()
.for_operator();
pub(super) const AUTO_DISCONNECT: Switch<bool> = option(
    "auto-disconnect",
    "Whether it hangs up 20 idle seconds after a transmission; never with rje",
)
.for_operator();

pub(super) const BAUD: Switch<u32> = terminal::BAUD.with_positions(
    Values::Rates(&["2400", "2000", "1200"]),
    "2400",
    "The line's rate",
);
pub(super) const PARITY: Switch<Option<Parity>> = terminal::PARITY.with_positions(
    Values::OneOf(&["auto", "odd", "none", "mark", "space"]),
    "auto",
    "Bit 8 of an ASCII line; auto is odd, or none on a socket",
);
const CODE: Switch<CodeSet> = CodeSet::switch("code", CodeSet::Ascii, "The line's code");
const FRAMING: Switch<Framing> = Framing::switch(
    "framing",
    Framing::Full,
    "Bare leaves out SYN, checks and pads, as Hercules needs",
)
.added();
pub(super) const RJE: Switch<bool> =
    Switch::flag("rje", Values::OFF_ON, "off", "Work as an IBM 2770, for remote job entry").added();
pub(super) const RJE_PAGE: Switch<RjePage> =
    RjePage::switch("rje-page", RjePage::Mixed, "The EBCDIC code page when rje is on").added();
const NETWORK: Switch<Network> = Network::switch(
    "network",
    Network::PointToPoint,
    "Whether the terminal bids for the line, or is polled",
);
pub(super) const ADDRESS: Switch<u8> = Switch::new(
    "address",
    Values::Text { legal: "one of A-I, P-Y, ` and a-i, or A-Z for multipoint", check: is_address },
    "A",
    "What the computer calls an unattended terminal",
    |position| position.bytes().next().unwrap_or_default(),
);

pub(super) const SECOND_CASSETTE: Switch<bool> =
    option("second-cassette", "A second cassette recorder");
pub(super) const CARD_READER: Switch<bool> = option("card-reader", "The 80-column card reader");
pub(super) const PRINTER: Switch<bool> = option("printer", "The 132-column printer");
pub(super) const VERTICAL_FORMAT: Switch<bool> =
    option("vertical-format", "The printer's six vertical channels");
const OMISSION_DETECTION: Switch<bool> = option("omission-detection", "Field controls 4, 5 and 6");
const CAPACITY_CONTROL: Switch<bool> = option("capacity-control", "Field controls 7, 8 and 9");
const MODULO_10: Switch<bool> = option("modulo-10", "Field control D");
const MODULO_11: Switch<bool> = option("modulo-11", "Field control E");
const COMPRESSION: Switch<bool> = option("compression", "Runs of spaces are shortened on the line");
pub(super) const UNATTENDED: Switch<bool> =
    option("unattended", "Job A, in which the computer chooses the devices");
pub(super) const CONVERSATIONAL: Switch<bool> =
    option("conversational", "Job A may send and receive the screen");
const ACCUMULATORS: Switch<u32> = Switch::number(
    "accumulators",
    Values::OneOf(&["2", "1", "0"]),
    "2",
    "Total and subtotal, the total alone, or neither",
);
pub(super) const DISPLAY_BLOCKS: Switch<u32> = Switch::number(
    "display-blocks",
    Values::OneOf(&["0", "1", "2"]),
    "0",
    "Extra blocks of 256 positions in the display's memory",
);
pub(super) const TAPE_CAPACITY: Switch<u32> = Switch::number(
    "tape-capacity",
    Values::Number { least: 0, most: 10_000_000 },
    "210000",
    "The characters on a cassette; a block takes its length and 33 more",
)
.added();
pub(super) const TAPE_FLAW: Switch<u32> = Switch::number(
    "tape-flaw",
    Values::Number { least: 0, most: 1_000_000 },
    "0",
    "The number of a block on cassette 1 that reads badly; 0 for none",
)
.added();

declare_positions! {
    /// A recorder's REL/OP/PROT switch (Cassette Loading).
    pub(super) enum RecorderMode {
        Operate = "operate",
        Protect = "protect",
        Release = "release",
    }
}

declare_positions! {
    pub(super) enum Paper {
        Loaded = "loaded",
        Out = "out",
    }
}

declare_positions! {
    enum CodeSet {
        Ascii = "ascii",
        Ebcdic = "ebcdic",
    }
}

declare_positions! {
    enum Framing {
        Full = "full",
        Bare = "bare",
    }
}

declare_positions! {
    enum Network {
        PointToPoint = "point-to-point",
        Multipoint = "multipoint",
    }
}

const fn option(name: &'static str, meaning: &'static str) -> Switch<bool> {
    Switch::flag(name, Values::ON_OFF, "on", meaning)
}

fn is_address(given: &str) -> Result<(), String> {
    match given.as_bytes() {
        [b'A'..=b'Z' | b'`'..=b'i'] => Ok(()),
        _ => Err("it is not an addressing character".to_owned()),
    }
}

/// The terminal's address, if it suits the network (Terminal Addressing Sequence, Multipoint
/// Communications).
pub(super) fn address(settings: &Settings) -> Result<u8, SwitchError> {
    let refuse = |cure| Err(settings.conflict(&ADDRESS.spec, cure));
    match (settings.get(&NETWORK), settings.get(&ADDRESS)) {
        (Network::Multipoint, address @ b'A'..=b'Z')
        | (Network::PointToPoint, address @ (b'A'..=b'I' | b'P'..=b'Y' | b'`'..=b'i')) => {
            Ok(address)
        }
        (Network::Multipoint, _) => refuse("on a multipoint line use one of A-Z"),
        (Network::PointToPoint, _) => {
            refuse("on a point-to-point line use one of A-I, P-Y, ` and a-i")
        }
    }
}

pub(super) fn dialect(settings: &Settings) -> Dialect {
    Dialect {
        is_ebcdic: settings.get(&CODE) == CodeSet::Ebcdic,
        is_bare: settings.get(&FRAMING) == Framing::Bare,
        compresses: settings.get(&COMPRESSION),
        is_multipoint: settings.get(&NETWORK) == Network::Multipoint,
        is_rje: settings.get(&RJE),
        rje_page: if settings.replays_format_1 { RjePage::Ascii } else { settings.get(&RJE_PAGE) },
    }
}

/// What was fitted at the factory.
#[derive(Clone, Copy, Debug)]
pub(super) struct Options {
    pub(super) address: u8,
    second_cassette: bool,
    card_reader: bool,
    printer: bool,
    network: Network,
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
            second_cassette: settings.get(&SECOND_CASSETTE),
            card_reader: settings.get(&CARD_READER),
            printer: settings.get(&PRINTER),
            network: settings.get(&NETWORK),
            accumulators: settings.get(&ACCUMULATORS),
            omission_detection: settings.get(&OMISSION_DETECTION),
            capacity_control: settings.get(&CAPACITY_CONTROL),
            modulo_10: settings.get(&MODULO_10),
            modulo_11: settings.get(&MODULO_11),
            unattended: settings.get(&UNATTENDED) && !settings.get(&RJE),
            conversational: settings.get(&CONVERSATIONAL),
        })
    }

    /// Whether the operator can choose a device. A multipoint line is only for job A (inferred).
    pub(super) fn has(&self, device: Device) -> bool {
        match device {
            Device::Tape(RecorderId::One) => true,
            Device::Tape(RecorderId::Two) => self.second_cassette,
            Device::Cards => self.card_reader,
            Device::Printer => self.printer,
            Device::Line => self.network == Network::PointToPoint,
        }
    }
}

/// The operator's switches that are not on a device.
#[derive(Clone, Copy, Debug)]
pub(super) struct OperatorSwitches {
    pub(super) program_control: bool,
    pub(super) auto_operation: bool,
    pub(super) auto_disconnect: bool,
}

impl OperatorSwitches {
    pub(super) fn read(settings: &Settings) -> Self {
        Self {
            program_control: settings.get(&PROGRAM_CONTROL),
            auto_operation: settings.get(&AUTO_OPERATION),
            auto_disconnect: settings.get(&AUTO_DISCONNECT) && !settings.get(&RJE),
        }
    }
}

impl RecorderMode {
    pub(super) fn read(settings: &Settings, recorder: RecorderId) -> Self {
        settings.get(match recorder {
            RecorderId::One => &RECORDER_1,
            RecorderId::Two => &RECORDER_2,
        })
    }
}
