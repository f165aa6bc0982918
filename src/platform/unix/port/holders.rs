//! Finding the processes that have ports open.

use std::collections::BTreeMap;
use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use rustix::fs::{major, minor};
use rustix::io::Errno;
use rustix::process::{Pid, test_kill_process};

use super::folders::SystemFolders;
use crate::platform::Holder;

/// The process of that number, unless it has ended.
pub(super) fn running(folders: &SystemFolders, process: u32) -> Option<Holder> {
    let pid = Pid::from_raw(process.try_into().ok()?)?;
    let status = fs::read_to_string(folders.processes.join(format!("{process}/stat")));
    // The name is in brackets, and the state follows it.
    let (program, state) =
        status.as_deref().ok().and_then(|it| it.split_once('(')?.1.rsplit_once(") ")).unzip();
    let has_ended = match state {
        Some(state) => state.starts_with(['Z', 'X']),
        None => test_kill_process(pid) == Err(Errno::SRCH),
    };
    (!has_ended).then(|| Holder { process, program: program.map(str::to_owned), lock_file: None })
}

/// Who has locked a port with `flock`, as picocom and tio do. Anyone may ask this.
pub(super) fn by_flock(folders: &SystemFolders, port: &Path) -> Option<Holder> {
    let file = port.metadata().ok()?;
    let device = file.dev() as rustix::fs::Dev;
    let wanted = format!("{:02x}:{:02x}:{}", major(device), minor(device), file.ino());
    let locks = fs::read_to_string(folders.processes.join("locks")).ok()?;
    locks.lines().find_map(|row| match *Vec::from_iter(row.split_whitespace()) {
        [_, "FLOCK", _, _, process, file, ..] if file == wanted => {
            running(folders, process.parse().ok()?)
        }
        _ => None,
    })
}

/// The files that processes have open. Only root sees those of other users.
pub(super) struct OpenFiles(BTreeMap<PathBuf, u32>);

impl OpenFiles {
    pub(super) fn read(folders: &SystemFolders) -> Self {
        let entries = |folder: &Path| fs::read_dir(folder).into_iter().flatten().flatten();
        let processes = entries(&folders.processes)
            .filter_map(|entry| Some((entry.file_name().to_str()?.parse().ok()?, entry.path())));
        let files = processes.flat_map(|(process, folder)| {
            entries(&folder.join("fd"))
                .filter_map(move |link| Some((fs::read_link(link.path()).ok()?, process)))
        });
        Self(files.collect())
    }

    pub(super) fn holder(&self, folders: &SystemFolders, port: &Path) -> Option<Holder> {
        running(folders, *self.0.get(&port.canonicalize().ok()?)?)
    }
}
