//! The jumpers, option cards and switches of the control unit (§I Communication Options, Display
//! Options; §VI Special Wiring and Cabling).

use crate::protocol::poll_select::{Address, GROUP_CODES, Procedure};
use crate::terminal::{self, Parity, Switch, SwitchSpec, Values, declare_positions};

pub(super) const SWITCHES: &[SwitchSpec] = &[
    BAUD.spec,
    PARITY.spec,
    SYNCHRONOUS.spec,
    PROCEDURE.spec,
    ADDRESS.spec,
    MULTI_SELECT.spec,
    GROUPS[0].spec,
    GROUPS[1].spec,
    GROUPS[2].spec,
    GROUPS[3].spec,
    MEMORY.spec,
    PRINTER_BUFFER.spec,
    WIRES.spec,
    IDENTIFICATION.spec,
    IDENTIFICATION_ADDRESS.spec,
    BLOCK_CHECK.spec,
    INSERT_DELETE.spec,
    FORMS.spec,
    VARIABLE_TAB.spec,
    REPOSITION.spec,
    PRINTER.spec,
    PAGING.spec,
    AIC.spec,
    AUTO_DISCONNECT.spec,
    OVERRUN.spec,
    FORMS_COMPOSE.spec,
    CLEAR_ALLOW.spec,
];

/// The synchronous interface went up to 2400 (§I System Interface). Inferred: it also ran at 2000,
/// by the clock of the Bell 201A data set that the manual names.
pub(super) const BAUD: Switch<u32> = terminal::BAUD.with_positions(
    Values::Rates(&[
        "150", "300", "600", "1200", "1800", "2000", "2400", "4800", "9600", "19200", "38400",
    ]),
    "1200",
    "Bits a second; the real unit's sync went up to 2400, and alone had 2000",
);

const PARITY: Switch<Option<Parity>> = terminal::PARITY.with_positions(
    Values::OneOf(&["auto", "even", "odd", "none", "mark", "space"]),
    "auto",
    "What bit 8 carries; the real unit has even parity, or odd if sync",
);

pub(super) const SYNCHRONOUS: Switch<bool> = Switch::new(
    "timing",
    Values::OneOf(&["async", "sync"]),
    "async",
    "Start and stop bits, or SYN characters before each transmission",
    |position| position == "sync",
);

pub(super) const PROCEDURE: Switch<Procedure> = Procedure::switch(
    "procedure",
    Procedure::Multipoint,
    "Whether the host polls, or either end bids; addressed is bidding with addresses",
);

pub(super) const ADDRESS: Switch<Address> = Switch::new(
    "address",
    Values::Text {
        legal: "two ASCII characters, such as 00",
        check: |text| address(text).map(drop).ok_or_else(|| "it is not an address".to_owned()),
    },
    "00",
    "AD1 and AD2 of screen 0; the low three bits of AD2 are left for the screen and printer",
    |text| address(text).unwrap_or(Address(*b"00")).of_screen(0),
);

pub(super) const IDENTIFICATION_ADDRESS: Switch<Option<Address>> = Switch::new(
    "identification-address",
    Values::Text {
        legal: "auto, or two ASCII characters, such as 00",
        check: |text| match address(text) {
            None if !text.eq_ignore_ascii_case("auto") => Err("it is not an address".to_owned()),
            _ => Ok(()),
        },
    },
    "auto",
    "The address that the unit sends; auto is the same as `address`",
    |text| address(text).map(|address| address.of_screen(0)),
);

pub(super) const MULTI_SELECT: Switch<MultiSelect> = MultiSelect::switch(
    "multi-select",
    MultiSelect::Sequential,
    "The selections that reach several screens; each includes those before it",
);

declare_positions! {
    /// The selections of several screens that are fitted. Each needs those before it.
    #[derive(PartialOrd, Ord)]
    pub(super) enum MultiSelect {
        None = "none",
        Broadcast = "broadcast",
        Group = "group",
        Sequential = "sequential",
    }
}

/// By screen number.
pub(super) const GROUPS: [Switch<Option<u8>>; 4] = [
    group_switch("group-0", "The group character of screen 0"),
    group_switch("group-1", "The group character of screen 1"),
    group_switch("group-2", "The group character of screen 2"),
    group_switch("group-3", "The group character of screen 3"),
];

pub(super) const MEMORY: Switch<Vec<usize>> = Switch::new(
    "memory",
    Values::OneOf(&[
        "1018",
        "506+506",
        "250+762",
        "762+250",
        "250+250+506",
        "506+250+250",
        "250+250+250+250",
    ]),
    "1018",
    "The bytes of each screen",
    |position| position.split('+').filter_map(|bytes| bytes.parse().ok()).collect(),
);

pub(super) const PRINTER_BUFFER: Switch<Vec<u8>> = Switch::new(
    "printer-buffer",
    Values::Text {
        legal: "none, or screen numbers from 0 to 3, such as 1 or 1+3",
        check: |text| screens(text).map(drop).ok_or_else(|| "it is not a list of screens".into()),
    },
    "none",
    "The screens that have no monitor",
    |text| screens(text).unwrap_or_default(),
);

pub(super) const WIRES: Switch<u32> =
    Switch::number("wires", Values::OneOf(&["2", "4"]), "2", "A break needs a four-wire line");

pub(super) const IDENTIFICATION: Switch<bool> =
    on_off("identification", "on", "Put the address on replies and messages");
pub(super) const BLOCK_CHECK: Switch<bool> =
    on_off("block-check", "on", "Send and verify a check character after each block");
pub(super) const INSERT_DELETE: Switch<bool> =
    on_off("insert-delete", "on", "The keys that insert and delete characters and lines");
pub(super) const FORMS: Switch<bool> =
    on_off("forms", "on", "Protect a screen that begins with RS or US, but for its fields");
pub(super) const VARIABLE_TAB: Switch<bool> =
    on_off("variable-tab", "on", "One movable tab stop for each screen");
pub(super) const REPOSITION: Switch<bool> =
    on_off("reposition", "on", "Let the host move the cursor");
pub(super) const PRINTER: Switch<bool> = on_off("printer", "on", "The Teletype printer");
pub(super) const PAGING: Switch<bool> =
    on_off("paging", "off", "Take message after message until the page is full; one monitor only");
pub(super) const AIC: Switch<bool> =
    on_off("aic", "off", "Automatic item correction, with SKIP and right justification");
pub(super) const AUTO_DISCONNECT: Switch<bool> =
    on_off("auto-disconnect", "off", "Hang up on DLE EOT");
pub(super) const OVERRUN: Switch<bool> =
    on_off("overrun", "off", "Whether an escape sequence needs fill after it, as on the real unit")
        .added();
pub(super) const FORMS_COMPOSE: Switch<bool> =
    on_off("forms-compose", "off", "On suspends forms and AIC, and allows the RS and US keys")
        .for_operator();
pub(super) const CLEAR_ALLOW: Switch<bool> =
    on_off("clear-allow", "off", "Whether BREAK resets the whole unit").for_operator();

const fn on_off(name: &'static str, default: &'static str, meaning: &'static str) -> Switch<bool> {
    Switch::flag(name, Values::ON_OFF, default, meaning)
}

const fn group_switch(name: &'static str, meaning: &'static str) -> Switch<Option<u8>> {
    let values = Values::Text {
        legal: "none, one character from hex 20 to 6F, or its two hex digits",
        check: |text| match group(text) {
            None if !is_none(text) => Err("it is not a group character".to_owned()),
            _ => Ok(()),
        },
    };
    Switch::new(name, values, "none", meaning, group)
}

fn address(text: &str) -> Option<Address> {
    let codes: [u8; 2] = text.as_bytes().try_into().ok()?;
    codes.iter().all(u8::is_ascii_graphic).then_some(Address(codes))
}

fn group(text: &str) -> Option<u8> {
    let code = match text.as_bytes() {
        [code] => *code,
        [_, _] => u8::from_str_radix(text, 16).ok()?,
        _ => return None,
    };
    GROUP_CODES.contains(&code).then_some(code)
}

fn screens(text: &str) -> Option<Vec<u8>> {
    if is_none(text) {
        return Some(Vec::new());
    }
    text.split('+')
        .map(|number| number.trim().parse::<u8>().ok().filter(|&number| number < 4))
        .collect()
}

fn is_none(text: &str) -> bool {
    text.eq_ignore_ascii_case("none")
}
