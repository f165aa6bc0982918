//! The ports of this machine, with their drivers and holders. None is opened.

use std::cell::LazyCell;
use std::path::{Path, PathBuf};
use std::{fs, io};

use serialport::{SerialPortInfo, SerialPortType};

use super::folders::{IS_MACOS, SystemFolders};
use super::holders::{self, OpenFiles};
use super::lock;
use crate::platform::ports::{self, ListedPort};

/// Since Linux 6.5 these two stand between every built-in port and its real driver.
const SERIAL_CORE: [&str; 2] = ["port", "ctrl"];

/// In the order of their names.
pub(crate) fn list() -> io::Result<Vec<ListedPort>> {
    let folders = SystemFolders::find();
    // serialport panics where there is no /sys, as in some containers.
    let can_list = !cfg!(target_os = "linux") || folders.ttys.is_dir();
    Ok(describe_all(&folders, if can_list { serialport::available_ports()? } else { Vec::new() }))
}

pub(super) fn describe_all(
    folders: &SystemFolders,
    mut found: Vec<SerialPortInfo>,
) -> Vec<ListedPort> {
    for port_name in platform_ports(folders) {
        if found.iter().all(|port| port.port_name != port_name) {
            found.push(SerialPortInfo { port_name, port_type: SerialPortType::Unknown });
        }
    }
    let open_files = LazyCell::new(|| OpenFiles::read(folders));
    // macOS has each port as `cu.NAME`, and again as `tty.NAME`, which is for answering calls.
    let named_once = found.into_iter().filter(|port| !port.port_name.starts_with("/dev/tty."));
    let fitted = named_once.filter(|port| is_fitted(folders, Path::new(&port.port_name)));
    let mut listed = Vec::from_iter(fitted.map(|port| {
        let path = Path::new(&port.port_name);
        ListedPort {
            driver: driver(folders, path)
                .or_else(|| ports::chip(&port.port_type).filter(|_| IS_MACOS)),
            holder: lock::holder(folders, path)
                .or_else(|| holders::by_flock(folders, path))
                .or_else(|| open_files.holder(folders, path)),
            description: ports::describe(port.port_type),
            name: port.port_name,
        }
    }));
    ports::sort(&mut listed);
    listed
}

/// The UARTs that are on no bus, such as a Raspberry Pi's `ttyS0`. Before Linux 6.5, serialport
/// leaves them out.
fn platform_ports(folders: &SystemFolders) -> impl Iterator<Item = String> {
    fs::read_dir(&folders.ttys).into_iter().flatten().flatten().filter_map(|tty| {
        let bus = fs::read_link(tty.path().join("device/subsystem")).ok()?;
        let file = folders.devices.join(tty.file_name());
        (bus.ends_with("platform") && file.exists()).then(|| file.display().to_string())
    })
}

/// The kernel's name for the driver of a port, such as `ftdi_sio`.
pub(super) fn driver(folders: &SystemFolders, port: &Path) -> Option<String> {
    let device = tty_folder(folders, port)?.join("device").canonicalize().ok()?;
    let mut drivers = device.ancestors().map_while(|device| {
        let link = fs::read_link(device.join("driver")).ok()?;
        Some(link.file_name()?.to_string_lossy().into_owned())
    });
    drivers.find(|name| !SERIAL_CORE.contains(&name.as_str()))
}

/// Linux makes a number of `ttyS` files whether or not there are chips behind them.
fn is_fitted(folders: &SystemFolders, port: &Path) -> bool {
    let chip = tty_folder(folders, port).and_then(|it| fs::read_to_string(it.join("type")).ok());
    match chip {
        Some(chip) => chip.trim() != "0",
        // An old kernel tells only root, but gives the spare ones to this driver.
        None => driver(folders, port).as_deref() != Some("serial8250"),
    }
}

fn tty_folder(folders: &SystemFolders, port: &Path) -> Option<PathBuf> {
    Some(folders.ttys.join(port.canonicalize().ok()?.file_name()?))
}
