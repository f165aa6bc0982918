//! Locks, drivers and holders, in folders that are laid out as the system's are.

use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::path::{Path, PathBuf};

use serialport::{SerialPortInfo, SerialPortType};
use tempfile::TempDir;

use super::folders::SystemFolders;
use super::list::describe_all;
use super::lock::PortLock;

/// No system gives a process such a number, so only the folders can say that it is running.
const OTHER: u32 = 2_000_000_001;

struct Machine {
    root: PathBuf,
    folders: SystemFolders,
    _folder: TempDir,
}

impl Machine {
    fn new() -> Self {
        let folder = TempDir::new().unwrap();
        let root = folder.path().canonicalize().unwrap();
        let [ttys, devices, processes, locks] =
            ["tty", "dev", "proc", "lock"].map(|name| root.join(name));
        fs::create_dir(&locks).unwrap();
        let folders = SystemFolders { ttys, devices, processes, locks: Some(locks) };
        Self { root, folders, _folder: folder }
    }

    fn place(&self, name: &str) -> PathBuf {
        let path = self.root.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        path
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        fs::write(self.place(name), contents).unwrap();
        self.place(name)
    }

    fn link(&self, name: &str, target: &str) -> PathBuf {
        symlink(self.place(target), self.place(name)).unwrap();
        self.place(name)
    }

    fn start(&self, process: u32, program: &str, state: char) {
        self.write(&format!("proc/{process}/stat"), format!("{process} ({program}) {state} 1 1"));
    }

    /// Gives the port's file. Each driver is that of a device on the one before it.
    fn plug_in(&self, name: &str, drivers: &[&str]) -> PathBuf {
        let mut device = format!("devices/{name}");
        for driver in drivers {
            device += "/on";
            self.link(&format!("{device}/driver"), &format!("drivers/{driver}"));
        }
        self.link(&format!("tty/{name}/device"), &device);
        self.write(&format!("dev/{name}"), "")
    }

    fn lock(&self, port: &Path) -> Result<PortLock, String> {
        PortLock::take(&self.folders, port).map_err(|holder| holder.to_string())
    }

    fn locks(&self) -> Vec<String> {
        let files = fs::read_dir(self.root.join("lock")).unwrap();
        let mut names =
            Vec::from_iter(files.map(|file| file.unwrap().file_name().into_string().unwrap()));
        names.sort();
        names
    }

    /// Each port's name, driver and holder.
    fn list(&self) -> Vec<String> {
        let found = fs::read_dir(self.root.join("dev")).unwrap().map(|file| SerialPortInfo {
            port_name: file.unwrap().path().display().to_string(),
            port_type: SerialPortType::Unknown,
        });
        let rows = describe_all(&self.folders, found.collect()).into_iter().map(|port| {
            let name = port.name.rsplit('/').next().map(str::to_owned);
            let cells = [name, port.driver, port.holder.map(|holder| holder.to_string())];
            Vec::from_iter(cells.into_iter().flatten()).join(" ")
        });
        rows.collect()
    }
}

fn own_lock() -> String {
    format!("{:10}\n", std::process::id())
}

#[test]
fn a_port_is_locked_under_both_its_names_until_it_is_closed() {
    let machine = Machine::new();
    machine.plug_in("ttyUSB0", &[]);
    let lock = machine.lock(&machine.link("modem", "dev/ttyUSB0")).unwrap();
    assert_eq!(machine.locks(), ["LCK..modem", "LCK..ttyUSB0"]);
    let file = machine.place("lock/LCK..ttyUSB0");
    assert_eq!(fs::read_to_string(&file).unwrap(), own_lock());
    assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o644);
    drop(lock);
    assert_eq!(machine.locks(), [""; 0]);
}

#[test]
fn a_lock_of_either_name_and_any_spelling_is_honoured() {
    let spellings = [
        format!("{OTHER:10}\n").into_bytes(),
        format!("{OTHER} minicom ann\n").into_bytes(),
        OTHER.to_ne_bytes().to_vec(),
    ];
    for (name, contents) in ["LCK..ttyUSB0", "LCK..modem"].into_iter().cycle().zip(spellings) {
        let machine = Machine::new();
        machine.plug_in("ttyUSB0", &[]);
        machine.start(OTHER, "mini) com", 'S');
        machine.write(&format!("lock/{name}"), contents);
        let refusal = machine.lock(&machine.link("modem", "dev/ttyUSB0")).err();
        assert_eq!(refusal, Some(format!("mini) com (process {OTHER})")));
        assert_eq!(machine.locks(), [name]);
    }
}

#[test]
fn a_stale_lock_is_replaced() {
    let machine = Machine::new();
    let port = machine.plug_in("ttyUSB0", &[]);
    machine.start(OTHER, "killed", 'Z');
    let zombie = OTHER.to_string();
    let gone = (OTHER + 1).to_string();
    for contents in [&zombie, &gone, "", "0\n", "-1\n", "4294967295\n", "no number"] {
        let file = machine.write("lock/LCK..ttyUSB0", contents);
        let _lock = machine.lock(&port).unwrap();
        assert_eq!(fs::read_to_string(file).unwrap(), own_lock(), "{contents:?}");
    }
}

#[test]
fn a_link_in_a_lock_s_place_is_not_followed() {
    let machine = Machine::new();
    let notes = machine.write("notes", "kept");
    machine.link("lock/LCK..ttyUSB0", "notes");
    drop(machine.lock(&machine.plug_in("ttyUSB0", &[])).unwrap());
    assert_eq!(fs::read_to_string(notes).unwrap(), "kept");
}

#[test]
fn a_port_is_used_though_no_lock_can_be_written() {
    let mut machine = Machine::new();
    let port = machine.plug_in("ttyUSB0", &[]);
    // Even root can neither remove this as a file, nor write in a folder that has gone.
    machine.write("lock/LCK..ttyUSB0/inside", "");
    assert!(machine.lock(&port).is_ok());
    machine.folders.locks = Some(machine.place("gone"));
    assert!(machine.lock(&port).is_ok());
}

#[test]
fn a_lock_that_has_become_another_s_is_left() {
    let machine = Machine::new();
    let lock = machine.lock(&machine.plug_in("ttyUSB0", &[])).unwrap();
    machine.write("lock/LCK..ttyUSB0", OTHER.to_string());
    drop(lock);
    assert_eq!(machine.locks(), ["LCK..ttyUSB0"]);
}

#[test]
fn a_link_of_the_same_name_to_another_port_is_no_obstacle() {
    let machine = Machine::new();
    machine.plug_in("ttyUSB0", &[]);
    machine.start(OTHER, "glasshouse", 'S');
    machine.write("lock/LCK..ttyUSB1", OTHER.to_string());
    machine.write("lock/LCK..host", OTHER.to_string());
    drop(machine.lock(&machine.link("second/host", "dev/ttyUSB0")).unwrap());
    assert_eq!(machine.locks(), ["LCK..host", "LCK..ttyUSB1"]);
}

#[test]
fn the_list_has_each_real_port_with_its_driver_and_holder() {
    let machine = Machine::new();
    machine.plug_in("ttyS0", &["serial", "ctrl", "port"]);
    machine.plug_in("ttyS1", &["serial8250", "ctrl", "port"]);
    machine.write("tty/ttyS0/type", "4\n");
    machine.write("tty/ttyS1/type", "0\n");
    machine.plug_in("ttyUSB2", &["usb", "ftdi_sio"]);
    let flocked = machine.plug_in("ttyUSB10", &["usb", "ch341", "ch341-uart"]).metadata().unwrap();
    machine.plug_in("ttyACM0", &["usb", "cdc_acm"]);
    machine.write("dev/rfcomm0", "");

    for (process, program) in [(11, "minicom"), (12, "picocom"), (13, "screen")] {
        machine.start(process, program, 'S');
    }
    machine.write("lock/LCK..ttyUSB2", "        11\n");
    machine.write("lock/LCK..ttyS0", OTHER.to_string());
    let device = flocked.dev() as rustix::fs::Dev;
    let major = rustix::fs::major(device);
    let minor = rustix::fs::minor(device);
    let row = format!("1: FLOCK  ADVISORY  WRITE 12 {major:02x}:{minor:02x}:{}", flocked.ino());
    machine.write("proc/locks", row + " 0 EOF\n");
    machine.link("proc/13/fd/5", "dev/ttyACM0");
    let expected = [
        "rfcomm0",
        "ttyACM0 cdc_acm screen (process 13)",
        "ttyS0 serial",
        "ttyUSB2 ftdi_sio minicom (process 11)",
        "ttyUSB10 ch341-uart picocom (process 12)",
    ];
    assert_eq!(machine.list(), expected);
    assert_eq!(machine.locks(), ["LCK..ttyS0", "LCK..ttyUSB2"], "looking changes nothing");
}

#[test]
fn a_raspberry_pi_s_own_uart_is_listed_though_it_is_on_no_bus() {
    let machine = Machine::new();
    for (name, driver) in [("ttyS0", "bcm2835-aux-uart"), ("ttyS1", "serial8250")] {
        machine.plug_in(name, &[driver]);
        machine.link(&format!("tty/{name}/device/subsystem"), "bus/platform");
    }
    machine.write("dev/tty1", "");
    machine.write("tty/tty1/active", "");
    let [port] = describe_all(&machine.folders, Vec::new()).try_into().unwrap();
    assert_eq!(Path::new(&port.name), machine.place("dev/ttyS0"));
    assert_eq!(port.driver.as_deref(), Some("bcm2835-aux-uart"));
    assert_eq!(machine.list(), ["tty1", "ttyS0 bcm2835-aux-uart"], "and only once");
}
