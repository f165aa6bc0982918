//! The switches that belong to the cable and not the unit, which every model has.

use std::time::Duration;

use super::Carrier;
use super::terminal_type::TerminalType;
use crate::host::teletype::EchoRule;
use crate::protocol::ibm3270::CodePage;
use crate::terminal::{Parity, Switch, SwitchSpec, Values, declare_positions};

pub(crate) const SWITCHES: &[SwitchSpec] = &[
    CARRIER.spec,
    RTS_CTS.spec,
    TERMINAL_TYPE.spec,
    RUN_CASE.spec,
    VIA_BAUD.spec,
    VIA_PARITY.spec,
    VIA_LINE_END.spec,
    VIA_ECHO.spec,
    VIA_DELAY.spec,
    VIA_CARRIER.spec,
    VIA_SHARED.spec,
    VIA_CODE_PAGE.spec,
];

pub(super) const CARRIER: Switch<Carrier> = Carrier::switch(
    "carrier",
    Carrier::Auto,
    "Whether a serial port is on line only with carrier; auto follows it once it has been seen",
);

pub(super) const RTS_CTS: Switch<RtsCts> = RtsCts::switch(
    "rts-cts",
    RtsCts::Off,
    "on keys a half-duplex modem for each transmission; flow is hardware flow control",
);

pub(super) const TERMINAL_TYPE: Switch<TerminalType> = Switch::new(
    "terminal-type",
    Values::Text { legal: "a name such as dumb or tty33", check: TerminalType::check },
    "dumb",
    "What a telnet host is told that the terminal is",
    TerminalType::new,
);

pub(super) const RUN_CASE: Switch<RunCase> = RunCase::switch(
    "run-case",
    RunCase::Auto,
    "Give run: or via: small letters from a capitals-only keyboard; auto does for a shell",
);

pub(super) const VIA_BAUD: Switch<u32> = Switch::number(
    "via-baud",
    Values::ANY_RATE,
    "9600",
    "The rate of the line behind via:, and the fastest that its host is typed to",
);

pub(super) const VIA_PARITY: Switch<Parity> = Switch::new(
    "via-parity",
    Values::OneOf(&["none", "even", "odd", "mark", "space"]),
    "none",
    "What bit 8 carries on the line behind via:",
    |position| Parity::named(position).unwrap_or(Parity::None),
);

pub(super) const VIA_LINE_END: Switch<&[u8]> = Switch::new(
    "via-line-end",
    Values::OneOf(&["cr", "lf", "crlf"]),
    "cr",
    "What ends each line for the host behind via:",
    |position| match position {
        "lf" => b"\n",
        "crlf" => b"\r\n",
        _ => b"\r",
    },
);

pub(super) const VIA_ECHO: Switch<EchoRule> = EchoRule::switch(
    "via-echo",
    EchoRule::Auto,
    "Who shows what is sent through via:; auto does it until the host is seen to",
);

pub(super) const VIA_DELAY: Switch<Duration> = Switch::duration(
    "via-delay",
    "0ms",
    "The pause from each answer of the host behind via: to its next line",
);

pub(super) const VIA_CARRIER: Switch<Carrier> =
    Carrier::switch("via-carrier", Carrier::Auto, "As carrier, for the line behind via:");

pub(super) const VIA_SHARED: Switch<bool> = Switch::flag(
    "via-shared",
    Values::OFF_ON,
    "off",
    "The displays take turns at one call through via:, as they always do at a port",
);

pub(super) const VIA_CODE_PAGE: Switch<CodePage> = CodePage::switch(
    "via-code-page",
    CodePage::Ibm1047,
    "The EBCDIC of the host behind via:tn3270://",
);

declare_positions! {
    /// What RTS and CTS are used for.
    pub(crate) enum RtsCts {
        /// Each transmission raises RTS and waits for CTS.
        Keying = "on",
        Off = "off",
        /// Each end lowers its own line while it can take no more.
        FlowControl = "flow",
    }
}

declare_positions! {
    pub(super) enum RunCase {
        Auto = "auto",
        Lower = "lower",
        AsSent = "as-sent",
    }
}

impl RunCase {
    /// Whether capitals become small letters.
    pub(super) fn folds(self, is_for_shell: bool) -> bool {
        self == Self::Lower || self == Self::Auto && is_for_shell
    }
}
