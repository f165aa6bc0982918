//! The switches and options, and what follows from them.

use crate::terminal::{Code, LineFormat, Parity, Settings, SwitchSpec, Timing, Values};

pub(super) const TELETYPE: &str = "teletype";

pub(super) const OF_7550: [SwitchSpec; 6] = with_baud(SwitchSpec::new(
    "baud",
    Values::OneOf(&["110", "150"]),
    "150",
    "The line's rate; 110 has two stop bits",
));

pub(super) const OF_7555: [SwitchSpec; 6] = with_baud(SwitchSpec::new(
    "baud",
    Values::OneOf(&["150", "1200", "1800"]),
    "1800",
    "The line's rate; 1200 and 1800 are the high-speed option, 7556",
));

const fn with_baud(baud: SwitchSpec) -> [SwitchSpec; 6] {
    [
        baud,
        SwitchSpec::new(
            "parity",
            Values::OneOf(&["auto", "even", "none", "mark", "space"]),
            "auto",
            "Bit 8 of each character; auto is even, but none on a socket or to a program",
        ),
        SwitchSpec::new(
            "message-option",
            Values::TRUE_FALSE,
            "true",
            "Option 7551: message mode, for editing locally and sending the result",
        ),
        SwitchSpec::new(
            "hard-copy-option",
            Values::TRUE_FALSE,
            "true",
            "Option 7553: a receive-only teleprinter",
        ),
        SwitchSpec::new(
            "overrun",
            Values::TRUE_FALSE,
            "false",
            "Lose codes that arrive during a slow operation, as the real unit did",
        ),
        SwitchSpec::new(
            TELETYPE,
            Values::TRUE_FALSE,
            "false",
            "Scroll, and read CR LF, BEL, BS, HT and DEL as a teletype does; not on the real unit",
        )
        .for_operator(),
    ]
}

/// Table 2: eight bits in a ten-unit code, or an eleven-unit code at 110 baud.
pub(super) fn line_format(settings: &Settings) -> LineFormat {
    let baud = settings.number("baud");
    let stop_bits = if baud == 110 { 2 } else { 1 };
    LineFormat { baud, code: Code::Ascii(Parity::Even), timing: Timing::Asynchronous { stop_bits } }
}

/// Whether the high-speed option is fitted. A 7555 without it is a 7550.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Speed {
    Low,
    High,
}

/// How the unit was ordered from the factory.
#[derive(Clone, Copy, Debug)]
pub(super) struct Options {
    pub(super) speed: Speed,
    pub(super) has_message_mode: bool,
    pub(super) has_printer: bool,
}

impl Options {
    pub(super) fn new(settings: &Settings) -> Self {
        Self {
            speed: if settings.number("baud") > 150 { Speed::High } else { Speed::Low },
            has_message_mode: settings.is_on("message-option"),
            has_printer: settings.is_on("hard-copy-option"),
        }
    }
}
