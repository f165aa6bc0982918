//! UUCP's lock files, such as `LCK..ttyUSB0`, by which minicom, cu and ser2net share ports.

use std::fs::{self, File, Permissions};
use std::io::{self, Read, Write};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::process;

use rustix::fs::OFlags;
use tempfile::NamedTempFile;

use super::folders::{SystemFolders, is_numbered_pty};
use super::holders;
use crate::platform::Holder;

const PREFIX: &str = "LCK..";

/// More than any program writes before the end of its number.
const LONGEST_CONTENTS: u64 = 64;

/// The lock files that this process has written for one port. They go when it is dropped.
pub(super) struct PortLock(Vec<PathBuf>);

impl PortLock {
    /// Locks a port under its real name and the one given, as far as the folder can be written.
    pub(super) fn take(folders: &SystemFolders, port: &Path) -> Result<Self, Holder> {
        let mut lock = Self(Vec::new());
        for file in LockFile::all_for(folders, port) {
            if file.create().is_err() {
                match file.claim(folders) {
                    Claim::Held(holder) if holder.process != process::id() => return Err(holder),
                    Claim::Stale
                        if fs::remove_file(&file.path).is_ok() && file.create().is_ok() => {}
                    _ => continue,
                }
            }
            lock.0.push(file.path);
        }
        Ok(lock)
    }
}

impl Drop for PortLock {
    fn drop(&mut self) {
        // The user may have removed one, and another program written its own.
        let own = self.0.iter().rev().filter(|path| owner(path) == Some(process::id()));
        own.for_each(|path| _ = fs::remove_file(path));
    }
}

/// Who has a lock file for a port.
pub(super) fn holder(folders: &SystemFolders, port: &Path) -> Option<Holder> {
    LockFile::all_for(folders, port).into_iter().find_map(|file| match file.claim(folders) {
        Claim::Held(holder) => Some(holder),
        Claim::Stale | Claim::OnAnotherPort => None,
    })
}

/// What a lock file that is in the way amounts to.
enum Claim {
    Held(Holder),
    Stale,
    OnAnotherPort,
}

struct LockFile<'a> {
    folder: &'a Path,
    path: PathBuf,
    /// The name of the port from which the file's is made.
    port: PathBuf,
}

impl<'a> LockFile<'a> {
    /// The one for the port's real name comes first.
    fn all_for(folders: &'a SystemFolders, port: &Path) -> Vec<Self> {
        let (Some(folder), Ok(real)) = (&folders.locks, port.canonicalize()) else {
            return Vec::new();
        };
        let mut files =
            Vec::from_iter([real, port.to_owned()].map(|port| Self::named(folder, port)));
        files.dedup_by(|a, b| a.path == b.path);
        files
    }

    /// As minicom names it: `/dev/pts/3` has `LCK..pts_3`, and `/tmp/host` has `LCK..host`.
    fn named(folder: &'a Path, port: PathBuf) -> Self {
        let last = port.file_name().unwrap_or_default();
        let name = port.strip_prefix("/dev").map_or(last, Path::as_os_str).to_string_lossy();
        Self { folder, path: folder.join(format!("{PREFIX}{}", name.replace('/', "_"))), port }
    }

    /// It appears whole or not at all, so that nobody takes it for a stale one.
    fn create(&self) -> io::Result<()> {
        let mut file = NamedTempFile::new_in(self.folder)?;
        writeln!(file, "{:10}", process::id())?;
        file.as_file().set_permissions(Permissions::from_mode(0o644))?;
        Ok(file.persist_noclobber(&self.path).map(drop)?)
    }

    fn claim(&self, folders: &SystemFolders) -> Claim {
        match owner(&self.path).and_then(|process| holders::running(folders, process)) {
            None => Claim::Stale,
            Some(_) if self.is_older_than_its_pty() => Claim::Stale,
            Some(holder) if self.is_for_a_namesake(holder.process) => Claim::OnAnotherPort,
            Some(holder) => Claim::Held(Holder { lock_file: Some(self.path.clone()), ..holder }),
        }
    }

    /// The numbers of ptys and of processes are both used again.
    fn is_older_than_its_pty(&self) -> bool {
        let changed = |path: &Path| path.metadata().ok().map(|it| (it.ctime(), it.ctime_nsec()));
        is_numbered_pty(&self.port)
            && changed(&self.path).zip(changed(&self.port)).is_some_and(|(lock, pty)| lock < pty)
    }

    /// Links in two folders may have one name. A holder of this port under its real name has been
    /// met already, so one that has a second lock file has another port.
    fn is_for_a_namesake(&self, process: u32) -> bool {
        let files = fs::read_dir(self.folder).into_iter().flatten().flatten();
        let locks = files.filter(|file| file.file_name().to_string_lossy().starts_with(PREFIX));
        let mut others = locks.map(|file| file.path()).filter(|path| *path != self.path);
        self.port.is_symlink()
            && !self.port.starts_with("/dev")
            && others.any(|path| owner(&path) == Some(process))
    }
}

/// The number in a lock file: in digits, or as Kermit once wrote it, in four bytes.
fn owner(path: &Path) -> Option<u32> {
    // Anyone can leave a pipe or a link in this folder.
    let flags = (OFlags::NONBLOCK | OFlags::NOFOLLOW).bits().cast_signed();
    let file = File::options().read(true).custom_flags(flags).open(path).ok()?;
    let mut contents = Vec::new();
    file.take(LONGEST_CONTENTS).read_to_end(&mut contents).ok()?;
    let text = String::from_utf8_lossy(&contents);
    let digits = text.split_whitespace().next().and_then(|word| word.parse().ok());
    digits.or_else(|| contents.as_slice().try_into().ok().map(u32::from_ne_bytes))
}
