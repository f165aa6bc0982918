//! What any system can tell of its serial ports.

use std::path::PathBuf;
use std::{fmt, io};

use serialport::SerialPortType;

/// A serial port of this machine.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ListedPort {
    /// What to give to `--line`.
    pub(crate) name: String,
    pub(crate) driver: Option<String>,
    /// What it says of itself, which may be nothing, and is not yet safe to show.
    pub(crate) description: String,
    pub(crate) holder: Option<Holder>,
}

/// A process that has a port.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Holder {
    pub(crate) process: u32,
    pub(crate) program: Option<String>,
    /// The lock file that names it, if that is how it is known.
    pub(crate) lock_file: Option<PathBuf>,
}

impl fmt::Display for Holder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.program {
            Some(program) => write!(f, "{program} (process {})", self.process),
            None => write!(f, "process {}", self.process),
        }
    }
}

/// Why a serial port did not open.
#[derive(Debug)]
pub(crate) enum PortError {
    Missing,
    Busy(Option<Holder>),
    #[cfg_attr(windows, expect(dead_code, reason = "there any user may open any port"))]
    Forbidden,
    NotAPort,
    Other(io::Error),
}

/// Puts ports in the order of their names, with `ttyS2` before `ttyS10`.
pub(super) fn sort(ports: &mut [ListedPort]) {
    ports.sort_by_cached_key(|ListedPort { name, .. }| {
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        (stem.to_owned(), name.len(), name.clone())
    });
}

pub(super) fn describe(kind: SerialPortType) -> String {
    match kind {
        SerialPortType::UsbPort(usb) => {
            let number = format!("USB {:04x}:{:04x}", usb.vid, usb.pid);
            Vec::from_iter([Some(number), usb.manufacturer, usb.product].into_iter().flatten())
                .join(" ")
        }
        SerialPortType::BluetoothPort => "Bluetooth".to_owned(),
        SerialPortType::PciPort | SerialPortType::Unknown => String::new(),
    }
}

/// An adapter's kind by its maker's USB number, for a system that does not name the driver.
pub(super) fn chip(kind: &SerialPortType) -> Option<String> {
    let SerialPortType::UsbPort(usb) = kind else { return None };
    let makers = [(0x0403, "FTDI"), (0x10C4, "CP210x"), (0x1A86, "CH340"), (0x067B, "PL2303")];
    makers.into_iter().find(|&(maker, _)| maker == usb.vid).map(|(_, name)| name.to_owned())
}

/// The [`chip`] of the port of this name.
pub(super) fn chip_of(name: &str) -> Option<String> {
    let all = serialport::available_ports().ok()?;
    chip(&all.iter().find(|port| port.port_name.eq_ignore_ascii_case(name))?.port_type)
}
