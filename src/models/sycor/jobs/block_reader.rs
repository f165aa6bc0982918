//! The blocks of a batch, one at a time, as far as the file mark that closes it: the second in a
//! row with AUTO OPRT (End of Transmission).

use std::collections::VecDeque;

use crate::models::sycor::alert::Alert;
use crate::models::sycor::device_codes::{Device, InputDevice};
use crate::models::sycor::devices::{Reading, blocks_of};
use crate::models::sycor::machine::Machine;
use crate::models::sycor::selection::{Mode, Role};
use crate::protocol::bisync::rje;
use crate::terminal::{Block, CARD_COLUMNS, FILE_MARK, Io, Time};

/// What an unattended terminal sends for a block that it cannot read (Key/Switch Function Chart).
const UNREADABLE: [u8; 20] = [b'@'; 20];

#[derive(Debug)]
pub(super) enum Source {
    Device(InputDevice),
    /// A record from the screen, which needs no file mark (inferred).
    Screen(VecDeque<Block>),
}

/// The block that has been read, and not yet delivered.
#[derive(Debug)]
pub(super) struct CurrentBlock {
    pub(super) block: Block,
    pub(super) is_last: bool,
    /// Until the block has come in: when it will have, and what is wrong with it.
    arrival: Option<(Time, Option<Alert>)>,
}

pub(super) enum NextBlock<'a> {
    ComingAt(Time),
    Ready(&'a CurrentBlock),
}

/// The real unit reads one block ahead (Batch Mode). This reads a block only when it is wanted,
/// and counts the time as if it had read ahead, so that a stop loses neither block nor place.
#[derive(Debug)]
pub(super) struct BlockReader {
    source: Source,
    current: Option<CurrentBlock>,
    /// Blocks that the operator has read by hand, which come before the source's.
    read_by_hand: VecDeque<Block>,
    is_after_file_mark: bool,
    /// When the next block's buffer came free.
    reading_since: Time,
}

impl BlockReader {
    pub(super) fn new(source: Source) -> Self {
        Self {
            source,
            current: None,
            read_by_hand: VecDeque::new(),
            is_after_file_mark: false,
            reading_since: Time::START,
        }
    }

    /// Sets the device going, at the start or after a stop.
    pub(super) fn start(&mut self, now: Time) {
        self.reading_since = now;
    }

    pub(super) fn is_screen(&self) -> bool {
        matches!(self.source, Source::Screen(_))
    }

    /// Whether anything is left to read.
    pub(super) fn has_more(&self, machine: &Machine) -> bool {
        match &self.source {
            Source::Device(input) => machine.devices.has_more(*input),
            Source::Screen(blocks) => !blocks.is_empty(),
        }
    }

    /// Whether a recorder that will be needed can move.
    pub(super) fn check(&self, machine: &Machine) -> Result<(), Alert> {
        match self.source {
            Source::Device(InputDevice::Tape(recorder)) if self.current.is_none() => {
                machine.devices.recorders.drive(recorder).engaged().map(drop)
            }
            _ => Ok(()),
        }
    }

    /// Whether all that is left of the batch fits on cards. A host would cut a longer record in
    /// two, and run the job all the same.
    pub(super) fn check_cards(&self, io: &mut Io, machine: &Machine) -> Result<(), Alert> {
        let Source::Device(InputDevice::Tape(recorder)) = self.source else { return Ok(()) };
        let drive = machine.devices.recorders.drive(recorder);
        let Ok(cassette) = drive.engaged() else { return Ok(()) };
        if self.current.as_ref().is_some_and(|current| current.is_last) {
            return Ok(());
        }
        let mut is_after_file_mark = self.is_after_file_mark;
        let on_tape = cassette.blocks().iter().skip(drive.position());
        let first_number = drive.position().saturating_sub(self.read_by_hand.len()) + 1;
        for (block, number) in self.read_by_hand.iter().chain(on_tape).zip(first_number..) {
            if !rje::fits_cards(block) {
                io.warn(format_args!(
                    "block {number} of cassette {} is longer than a card, so the job was not \
                     sent; shorten it to {CARD_COLUMNS} characters",
                    recorder.number()
                ));
                return Err(Alert::Overflow);
            }
            if closes_batch(block, &mut is_after_file_mark, machine) {
                break;
            }
        }
        Ok(())
    }

    /// The current block, read if need be. One that reads badly gives RD once, and stays.
    pub(super) fn next(&mut self, io: &Io, machine: &mut Machine) -> Result<NextBlock<'_>, Alert> {
        let current = match self.current.take() {
            Some(current) => current,
            None => self.read(io, machine)?,
        };
        let current = self.current.insert(current);
        if let Some((ready_at, alert)) = current.arrival {
            if ready_at > io.now() {
                return Ok(NextBlock::ComingAt(ready_at));
            }
            current.arrival = None;
            self.reading_since = io.now();
            if machine.selection.mode == Some(Mode::Batch) {
                machine.display.show_in_buffer(&current.block);
            }
            alert.map_or(Ok(()), Err)?;
        }
        Ok(NextBlock::Ready(current))
    }

    fn read(&mut self, io: &Io, machine: &mut Machine) -> Result<CurrentBlock, Alert> {
        match &mut self.source {
            Source::Screen(blocks) => {
                let block = blocks.pop_front().ok_or(Alert::EndOfTape)?;
                Ok(CurrentBlock { block, is_last: blocks.is_empty(), arrival: None })
            }
            Source::Device(input) => {
                let Reading { text, alert, ready_at } = match self.read_by_hand.pop_front() {
                    Some(text) => Reading { text, alert: None, ready_at: io.now() },
                    None => machine.devices.read_block(io, *input, self.reading_since)?,
                };
                let is_last = closes_batch(&text, &mut self.is_after_file_mark, machine);
                Ok(CurrentBlock { block: text, is_last, arrival: Some((ready_at, alert)) })
            }
        }
    }

    /// Gives up the current block, which has been delivered.
    pub(super) fn take(&mut self) -> Option<CurrentBlock> {
        self.current.take()
    }

    /// Forgets the current block, since the operator has chosen another place on the tape (General
    /// Error Recovery Procedure).
    pub(super) fn forget(&mut self) {
        self.current = None;
        self.read_by_hand.clear();
        self.is_after_file_mark = false;
    }

    pub(super) fn start_with(&mut self, record: &[u8]) {
        self.read_by_hand = blocks_of(record).into();
    }

    /// Leaves the device before the current block.
    pub(super) fn put_back(&mut self, io: &mut Io, machine: &mut Machine) {
        if let (Some(current), &Source::Device(input)) = (self.current.take(), &self.source) {
            machine.devices.unread(io, input, current.block);
        }
    }

    pub(super) fn replace_unreadable(&mut self) {
        self.current =
            Some(CurrentBlock { block: UNREADABLE.to_vec(), is_last: false, arrival: None });
        self.is_after_file_mark = false;
    }

    /// Goes on with the other cassette, and says whether it has anything to read (End of Tape).
    pub(super) fn change_cassette(&mut self, now: Time, machine: &mut Machine) -> bool {
        let Source::Device(InputDevice::Tape(recorder)) = &mut self.source else { return false };
        let can_change = machine.devices.has_more(InputDevice::Tape(recorder.other()));
        if can_change {
            *recorder = recorder.other();
            machine.selection.assign(Role::Input, Some(Device::Tape(*recorder)));
            self.start(now);
        }
        can_change
    }
}

fn closes_batch(block: &[u8], is_after_file_mark: &mut bool, machine: &Machine) -> bool {
    let is_mark = block == FILE_MARK;
    let is_last = is_mark && (*is_after_file_mark || !machine.switches.auto_operation);
    *is_after_file_mark = is_mark && !is_last;
    is_last
}
