//! Where the system keeps what it knows of ports.

use std::path::{Path, PathBuf};

pub(super) const IS_MACOS: bool = cfg!(target_os = "macos");

/// Where UUCP's lock files go: on Fedora, on other Linux systems, on FreeBSD and on macOS.
const LOCK_FOLDERS: &[&str] =
    &["/run/lock/lockdev", "/var/lock", "/run/lock", "/var/spool/lock", "/var/spool/uucp"];

/// Any of these may be missing, and then less is known.
pub(super) struct SystemFolders {
    /// A folder for each terminal device, which leads to its driver.
    pub(super) ttys: PathBuf,
    pub(super) devices: PathBuf,
    pub(super) processes: PathBuf,
    pub(super) locks: Option<PathBuf>,
}

impl SystemFolders {
    pub(super) fn find() -> Self {
        Self {
            ttys: "/sys/class/tty".into(),
            devices: "/dev".into(),
            processes: "/proc".into(),
            locks: LOCK_FOLDERS.iter().map(PathBuf::from).find(|folder| folder.is_dir()),
        }
    }
}

/// Whether the name is a pty's number, which passes to the next console that anyone opens.
pub(crate) fn is_numbered_pty(path: &Path) -> bool {
    let on_macos = path.to_str().and_then(|path| path.strip_prefix("/dev/ttys"));
    path.starts_with("/dev/pts")
        || on_macos.is_some_and(|it| it.len() >= 3 && it.bytes().all(|it| it.is_ascii_digit()))
}
