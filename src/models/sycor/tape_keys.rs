//! The cassette keys, which work the addressed recorder.

use super::alert::{Alert, Fault};
use super::device_codes::Input;
use super::devices::{Reading, blocks_of};
use super::format::{Destination, Form};
use super::keys::Key;
use super::machine::Machine;
use crate::terminal::{Block, FILE_MARK, Io, Time};

/// What the cassette keys take for the screen.
pub(super) enum Surface<'a> {
    /// Program control is off.
    Whole,
    /// Program control is on. The fault says why there are no fields, if there are none.
    Fields(Result<&'a mut Form, Fault>),
}

impl Surface<'_> {
    fn blocks(&self, machine: &Machine) -> Result<Vec<Block>, Fault> {
        Ok(blocks_of(&match self {
            Self::Whole => machine.display.record(),
            Self::Fields(Ok(form)) => form.record(&machine.display, Destination::CassetteKey),
            Self::Fields(Err(fault)) => return Err(*fault),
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

/// A cassette key at work. Keys are lost until it is done.
#[derive(Debug)]
pub(super) struct TapeWork {
    pub(super) done_at: Time,
    reading: Option<Reading>,
}

impl TapeWork {
    pub(super) fn start(
        io: &mut Io,
        machine: &mut Machine,
        mut surface: Surface<'_>,
        key: Key,
    ) -> Result<Self, Fault> {
        let (deck, most_blocks) = (machine.addressed, machine.display.blocks());
        machine.devices.recorders.drive(deck).engaged()?;
        let blocks = match key {
            Key::Write | Key::Insert => surface.blocks(machine)?,
            _ => vec![FILE_MARK.to_vec()],
        };
        let clears = match key {
            Key::Rewind | Key::Recall => true,
            Key::AdvanceRecord | Key::BackRecord => matches!(surface, Surface::Whole),
            _ => false,
        };
        if clears {
            surface.clear(machine);
        }
        let recorders = &mut machine.devices.recorders;
        match key {
            Key::Write | Key::Fs => _ = recorders.write(io, deck, &blocks, io.now())?,
            Key::Insert => recorders.insert(io, deck, &blocks)?,
            Key::Rewind => recorders.rewind(io, deck)?,
            Key::BackRecord => recorders.back_block(io, deck)?,
            Key::Recall => recorders.back_record(io, deck, most_blocks)?,
            _ => {}
        }
        let reading = matches!(key, Key::AdvanceRecord | Key::Recall)
            .then(|| machine.devices.read_record(io, Input::Tape(deck), most_blocks))
            .transpose()?;
        Ok(Self { done_at: machine.devices.recorders.free_at(), reading })
    }

    /// Shows what was read.
    pub(super) fn finish(self, machine: &mut Machine, surface: Surface<'_>) -> Result<(), Alert> {
        let Some(reading) = self.reading else { return Ok(()) };
        let record = reading.data()?;
        match surface {
            Surface::Whole => machine.display.show(record),
            Surface::Fields(Ok(form)) => form.fill(&mut machine.display, record),
            Surface::Fields(Err(_)) => {}
        }
        reading.verdict()
    }
}
