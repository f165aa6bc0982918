//! The paper of a running terminal's printers, and the files that it goes to.

#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

use super::notices::Notices;
use crate::media::paper::{
    Archive, JobFiles, Printout, Recording, SPLIT_JOBS, Stationery, recovered_notice,
};
use crate::media::{Register, Unwritten, Use, atomic, name_of};
use crate::platform::files;
use crate::terminal::notation::counted;
use crate::terminal::{PrintOp, PrinterSpec, Settings};

const NO_FILE_TO_SPLIT: &str =
    "split-jobs needs a printer file to name the jobs after; give --printer, or use the menu";

#[derive(Default)]
pub(crate) struct Printers {
    pub(crate) printouts: Vec<Printout>,
    /// Where paper goes that has no file. The demo's is not worth keeping.
    pub(super) archive: Option<Archive>,
    /// The files that have been started there.
    archived: Vec<PathBuf>,
    /// How many lines neither their own file nor the archive has taken.
    lines_lost: usize,
    stationery: Stationery,
    splits_jobs: bool,
    /// The printer file, and the run's other files when it was chosen.
    chosen: Option<(PathBuf, Register)>,
    /// Whether a file has been started or ended since [`Self::update_register`].
    has_new_files: bool,
}

/// Which printers go on as they are, when files are chosen.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Keep {
    /// Those that would only carry on in the files that they have.
    Same,
    /// All that have a file.
    Any,
}

/// Where a printer is about to be recorded.
enum Destination {
    File(Box<Recording>),
    Jobs(JobFiles),
}

impl Destination {
    fn abandon(self) {
        if let Self::File(recording) = self {
            recording.abandon();
        }
    }
}

/// Whether it is a pipe or a device, which all printers and all jobs share.
fn is_stream(path: &Path) -> bool {
    files::is_device_name(path) || path.exists() && !path.is_file()
}

/// The use and the name of each printer's file. The first gets the name as it is given, and each
/// other one a file beside it.
pub(super) fn files_for<'a>(
    printers: impl IntoIterator<Item = &'a PrinterSpec>,
    path: &Path,
) -> Vec<(Use, PathBuf)> {
    let is_shared = is_stream(path);
    let name = |(printer, index): (&PrinterSpec, usize)| {
        let own = (index > 0 && !is_shared).then(|| atomic::suffixed(path, &printer.name));
        (Use::Printer { name: printer.name.clone() }, own.unwrap_or_else(|| path.to_owned()))
    };
    printers.into_iter().zip(0..).map(name).collect()
}

impl Printers {
    /// Fits these printers. One that was there before keeps its paper and its file.
    pub(super) fn fit(
        &mut self,
        printers: Vec<PrinterSpec>,
        settings: &Settings,
        notices: &mut Notices,
    ) {
        self.read_switches(settings);
        (0..self.printouts.len()).for_each(|printer| self.end_job(printer, notices));
        let mut old = std::mem::take(&mut self.printouts);
        for spec in printers {
            let same = old.iter().position(|printout| *printout.spec() == spec);
            self.printouts.push(same.map_or_else(|| Printout::new(spec), |at| old.swap_remove(at)));
        }
        let fitted = std::mem::replace(&mut self.printouts, old);
        self.end_recordings(notices);
        self.printouts = fitted;
    }

    fn read_switches(&mut self, settings: &Settings) {
        self.stationery = Stationery::chosen_in(settings);
        self.splits_jobs = settings.get(&SPLIT_JOBS);
    }

    pub(super) fn follow_switches(&mut self, settings: &Settings, notices: &mut Notices) {
        let did_split = self.splits_jobs;
        self.read_switches(settings);
        if self.splits_jobs == did_split {
            return;
        }
        match self.chosen.clone() {
            Some((path, register)) => {
                let recorded = self.record_to(&path, Keep::Same, &register, notices);
                notices.check(recorded);
            }
            None => self.record_nowhere(notices),
        }
    }

    pub(crate) fn print(&mut self, printer: usize, op: PrintOp, notices: &mut Notices) {
        let Some(printout) = self.printouts.get_mut(printer) else { return };
        printout.apply(op);
        match printout.start_job(self.stationery) {
            Ok(has_started) => self.has_new_files |= has_started,
            Err(error) => notices.check(Err(error)),
        }
        self.archive_unrecorded(printer, notices);
        if op == PrintOp::EndOfJob {
            self.end_job(printer, notices);
        }
    }

    /// Completes a job's file, if this printer has one for each.
    fn end_job(&mut self, printer: usize, notices: &mut Notices) {
        if self.printouts[printer].jobs().is_none() {
            return;
        }
        self.printouts[printer].tear_off();
        if let Some(path) = self.end_recording(printer, notices) {
            notices.tell(format_args!("printed {}", name_of(&path)));
        }
        self.lines_lost += self.printouts[printer].unrecorded_lines();
        self.printouts[printer].start_afresh();
        self.has_new_files = true;
    }

    /// Completes a file, and says where it is. What it lacks goes to the archive.
    fn end_recording(&mut self, printer: usize, notices: &mut Notices) -> Option<PathBuf> {
        self.archive_unrecorded(printer, notices);
        let finished = self.printouts[printer].finish();
        let path = finished.map_err(|error| notices.check(Err(error))).ok().flatten();
        self.archive_unwritten(printer, notices);
        path
    }

    fn archive_unrecorded(&mut self, printer: usize, notices: &mut Notices) {
        if self.printouts[printer].has_unrecorded_ink()
            && let Some(recording) = self.open_archive(printer, notices)
        {
            self.printouts[printer].catch_up_in(recording);
        }
    }

    fn archive_unwritten(&mut self, printer: usize, notices: &mut Notices) {
        let mut left = self.printouts[printer].take_unwritten();
        if !left.text.is_empty()
            && let Some(recording) = self.open_archive(printer, notices)
        {
            notices.check(recording.finish_with(&std::mem::take(&mut left.text), &mut left));
        }
        let Unwritten { text, lines_lost } = left;
        self.lines_lost += lines_lost + text.lines().count();
    }

    fn open_archive(&mut self, printer: usize, notices: &mut Notices) -> Option<Recording> {
        match self.archive.as_mut()?.record(self.printouts[printer].spec()) {
            Ok(recording) => {
                let path = recording.path().to_owned();
                self.archived.extend((!self.archived.contains(&path)).then_some(path));
                Some(recording)
            }
            Err(error) => {
                self.archive = None;
                notices
                    .tell(format_args!("The paper will not be kept unless you save it: {error}"));
                None
            }
        }
    }

    /// Records in these files from now on. If one cannot be used, nothing changes.
    pub(super) fn record_to(
        &mut self,
        path: &Path,
        keep: Keep,
        register: &Register,
        notices: &mut Notices,
    ) -> anyhow::Result<()> {
        let wanted = files_for(self.printouts.iter().map(Printout::spec), path);
        wanted.iter().try_for_each(|(purpose, name)| register.check(purpose, name))?;
        let splits = self.splits_jobs && !is_stream(path);
        let mut started = Vec::new();
        for ((printout, (_, name)), printer) in self.printouts.iter_mut().zip(wanted).zip(0..) {
            let stays = match printout.jobs() {
                Some(jobs) => keep == Keep::Any || splits && jobs.name() == name,
                None => printout
                    .recording()
                    .is_some_and(|it| keep == Keep::Any || !splits && it.is_appending_to(&name)),
            };
            let destination = match (stays, splits) {
                (true, _) => continue,
                (_, true) => JobFiles::new(&name, register).map(Destination::Jobs),
                (_, false) => Recording::start(&name, printout.spec(), self.stationery)
                    .map(|recording| Destination::File(Box::new(recording))),
            };
            match destination {
                Ok(destination) => started.push((printer, name, destination)),
                Err(error) => {
                    started.into_iter().for_each(|(.., destination)| destination.abandon());
                    return Err(error.into());
                }
            }
        }
        for (printer, name, destination) in started {
            self.send_to(printer, &name, destination, notices);
        }
        self.chosen = Some((path.to_owned(), register.clone()));
        self.has_new_files = true;
        Ok(())
    }

    /// Completes the files, and starts no others.
    pub(super) fn record_nowhere(&mut self, notices: &mut Notices) {
        if self.chosen.take().is_some() {
            self.end_recordings(notices);
            self.has_new_files = true;
        }
        if self.splits_jobs {
            notices.tell(NO_FILE_TO_SPLIT);
        }
    }

    fn send_to(&mut self, printer: usize, name: &Path, to: Destination, notices: &mut Notices) {
        self.stop_splitting(printer, notices);
        match to {
            Destination::File(recording) => {
                notices.tell_any(recovered_notice(name));
                if recording.path() != name {
                    let name = name_of(name);
                    let used = name_of(recording.path());
                    notices.tell(format_args!("{name} is taken, so printing goes to {used}"));
                }
                notices.check(self.printouts[printer].record_in(*recording));
                self.archive_unwritten(printer, notices);
            }
            Destination::Jobs(jobs) => {
                notices.tell_any(jobs.recovered_notice());
                self.printouts[printer].tear_off();
                self.end_recording(printer, notices);
                self.printouts[printer].split_into(Some(jobs));
            }
        }
    }

    fn stop_splitting(&mut self, printer: usize, notices: &mut Notices) {
        if self.printouts[printer].jobs().is_some() {
            self.end_job(printer, notices);
            self.printouts[printer].split_into(None);
        }
    }

    /// Enters the files that are being written, and frees those of the jobs that are over.
    pub(super) fn update_register(&mut self, register: &mut Register, notices: &mut Notices) {
        if !std::mem::take(&mut self.has_new_files) {
            return;
        }
        for printout in &mut self.printouts {
            let purpose = Use::Printer { name: printout.spec().name.clone() };
            let mut names: Vec<_> =
                printout.jobs().map(|it| it.name().to_owned()).into_iter().collect();
            if let Some(recording) = printout.recording() {
                names.extend([recording.path().to_owned(), recording.text().path().to_owned()]);
            }
            register.release(|held| *held == purpose);
            notices.check(register.claim_each(purpose, names));
        }
    }

    /// Whether a slow reader or a full disk has left text for a later [`Self::flush`].
    pub(super) fn is_behind(&self) -> bool {
        self.printouts.iter().any(Printout::is_behind)
    }

    pub(super) fn flush(&mut self, notices: &mut Notices) {
        for printout in &mut self.printouts {
            notices.check(printout.flush());
            let news = printout.recording().and_then(|recording| recording.text().take_notice());
            notices.tell_any(news);
        }
    }

    /// Completes the files. What one of them lacks goes to the archive.
    fn end_recordings(&mut self, notices: &mut Notices) {
        self.flush(notices);
        for printer in 0..self.printouts.len() {
            self.stop_splitting(printer, notices);
            self.end_recording(printer, notices);
        }
    }

    /// Completes the files, and says where the paper is that had none.
    pub(super) fn close(&mut self, notices: &mut Notices) {
        self.end_recordings(notices);
        if self.lines_lost > 0 {
            let lost = counted(self.lines_lost, "line");
            notices.check(Err(format!("{lost} of paper could not be kept in any file")));
        }
        let what = if self.lines_lost > 0 { "some of the paper" } else { "the paper" };
        for path in self.archived.drain(..) {
            if path.metadata().is_ok_and(|found| found.len() > 0) {
                notices.tell(format_args!("{what} is kept in {}", name_of(&path)));
            }
        }
    }
}
