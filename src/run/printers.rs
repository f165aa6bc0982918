//! Giving each of a running terminal's printers a file.

use std::path::{Path, PathBuf};

use anyhow::ensure;

use super::Installation;
use crate::media::atomic;
use crate::media::paper::{Printer, Stock, recovered_notice};

impl Installation {
    /// Records the printers in another file from now on, or in none.
    pub(crate) fn set_printer_file(&mut self, path: Option<PathBuf>) -> anyhow::Result<()> {
        if let Some(path) = &path {
            ensure!(
                !self.session.printers.is_empty(),
                "this terminal has no printer for {}; fit one with its switch, or leave out the file",
                path.display()
            );
        }
        self.finish_printers();
        self.profile.printer = None;
        if let Some(path) = &path {
            (0..self.session.printers.len())
                .try_for_each(|index| self.record_printer(index, path))?;
        }
        self.profile.printer = path;
        Ok(())
    }

    /// The first printer gets the file as named, and each other one a file beside it.
    fn record_printer(&mut self, index: usize, path: &Path) -> anyhow::Result<()> {
        let stock = self.stock();
        let printer = &mut self.session.printers[index];
        let is_device = path.exists() && !path.is_file();
        let wanted = if index == 0 || is_device {
            path.to_owned()
        } else {
            atomic::suffixed(path, &printer.spec().name)
        };
        let recovered = recovered_notice(&wanted);
        let used = printer.record_to(&wanted, stock)?;
        recovered.into_iter().for_each(|notice| self.tell(notice));
        if used != wanted {
            self.tell(format_args!(
                "{} is taken, so printing goes to {}",
                wanted.display(),
                used.display()
            ));
        }
        Ok(())
    }

    /// After a change of switches, a printer that is still there keeps its paper and its file.
    pub(super) fn take_over_printers(&mut self, mut old: Vec<Printer>) {
        let mut added = Vec::new();
        for (index, printer) in self.session.printers.iter_mut().enumerate() {
            match old.iter().position(|old| old.spec() == printer.spec()) {
                Some(same) => *printer = old.swap_remove(same),
                None => added.push(index),
            }
        }
        for fault in old.iter_mut().filter_map(|printer| printer.finish().err()) {
            self.report(fault);
        }
        let Some(path) = self.profile.printer.clone() else { return };
        for index in added {
            if let Err(fault) = self.record_printer(index, &path) {
                self.report(fault);
            }
        }
    }

    pub(crate) fn stock(&self) -> Stock {
        match self.session.setup().settings.text("stationery") {
            "green-bar" => Stock::GreenBar,
            _ => Stock::Plain,
        }
    }

    pub(super) fn flush_printers(&mut self) {
        let faults: Vec<_> =
            self.session.printers.iter_mut().filter_map(|p| p.flush().err()).collect();
        faults.into_iter().for_each(|fault| self.report(fault));
    }

    pub(super) fn finish_printers(&mut self) {
        let faults: Vec<_> =
            self.session.printers.iter_mut().filter_map(|p| p.finish().err()).collect();
        faults.into_iter().for_each(|fault| self.report(fault));
    }
}
