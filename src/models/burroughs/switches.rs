//! The jumpers, option cards and switches of the control unit.

use crate::protocol::poll_select::text::PAGING_MARGIN_BYTES;
use crate::protocol::poll_select::{Address, GROUP_CODES, LineRules, Procedure};
use crate::protocol::poll_select::{Area, Equipment};
use crate::terminal::{
    Code, LineFormat, Parity, Settings, SwitchError, SwitchSpec, Timing, Values,
};

const FASTEST_SYNC: u32 = 2400;
/// The rate of the Bell 201A data set, which supplies its own clock.
const SYNC_ONLY: u32 = 2000;

/// The memory is four of these, and a screen is numbered by the first that it has.
const QUARTER: usize = 256;
/// The bytes of each screen that hold its cursor, tab stop and end mark.
const RESERVED: usize = 6;

const BAUD: Values = Values::OneOf(&[
    "150", "300", "600", "1200", "1800", "2000", "2400", "4800", "9600", "19200", "38400",
]);
const MEMORY: Values = Values::OneOf(&[
    "1018",
    "506+506",
    "250+762",
    "762+250",
    "250+250+506",
    "506+250+250",
    "250+250+250+250",
]);
const ADDRESS: Values = Values::Text {
    legal: "two ASCII characters, such as 00",
    check: |text| address(text).map(drop).ok_or_else(|| "it is not an address".to_owned()),
};
const GROUP: Values = Values::Text {
    legal: "none, one character from hex 20 to 6F, or its two hex digits",
    check: |text| match group(text) {
        None if !is_none(text) => Err("it is not a group character".to_owned()),
        _ => Ok(()),
    },
};
const BUFFERS: Values = Values::Text {
    legal: "none, or screen numbers from 0 to 3, such as 1 or 1+3",
    check: |text| buffers(text).map(drop).ok_or_else(|| "it is not a list of screens".to_owned()),
};

const fn on_off(name: &'static str, default: &'static str, meaning: &'static str) -> SwitchSpec {
    SwitchSpec::new(name, Values::ON_OFF, default, meaning)
}

pub(super) const SPECS: &[SwitchSpec] = &[
    SwitchSpec::new(
        "baud",
        BAUD,
        "1200",
        "Bits a second; sync goes up to 2400, and alone has 2000",
    ),
    SwitchSpec::new(
        "parity",
        Values::OneOf(&["auto", "even", "odd", "none", "mark", "space"]),
        "auto",
        "What bit 8 carries; the real unit has even parity, or odd if sync",
    ),
    SwitchSpec::new(
        "timing",
        Values::OneOf(&["async", "sync"]),
        "async",
        "Start and stop bits, or SYN characters before each transmission",
    ),
    SwitchSpec::new(
        "procedure",
        Values::OneOf(&["multipoint", "point-to-point", "addressed"]),
        "multipoint",
        "Whether the host polls, or either end bids; addressed is bidding with addresses",
    ),
    SwitchSpec::new("address", ADDRESS, "00", "AD1 and AD2; the low three bits of AD2 are ignored"),
    SwitchSpec::new(
        "multi-select",
        Values::OneOf(&["none", "broadcast", "group", "sequential"]),
        "sequential",
        "The selections that reach several screens; each includes those before it",
    ),
    SwitchSpec::new("group-0", GROUP, "none", "The group character of screen 0"),
    SwitchSpec::new("group-1", GROUP, "none", "The group character of screen 1"),
    SwitchSpec::new("group-2", GROUP, "none", "The group character of screen 2"),
    SwitchSpec::new("group-3", GROUP, "none", "The group character of screen 3"),
    SwitchSpec::new("memory", MEMORY, "1018", "The bytes of each screen"),
    SwitchSpec::new("printer-buffer", BUFFERS, "none", "The screens that have no monitor"),
    SwitchSpec::new("wires", Values::OneOf(&["2", "4"]), "2", "A break needs a four-wire line"),
    on_off("identification", "on", "Put the address on replies and messages"),
    on_off("block-check", "on", "Send and verify a check character after each block"),
    on_off("insert-delete", "on", "The keys that insert and delete characters and lines"),
    on_off("forms", "on", "Protect a screen that begins with RS or US, but for its fields"),
    on_off("variable-tab", "on", "One movable tab stop for each screen"),
    on_off("reposition", "on", "Let the host move the cursor"),
    on_off("printer", "on", "The Teletype printer"),
    on_off("paging", "off", "Take message after message until the page is full; one monitor only"),
    on_off("aic", "off", "Automatic item correction, with SKIP and right justification"),
    on_off("auto-disconnect", "off", "Hang up on DLE EOT"),
    on_off("forms-compose", "off", "Suspend forms and AIC, and allow the RS and US keys")
        .for_operator(),
    on_off("clear-allow", "off", "Make BREAK reset the whole unit").for_operator(),
];

/// The selections of several screens that are fitted. Each needs those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum MultiSelect {
    None,
    Broadcast,
    Group,
    Sequential,
}

/// The options that are fitted, and the operator's two switches.
#[derive(Clone, Copy, Debug)]
pub(super) struct Options {
    pub(super) multi_select: MultiSelect,
    pub(super) four_wires: bool,
    pub(super) insert_delete: bool,
    pub(super) forms: bool,
    pub(super) variable_tab: bool,
    pub(super) reposition: bool,
    pub(super) printer: bool,
    pub(super) paging: bool,
    pub(super) aic: bool,
    pub(super) auto_disconnect: bool,
    pub(super) forms_compose: bool,
    pub(super) clear_allow: bool,
}

impl Options {
    fn read(settings: &Settings) -> Self {
        Self {
            multi_select: match settings.text("multi-select") {
                "none" => MultiSelect::None,
                "broadcast" => MultiSelect::Broadcast,
                "group" => MultiSelect::Group,
                _ => MultiSelect::Sequential,
            },
            four_wires: settings.number("wires") == 4,
            insert_delete: settings.is_on("insert-delete"),
            forms: settings.is_on("forms"),
            variable_tab: settings.is_on("variable-tab"),
            reposition: settings.is_on("reposition"),
            printer: settings.is_on("printer"),
            paging: settings.is_on("paging"),
            aic: settings.is_on("aic"),
            auto_disconnect: settings.is_on("auto-disconnect"),
            forms_compose: settings.is_on("forms-compose"),
            clear_allow: settings.is_on("clear-allow"),
        }
    }

    pub(super) fn follow_operator(&mut self, settings: &Settings) {
        let Self { forms_compose, clear_allow, .. } = Self::read(settings);
        *self = Self { forms_compose, clear_allow, ..*self };
    }

    pub(super) fn forms_bind(self) -> bool {
        self.forms && !self.forms_compose
    }

    pub(super) fn aic_acts(self) -> bool {
        self.aic && !self.forms_compose
    }
}

/// How one screen is wired.
#[derive(Clone, Copy, Debug)]
pub(super) struct SectionPlan {
    pub(super) number: u8,
    pub(super) capacity: usize,
    pub(super) has_monitor: bool,
    pub(super) group: Option<u8>,
}

/// A set of switches that can stand together.
#[derive(Clone, Debug)]
pub(super) struct Wiring {
    pub(super) rules: LineRules,
    pub(super) options: Options,
    pub(super) sections: Vec<SectionPlan>,
}

impl Wiring {
    pub(super) fn read(settings: &Settings) -> Result<Self, SwitchError> {
        let wiring = Self {
            rules: line_rules(settings),
            options: Options::read(settings),
            sections: sections(settings),
        };
        match wiring.conflict(settings) {
            Some((name, problem)) => Err(SwitchError::illegal(name, settings.text(name), problem)),
            None => Ok(wiring),
        }
    }

    /// The first switch that does not suit the others, and the cure.
    fn conflict(&self, settings: &Settings) -> Option<(&'static str, &'static str)> {
        let baud = settings.number("baud");
        let is_sync = self.rules.is_synchronous;
        let monitors = self.monitors().count();
        let mut buffers = buffers(settings.text("printer-buffer")).into_iter().flatten();
        let is_fitted = |number| self.sections.iter().any(|plan| plan.number == number);
        Some(if is_sync && baud > FASTEST_SYNC {
            ("baud", "a synchronous line goes no faster than 2400; lower it, or set timing=async")
        } else if !is_sync && baud == SYNC_ONLY {
            ("baud", "only a synchronous line has this rate; set timing=sync")
        } else if !buffers.all(is_fitted) {
            ("printer-buffer", "the memory has no such screen; change this, or `memory`")
        } else if monitors == 0 {
            ("printer-buffer", "no screen would have a monitor; leave one out, or divide `memory`")
        } else if monitors > 1 && self.rules.procedure == Procedure::PointToPoint {
            ("procedure", "it serves one monitor; set memory=1018, or procedure=addressed")
        } else if self.options.paging
            && (monitors > 1 || self.monitors().any(|plan| plan.capacity < PAGING_MARGIN_BYTES))
        {
            ("paging", "it needs a single monitor with over 256 bytes; set memory=1018")
        } else {
            return None;
        })
    }

    fn monitors(&self) -> impl Iterator<Item = &SectionPlan> {
        self.sections.iter().filter(|plan| plan.has_monitor)
    }

    /// The unit as its host knows it.
    pub(super) fn equipment(&self) -> Result<Equipment, SwitchError> {
        let Self { rules, options, .. } = *self;
        let area = |plan: &SectionPlan| Area { screen: plan.number, capacity: plan.capacity };
        let monitors: Vec<Area> = self.monitors().map(area).collect();
        let is_polled = rules.procedure == Procedure::Multipoint;
        if !is_polled && !rules.has_identification && monitors.len() > 1 {
            let problem = "the host could not tell which monitor is sending; turn it on";
            return Err(SwitchError::illegal("identification", "off", problem));
        }
        Ok(Equipment {
            rules,
            monitors,
            printer_buffer: self.sections.iter().find(|plan| !plan.has_monitor).map(area),
            has_printer: options.printer && rules.procedure != Procedure::PointToPoint,
            has_forms: options.forms,
            has_paging: options.paging,
            has_reposition: options.reposition,
            can_be_seized: is_polled && options.multi_select == MultiSelect::Sequential,
        })
    }
}

pub(super) fn line_format(settings: &Settings) -> LineFormat {
    let (parity, timing) = match settings.text("timing") {
        "sync" => (Parity::Odd, Timing::Synchronous),
        _ => (Parity::Even, Timing::Asynchronous { stop_bits: 1 }),
    };
    LineFormat { baud: settings.number("baud"), code: Code::Ascii(parity), timing }
}

fn line_rules(settings: &Settings) -> LineRules {
    let format = line_format(settings);
    LineRules {
        procedure: match settings.text("procedure") {
            "point-to-point" => Procedure::PointToPoint,
            "addressed" => Procedure::Addressed,
            _ => Procedure::Multipoint,
        },
        unit: address(settings.text("address")).unwrap_or(Address(*b"00")).of_screen(0),
        is_synchronous: format.timing == Timing::Synchronous,
        has_identification: settings.is_on("identification"),
        has_block_check: settings.is_on("block-check"),
        character_time: format.character_time(),
    }
}

fn sections(settings: &Settings) -> Vec<SectionPlan> {
    let buffers = buffers(settings.text("printer-buffer")).unwrap_or_default();
    let capacities = settings.text("memory").split('+').filter_map(|bytes| bytes.parse().ok());
    let mut quarters = 0..;
    let plan = |capacity: usize| {
        let number = quarters.by_ref().take((capacity + RESERVED) / QUARTER).min()?;
        let group = group(settings.text(&format!("group-{number}")));
        Some(SectionPlan { number, capacity, has_monitor: !buffers.contains(&number), group })
    };
    capacities.filter_map(plan).collect()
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

fn buffers(text: &str) -> Option<Vec<u8>> {
    if is_none(text) {
        return Some(Vec::new());
    }
    text.split('+').map(|number| number.trim().parse().ok().filter(|&number| number < 4)).collect()
}

fn is_none(text: &str) -> bool {
    text.eq_ignore_ascii_case("none")
}
