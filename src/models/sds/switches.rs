//! The switches and options, and what follows from them ("Keyboard/Display Equipment").

use crate::terminal::{
    self, BAUD, Code, LineFormat, Parity, Settings, Switch, SwitchSpec, Timing, Values,
};

pub(super) const OF_7550: [SwitchSpec; 6] = with_baud(BAUD_OF_7550.spec);
pub(super) const OF_7555: [SwitchSpec; 6] = with_baud(BAUD_OF_7555.spec);

const fn with_baud(baud: SwitchSpec) -> [SwitchSpec; 6] {
    [baud, PARITY.spec, MESSAGE_OPTION.spec, HARD_COPY_OPTION.spec, OVERRUN.spec, TELETYPE.spec]
}

const BAUD_OF_7550: Switch<u32> = BAUD.with_positions(
    Values::Rates(&["110", "150"]),
    "150",
    "The line's rate; 110 has two stop bits",
);

const BAUD_OF_7555: Switch<u32> = BAUD.with_positions(
    Values::Rates(&["150", "1200", "1800"]),
    "1800",
    "The line's rate; 1200 and 1800 are the high-speed option, 7556",
);

const PARITY: Switch<Option<Parity>> = terminal::PARITY.with_positions(
    Values::OneOf(&["auto", "even", "none", "mark", "space"]),
    "auto",
    "Bit 8 of each character; auto is even, but none on a socket or to a program",
);

const MESSAGE_OPTION: Switch<bool> = Switch::flag(
    "message-option",
    Values::TRUE_FALSE,
    "true",
    "Option 7551: message mode, for editing locally and sending the result",
);

const HARD_COPY_OPTION: Switch<bool> = Switch::flag(
    "hard-copy-option",
    Values::TRUE_FALSE,
    "true",
    "Option 7553: a receive-only teleprinter",
);

pub(super) const OVERRUN: Switch<bool> = Switch::flag(
    "overrun",
    Values::TRUE_FALSE,
    "false",
    "Lose codes that arrive during a slow operation, as the real unit did",
);

pub(super) const TELETYPE: Switch<bool> = Switch::flag(
    "teletype",
    Values::TRUE_FALSE,
    "false",
    "Scroll, and read CR LF, BEL, BS, HT and DEL as a teletype does; not on the real unit",
)
.for_operator();

/// Table 2: eight bits in a ten-unit code, or an eleven-unit code at 110 baud.
pub(super) fn line_format(settings: &Settings) -> LineFormat {
    let baud = settings.get(&BAUD);
    let stop_bits = if baud == 110 { 2 } else { 1 };
    LineFormat { baud, code: Code::Ascii(Parity::Even), timing: Timing::Asynchronous { stop_bits } }
}

/// Whether the high-speed option is fitted. A 7555 without it acts as a 7550
/// ("Model 7555 Multipurpose Keyboard/Display").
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
            speed: if settings.get(&BAUD) > 150 { Speed::High } else { Speed::Low },
            has_message_mode: settings.get(&MESSAGE_OPTION),
            has_printer: settings.get(&HARD_COPY_OPTION),
        }
    }
}
