//! One cassette recorder: its tape, and where the head is (Cassette Recorder). The speeds are from
//! Terminal Specifications.

use std::time::Duration;

use crate::models::sycor::alert::Alert;
use crate::models::sycor::device_codes::RecorderId;
use crate::models::sycor::switches::{RecorderMode, TAPE_CAPACITY, TAPE_FLAW};
use crate::terminal::ascii::RS;
use crate::terminal::{
    BLOCK_OVERHEAD, BLOCK_SIZE, Block, Cassette, DriveView, FILE_MARK, Io, Motion, Settings,
};

/// Starting and stopping the tape.
const START_STOP: Duration = Duration::from_millis(225);
const CHARACTERS_A_SECOND: u32 = 390;
const REWIND_SPEEDUP: u32 = 13;
const LONGEST_REWIND: Duration = Duration::from_secs(70);

pub(crate) struct Drive {
    recorder: RecorderId,
    pub(super) mode: RecorderMode,
    pub(super) cassette: Option<Box<dyn Cassette>>,
    capacity: usize,
    /// How many blocks lie before the head.
    position: usize,
    /// How many characters those blocks hold, kept so that no write has to count them.
    characters: usize,
    /// The place of a block that reads badly until it is written again.
    flaw: Option<usize>,
}

/// How long the head takes to pass over some blocks.
pub(super) fn passing_time(blocks: usize, characters: usize) -> Duration {
    START_STOP * blocks as u32 + Duration::from_secs(characters as u64) / CHARACTERS_A_SECOND
}

impl Drive {
    pub(super) fn new(recorder: RecorderId, settings: &Settings) -> Self {
        let flaw = (settings.get(&TAPE_FLAW) as usize).checked_sub(1);
        Self {
            recorder,
            mode: RecorderMode::read(settings, recorder),
            cassette: None,
            capacity: settings.get(&TAPE_CAPACITY) as usize,
            position: 0,
            characters: 0,
            flaw: flaw.filter(|_| recorder == RecorderId::One),
        }
    }

    pub(super) fn mount(
        &mut self,
        cassette: Option<Box<dyn Cassette>>,
    ) -> Option<Box<dyn Cassette>> {
        self.position = 0;
        self.characters = 0;
        std::mem::replace(&mut self.cassette, cassette)
    }

    pub(super) fn view(&self, motion: Motion) -> DriveView {
        let cassette = self.cassette.as_deref();
        DriveView {
            label: cassette.map(|cassette| cassette.label().to_owned()),
            write_protected: self.mode == RecorderMode::Protect
                || cassette.is_some_and(Cassette::is_write_protected),
            position: self.position,
            blocks: cassette.map_or(0, |cassette| cassette.blocks().len()),
            motion,
        }
    }

    /// The cassette, if the head is on it.
    pub(crate) fn engaged(&self) -> Result<&dyn Cassette, Alert> {
        let cassette = self.cassette.as_deref().filter(|_| self.mode != RecorderMode::Release);
        cassette.ok_or(Alert::Recorder(self.recorder))
    }

    pub(super) fn next_block(&self) -> Option<&Block> {
        self.engaged().ok()?.blocks().get(self.position)
    }

    fn previous_block(&self) -> Option<&Block> {
        self.engaged().ok()?.blocks().get(self.position.checked_sub(1)?)
    }

    /// Whether the block behind the head is full and has no RS, so that its record goes on
    /// (inferred).
    pub(super) fn is_in_record(&self) -> bool {
        self.previous_block().is_some_and(|it| it.len() == BLOCK_SIZE && !it.ends_with(&[RS]))
    }

    /// Whether the head is between two blocks of one record.
    pub(super) fn is_at_link(&self) -> bool {
        self.is_in_record() && self.next_block().is_some_and(|block| block != FILE_MARK)
    }

    pub(crate) fn position(&self) -> usize {
        self.position
    }

    pub(super) fn is_flawed(&self, position: usize) -> bool {
        self.flaw == Some(position)
    }

    /// Whether `blocks` may be written at the head.
    pub(super) fn check_writable(&self, blocks: &[Block]) -> Result<(), Alert> {
        if self.engaged()?.is_write_protected() || self.mode == RecorderMode::Protect {
            return Err(Alert::Recorder(self.recorder));
        }
        let characters = self.characters + blocks.iter().map(Vec::len).sum::<usize>();
        let needed = characters + (self.position + blocks.len()) * BLOCK_OVERHEAD;
        if needed > self.capacity && !blocks.is_empty() { Err(Alert::EndOfTape) } else { Ok(()) }
    }

    /// Moves past the next block.
    pub(super) fn advance(&mut self) -> Result<Block, Alert> {
        let block = self.engaged()?.blocks().get(self.position).ok_or(Alert::EndOfTape)?.clone();
        self.position += 1;
        self.characters += block.len();
        Ok(block)
    }

    /// Moves back over a block, if there is one, and says how long that takes.
    pub(super) fn back(&mut self) -> Result<Duration, Alert> {
        self.engaged()?;
        let Some(length) = self.previous_block().map(Vec::len) else { return Ok(Duration::ZERO) };
        self.position -= 1;
        self.characters = self.characters.saturating_sub(length);
        Ok(passing_time(1, length))
    }

    pub(super) fn rewind(&mut self) -> Result<Duration, Alert> {
        self.engaged()?;
        let time = passing_time(self.position, self.characters) / REWIND_SPEEDUP;
        self.position = 0;
        self.characters = 0;
        Ok(time.min(LONGEST_REWIND))
    }

    /// Records `blocks` durably in the place of up to `replaced` blocks, and moves past them.
    pub(super) fn record(
        &mut self,
        io: &mut Io,
        blocks: &[Block],
        replaced: usize,
    ) -> Result<(), Alert> {
        self.check_writable(blocks)?;
        let start = self.position;
        let cassette = self.cassette.as_mut().ok_or(Alert::Recorder(self.recorder))?;
        let end = start.saturating_add(replaced).min(cassette.blocks().len());
        cassette.splice(start..end, blocks).map_err(|error| {
            io.warn(error);
            Alert::Write
        })?;
        // A real recorder would have spared the tape that the new blocks did not reach.
        if end.saturating_sub(start) > blocks.len() {
            io.warn(format_args!(
                "writing on cassette {} erased its blocks {} to {end}",
                self.recorder.number(),
                start + 1
            ));
        }
        self.position += blocks.len();
        self.characters += blocks.iter().map(Vec::len).sum::<usize>();
        self.flaw.take_if(|flaw| (start..self.position).contains(flaw));
        Ok(())
    }
}
