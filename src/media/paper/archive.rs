//! Where paper is kept that the user named no file for: a folder for each of the latest runs.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::recording::Recording;
use super::{PaperError, Stationery};
use crate::media::lock::Locked;
use crate::media::{atomic, has_extension};
use crate::platform::files;
use crate::terminal::PrinterSpec;

const RUNS_KEPT: usize = 20;

/// The name of a run's folder, with 0 for each digit: its moment, in UTC. Such names sort by age.
const FOLDER_NAME: &str = "0000-00-00T00-00-00.000Z";

pub(crate) struct Archive {
    root: PathBuf,
    /// This run's folder, once it has needed one.
    folder: Option<PathBuf>,
}

impl Archive {
    pub(crate) fn new(root: PathBuf) -> Self {
        Self { root, folder: None }
    }

    /// Starts a text file in this run's folder.
    pub(crate) fn record(&mut self, printer: &PrinterSpec) -> Result<Recording, PaperError> {
        let folder = match self.folder.take() {
            Some(folder) if folder.is_dir() => folder,
            _ => self.make_folder().map_err(PaperError::at(&self.root))?,
        };
        let path = self.folder.insert(folder).join(format!("{}.txt", printer.name));
        Recording::start(&path, printer, Stationery::default())
    }

    fn make_folder(&self) -> io::Result<PathBuf> {
        atomic::create_folders(&self.root)?;
        let entries = fs::read_dir(&self.root)?.flatten().map(|entry| entry.path());
        let mut runs: Vec<_> = entries.filter(|path| is_run(path)).collect();
        runs.sort();
        runs.iter().rev().skip(RUNS_KEPT - 1).for_each(|run| remove(run));
        loop {
            let moment = humantime::format_rfc3339_millis(SystemTime::now());
            let folder = self.root.join(moment.to_string().replace(':', "-"));
            match files::create_private_folder(&folder) {
                // Another run has this millisecond.
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
                made => return made.map(|()| folder),
            }
        }
    }
}

fn is_run(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.replace(|digit: char| digit.is_ascii_digit(), "0") == FOLDER_NAME
}

/// Removes a run's paper, but not while it is printing, nor anything else that was put there.
fn remove(run: &Path) {
    let paths = fs::read_dir(run).into_iter().flatten().flatten().map(|entry| entry.path());
    for path in paths.filter(|path| has_extension(path, "txt") && path.is_file()) {
        if File::open(&path).is_ok_and(|file| Locked::new(file).is_some()) {
            _ = fs::remove_file(path);
        }
    }
    _ = fs::remove_dir(run);
}
