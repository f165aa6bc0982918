//! The paper of a running terminal's printers, and the files that it goes to.

use std::path::{Path, PathBuf};

use super::notices::Notices;
use crate::media::paper::{Archive, Printout, Recording, Stock, recovered_notice};
use crate::media::{Register, Use, atomic, name_of};
use crate::platform::files;
use crate::terminal::{PrintOp, PrinterSpec};

#[derive(Default)]
pub(crate) struct Printers {
    pub(crate) printouts: Vec<Printout>,
    /// Where paper goes that has no file. The demo's is not worth keeping.
    pub(super) archive: Option<Archive>,
    /// The files that have been started there.
    archived: Vec<PathBuf>,
}

/// The use and the name of each printer's file. The first gets the name as it is given, and each
/// other one a file beside it.
pub(super) fn files_for<'a>(
    printers: impl IntoIterator<Item = &'a PrinterSpec>,
    path: &Path,
) -> Vec<(Use, PathBuf)> {
    let is_shared = path.exists() && !path.is_file() || files::is_device_name(path);
    let name = |(printer, index): (&PrinterSpec, usize)| {
        let own = (index > 0 && !is_shared).then(|| atomic::suffixed(path, &printer.name));
        (Use::Printer { name: printer.name.clone() }, own.unwrap_or_else(|| path.to_owned()))
    };
    printers.into_iter().zip(0..).map(name).collect()
}

impl Printers {
    /// Fits these printers. One that was there before keeps its paper and its file.
    pub(crate) fn fit(&mut self, printers: Vec<PrinterSpec>, notices: &mut Notices) {
        let mut old = std::mem::take(&mut self.printouts);
        for spec in printers {
            let same = old.iter().position(|printout| *printout.spec() == spec);
            self.printouts.push(same.map_or_else(|| Printout::new(spec), |at| old.swap_remove(at)));
        }
        let fitted = std::mem::replace(&mut self.printouts, old);
        self.end_recordings(notices);
        self.printouts = fitted;
    }

    pub(crate) fn print(&mut self, printer: usize, op: PrintOp, notices: &mut Notices) {
        if let Some(printout) = self.printouts.get_mut(printer) {
            printout.apply(op);
            self.archive_unrecorded(printer, notices);
        }
    }

    fn archive_unrecorded(&mut self, printer: usize, notices: &mut Notices) {
        let printout = &mut self.printouts[printer];
        let Some(archive) = self.archive.as_mut().filter(|_| printout.has_unrecorded_ink()) else {
            return;
        };
        match archive.record(printout.spec()) {
            Ok(recording) => {
                let path = recording.path().to_owned();
                self.archived.extend((!self.archived.contains(&path)).then_some(path));
                printout.catch_up_in(recording);
            }
            Err(error) => {
                self.archive = None;
                notices
                    .tell(format_args!("The paper will not be kept unless you save it: {error}"));
            }
        }
    }

    /// Records in these files from now on. If one cannot be used, nothing changes.
    /// A printer for which `stays` holds goes on as it is.
    pub(super) fn record_to(
        &mut self,
        path: &Path,
        stock: Stock,
        stays: impl Fn(&Recording, &Path) -> bool,
        register: &mut Register,
        notices: &mut Notices,
    ) -> anyhow::Result<()> {
        let wanted = files_for(self.printouts.iter().map(Printout::spec), path);
        wanted.iter().try_for_each(|(purpose, name)| register.check(purpose, name))?;
        let mut started = Vec::new();
        for (printout, (purpose, name)) in self.printouts.iter_mut().zip(wanted) {
            if printout.recording().is_some_and(|recording| stays(recording, &name)) {
                continue;
            }
            match Recording::start(&name, printout.spec(), stock) {
                Ok(recording) => started.push((printout, purpose, name, recording)),
                Err(error) => {
                    started.into_iter().for_each(|(.., recording)| recording.abandon());
                    return Err(error.into());
                }
            }
        }
        for (printout, purpose, name, mut recording) in started {
            recovered_notice(&name).into_iter().for_each(|notice| notices.tell(notice));
            if recording.path() != name {
                let (name, used) = (name_of(&name), name_of(recording.path()));
                notices.tell(format_args!("{name} is taken, so printing goes to {used}"));
            }
            register.release(|held| *held == purpose);
            notices.check(register.claim(purpose.clone(), recording.path()));
            notices.check(register.claim(purpose, recording.text().path()));
            notices.check(printout.record_in(recording));
        }
        Ok(())
    }

    /// Whether a slow reader or a full disk has left text for a later [`Self::flush`].
    pub(super) fn is_behind(&self) -> bool {
        self.printouts.iter().any(Printout::is_behind)
    }

    pub(super) fn flush(&mut self, notices: &mut Notices) {
        for printout in &mut self.printouts {
            notices.check(printout.flush());
            let news = printout.recording().and_then(|recording| recording.text().take_notice());
            news.into_iter().for_each(|news| notices.tell(news));
        }
    }

    /// Completes the files. What one of them lacks goes to the archive.
    pub(super) fn end_recordings(&mut self, notices: &mut Notices) {
        self.flush(notices);
        for printer in 0..self.printouts.len() {
            notices.check(self.printouts[printer].finish());
            self.archive_unrecorded(printer, notices);
            notices.check(self.printouts[printer].finish());
        }
    }

    /// Completes the files, and says where the paper is that had none.
    pub(super) fn close(&mut self, notices: &mut Notices) {
        self.end_recordings(notices);
        for path in self.archived.drain(..) {
            notices.tell(format_args!("the paper is kept in {}", name_of(&path)));
        }
    }
}
