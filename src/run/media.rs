//! Changing a running terminal's cassettes, cards and printer files, and saving its profile.
//! A change that is refused leaves everything as it was.

use std::any::Any;
use std::path::{Path, PathBuf};

use anyhow::ensure;

use super::{Installation, files};
use crate::config::{STATIONERY, Tape};
use crate::line::LineSpec;
use crate::media::cassette::{Image, ImageError};
use crate::media::paper::{Recording, Stock};
use crate::media::{Use, cards, name_of};
use crate::terminal::Cassette;

impl Installation {
    /// Mounts what the profile names. A file that the user named must open; one of the
    /// profile's own images may be in use by another copy of it, which leaves the drive empty.
    pub(super) fn mount_as_profiled(&mut self, drive: usize) -> anyhow::Result<()> {
        let is_fitted = drive < self.session.terminal().drives().len();
        match self.profile.tapes[drive].clone() {
            Tape::Image(path) => {
                let (name, number) = (name_of(&path), drive + 1);
                ensure!(is_fitted, "this terminal has no drive for {name}; leave out tape{number}");
                self.mount(drive, &path, Image::open_or_create)?;
            }
            Tape::Own if is_fitted => {
                self.change_cassette(drive, None);
                match self.open_own_image(drive) {
                    Ok(image) => self.change_cassette(drive, Some(image)),
                    Err(error) => {
                        self.session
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
            image.splice(0..0, &(self.profile.model.demo_cassette)())?;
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
        self.change_cassette(drive, Some(open(path)?));
        self.profile.tapes[drive] = Tape::Image(path.to_owned());
        Ok(())
    }

    pub(crate) fn eject(&mut self, drive: usize) {
        self.change_cassette(drive, None);
        self.profile.tapes[drive] = Tape::Empty;
    }

    fn change_cassette(&mut self, drive: usize, image: Option<Image>) {
        self.session.mount(drive, image.map(|image| Box::new(image) as Box<dyn Cassette>));
        self.register_cassette(drive);
    }

    pub(super) fn register_cassette(&mut self, drive: usize) {
        let purpose = Use::Cassette { drive };
        self.register.release(|held| *held == purpose);
        if let Some(path) = self.image(drive).map(|image| image.path().to_owned()) {
            self.session.notices.check(self.register.claim(purpose, &path));
        }
    }

    fn image(&mut self, drive: usize) -> Option<&mut Image> {
        (self.session.cassette(drive)? as &mut dyn Any).downcast_mut()
    }

    /// Adds a deck to the hopper, and says how many cards it has.
    pub(crate) fn load_cards(&mut self, path: &Path) -> anyhow::Result<usize> {
        ensure!(
            self.session.has_card_reader,
            "this terminal has no card reader for {}; leave out the cards",
            name_of(path)
        );
        let deck = self.register.read(Use::Cards, path, cards::read)?;
        let count = deck.count();
        self.session.load_cards(deck);
        Ok(count)
    }

    /// Records the printers in another file from now on, or in none.
    pub(crate) fn set_printer_file(&mut self, path: Option<PathBuf>) -> anyhow::Result<()> {
        match &path {
            Some(path) => {
                ensure!(
                    !self.session.printers.printouts.is_empty(),
                    "this terminal has no printer for {}; fit one with its switch, or leave out the file",
                    name_of(path)
                );
                self.record_printers(path, Recording::is_appending_to)?;
            }
            None => {
                self.session.printers.end_recordings(&mut self.session.notices);
                self.register.release(|held| matches!(held, Use::Printer { .. }));
            }
        }
        self.profile.printer = path;
        Ok(())
    }

    /// Gives a file to each printer that a change of switches has added.
    pub(super) fn record_new_printers(&mut self) {
        let fitted = self.session.terminal().printers();
        let is_gone = |name: &String| fitted.iter().all(|printer| printer.name != *name);
        self.register.release(|held| matches!(held, Use::Printer { name } if is_gone(name)));
        if let Some(path) = self.profile.printer.clone() {
            let recorded = self.record_printers(&path, |_, _| true);
            self.session.notices.check(recorded);
        }
    }

    fn record_printers(
        &mut self,
        path: &Path,
        stays: fn(&Recording, &Path) -> bool,
    ) -> anyhow::Result<()> {
        let (stock, session) = (self.stock(), &mut self.session);
        session.printers.record_to(path, stock, stays, &mut self.register, &mut session.notices)
    }

    pub(crate) fn stock(&self) -> Stock {
        self.session.setup().settings.get(&STATIONERY)
    }

    /// Saves the settings as they stand, and says where. The tapes stay where they are.
    pub(crate) fn save_profile(&mut self, name: &str) -> anyhow::Result<PathBuf> {
        // A file for a device that has been switched off would keep the profile from starting.
        let (mut profile, terminal) = (self.profile(), self.session.terminal());
        profile.tapes.iter_mut().skip(terminal.drives().len()).for_each(|tape| *tape = Tape::Own);
        profile.printer.take_if(|_| terminal.printers().is_empty());
        profile.cards.take_if(|_| !self.session.has_card_reader);

        let (path, copies) = files::save_profile(
            &mut profile,
            name,
            &self.folders,
            &self.register,
            &mut self.session.notices,
        )?;
        self.profile.name = profile.name;
        for (original, copy) in copies {
            let holds_it =
                |this: &mut Self, drive| this.image(drive).is_some_and(|it| it.path() == original);
            if let Some(drive) = (0..self.profile.tapes.len()).find(|&drive| holds_it(self, drive))
                && let Some(image) = self.image(drive)
            {
                *image = copy;
                self.register_cassette(drive);
            }
        }
        Ok(path)
    }
}
