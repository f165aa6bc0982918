//! Changing a running terminal's cassettes, cards and printer files, and saving its profile.
//! A change that is refused leaves everything as it was.

use std::path::{Path, PathBuf};

use anyhow::ensure;

use super::files::{self, OwnCassette};
use super::{Observers, Runtime};
use crate::config::{STATIONERY, Tape};
use crate::engine::Input;
use crate::line::LineSpec;
use crate::media::cassette::{Image, ImageError};
use crate::media::paper::{Recording, Stock};
use crate::media::{Use, cards, name_of};
use crate::terminal::Cassette;

impl Runtime {
    /// Mounts what the profile names. A file that the user named must open; one of the
    /// profile's own images may be in use by another copy of it, which leaves the drive empty.
    pub(super) fn mount_as_profiled(&mut self, drive: usize) -> anyhow::Result<()> {
        let is_fitted = drive < self.engine.terminal().drives().len();
        match self.profile.tapes[drive].clone() {
            Tape::Image(path) => {
                let (name, number) = (name_of(&path), drive + 1);
                ensure!(is_fitted, "this terminal has no drive for {name}; leave out tape{number}");
                self.mount(drive, &path, Image::open_or_create)?;
            }
            Tape::Own if is_fitted => {
                self.change_cassette(drive, None)?;
                match self.open_own_image(drive) {
                    Ok(image) => self.change_cassette(drive, Some(image))?,
                    Err(error) => {
                        self.engine
                            .observer
                            .notices
                            .tell(format_args!("Drive {} is empty: {error:#}", drive + 1));
                    }
                }
            }
            Tape::Own | Tape::Empty => {}
        }
        Ok(())
    }

    fn open_own_image(&self, drive: usize) -> anyhow::Result<Image> {
        let is_demo = self.profile.line == LineSpec::Demo;
        let path = self.folders.own_cassette(&self.profile.name, drive, is_demo)?;
        self.register.check(&Use::Cassette { drive }, &path)?;
        let mut image = Image::open_or_create(&path)?;
        if is_demo && drive == 0 && image.blocks().is_empty() {
            image.splice(0..0, &(self.profile.model.demo_cassette)(&self.profile.settings))?;
        }
        Ok(image)
    }

    /// Puts an image in a drive. `open` says whether it must be there already, or must not.
    pub(crate) fn mount(
        &mut self,
        drive: usize,
        path: &Path,
        open: fn(&Path) -> Result<Image, ImageError>,
    ) -> anyhow::Result<()> {
        self.register.check(&Use::Cassette { drive }, path)?;
        self.change_cassette(drive, Some(open(path)?))?;
        self.profile.tapes[drive] = Tape::Image(path.to_owned());
        Ok(())
    }

    pub(crate) fn eject(&mut self, drive: usize) -> anyhow::Result<()> {
        self.change_cassette(drive, None).map(|()| self.profile.tapes[drive] = Tape::Empty)
    }

    fn change_cassette(&mut self, drive: usize, image: Option<Image>) -> anyhow::Result<()> {
        let path = image.as_ref().map(|image| image.path().to_owned());
        self.engine
            .handle(Input::Mount(drive, image.map(|it| Box::new(it) as Box<dyn Cassette>)))?;
        self.register_cassette(drive, path.as_deref())
    }

    fn register_cassette(&mut self, drive: usize, path: Option<&Path>) -> anyhow::Result<()> {
        self.register.release(|held| *held == Use::Cassette { drive });
        Ok(path.map_or(Ok(()), |path| self.register.claim(Use::Cassette { drive }, path))?)
    }

    /// Adds a deck to the hopper, and says how many cards it has.
    pub(crate) fn load_cards(&mut self, path: &Path) -> anyhow::Result<usize> {
        ensure!(
            self.engine.terminal().has_card_reader(),
            "this terminal has no card reader for {}; leave out the cards",
            name_of(path)
        );
        let deck = self.register.read(Use::Cards, path, cards::read)?;
        let count = deck.count();
        self.engine.handle(Input::Cards(deck))?;
        Ok(count)
    }

    /// Records the printers in another file from now on, or in none.
    pub(crate) fn set_printer_file(&mut self, path: Option<PathBuf>) -> anyhow::Result<()> {
        match &path {
            Some(path) => {
                ensure!(
                    !self.engine.observer.printers.printouts.is_empty(),
                    "this terminal has no printer for {}; fit one with its switch, or leave out the file",
                    name_of(path)
                );
                self.record_printers(path, Recording::is_appending_to)?;
            }
            None => {
                let Observers { printers, notices, .. } = &mut self.engine.observer;
                printers.end_recordings(notices);
                self.register.release(|held| matches!(held, Use::Printer { .. }));
            }
        }
        self.profile.printer = path;
        Ok(())
    }

    /// Gives a file to each device that a change of switches has added, and frees the others'.
    pub(super) fn follow_fitted_devices(&mut self, drives_before: usize) {
        let drives = self.engine.terminal().drives().len();
        self.register.release(|held| matches!(held, Use::Cassette { drive } if *drive >= drives));
        for drive in drives_before..drives {
            let mounted = self.mount_as_profiled(drive);
            mounted.unwrap_or_else(|error| self.engine.observer.notices.tell(error));
        }
        let fitted = self.engine.terminal().printers();
        let is_gone = |name: &String| fitted.iter().all(|printer| printer.name != *name);
        self.register.release(|held| matches!(held, Use::Printer { name } if is_gone(name)));
        if let Some(path) = self.profile.printer.clone() {
            let recorded = self.record_printers(&path, |_, _| true);
            self.engine.observer.notices.check(recorded);
        }
    }

    fn record_printers(
        &mut self,
        path: &Path,
        stays: fn(&Recording, &Path) -> bool,
    ) -> anyhow::Result<()> {
        let (stock, Observers { printers, notices, .. }) =
            (self.stock(), &mut self.engine.observer);
        printers.record_to(path, stock, stays, &mut self.register, notices)
    }

    pub(crate) fn stock(&self) -> Stock {
        self.engine.setup().settings.get(&STATIONERY)
    }

    /// Saves the settings as they stand, and says where. The tapes stay where they are.
    pub(crate) fn save_profile(&mut self, name: &str) -> anyhow::Result<PathBuf> {
        // A file for a device that has been switched off would keep the profile from starting.
        let (mut profile, terminal) = (self.profile(), self.engine.terminal());
        profile.tapes.iter_mut().skip(terminal.drives().len()).for_each(|tape| *tape = Tape::Own);
        profile.printer.take_if(|_| terminal.printers().is_empty());
        profile.cards.take_if(|_| !self.engine.terminal().has_card_reader());

        let (path, copies) = files::save_profile(
            &mut profile,
            name,
            &self.folders,
            &self.register,
            &mut self.engine.observer.notices,
        )?;
        self.profile.name = profile.name;
        let is_demo = self.profile.line == LineSpec::Demo;
        for OwnCassette { drive, image, .. } in
            copies.into_iter().filter(|it| it.is_demo == is_demo)
        {
            let copy = image.path().to_owned();
            // The drive is empty if another run has the original.
            if self.engine.handle(Input::Substitute(drive, Box::new(image))).is_ok() {
                self.register_cassette(drive, Some(&copy))?;
            }
        }
        Ok(path)
    }
}
