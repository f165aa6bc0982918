//! Putting a running terminal's cassettes and cards in place.

use std::path::Path;

use anyhow::{Context, ensure};

use super::Installation;
use crate::config::Tape;
use crate::line::LineSpec;
use crate::media::cards;
use crate::media::cassette::Image;
use crate::terminal::Cassette;

impl Installation {
    /// Mounts what the profile names. A file that the user named must open; one of the
    /// profile's own images may be in use by another copy of it, which leaves the drive empty.
    pub(super) fn mount_as_profiled(&mut self, drive: usize) -> anyhow::Result<()> {
        let fitted = self.session.terminal().drives().len();
        match self.profile.tapes[drive].clone() {
            Tape::Image(path) => {
                ensure!(
                    drive < fitted,
                    "this terminal has no drive for {}; leave out tape{}",
                    path.display(),
                    drive + 1
                );
                self.session.mount(drive, Some(Box::new(Image::open_or_create(&path)?)));
            }
            Tape::Own if drive < fitted => {
                self.session.mount(drive, None);
                match self.open_own_image(drive) {
                    Ok(image) => _ = self.session.mount(drive, Some(Box::new(image))),
                    Err(error) => {
                        self.tell(format_args!("Drive {} is empty: {error:#}", drive + 1));
                    }
                }
            }
            Tape::Own | Tape::Empty => {}
        }
        Ok(())
    }

    /// The demo has images apart, so that following its tips never writes over real work.
    fn open_own_image(&self, drive: usize) -> anyhow::Result<Image> {
        let is_demo = self.profile.line == LineSpec::Demo;
        let purpose = if is_demo { "-demo" } else { "" };
        let name = format!("{}{purpose}-tape{}.tap", self.profile.name, drive + 1);
        let mut image = Image::open_or_create(&self.folders.cassettes()?.join(name))?;
        if is_demo && drive == 0 && image.blocks().is_empty() {
            image.splice(0..0, &(self.profile.model.demo_cassette)())?;
        }
        Ok(image)
    }

    /// Puts an existing image in a drive. The one that is there stays unless the new one opens.
    pub(crate) fn mount(&mut self, drive: usize, path: &Path) -> anyhow::Result<()> {
        self.change_cassette(drive, Some((Image::open(path)?, path)));
        Ok(())
    }

    pub(crate) fn mount_blank(&mut self, drive: usize, path: &Path) -> anyhow::Result<()> {
        self.change_cassette(drive, Some((Image::create(path)?, path)));
        Ok(())
    }

    pub(crate) fn eject(&mut self, drive: usize) {
        self.change_cassette(drive, None);
    }

    fn change_cassette(&mut self, drive: usize, cassette: Option<(Image, &Path)>) {
        let (image, path) = cassette.unzip();
        self.session.mount(drive, image.map(|image| Box::new(image) as Box<dyn Cassette>));
        self.profile.tapes[drive] = path.map(Path::to_owned).into();
    }

    /// Adds a deck to the hopper, and says how many cards it has.
    pub(crate) fn load_cards(&mut self, path: &Path) -> anyhow::Result<usize> {
        let deck = cards::read(path)?;
        let is_loaded = deck.iter().all(|card| self.session.load_card(card));
        is_loaded.then_some(deck.len()).with_context(|| {
            format!("this terminal has no card reader for {}; leave out the cards", path.display())
        })
    }
}
