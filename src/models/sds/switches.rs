//! The switches and options, and what follows from them ("Keyboard/Display Equipment").

use crate::terminal::{
    self, BAUD, Code, LineFormat, Parity, Settings, Switch, SwitchSpec, Timing, Values,
    declare_positions,
};

pub(super) const OF_7550: [SwitchSpec; 13] = with_baud(BAUD_OF_7550.spec);
pub(super) const OF_7555: [SwitchSpec; 13] = with_baud(BAUD_OF_7555.spec);

const fn with_baud(baud: SwitchSpec) -> [SwitchSpec; 13] {
    [
        baud,
        PARITY.spec,
        MESSAGE_OPTION.spec,
        HARD_COPY_OPTION.spec,
        OVERRUN.spec,
        TELETYPE.spec,
        LOCAL_ECHO.spec,
        XON_XOFF.spec,
        ENTER.spec,
        HOST_LINE_END.spec,
        SDS_KEYS.spec,
        STOP_BITS.spec,
        ANSWERBACK.spec,
    ]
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
    Values::OneOf(&["auto", "even", "odd", "none", "mark", "space"]),
    "auto",
    "Bit 8 of each character; auto is even, but none on a socket or to a program. The real unit had only even",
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
)
.added();

const TELETYPE: Switch<Teletype> = Teletype::switch(
    "teletype",
    Teletype::No,
    "true scrolls, and reads CR LF, BEL, BS, HT and DEL as a teletype does; full is a plain \
     glass teletype",
)
.added()
.for_operator();

const LOCAL_ECHO: Switch<bool> = Switch::flag(
    "local-echo",
    Values::OFF_ON,
    "off",
    "On shows what is typed in character mode, for a host that does not echo",
)
.added()
.for_operator();

const XON_XOFF: Switch<bool> = Switch::flag(
    "xon-xoff",
    Values::OFF_ON,
    "off",
    "Whether the host's DC3 holds what is sent, until its DC1",
)
.added()
.for_operator();

const ENTER: Switch<Enter> = Enter::switch(
    "enter",
    Enter::AsKeyed,
    "What NEW LINE and CURSOR RETURN send in character mode",
)
.added()
.for_operator();

const HOST_LINE_END: Switch<HostLineEnd> = HostLineEnd::switch(
    "host-line-end",
    HostLineEnd::Lf,
    "cr starts a new line at a CR, for a host that sends no LF",
)
.added()
.for_operator();

const SDS_KEYS: Switch<bool> = Switch::flag(
    "sds-keys",
    Values::OFF_ON,
    "off",
    "With teletype=full, the SDS's own keys work from the menu, a script or your own binding",
)
.added();

const STOP_BITS: Switch<Option<u8>> = Switch::new(
    "stop-bits",
    Values::OneOf(&["auto", "1", "2"]),
    "auto",
    "The stop bits after each character; auto is two at 110 baud, and otherwise one",
    |position| position.parse().ok(),
)
.added();

pub(super) const ANSWERBACK: Switch<Vec<u8>> =
    Switch::codes("answerback", "What is sent when the host asks who is there, with ENQ").added();

declare_positions! {
    pub(super) enum Teletype {
        No = "false",
        /// An SDS that scrolls.
        Partly = "true",
        Full = "full",
    }
}

declare_positions! {
    pub(super) enum Enter {
        AsKeyed = "as-keyed",
        Cr = "cr",
        CrLf = "crlf",
        Lf = "lf",
    }
}

declare_positions! {
    pub(super) enum HostLineEnd {
        Lf = "lf",
        Cr = "cr",
    }
}

/// What suits the unit to a host that has never heard of it. The real one had none of this.
#[derive(Clone, Copy, Debug)]
pub(super) struct Adaptations {
    pub(super) teletype: Teletype,
    pub(super) has_local_echo: bool,
    pub(super) obeys_xoff: bool,
    pub(super) enter: Enter,
    pub(super) host_line_end: HostLineEnd,
    pub(super) keeps_sds_keys: bool,
}

impl Adaptations {
    pub(super) fn new(settings: &Settings) -> Self {
        Self {
            teletype: settings.get(&TELETYPE),
            has_local_echo: settings.get(&LOCAL_ECHO),
            obeys_xoff: settings.get(&XON_XOFF),
            enter: settings.get(&ENTER),
            host_line_end: settings.get(&HOST_LINE_END),
            keeps_sds_keys: settings.get(&SDS_KEYS),
        }
    }
}

/// Table 2: eight bits in a ten-unit code, or an eleven-unit code at 110 baud.
pub(super) fn line_format(settings: &Settings) -> LineFormat {
    let baud = settings.get(&BAUD);
    let stop_bits = settings.get(&STOP_BITS).unwrap_or(if baud == 110 { 2 } else { 1 });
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
