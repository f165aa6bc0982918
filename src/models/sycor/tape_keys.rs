//! The cassette keys, which work the addressed recorder (Cassette Operation, and the
//! Key/Switch Function Chart).

use super::alert::{Alert, KeyError};
use super::device_codes::InputDevice;
use super::devices::{Reading, blocks_of};
use super::format::{Destination, Form};
use super::keys::Key;
use super::machine::Machine;
use crate::terminal::{Block, FILE_MARK, Io, Time};

/// What the cassette keys take for the screen.
pub(super) enum ScreenArea<'a> {
    /// Program control is off.
    Whole,
    /// Program control is on. The error says why there are no fields, if there are none.
    Fields(Result<&'a mut Form, KeyError>),
}

impl ScreenArea<'_> {
    fn blocks(&self, machine: &Machine) -> Result<Vec<Block>, KeyError> {
        Ok(blocks_of(&match self {
            Self::Whole => machine.display.record(),
            Self::Fields(Ok(form)) => form.record(&machine.display, Destination::CassetteKey),
            Self::Fields(Err(error)) => return Err(*error),
        }))
    }

    fn clear(&mut self, machine: &mut Machine) {
        match self {
            Self::Whole => machine.display.clear(),
            Self::Fields(Ok(form)) => form.clear(&mut machine.display),
            Self::Fields(Err(_)) => {}
        }
    }
}

/// A cassette key at work. Keys are lost until it is done (inferred).
#[derive(Debug)]
pub(super) struct TapeOperation {
    pub(super) done_at: Time,
    pub(super) reading: Option<Reading>,
}

impl TapeOperation {
    pub(super) fn start(
        io: &mut Io,
        machine: &mut Machine,
        mut area: ScreenArea<'_>,
        key: Key,
    ) -> Result<Self, KeyError> {
        let recorder = machine.addressed;
        let most_blocks = machine.display.blocks();
        machine.devices.recorders.drive(recorder).engaged()?;
        let blocks = match key {
            Key::Write | Key::Insert => area.blocks(machine)?,
            _ => vec![FILE_MARK.to_vec()],
        };
        // That a form survives REW and RECALL, with only its fields cleared, is inferred.
        let clears = match key {
            Key::Rewind | Key::Recall => true,
            Key::AdvanceRecord | Key::BackRecord => matches!(area, ScreenArea::Whole),
            _ => false,
        };
        if clears {
            area.clear(machine);
        }
        let recorders = &mut machine.devices.recorders;
        match key {
            Key::Write | Key::Fs => _ = recorders.write(io, recorder, &blocks, io.now())?,
            Key::Insert => recorders.insert(io, recorder, &blocks)?,
            Key::Rewind => recorders.rewind(io, recorder)?,
            Key::BackRecord => recorders.back_block(io, recorder)?,
            Key::Recall => recorders.back_record(io, recorder, most_blocks)?,
            _ => {}
        }
        let reading = matches!(key, Key::AdvanceRecord | Key::Recall)
            .then(|| machine.devices.read_record(io, InputDevice::Tape(recorder), most_blocks))
            .transpose()?;
        Ok(Self { done_at: machine.devices.recorders.free_at(), reading })
    }

    /// Shows what was read.
    pub(super) fn finish(self, machine: &mut Machine, area: ScreenArea<'_>) -> Result<(), Alert> {
        let Some(reading) = self.reading else { return Ok(()) };
        let record = reading.data()?;
        match area {
            ScreenArea::Whole => machine.display.show(record),
            ScreenArea::Fields(Ok(form)) => form.fill(&mut machine.display, record),
            ScreenArea::Fields(Err(_)) => {}
        }
        reading.check()
    }
}
