//! Changing a running terminal's cassettes, cards and printer files, and saving its profile.
//! A change that is refused leaves everything as it was.

use std::path::{Path, PathBuf};

use anyhow::{bail, ensure};

use super::files::{self, OwnCassette};
use super::printers::Keep;
use super::{Recorders, Runtime};
use crate::config::Tape;
use crate::engine::Input;
use crate::line::LineSpec;
use crate::media::cassette::{self, Image, ImageError};
use crate::media::paper::Stationery;
use crate::media::{Lacking, TRANSLITERATE, Use, cards, name_of, text_file, transliteration};
use crate::models::Reach;
use crate::terminal::{Block, Cassette, ScratchCassette, Station};

impl Runtime {
    /// Mounts what the profile names. A file that the user named must open; one of the
    /// profile's own images may be in use by another copy of it, which leaves the drive empty.
    pub(super) fn mount_as_profiled(&mut self, drive: usize) -> anyhow::Result<()> {
        let is_fitted = drive < self.engine.terminal().drives().len();
        match self.profile.tapes[drive].clone() {
            Tape::Image(path) if !is_fitted => {
                bail!(
                    "this terminal has no drive for {}; leave out tape{}",
                    name_of(&path),
                    drive + 1
                )
            }
            Tape::Image(path) if self.is_kiosk => {
                let blocks = path.exists().then(|| cassette::read(&path)).transpose()?;
                self.mount_in_memory(drive, blocks.unwrap_or_default())?;
            }
            Tape::Image(path) => self.mount(drive, &path, Image::open_or_create)?,
            Tape::Own if is_fitted && self.has_scratch_cassettes => {
                let is_demo = self.profile.line == LineSpec::Demo && drive == 0;
                let demo_cassette = self.profile.model.demo_cassette;
                let blocks =
                    if is_demo { demo_cassette(&self.profile.settings) } else { Vec::new() };
                self.mount_in_memory(drive, blocks)?;
            }
            Tape::Own if is_fitted => {
                self.change_cassette(drive, None)?;
                match self.open_own_image(drive) {
                    Ok(image) => self.change_cassette(drive, Some(image))?,
                    Err(error) => {
                        self.recorded
                            .recorders
                            .notices
                            .tell(format_args!("Drive {} is empty: {error:#}", drive + 1));
                    }
                }
            }
            Tape::Own | Tape::Empty => {}
        }
        Ok(())
    }

    /// Each visitor gets a copy, which the next never sees.
    fn mount_in_memory(&mut self, drive: usize, blocks: Vec<Block>) -> anyhow::Result<()> {
        let cassette = ScratchCassette { blocks, write_protected: false };
        Ok(self.recorded.handle(Input::Mount(drive, Some(Box::new(cassette))))?)
    }

    /// Keeps every drive from writing, since a visitor is about to work the terminal. Only the
    /// owner undoes it: the visitor may leave a job running, or a tape in the wrong place.
    pub(super) fn protect_cassettes(&mut self) -> anyhow::Result<()> {
        let switches = self.engine.setup().model.reach.drive_switches;
        for (switch, drive) in switches.iter().zip(self.engine.terminal().drives()) {
            if drive.label.is_some() && !drive.write_protected {
                self.recorded.handle(Input::Switch(Station(0), switch, Reach::PROTECT))?;
                self.recorded.recorders.notices.tell(format_args!(
                    "A visitor is at the keyboard, so {}={} until you move it back",
                    switch.name,
                    Reach::PROTECT
                ));
            }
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
    pub(super) fn mount(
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

    pub(super) fn eject(&mut self, drive: usize) -> anyhow::Result<()> {
        self.change_cassette(drive, None).map(|()| self.profile.tapes[drive] = Tape::Empty)
    }

    fn change_cassette(&mut self, drive: usize, image: Option<Image>) -> anyhow::Result<()> {
        let path = image.as_ref().map(|image| image.path().to_owned());
        let notice = image.as_ref().and_then(Image::protection_notice);
        self.recorded
            .handle(Input::Mount(drive, image.map(|it| Box::new(it) as Box<dyn Cassette>)))?;
        self.recorded.recorders.notices.tell_any(notice);
        self.register_cassette(drive, path.as_deref())
    }

    fn register_cassette(&mut self, drive: usize, path: Option<&Path>) -> anyhow::Result<()> {
        self.register.release(|held| *held == Use::Cassette { drive });
        Ok(path.map_or(Ok(()), |path| self.register.claim(Use::Cassette { drive }, path))?)
    }

    /// Adds a deck to the hopper, and says how many cards it has.
    pub(super) fn load_cards(&mut self, path: &Path) -> anyhow::Result<usize> {
        ensure!(
            self.engine.terminal().has_card_reader(),
            "this terminal has no card reader for {}; leave out the cards",
            name_of(path)
        );
        let alphabet = self.engine.setup().model.alphabet(&self.engine.setup().settings);
        let lacking = self.lacking();
        let notices = &mut self.recorded.recorders.notices;
        let read = |path: &_| cards::read(path, alphabet, lacking, |news| notices.tell(news));
        let deck = self.register.read(Use::Cards, path, read)?;
        let count = deck.count();
        self.recorded.handle(Input::Cards(deck))?;
        Ok(count)
    }

    /// Reads a file that is to be typed, of at most `limit` bytes.
    pub(super) fn read_to_type(&mut self, path: &Path, limit: u64) -> anyhow::Result<String> {
        let text = self.register.read(Use::Typed, path, |it| text_file::read_at_most(it, limit))?;
        if self.lacking() == Lacking::Refuse {
            return Ok(text);
        }
        let (plain, news) = transliteration::to_ascii(&text);
        if let Some(news) = news {
            self.recorded.recorders.notices.tell(format_args!("{}: {news}", name_of(path)));
        }
        Ok(plain)
    }

    fn lacking(&self) -> Lacking {
        self.engine.setup().settings.get(&TRANSLITERATE)
    }

    /// Records the printers in another file from now on, or in none.
    pub(super) fn set_printer_file(&mut self, path: Option<PathBuf>) -> anyhow::Result<()> {
        match &path {
            Some(path) => {
                ensure!(
                    !self.recorders.printers.printouts.is_empty(),
                    "this terminal has no printer for {}; fit one with its switch, or leave out the file",
                    name_of(path)
                );
                self.record_printers(path, Keep::Same)?;
            }
            None => {
                let Recorders { printers, notices, .. } = &mut self.recorded.recorders;
                printers.record_nowhere(notices);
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
            mounted.unwrap_or_else(|error| self.recorded.recorders.notices.tell(error));
        }
        let fitted = self.engine.terminal().printers();
        let is_gone = |name: &String| fitted.iter().all(|printer| printer.name != *name);
        self.register.release(|held| matches!(held, Use::Printer { name } if is_gone(name)));
        if let Some(path) = self.profile.printer.clone() {
            let recorded = self.record_printers(&path, Keep::Any);
            self.recorded.recorders.notices.check(recorded);
        }
    }

    fn record_printers(&mut self, path: &Path, keep: Keep) -> anyhow::Result<()> {
        let Recorders { printers, notices, .. } = &mut self.recorded.recorders;
        printers.record_to(path, keep, &self.register, notices)?;
        self.register_printer_files();
        Ok(())
    }

    /// Keeps the register in step with the printers' files, which change with each job.
    pub(super) fn register_printer_files(&mut self) {
        let Recorders { printers, notices, .. } = &mut self.recorded.recorders;
        printers.update_register(&mut self.register, notices);
    }

    /// The paper of the next PDF.
    pub(super) fn stationery(&self) -> Stationery {
        Stationery::chosen_in(&self.engine.setup().settings)
    }

    /// Saves the settings as they stand, and says where. The tapes stay where they are.
    pub(super) fn save_profile(&mut self, name: &str) -> anyhow::Result<PathBuf> {
        // A file for a device that has been switched off would keep the profile from starting.
        let mut profile = self.profile();
        let terminal = self.engine.terminal();
        profile.tapes.iter_mut().skip(terminal.drives().len()).for_each(|tape| *tape = Tape::Own);
        profile.printer.take_if(|_| terminal.printers().is_empty());
        profile.cards.take_if(|_| !self.engine.terminal().has_card_reader());

        let (path, copies) = files::save_profile(
            &mut profile,
            name,
            &self.folders,
            &self.register,
            &mut self.recorded.recorders.notices,
        )?;
        self.profile.name = profile.name;
        let is_demo = self.profile.line == LineSpec::Demo;
        for OwnCassette { drive, image, .. } in
            copies.into_iter().filter(|it| it.is_demo == is_demo)
        {
            let copy = image.path().to_owned();
            // The drive is empty if another run has the original.
            if self.recorded.handle(Input::Substitute(drive, Box::new(image))).is_ok() {
                self.register_cassette(drive, Some(&copy))?;
            }
        }
        Ok(path)
    }
}
