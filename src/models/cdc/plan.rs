//! The cluster that a set of switches describes.

use super::switches::{LINE_SPACING, PRINTER_READY};
use crate::protocol::mode4::status::PrinterKind;
use crate::protocol::mode4::{Device, Mode, Site};
use crate::terminal::{Settings, SwitchError};

/// The most rows that a unit can show without the memory option.
const BASIC_ROWS: usize = 16;

/// A 65190 or a 65191.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Master,
    Slave,
}

/// The switches that hold for the whole cluster.
#[derive(Clone, Copy, Debug)]
pub(super) struct Options {
    pub(super) site: Site,
    pub(super) mode: Mode,
    pub(super) rows: usize,
    pub(super) capitals_only: bool,
    pub(super) scroll: bool,
}

impl Options {
    pub(super) fn read(settings: &Settings) -> Self {
        Self {
            site: Site(u8::from_str_radix(settings.text("site-address"), 8).unwrap_or(0o160)),
            mode: if settings.text("mode") == "4b" { Mode::B } else { Mode::C },
            rows: settings.number("lines") as usize,
            capitals_only: settings.number("characters") == 64,
            scroll: settings.is_on("scroll"),
        }
    }

    /// The switch does nothing on the short page (3.5.2.4).
    pub(super) fn scrolls(&self) -> bool {
        self.scroll && self.rows > BASIC_ROWS
    }
}

/// One cabinet: a display, and the printer cabled to it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Unit {
    pub(super) role: Role,
    pub(super) display: Device,
    pub(super) printer: Option<Device>,
    pub(super) printer_kind: PrinterKind,
    /// What is wrong with its switches, and the cure.
    pub(super) switch_error: Option<&'static str>,
}

impl Unit {
    fn plain(role: Role, display: Device) -> Self {
        let printer_kind = PrinterKind::Impact;
        Self { role, display, printer: None, printer_kind, switch_error: None }
    }

    /// The unit that the profile is named for.
    fn read(settings: &Settings, role: Role, rows: usize) -> Self {
        let display = Device::parse(settings.text("station-address")).unwrap_or(Device::MASTER);
        let printer = match settings.text("printer-address") {
            "auto" => display.next(),
            address => Device::parse(address),
        };
        let switch_error = if role == Role::Slave && display <= Device::MASTER {
            Some("SWITCH ERROR: set station-address to 142 or above")
        } else if printer == Some(Device::MASTER) {
            Some("SWITCH ERROR: set printer-address to 142 or above")
        } else if rows > BASIC_ROWS && !settings.is_on("expanded-memory") {
            Some("SWITCH ERROR: set lines=16 or expanded-memory=on")
        } else {
            None
        };
        let printer_kind =
            parse_printer_kind(settings.text("printer-type")).unwrap_or(PrinterKind::Impact);
        Self { role, display, printer, printer_kind, switch_error }
    }

    fn addresses(&self) -> impl Iterator<Item = Device> + use<> {
        [self.display].into_iter().chain(self.printer)
    }
}

/// Everything that is read at power-on.
#[derive(Debug)]
pub(super) struct Plan {
    pub(super) options: Options,
    /// The master, and then the slaves by rising address.
    pub(super) units: Vec<Unit>,
    /// Which kind of unit the user sits at. A slave's master runs unseen.
    pub(super) seat: Role,
    pub(super) last_display: Option<Device>,
    pub(super) printers_are_ready: bool,
    pub(super) line_spacing: u32,
}

impl Plan {
    pub(super) fn read(settings: &Settings, seat: Role) -> Result<Self, SwitchError> {
        let options = Options::read(settings);
        let own = Unit::read(settings, seat, options.rows);
        let list = settings.text("slaves");
        let mut units =
            parse_slaves(list).map_err(|problem| SwitchError::illegal("slaves", list, problem))?;
        check_addresses(settings, &own, &units)?;
        units.push(own);
        if seat == Role::Slave {
            units.push(Unit::plain(Role::Master, Device::MASTER));
        }
        units.sort_by_key(|unit| (unit.role == Role::Slave, unit.display));
        let last_display = match settings.text("last-display") {
            "auto" => units
                .last()
                .filter(|unit| unit.display > Device::MASTER)
                .map(|unit| unit.display.rounded_up_to_odd()),
            address => Device::parse(address),
        };
        let printers_are_ready = settings.is_on(PRINTER_READY);
        let line_spacing = settings.number(LINE_SPACING);
        Ok(Self { options, units, seat, last_display, printers_are_ready, line_spacing })
    }

    /// Whether the master ever talks to this unit (3.5.2.5).
    pub(super) fn is_scanned(&self, unit: &Unit) -> bool {
        unit.role == Role::Master || Some(unit.display) <= self.last_display
    }

    /// What a unit shows of its switches at power-on (3.1.5).
    pub(super) fn configuration_line(&self, unit: &Unit) -> String {
        let Options { mode, rows, capitals_only, scroll, .. } = self.options;
        let (address, last_display) = match unit.role {
            Role::Master => (Device::CONTROLLER, self.last_display),
            Role::Slave => (unit.display, None),
        };
        let [printer, last_display] = [unit.printer, last_display]
            .map(|device| device.map(|device| device.to_string()).unwrap_or_default());
        let characters = if capitals_only { 64 } else { 96 };
        let kind = match unit.printer_kind {
            PrinterKind::Impact => "IMP",
            PrinterKind::NonImpact => "NIP",
        };
        let (mode, scroll) = (mode.name(), if scroll { "SCR" } else { "" });
        format!("{address} {printer:3} {rows} {characters} {kind} {mode} {scroll:3} {last_display}")
    }
}

/// Refuses an address that is used twice. Clashes with 141 are left to SWITCH ERROR.
fn check_addresses(settings: &Settings, own: &Unit, slaves: &[Unit]) -> Result<(), SwitchError> {
    let refuse = |name, problem| Err(SwitchError::illegal(name, settings.text(name), problem));
    if own.printer == Some(own.display) && own.display > Device::MASTER {
        return refuse("printer-address", "the display has that address; choose another".into());
    }
    match slaves.iter().flat_map(Unit::addresses).find(|&it| own.addresses().any(|own| own == it)) {
        None => Ok(()),
        Some(taken) if taken == own.display => {
            refuse("slaves", format!("{taken} is this unit's own address; choose another"))
        }
        Some(taken) => refuse(
            "slaves",
            format!("{taken} is this unit's printer; choose another, or move `printer-address`"),
        ),
    }
}

/// Reads the `slaves` switch.
pub(super) fn parse_slaves(list: &str) -> Result<Vec<Unit>, String> {
    let mut slaves: Vec<Unit> = Vec::new();
    if list.eq_ignore_ascii_case("none") {
        return Ok(slaves);
    }
    let mut used = Vec::new();
    for entry in list.split(',') {
        let slave = parse_slave(entry)?;
        for address in slave.addresses() {
            if used.contains(&address) {
                return Err(format!("{address} is used twice"));
            }
            used.push(address);
        }
        slaves.push(slave);
    }
    Ok(slaves)
}

fn parse_slave(entry: &str) -> Result<Unit, String> {
    let mut parts = entry.splitn(3, ':').map(str::trim);
    let display = parse_slave_address(parts.next().unwrap_or_default())?;
    let printer = parts.next().map(parse_slave_address).transpose()?;
    let printer_kind = parts.next().map_or(Ok(PrinterKind::Impact), parse_printer_kind)?;
    Ok(Unit { printer, printer_kind, ..Unit::plain(Role::Slave, display) })
}

fn parse_slave_address(octal: &str) -> Result<Device, String> {
    Device::parse(octal)
        .filter(|&address| address > Device::MASTER)
        .ok_or_else(|| format!("`{octal}` is not an octal address from 142 to 157"))
}

fn parse_printer_kind(name: &str) -> Result<PrinterKind, String> {
    match name.to_ascii_lowercase().as_str() {
        "impact" => Ok(PrinterKind::Impact),
        "non-impact" => Ok(PrinterKind::NonImpact),
        _ => Err(format!("`{name}` is neither impact nor non-impact")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::models::cdc::switches;

    fn complaint(positions: &[(&str, &str)]) -> String {
        let mut settings = Settings::new(switches::SLAVE);
        let set =
            positions.iter().try_for_each(|(name, value)| settings.set(name, value).map(drop));
        set.and_then(|()| Plan::read(&settings, Role::Slave)).unwrap_err().to_string()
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
            let complaint = complaint(&[(name, value)]);
            assert!(complaint.contains(reason), "{complaint}");
        }
    }
}
