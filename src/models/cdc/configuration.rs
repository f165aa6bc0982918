//! The cluster that a set of switches describes (3.5).

use super::switches::{
    CHARACTERS, EXPANDED_MEMORY, LAST_DISPLAY, LINE_SPACING, LINES, MODE, PRINTER_ADDRESS,
    PRINTER_POWER, PRINTER_READY, PRINTER_TYPE, SCROLL, SITE_ADDRESS, SLAVE_CHARACTERS,
    SLAVE_SCROLL, SLAVES, STATION_ADDRESS,
};
use super::unit::{DisplayOptions, Role, Unit};
use crate::protocol::mode4::status::PrinterKind;
use crate::protocol::mode4::{DeviceAddress, Mode, SiteAddress};
use crate::terminal::{Settings, SwitchError, SwitchSpec};

/// The most rows that a unit can show without the memory option (3.2.2).
const BASIC_ROWS: usize = 16;

/// The switches that hold for the whole cluster.
#[derive(Clone, Copy, Debug)]
pub(super) struct Options {
    pub(super) site: SiteAddress,
    pub(super) mode: Mode,
    pub(super) rows: usize,
    /// As a trace of format 1 recorded it.
    pub(super) pads_all_with_del: bool,
}

impl Options {
    pub(super) fn read(settings: &Settings) -> Self {
        Self {
            site: settings.get(&SITE_ADDRESS),
            mode: settings.get(&MODE),
            rows: settings.get(&LINES) as usize,
            pads_all_with_del: settings.replays_format_1,
        }
    }

    /// The scroll switch does nothing on the short page (3.5.2.4).
    pub(super) fn can_scroll(&self) -> bool {
        self.rows > BASIC_ROWS
    }
}

/// The controls on a printer itself.
#[derive(Clone, Copy, Debug)]
pub(super) struct PrinterControls {
    pub(super) has_power: bool,
    pub(super) has_paper: bool,
    pub(super) is_double_spaced: bool,
}

impl PrinterControls {
    pub(super) fn read(settings: &Settings) -> Self {
        Self {
            has_power: settings.get(&PRINTER_POWER),
            has_paper: settings.get(&PRINTER_READY),
            is_double_spaced: settings.get(&LINE_SPACING) == 2,
        }
    }
}

/// Everything that is read at power-on.
#[derive(Debug)]
pub(super) struct Configuration {
    pub(super) options: Options,
    /// The master, and then the slaves by rising address.
    pub(super) units: Vec<Unit>,
    /// Which kind of unit the user sits at. A slave's master runs unseen.
    pub(super) own_role: Role,
    pub(super) last_display: Option<DeviceAddress>,
    /// How every printer starts.
    pub(super) printer_controls: PrinterControls,
}

impl Configuration {
    pub(super) fn read(settings: &Settings, own_role: Role) -> Result<Self, SwitchError> {
        let options = Options::read(settings);
        let own = own_unit(settings, own_role);
        let mut units = settings.get(&SLAVES);
        check_addresses(settings, &own, &units)?;
        for slave in &mut units {
            slave.options = slave_options(settings);
        }
        units.push(own);
        if own_role == Role::Slave {
            units.push(Unit::plain(Role::Master, DeviceAddress::MASTER));
        }
        units.sort_by_key(|unit| (unit.role == Role::Slave, unit.display));
        let highest_slave =
            units.last().map(|unit| unit.display).filter(|&it| it > DeviceAddress::MASTER);
        let last_display = settings
            .get(&LAST_DISPLAY)
            .or_auto(highest_slave.map(DeviceAddress::rounded_up_to_odd));
        let printer_controls = PrinterControls::read(settings);
        Ok(Self { options, units, own_role, last_display, printer_controls })
    }

    /// Whether the master ever talks to this unit (3.5.2.5).
    pub(super) fn is_scanned(&self, unit: &Unit) -> bool {
        unit.role == Role::Master || Some(unit.display) <= self.last_display
    }

    /// What a unit shows of its switches at power-on (3.1.5).
    pub(super) fn power_on_line(&self, unit: &Unit) -> String {
        let Options { mode, rows, .. } = self.options;
        let DisplayOptions { capitals_only, scroll } = unit.options;
        let (address, last_display) = match unit.role {
            Role::Master => (DeviceAddress::CONTROLLER, self.last_display),
            Role::Slave => (unit.display, None),
        };
        let [printer, last_display] = [unit.printer, last_display]
            .map(|device| device.map(|device| device.to_string()).unwrap_or_default());
        let characters = if capitals_only { 64 } else { 96 };
        let kind = match unit.printer_kind {
            PrinterKind::Impact => "IMP",
            PrinterKind::NonImpact => "NIP",
        };
        let mode = mode.name();
        let scroll = if scroll { "SCR" } else { "" };
        format!("{address} {printer:3} {rows} {characters} {kind} {mode} {scroll:3} {last_display}")
    }
}

/// The unit that the profile is named for.
pub(super) fn own_unit(settings: &Settings, role: Role) -> Unit {
    let display = match role {
        Role::Master => DeviceAddress::MASTER,
        Role::Slave => settings.get(&STATION_ADDRESS),
    };
    let printer = settings.get(&PRINTER_ADDRESS).or_auto(display.next());
    let printer_kind = settings.get(&PRINTER_TYPE);
    let options = DisplayOptions {
        capitals_only: settings.get(&CHARACTERS) == 64,
        scroll: settings.get(&SCROLL),
    };
    let unit = Unit { options, printer, printer_kind, ..Unit::plain(role, display) };
    Unit { switch_error: switch_error(settings, &unit).map(|(_, error)| error), ..unit }
}

/// The switches of the other units.
pub(super) fn slave_options(settings: &Settings) -> DisplayOptions {
    let characters = settings.get(&SLAVE_CHARACTERS).unwrap_or(settings.get(&CHARACTERS));
    let scroll = settings.get(&SLAVE_SCROLL).unwrap_or(settings.get(&SCROLL));
    DisplayOptions { capitals_only: characters == 64, scroll }
}

/// The switch that stops a unit at power-on, and what to tell the operator.
pub(super) fn switch_error(settings: &Settings, unit: &Unit) -> Option<(SwitchSpec, &'static str)> {
    if unit.role == Role::Slave && unit.display <= DeviceAddress::MASTER {
        Some((STATION_ADDRESS.spec, "SWITCH ERROR: set station-address to 142 or above"))
    } else if unit.printer == Some(DeviceAddress::MASTER) {
        Some((PRINTER_ADDRESS.spec, "SWITCH ERROR: set printer-address to 142 or above"))
    } else if Options::read(settings).rows > BASIC_ROWS && !settings.get(&EXPANDED_MEMORY) {
        Some((EXPANDED_MEMORY.spec, "SWITCH ERROR: set lines=16 or expanded-memory=on"))
    } else {
        None
    }
}

/// Refuses an address that is used twice. Clashes with 141 are left to SWITCH ERROR.
fn check_addresses(settings: &Settings, own: &Unit, slaves: &[Unit]) -> Result<(), SwitchError> {
    let refuse = |switch, problem| Err(settings.conflict(switch, problem));
    if own.printer == Some(own.display) && own.display > DeviceAddress::MASTER {
        return refuse(
            &PRINTER_ADDRESS.spec,
            "the display has that address; choose another".into(),
        );
    }
    match slaves.iter().flat_map(Unit::addresses).find(|&it| own.addresses().any(|own| own == it)) {
        None => Ok(()),
        Some(taken) if taken == own.display => {
            refuse(&SLAVES.spec, format!("{taken} is this unit's own address; choose another"))
        }
        Some(taken) => refuse(
            &SLAVES.spec,
            format!("{taken} is this unit's printer; choose another, or move `printer-address`"),
        ),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::models::cdc::switches;

    fn error_for(positions: &[(&str, &str)]) -> String {
        let mut settings = Settings::new(switches::SLAVE);
        let set =
            positions.iter().try_for_each(|(name, value)| settings.set(name, value).map(drop));
        set.and_then(|()| Configuration::read(&settings, Role::Slave)).unwrap_err().to_string()
    }

    #[test]
    fn a_bad_cluster_is_refused_with_the_reason() {
        for (name, value, reason) in [
            ("slaves", "144,145:144", "144 is used twice"),
            ("slaves", "148", "`148` is not an octal address from 142 to 157"),
            ("slaves", "144:141", "`141` is not an octal address"),
            ("slaves", "144,", "`` is not an octal address"),
            ("slaves", "144:145:laser", "`laser` is neither impact nor non-impact"),
            ("slaves", "142", "142 is this unit's own address"),
            ("slaves", "143", "143 is this unit's printer"),
            ("printer-address", "142", "the display has that address"),
        ] {
            let error = error_for(&[(name, value)]);
            assert!(error.contains(reason), "{error}");
        }
    }
}
