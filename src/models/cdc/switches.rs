//! The two banks of switches (3.5), the options, and the printers' own controls.

use super::unit::{Unit, parse_printer_kind, parse_slaves};
use crate::protocol::mode4::status::PrinterKind;
use crate::protocol::mode4::{DeviceAddress, Mode, SiteAddress};
use crate::terminal::{self, Parity, Switch, SwitchSpec, Values};

pub(super) const SLAVE: &[SwitchSpec] = &[
    STATION_ADDRESS.spec,
    BAUD.spec,
    PARITY.spec,
    SITE_ADDRESS.spec,
    PRINTER_ADDRESS.spec,
    LINES.spec,
    CHARACTERS.spec,
    PRINTER_TYPE.spec,
    SCROLL.spec,
    MODE.spec,
    LAST_DISPLAY.spec,
    EXPANDED_MEMORY.spec,
    SLAVES.spec,
    SLAVE_CHARACTERS.spec,
    SLAVE_SCROLL.spec,
    PRINTER_POWER.spec,
    PRINTER_READY.spec,
    LINE_SPACING.spec,
];

/// All but the first: a master's display is always 141.
pub(super) const MASTER: &[SwitchSpec] = SLAVE.split_at(1).1;

pub(super) const STATION_ADDRESS: Switch<DeviceAddress> = Switch::new(
    "station-address",
    Values::OneOf(&[
        "140", "141", "142", "143", "144", "145", "146", "147", "150", "151", "152", "153", "154",
        "155", "156", "157",
    ]),
    "142",
    "This slave's address, in octal; 140 and 141 give SWITCH ERROR",
    |octal| DeviceAddress::parse(octal).unwrap_or(DeviceAddress::MASTER),
);

pub(super) const BAUD: Switch<u32> = terminal::BAUD.with_positions(
    Values::Rates(&["600", "1200", "2000", "2400", "4800", "7200", "9600"]),
    "9600",
    "The rate of the synchronous line",
);

const PARITY: Switch<Option<Parity>> = terminal::PARITY.with_positions(
    Values::OneOf(&["auto", "odd", "none", "mark", "space"]),
    "auto",
    "What bit 8 carries; auto is odd on a serial port and none on a socket",
);

pub(super) const SITE_ADDRESS: Switch<SiteAddress> = Switch::new(
    "site-address",
    Values::OneOf(&[
        "160", "161", "162", "163", "164", "165", "166", "167", "170", "171", "172", "173", "174",
        "175", "176", "177",
    ]),
    "160",
    "The cluster's address on its line, in octal",
    |octal| SiteAddress(u8::from_str_radix(octal, 8).unwrap_or(0o160)),
);

pub(super) const PRINTER_ADDRESS: Switch<AddressChoice> = Switch::new(
    "printer-address",
    Values::OneOf(&[
        "auto", "none", "141", "142", "143", "144", "145", "146", "147", "150", "151", "152",
        "153", "154", "155", "156", "157",
    ]),
    "auto",
    "The address of this unit's printer; auto is the one after the display's",
    AddressChoice::read,
);

pub(super) const LINES: Switch<u32> =
    Switch::number("lines", Values::OneOf(&["16", "24"]), "24", "Rows on every display");

pub(super) const CHARACTERS: Switch<u32> = Switch::number(
    "characters",
    Values::OneOf(&["64", "96"]),
    "96",
    "This display's character set; 64 has capitals only",
);

pub(super) const PRINTER_TYPE: Switch<PrinterKind> = Switch::new(
    "printer-type",
    Values::OneOf(&["impact", "non-impact"]),
    "impact",
    "This unit's printer: 132-column matrix, or 80-column thermal",
    |name| parse_printer_kind(name).unwrap_or(PrinterKind::Impact),
);

pub(super) const SCROLL: Switch<bool> = Switch::flag(
    "scroll",
    Values::ON_OFF,
    "off",
    "Filling the last cell moves the page up, with 24 lines and outside protect mode",
);

pub(super) const MODE: Switch<Mode> =
    Switch::new("mode", Values::OneOf(&["4b", "4c"]), "4c", "The dialect of Mode 4", |name| {
        if name == "4b" { Mode::B } else { Mode::C }
    });

pub(super) const LAST_DISPLAY: Switch<AddressChoice> = Switch::new(
    "last-display",
    Values::OneOf(&["auto", "none", "143", "145", "147", "151", "153", "155", "157"]),
    "auto",
    "The highest slave that the master scans; auto covers them all",
    AddressChoice::read,
);

pub(super) const EXPANDED_MEMORY: Switch<bool> = Switch::flag(
    "expanded-memory",
    Values::ON_OFF,
    "on",
    "This unit has the 65192 memory option, which 24 lines need",
);

pub(super) const SLAVES: Switch<Vec<Unit>> = Switch::new(
    "slaves",
    Values::Text {
        legal: "none, or a list of ADDRESS[:PRINTER[:TYPE]] such as \
                    143,144:145,146:147:non-impact",
        check: |list| parse_slaves(list).map(drop),
    },
    "none",
    "More displays, each with the address and type of its printer if it has one",
    |list| parse_slaves(list).unwrap_or_default(),
);

pub(super) const SLAVE_CHARACTERS: Switch<Option<u32>> = Switch::new(
    "slave-characters",
    Values::OneOf(&["auto", "64", "96"]),
    "auto",
    "The character set of the displays in slaves; auto is this display's",
    |position| position.parse().ok(),
);

pub(super) const SLAVE_SCROLL: Switch<Option<bool>> = Switch::new(
    "slave-scroll",
    Values::OneOf(&["auto", "on", "off"]),
    "auto",
    "The scroll switch of the displays in slaves; auto is this display's",
    |position| (position != "auto").then_some(position == "on"),
);

pub(super) const PRINTER_POWER: Switch<bool> = Switch::flag(
    "printer-power",
    Values::ON_OFF,
    "on",
    "The printers' power switch; while running, the one of this display",
)
.for_operator();

pub(super) const PRINTER_READY: Switch<bool> = Switch::flag(
    "printer-ready",
    Values::ON_OFF,
    "on",
    "Off is a printer that is out of paper; while running, the one of this display",
)
.for_operator();

pub(super) const LINE_SPACING: Switch<u32> = Switch::number(
    "line-spacing",
    Values::OneOf(&["1", "2"]),
    "1",
    "The non-impact printers' spacing lever; while running, the one of this display",
)
.for_operator();

/// An address, `none`, or `auto`.
#[derive(Clone, Copy, Debug)]
pub(super) enum AddressChoice {
    Auto,
    Given(Option<DeviceAddress>),
}

impl AddressChoice {
    fn read(position: &str) -> Self {
        if position == "auto" { Self::Auto } else { Self::Given(DeviceAddress::parse(position)) }
    }

    pub(super) fn or_auto(self, auto: Option<DeviceAddress>) -> Option<DeviceAddress> {
        match self {
            Self::Auto => auto,
            Self::Given(address) => address,
        }
    }
}
