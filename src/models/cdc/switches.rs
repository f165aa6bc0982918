//! The two banks of switches (3.5), the options, and the printers' own controls.

use super::plan::parse_slaves;
use crate::terminal::{SwitchSpec, Values};

pub(super) const PRINTER_READY: &str = "printer-ready";
pub(super) const LINE_SPACING: &str = "line-spacing";

pub(super) const SLAVE: &[SwitchSpec] = &[
    SwitchSpec::new(
        "station-address",
        Values::OneOf(&[
            "140", "141", "142", "143", "144", "145", "146", "147", "150", "151", "152", "153",
            "154", "155", "156", "157",
        ]),
        "142",
        "This slave's address, in octal; 140 and 141 give SWITCH ERROR",
    ),
    SwitchSpec::new(
        "baud",
        Values::OneOf(&["600", "1200", "2000", "2400", "4800", "7200", "9600"]),
        "9600",
        "The rate of the synchronous line",
    ),
    SwitchSpec::new(
        "parity",
        Values::OneOf(&["auto", "odd", "none", "mark", "space"]),
        "auto",
        "What bit 8 carries; auto is odd on a serial port and none on a socket",
    ),
    SwitchSpec::new(
        "site-address",
        Values::OneOf(&[
            "160", "161", "162", "163", "164", "165", "166", "167", "170", "171", "172", "173",
            "174", "175", "176", "177",
        ]),
        "160",
        "The cluster's address on its line, in octal",
    ),
    SwitchSpec::new(
        "printer-address",
        Values::OneOf(&[
            "auto", "none", "141", "142", "143", "144", "145", "146", "147", "150", "151", "152",
            "153", "154", "155", "156", "157",
        ]),
        "auto",
        "The address of this unit's printer; auto is the one after the display's",
    ),
    SwitchSpec::new("lines", Values::OneOf(&["16", "24"]), "24", "Rows on every display"),
    SwitchSpec::new(
        "characters",
        Values::OneOf(&["64", "96"]),
        "96",
        "The displays' character set; 64 has capitals only",
    ),
    SwitchSpec::new(
        "printer-type",
        Values::OneOf(&["impact", "non-impact"]),
        "impact",
        "This unit's printer: 132-column matrix, or 80-column thermal",
    ),
    SwitchSpec::new(
        "scroll",
        Values::ON_OFF,
        "off",
        "Filling the last cell moves the page up, with 24 lines and outside protect mode",
    ),
    SwitchSpec::new("mode", Values::OneOf(&["4b", "4c"]), "4c", "The dialect of Mode 4"),
    SwitchSpec::new(
        "last-display",
        Values::OneOf(&["auto", "none", "143", "145", "147", "151", "153", "155", "157"]),
        "auto",
        "The highest slave that the master scans; auto covers them all",
    ),
    SwitchSpec::new(
        "expanded-memory",
        Values::ON_OFF,
        "on",
        "This unit has the 65192 memory option, which 24 lines need",
    ),
    SwitchSpec::new(
        "slaves",
        Values::Text {
            legal: "none, or a list of ADDRESS[:PRINTER[:TYPE]] such as \
                    143,144:145,146:147:non-impact",
            check: |list| parse_slaves(list).map(drop),
        },
        "none",
        "More displays, each with the address and type of its printer if it has one",
    ),
    SwitchSpec::new(
        PRINTER_READY,
        Values::ON_OFF,
        "on",
        "Off is a printer that is out of paper; while running, the one of this display",
    )
    .for_operator(),
    SwitchSpec::new(
        LINE_SPACING,
        Values::OneOf(&["1", "2"]),
        "1",
        "Single or double spacing on non-impact printers",
    )
    .for_operator(),
];

/// All but `station-address`: a master's display is always 141.
pub(super) const MASTER: &[SwitchSpec] = SLAVE.split_at(1).1;
