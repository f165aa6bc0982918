//! The cabinets of a cluster (3.1.1), and the text that lists its slaves.

use crate::protocol::mode4::DeviceAddress;
use crate::protocol::mode4::status::PrinterKind;

/// A 65190 or a 65191.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Master,
    Slave,
}

/// The switches in which the displays of a cluster may differ (3.5.2).
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct DisplayOptions {
    pub(super) capitals_only: bool,
    pub(super) scroll: bool,
}

/// One cabinet: a display, and the printer cabled to it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Unit {
    pub(super) role: Role,
    pub(super) display: DeviceAddress,
    pub(super) options: DisplayOptions,
    pub(super) printer: Option<DeviceAddress>,
    pub(super) printer_kind: PrinterKind,
    /// What is wrong with its switches, and the cure.
    pub(super) switch_error: Option<&'static str>,
}

impl Unit {
    pub(super) fn plain(role: Role, display: DeviceAddress) -> Self {
        Self {
            role,
            display,
            options: DisplayOptions::default(),
            printer: None,
            printer_kind: PrinterKind::Impact,
            switch_error: None,
        }
    }

    pub(super) fn addresses(&self) -> impl Iterator<Item = DeviceAddress> + use<> {
        [self.display].into_iter().chain(self.printer)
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

fn parse_slave_address(octal: &str) -> Result<DeviceAddress, String> {
    DeviceAddress::parse(octal)
        .filter(|&address| address > DeviceAddress::MASTER)
        .ok_or_else(|| format!("`{octal}` is not an octal address from 142 to 157"))
}

pub(super) fn parse_printer_kind(name: &str) -> Result<PrinterKind, String> {
    match name.to_ascii_lowercase().as_str() {
        "impact" => Ok(PrinterKind::Impact),
        "non-impact" => Ok(PrinterKind::NonImpact),
        _ => Err(format!("`{name}` is neither impact nor non-impact")),
    }
}
