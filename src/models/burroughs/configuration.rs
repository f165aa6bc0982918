//! A control unit as its switches make it up: its line, its options and its screens.

use super::delays::Delays;
use super::switches::{
    ADDRESS, AIC, AUTO_DISCONNECT, BAUD, BLOCK_CHECK, CLEAR_ALLOW, FORMS, FORMS_COMPOSE, GROUPS,
    IDENTIFICATION, IDENTIFICATION_ADDRESS, INSERT_DELETE, MEMORY, MULTI_SELECT, MultiSelect,
    OVERRUN, PAGING, PRINTER, PRINTER_BUFFER, PROCEDURE, REPOSITION, SYNCHRONOUS, VARIABLE_TAB,
    WIRES,
};
use crate::protocol::poll_select::text::PAGING_MARGIN_BYTES;
use crate::protocol::poll_select::{Area, Equipment, LineRules, Procedure};
use crate::terminal::{Code, LineFormat, Parity, Settings, SwitchError, SwitchSpec, Timing};

/// The memory is four of these, and a screen is numbered by the first that it has (§VI Memory
/// Allocation).
const QUARTER: usize = 256;
/// The bytes of each screen that the unit keeps for itself (§I Memory).
const RESERVED: usize = 6;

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
    pub(super) overrun: bool,
    pub(super) forms_compose: bool,
    pub(super) clear_allow: bool,
}

impl Options {
    fn read(settings: &Settings) -> Self {
        Self {
            multi_select: settings.get(&MULTI_SELECT),
            four_wires: settings.get(&WIRES) == 4,
            insert_delete: settings.get(&INSERT_DELETE),
            forms: settings.get(&FORMS),
            variable_tab: settings.get(&VARIABLE_TAB),
            reposition: settings.get(&REPOSITION),
            printer: settings.get(&PRINTER),
            paging: settings.get(&PAGING),
            aic: settings.get(&AIC),
            auto_disconnect: settings.get(&AUTO_DISCONNECT),
            overrun: settings.get(&OVERRUN),
            forms_compose: settings.get(&FORMS_COMPOSE),
            clear_allow: settings.get(&CLEAR_ALLOW),
        }
    }

    pub(super) fn read_operator_switches(&mut self, settings: &Settings) {
        self.forms_compose = settings.get(&FORMS_COMPOSE);
        self.clear_allow = settings.get(&CLEAR_ALLOW);
    }

    pub(super) fn is_forms_active(self) -> bool {
        self.forms && !self.forms_compose
    }

    /// The Forms Compose switch suspends AIC as it does forms (§VIII Compose Forms Switch).
    pub(super) fn is_aic_active(self) -> bool {
        self.aic && !self.forms_compose
    }
}

/// One screen's share of the memory, and its jumpers.
#[derive(Clone, Copy, Debug)]
pub(super) struct Allocation {
    pub(super) number: u8,
    pub(super) capacity: usize,
    pub(super) has_monitor: bool,
    pub(super) group: Option<u8>,
}

/// A set of switches that can stand together.
#[derive(Clone, Debug)]
pub(super) struct Configuration {
    pub(super) rules: LineRules,
    pub(super) delays: Delays,
    pub(super) options: Options,
    pub(super) sections: Vec<Allocation>,
}

impl Configuration {
    pub(super) fn read(settings: &Settings) -> Result<Self, SwitchError> {
        let rules = line_rules(settings);
        let delays = if settings.replays_format_1 { Delays::of_format_1 } else { Delays::new };
        let configuration = Self {
            rules,
            delays: delays(rules.character_time),
            options: Options::read(settings),
            sections: sections(settings),
        };
        match configuration.conflict(settings) {
            Some((switch, problem)) => Err(settings.conflict(&switch, problem)),
            None => Ok(configuration),
        }
    }

    /// The first switch that does not suit the others, and the cure. Point to point (§II Point to
    /// Point Receive) and paging (§I Display Options) each serve one monitor.
    fn conflict(&self, settings: &Settings) -> Option<(SwitchSpec, &'static str)> {
        let monitors = self.monitors().count();
        let is_fitted = |number| self.sections.iter().any(|allocation| allocation.number == number);
        Some(if !settings.get(&PRINTER_BUFFER).into_iter().all(is_fitted) {
            (PRINTER_BUFFER.spec, "the memory has no such screen; change this, or `memory`")
        } else if monitors == 0 {
            (
                PRINTER_BUFFER.spec,
                "no screen would have a monitor; leave one out, or divide `memory`",
            )
        } else if monitors > 1 && self.rules.procedure == Procedure::PointToPoint {
            (PROCEDURE.spec, "it serves one monitor; set memory=1018, or procedure=addressed")
        } else if self.options.paging
            && (monitors > 1
                || self.monitors().any(|allocation| allocation.capacity < PAGING_MARGIN_BYTES))
        {
            (PAGING.spec, "it needs a single monitor with over 256 bytes; set memory=1018")
        } else {
            return None;
        })
    }

    /// Whether a host can force a screen to receive.
    pub(super) fn has_sequential_select(&self) -> bool {
        self.rules.procedure == Procedure::Multipoint
            && self.options.multi_select == MultiSelect::Sequential
    }

    /// Whether several monitors may send unasked, with nothing to say which it is.
    pub(super) fn has_nameless_monitors(&self) -> bool {
        let LineRules { procedure, has_identification, .. } = self.rules;
        procedure != Procedure::Multipoint && !has_identification && self.monitors().count() > 1
    }

    pub(super) fn monitors(&self) -> impl Iterator<Item = &Allocation> {
        self.sections.iter().filter(|allocation| allocation.has_monitor)
    }
}

/// The unit as its host knows it.
pub(super) fn equipment(settings: &Settings) -> Result<Equipment, SwitchError> {
    let configuration = Configuration::read(settings)?;
    let Configuration { rules, options, .. } = configuration;
    let area =
        |allocation: &Allocation| Area { screen: allocation.number, capacity: allocation.capacity };
    let monitors: Vec<Area> = configuration.monitors().map(area).collect();
    if configuration.has_nameless_monitors() {
        let problem = "the host could not tell which monitor is sending; turn it on";
        return Err(settings.conflict(&IDENTIFICATION.spec, problem));
    }
    Ok(Equipment {
        rules,
        monitors,
        printer_buffer: configuration
            .sections
            .iter()
            .find(|allocation| !allocation.has_monitor)
            .map(area),
        has_printer: options.printer && rules.procedure != Procedure::PointToPoint,
        has_forms: options.forms,
        has_paging: options.paging,
        has_reposition: options.reposition,
        has_sequential_select: configuration.has_sequential_select(),
    })
}

/// Parity follows the timing (§I System Interface).
pub(super) fn line_format(settings: &Settings) -> LineFormat {
    let (parity, timing) = if settings.get(&SYNCHRONOUS) {
        (Parity::Odd, Timing::Synchronous)
    } else {
        (Parity::Even, Timing::Asynchronous { stop_bits: 1 })
    };
    LineFormat { baud: settings.get(&BAUD), code: Code::Ascii(parity), timing }
}

fn line_rules(settings: &Settings) -> LineRules {
    LineRules {
        procedure: settings.get(&PROCEDURE),
        unit: settings.get(&ADDRESS),
        identity: settings.get(&IDENTIFICATION_ADDRESS).unwrap_or(settings.get(&ADDRESS)),
        is_synchronous: settings.get(&SYNCHRONOUS),
        has_identification: settings.get(&IDENTIFICATION),
        has_block_check: settings.get(&BLOCK_CHECK),
        character_time: line_format(settings).character_time(),
    }
}

fn sections(settings: &Settings) -> Vec<Allocation> {
    let buffers = settings.get(&PRINTER_BUFFER);
    let mut quarters = 0..;
    let allocation = |capacity: usize| {
        let number = quarters.by_ref().take((capacity + RESERVED) / QUARTER).min()?;
        let group = settings.get(GROUPS.get(usize::from(number))?);
        Some(Allocation { number, capacity, has_monitor: !buffers.contains(&number), group })
    };
    settings.get(&MEMORY).into_iter().filter_map(allocation).collect()
}
