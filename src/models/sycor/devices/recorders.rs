//! The two recorders and their one controller, which moves one tape at a time (Second Cassette
//! Recorder).

use std::time::Duration;

use super::drive::{Drive, passing_time};
use super::transfer::{Reading, WriteTimes, finish_time};
use crate::models::sycor::alert::Alert;
use crate::models::sycor::device_codes::RecorderId;
use crate::models::sycor::switches::{RecorderMode, SECOND_CASSETTE};
use crate::terminal::{Block, Cassette, DriveView, Io, Motion, Settings, Time, earliest};

/// A block is written, backed over and read again (Cassette Operation).
const PASSES_TO_WRITE: u32 = 3;

/// A bad block is read four times, and backed over between them (Read Error).
const PASSES_TO_FAIL: u32 = 7;

pub(crate) struct Recorders {
    drives: [Drive; 2],
    fitted: &'static [RecorderId],
    free_at: Time,
    /// What each drive is seen to do, and until when.
    motions: [Option<(Motion, Time)>; 2],
    rewriting_until: Option<Time>,
}

impl Recorders {
    pub(super) fn new(settings: &Settings) -> Self {
        Self {
            drives: RecorderId::BOTH.map(|recorder| Drive::new(recorder, settings)),
            fitted: if settings.get(&SECOND_CASSETTE) {
                &RecorderId::BOTH
            } else {
                &[RecorderId::One]
            },
            free_at: Time::START,
            motions: [None; 2],
            rewriting_until: None,
        }
    }

    pub(super) fn read_switches(&mut self, settings: &Settings) {
        for recorder in RecorderId::BOTH {
            self.drive_mut(recorder).mode = RecorderMode::read(settings, recorder);
        }
    }

    pub(crate) fn drive(&self, recorder: RecorderId) -> &Drive {
        &self.drives[recorder.index()]
    }

    fn drive_mut(&mut self, recorder: RecorderId) -> &mut Drive {
        &mut self.drives[recorder.index()]
    }

    pub(crate) fn views(&self) -> Vec<DriveView> {
        let motion = |recorder: RecorderId| {
            self.motions[recorder.index()].map_or(Motion::Still, |(it, _)| it)
        };
        self.fitted.iter().map(|&recorder| self.drive(recorder).view(motion(recorder))).collect()
    }

    pub(crate) fn cassette(&self, index: usize) -> Option<&dyn Cassette> {
        self.drive(*self.fitted.get(index)?).cassette.as_deref()
    }

    pub(crate) fn cassette_mut(&mut self, index: usize) -> Option<&mut Box<dyn Cassette>> {
        self.drive_mut(*self.fitted.get(index)?).cassette.as_mut()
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

    /// Reserves the controller from `since` or as soon after as it is free, and says until when.
    fn schedule(
        &mut self,
        io: &Io,
        recorder: RecorderId,
        motion: Motion,
        since: Time,
        real: Duration,
    ) -> Time {
        self.free_at = finish_time(io, self.free_at.max(since), real);
        self.motions[recorder.index()] =
            (self.free_at > io.now()).then_some((motion, self.free_at));
        self.free_at
    }

    pub(super) fn read(
        &mut self,
        io: &Io,
        recorder: RecorderId,
        since: Time,
    ) -> Result<Reading, Alert> {
        let drive = self.drive_mut(recorder);
        let alert = drive.is_flawed(drive.position()).then_some(Alert::Read);
        let text = drive.advance()?;
        let passes = if alert.is_some() { PASSES_TO_FAIL } else { 1 };
        let real = passing_time(1, text.len()) * passes;
        let ready_at = self.schedule(io, recorder, Motion::Reading, since, real);
        Ok(Reading { text, alert, ready_at })
    }

    /// Writes at the head. What lay beyond it is gone (inferred).
    pub(crate) fn write(
        &mut self,
        io: &mut Io,
        recorder: RecorderId,
        blocks: &[Block],
        start: Time,
    ) -> Result<WriteTimes, Alert> {
        self.record(io, recorder, blocks, usize::MAX, start)
    }

    /// Writes over as many blocks as lie before the head, and keeps those beyond it (Cassette
    /// Operation).
    pub(crate) fn insert(
        &mut self,
        io: &mut Io,
        recorder: RecorderId,
        blocks: &[Block],
    ) -> Result<(), Alert> {
        self.drive(recorder).check_writable(&[])?;
        let place = self.drive(recorder).position();
        blocks.iter().try_for_each(|_| self.back_block(io, recorder))?;
        let outcome = self.record(io, recorder, blocks, blocks.len(), io.now());
        // After a failure the head returns, so that another try replaces the same record.
        while outcome.is_err() && self.drive(recorder).position() < place {
            self.read(io, recorder, io.now())?;
        }
        outcome.map(drop)
    }

    fn record(
        &mut self,
        io: &mut Io,
        recorder: RecorderId,
        blocks: &[Block],
        replaced: usize,
        start: Time,
    ) -> Result<WriteTimes, Alert> {
        let drive = self.drive_mut(recorder);
        let flawed = (0..blocks.len()).find(|index| drive.is_flawed(drive.position() + index));
        drive.record(io, blocks, replaced)?;
        let mut times = WriteTimes::at(start.max(self.free_at));
        for (index, block) in blocks.iter().enumerate() {
            let is_rewritten = flawed == Some(index);
            // A bad spot is written again (Write Errors); that once is enough is inferred.
            let passes = PASSES_TO_WRITE * if is_rewritten { 2 } else { 1 };
            let real = passing_time(1, block.len()) * passes;
            times = times.then(self.schedule(io, recorder, Motion::Writing, start, real));
            if is_rewritten {
                self.rewriting_until = Some(times.done_at);
            }
        }
        Ok(times)
    }

    pub(crate) fn back_block(&mut self, io: &Io, recorder: RecorderId) -> Result<(), Alert> {
        let real = self.drive_mut(recorder).back()?;
        self.schedule(io, recorder, Motion::Backing, io.now(), real);
        Ok(())
    }

    /// Backs over the linked blocks of one record, which has at most `most_blocks`.
    pub(crate) fn back_record(
        &mut self,
        io: &Io,
        recorder: RecorderId,
        most_blocks: usize,
    ) -> Result<(), Alert> {
        self.back_block(io, recorder)?;
        for _ in 1..most_blocks {
            if !self.drive(recorder).is_at_link() {
                break;
            }
            self.back_block(io, recorder)?;
        }
        Ok(())
    }

    /// Moves past all that is on a cassette, so that writing erases nothing.
    pub(crate) fn wind_to_end(&mut self, io: &Io, recorder: RecorderId) {
        while self.read(io, recorder, io.now()).is_ok() {}
    }

    pub(crate) fn rewind(&mut self, io: &Io, recorder: RecorderId) -> Result<(), Alert> {
        let real = self.drive_mut(recorder).rewind()?;
        self.schedule(io, recorder, Motion::Rewinding, io.now(), real);
        Ok(())
    }
}
