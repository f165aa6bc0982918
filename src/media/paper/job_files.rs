//! A numbered file for each print job: `NAME-0001.EXT`, `NAME-0002.EXT` and so on.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::recording::{self, COPY_SUFFIX, Recording};
use super::{PaperError, Stationery};
use crate::media::{Content, Register, Use, atomic};
use crate::terminal::PrinterSpec;

/// So many that the names sort, and that none is the name of another printer of a cluster.
const DIGITS: usize = 4;

pub(crate) struct JobFiles {
    /// The name that the user gave. No file gets it as it stands.
    name: PathBuf,
    /// The run's other files, some of which may not have been made yet.
    register: Register,
    last_number: u32,
    /// Whether the job that is printing has had its turn for a file.
    is_in_job: bool,
}

impl JobFiles {
    /// Numbers on from the jobs of earlier runs. It leaves no file behind.
    pub(crate) fn new(name: &Path, register: &Register) -> Result<Self, PaperError> {
        let last_number = check(name).and_then(|()| Ok(numbers_used(name)?.max().unwrap_or(0)));
        Ok(Self {
            name: name.to_owned(),
            register: register.clone(),
            last_number: last_number.map_err(PaperError::at(name))?,
            is_in_job: false,
        })
    }

    pub(crate) fn name(&self) -> &Path {
        &self.name
    }

    /// What to tell the user, if jobs of earlier runs left only their text copies.
    pub(crate) fn recovered_notice(&self) -> Option<String> {
        let mut numbers: Vec<_> = numbers_used(&self.name).ok()?.collect();
        numbers.sort_unstable();
        numbers.dedup();
        recording::notice_of_orphans(numbers.into_iter().map(|it| numbered(&self.name, it)))
    }

    /// Starts the file of the job that is printing, unless that has been tried.
    pub(super) fn start_job(
        &mut self,
        spec: &PrinterSpec,
        stationery: Stationery,
    ) -> Option<Result<Recording, PaperError>> {
        if std::mem::replace(&mut self.is_in_job, true) {
            return None;
        }
        Some(self.create(spec, stationery).map_err(PaperError::at(&self.name)))
    }

    pub(super) fn end_job(&mut self) {
        self.is_in_job = false;
    }

    fn create(&mut self, spec: &PrinterSpec, stationery: Stationery) -> io::Result<Recording> {
        atomic::create_folders(atomic::folder_of(&self.name))?;
        while let Some(number) = self.last_number.checked_add(1) {
            self.last_number = number;
            let path = numbered(&self.name, number);
            if self.register.check(&Use::Saved, &path).is_ok() {
                match Recording::create(&path, spec, stationery) {
                    Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
                    created => return created,
                }
            }
        }
        Err(io::Error::other("every numbered name is taken; choose another name"))
    }
}

/// Refuses now what would otherwise fail only at the first job.
fn check(name: &Path) -> io::Result<()> {
    if name.is_dir() || name.to_string_lossy().ends_with(std::path::is_separator) {
        return Err(ErrorKind::IsADirectory.into());
    }
    if !recording::is_pdf(name) {
        Content::Text.check(name)?;
    }
    tempfile::tempfile_in(atomic::folder_of(name)).map(drop)
}

fn numbered(name: &Path, number: u32) -> PathBuf {
    atomic::suffixed(name, format_args!("{number:0DIGITS$}"))
}

/// The numbers of the jobs in the folder, finished or not.
fn numbers_used(name: &Path) -> io::Result<impl Iterator<Item = u32>> {
    let prefix = format!("{}-", name.file_stem().unwrap_or_default().to_string_lossy());
    let number_of = move |file: &str| {
        let file = file.strip_suffix(COPY_SUFFIX).unwrap_or(file);
        let number = file.strip_prefix(&prefix)?.split('.').next()?.parse().ok()?;
        (numbered(name, number).file_name()?.to_string_lossy() == file).then_some(number)
    };
    let entries = fs::read_dir(atomic::folder_of(name))?.flatten();
    Ok(entries.filter_map(move |entry| number_of(&entry.file_name().to_string_lossy())))
}
