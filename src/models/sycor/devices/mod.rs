//! The cassettes, the card reader and the printer (Equipment Description).
//!
//! What a device does to its medium is done at once, so that a block is safe before
//! anything depends on it. The time that it takes is scheduled, and callers wait for that.

mod carriage;
mod drive;
mod printer;
mod recorders;
mod transfer;

use std::time::Duration;

use super::alert::Alert;
use super::device_codes::{InputDevice, OutputDevice};
use super::switches::{CARD_READER, PRINTER};
use crate::terminal::ascii::{RS, SP};
use crate::terminal::{
    BLOCK_SIZE, Block, CARD_COLUMNS, Cards, FILE_MARK, Io, Settings, Time, earliest,
};
use printer::Printer;
use recorders::Recorders;
pub(super) use transfer::Reading;
use transfer::{WriteTimes, finish_time};

/// 250 cards a minute (80 Column Card Reader).
const CARD_TIME: Duration = Duration::from_millis(240);

pub(super) struct Devices {
    pub(super) recorders: Recorders,
    pub(super) hopper: Option<Cards>,
    pub(super) printer: Option<Printer>,
    /// When all the output so far will be done. Outputs take turns.
    output_done_at: Time,
}

impl Devices {
    pub(super) fn new(settings: &Settings) -> Self {
        Self {
            recorders: Recorders::new(settings),
            hopper: settings.get(&CARD_READER).then(Cards::default),
            printer: settings.get(&PRINTER).then(|| Printer::new(settings)),
            output_done_at: Time::START,
        }
    }

    pub(super) fn read_switches(&mut self, settings: &Settings) {
        self.recorders.read_switches(settings);
        if let Some(printer) = &mut self.printer {
            printer.read_switches(settings);
        }
    }

    pub(super) fn deadline(&self) -> Option<Time> {
        earliest([self.recorders.deadline(), self.printer.as_ref().and_then(Printer::deadline)])
    }

    pub(super) fn handle_timeout(&mut self, io: &mut Io) {
        self.recorders.handle_timeout(io.now());
        if let Some(printer) = &mut self.printer {
            printer.handle_timeout(io);
        }
    }

    /// Whether a block or a card is there to be read.
    pub(super) fn has_more(&self, input: InputDevice) -> bool {
        match input {
            InputDevice::Tape(recorder) => self.recorders.drive(recorder).next_block().is_some(),
            InputDevice::Cards => self.hopper.as_ref().is_some_and(|hopper| !hopper.is_empty()),
        }
    }

    /// Reads one block. The device started on it at `since`, if it was free then.
    pub(super) fn read_block(
        &mut self,
        io: &Io,
        input: InputDevice,
        since: Time,
    ) -> Result<Reading, Alert> {
        match input {
            InputDevice::Tape(recorder) => self.recorders.read(io, recorder, since),
            InputDevice::Cards => {
                // An empty hopper reads as file marks, so that a deck can end a job (inferred).
                let card = self.hopper.as_mut().and_then(Cards::pop_front);
                let text = card.map_or(FILE_MARK.to_vec(), |mut card| {
                    card.resize(CARD_COLUMNS, SP);
                    card.push(RS);
                    card
                });
                Ok(Reading { text, alert: None, ready_at: finish_time(io, since, CARD_TIME) })
            }
        }
    }

    /// Reads the linked blocks of one record. More than `most_blocks` is OFL (Data Flow).
    pub(super) fn read_record(
        &mut self,
        io: &Io,
        input: InputDevice,
        most_blocks: usize,
    ) -> Result<Reading, Alert> {
        let mut record = self.read_block(io, input, io.now())?;
        let InputDevice::Tape(recorder) = input else { return Ok(record) };
        for _ in 1..most_blocks {
            if !self.recorders.drive(recorder).is_at_link() {
                return Ok(record);
            }
            let next = self.recorders.read(io, recorder, record.ready_at)?;
            record.text.extend(next.text);
            record.alert = record.alert.or(next.alert);
            record.ready_at = next.ready_at;
        }
        if self.recorders.drive(recorder).is_in_record() {
            record.alert.get_or_insert(Alert::Overflow);
        }
        Ok(record)
    }

    /// Takes back the last block read, so that it comes again.
    pub(super) fn unread(&mut self, io: &mut Io, input: InputDevice, block: Block) {
        match (input, &mut self.hopper) {
            (InputDevice::Tape(recorder), _) => {
                if self.recorders.back_block(io, recorder).is_err() {
                    io.warn(format_args!(
                        "recorder {} could not back over a block that was not acknowledged; \
                         rewind the cassette and send it again",
                        recorder.number()
                    ));
                }
            }
            (InputDevice::Cards, Some(hopper)) if block != FILE_MARK => {
                hopper.push_front(&block[..block.len().min(CARD_COLUMNS)]);
            }
            (InputDevice::Cards, _) => {}
        }
    }

    /// Marks the end of a job on the paper, after whatever is still to be printed.
    pub(super) fn end_print_job(&mut self, io: &Io) {
        if let Some(printer) = &mut self.printer {
            printer.end_job(io);
        }
    }

    pub(super) fn output_done_at(&self) -> Time {
        self.output_done_at
    }

    /// Whether an output is ready, and has room for `blocks`.
    pub(super) fn check(&self, output: OutputDevice, blocks: &[Block]) -> Result<(), Alert> {
        match output {
            OutputDevice::Tape(recorder) => self.recorders.drive(recorder).check_writable(blocks),
            OutputDevice::Printer => self.printer.as_ref().ok_or(Alert::Printer)?.check(),
        }
    }

    pub(super) fn check_all(
        &self,
        outputs: &[Option<OutputDevice>],
        blocks: &[Block],
    ) -> Result<(), Alert> {
        outputs.iter().flatten().try_for_each(|&output| self.check(output, blocks))
    }

    /// Writes or prints, after whatever output came before.
    pub(super) fn write(
        &mut self,
        io: &mut Io,
        output: OutputDevice,
        blocks: &[Block],
    ) -> Result<WriteTimes, Alert> {
        let start = self.output_done_at.max(io.now());
        let times = match output {
            OutputDevice::Tape(recorder) => self.recorders.write(io, recorder, blocks, start)?,
            OutputDevice::Printer => {
                self.printer.as_mut().ok_or(Alert::Printer)?.print(io, blocks, start)?
            }
        };
        self.output_done_at = times.done_at;
        Ok(times)
    }
}

/// A record, cut into tape blocks.
pub(super) fn blocks_of(record: &[u8]) -> Vec<Block> {
    record.chunks(BLOCK_SIZE).map(<[u8]>::to_vec).collect()
}
