//! The two recorders and their one controller, which moves one tape at a time.

use std::time::Duration;

use super::drive::{Drive, passing_time};
use super::transfer::{Booking, Reading, later};
use crate::models::sycor::alert::Alert;
use crate::models::sycor::device_codes::Deck;
use crate::models::sycor::switches::{Lever, SECOND_CASSETTE};
use crate::terminal::{Block, Cassette, DriveView, Io, Motion, Settings, Time, earliest};

/// A block is written, backed over and read again.
const PASSES_TO_WRITE: u32 = 3;

pub(crate) struct Recorders {
    drives: [Drive; 2],
    fitted: &'static [Deck],
    free_at: Time,
    /// What each drive is seen to do, and until when.
    motions: [Option<(Motion, Time)>; 2],
    rewriting_until: Option<Time>,
}

impl Recorders {
    pub(super) fn new(settings: &Settings) -> Self {
        Self {
            drives: Deck::BOTH.map(|deck| Drive::new(deck, settings)),
            fitted: if settings.get(&SECOND_CASSETTE) { &Deck::BOTH } else { &[Deck::One] },
            free_at: Time::START,
            motions: [None; 2],
            rewriting_until: None,
        }
    }

    pub(super) fn read_switches(&mut self, settings: &Settings) {
        for deck in Deck::BOTH {
            self.drive_mut(deck).lever = Lever::read(settings, deck);
        }
    }

    pub(crate) fn drive(&self, deck: Deck) -> &Drive {
        &self.drives[deck.index()]
    }

    fn drive_mut(&mut self, deck: Deck) -> &mut Drive {
        &mut self.drives[deck.index()]
    }

    pub(crate) fn views(&self) -> Vec<DriveView> {
        let motion = |deck: Deck| self.motions[deck.index()].map_or(Motion::Still, |(it, _)| it);
        self.fitted.iter().map(|&deck| self.drive(deck).view(motion(deck))).collect()
    }

    pub(crate) fn cassette(&mut self, index: usize) -> Option<&mut dyn Cassette> {
        self.drive_mut(*self.fitted.get(index)?).cassette()
    }

    pub(crate) fn mount(
        &mut self,
        index: usize,
        cassette: Option<Box<dyn Cassette>>,
    ) -> Option<Box<dyn Cassette>> {
        self.drive_mut(*self.fitted.get(index)?).mount(cassette)
    }

    pub(crate) fn is_rewriting(&self) -> bool {
        self.rewriting_until.is_some()
    }

    /// When the tapes will have stopped.
    pub(crate) fn free_at(&self) -> Time {
        self.free_at
    }

    pub(super) fn deadline(&self) -> Option<Time> {
        let [one, two] = self.motions.map(|motion| motion.map(|(_, until)| until));
        earliest([one, two, self.rewriting_until])
    }

    pub(super) fn handle_timeout(&mut self, now: Time) {
        for motion in &mut self.motions {
            motion.take_if(|&mut (_, until)| until <= now);
        }
        self.rewriting_until.take_if(|&mut until| until <= now);
    }

    /// Books the controller from `since` or as soon after as it is free, and says until when.
    fn book(&mut self, io: &Io, deck: Deck, motion: Motion, since: Time, real: Duration) -> Time {
        self.free_at = later(io, self.free_at.max(since), real);
        self.motions[deck.index()] = (self.free_at > io.now()).then_some((motion, self.free_at));
        self.free_at
    }

    pub(super) fn read(&mut self, io: &Io, deck: Deck, since: Time) -> Result<Reading, Alert> {
        let drive = self.drive_mut(deck);
        let trouble = drive.is_flawed(drive.position()).then_some(Alert::Read);
        let text = drive.advance()?;
        let ready_at = self.book(io, deck, Motion::Reading, since, passing_time(1, text.len()));
        Ok(Reading { text, trouble, ready_at })
    }

    /// Writes at the head. What lay beyond it is gone.
    pub(crate) fn write(
        &mut self,
        io: &mut Io,
        deck: Deck,
        blocks: &[Block],
        start: Time,
    ) -> Result<Booking, Alert> {
        self.record(io, deck, blocks, usize::MAX, start)
    }

    /// Writes over as many blocks as lie before the head, and keeps those beyond it.
    pub(crate) fn insert(
        &mut self,
        io: &mut Io,
        deck: Deck,
        blocks: &[Block],
    ) -> Result<(), Alert> {
        self.drive(deck).check_room(&[])?;
        let place = self.drive(deck).position();
        blocks.iter().try_for_each(|_| self.back_block(io, deck))?;
        let outcome = self.record(io, deck, blocks, blocks.len(), io.now());
        // After a failure the head returns, so that another try replaces the same record.
        while outcome.is_err() && self.drive(deck).position() < place {
            self.read(io, deck, io.now())?;
        }
        outcome.map(drop)
    }

    fn record(
        &mut self,
        io: &mut Io,
        deck: Deck,
        blocks: &[Block],
        replaced: usize,
        start: Time,
    ) -> Result<Booking, Alert> {
        let drive = self.drive_mut(deck);
        let flawed = (0..blocks.len()).find(|index| drive.is_flawed(drive.position() + index));
        drive.record(io, blocks, replaced)?;
        let mut booking = Booking::at(start.max(self.free_at));
        for (index, block) in blocks.iter().enumerate() {
            let is_rewritten = flawed == Some(index);
            let passes = PASSES_TO_WRITE * if is_rewritten { 2 } else { 1 };
            let real = passing_time(1, block.len()) * passes;
            booking = booking.then(self.book(io, deck, Motion::Writing, start, real));
            if is_rewritten {
                self.rewriting_until = Some(booking.done_at);
            }
        }
        Ok(booking)
    }

    pub(crate) fn back_block(&mut self, io: &Io, deck: Deck) -> Result<(), Alert> {
        let real = self.drive_mut(deck).back()?;
        self.book(io, deck, Motion::Backing, io.now(), real);
        Ok(())
    }

    /// Backs over the linked blocks of one record, which has at most `most_blocks`.
    pub(crate) fn back_record(
        &mut self,
        io: &Io,
        deck: Deck,
        most_blocks: usize,
    ) -> Result<(), Alert> {
        self.back_block(io, deck)?;
        for _ in 1..most_blocks {
            if !self.drive(deck).is_at_link() {
                break;
            }
            self.back_block(io, deck)?;
        }
        Ok(())
    }

    pub(crate) fn rewind(&mut self, io: &Io, deck: Deck) -> Result<(), Alert> {
        let real = self.drive_mut(deck).rewind()?;
        self.book(io, deck, Motion::Rewinding, io.now(), real);
        Ok(())
    }
}
