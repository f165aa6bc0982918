//! With `rje`: where the listings and punched cards of one transmission go.

use crate::models::sycor::device_codes::{Device, OutputDevice, RecorderId};
use crate::models::sycor::devices::blocks_of;
use crate::models::sycor::machine::Machine;
use crate::protocol::bisync::rje::Component;
use crate::protocol::bisync::{Ending, Text};
use crate::terminal::ascii::{RS, SUB};
use crate::terminal::{Block, FILE_MARK, Io};

#[derive(Debug, Default)]
pub(super) struct JobOutput {
    component: Component,
    /// Whether records have come since the last ETX.
    is_in_file: bool,
    has_warned: bool,
}

impl JobOutput {
    /// The device for a received block, and the block as records for it. ETX is a file mark.
    pub(super) fn route(
        &mut self,
        io: &mut Io,
        machine: &mut Machine,
        text: &Text,
    ) -> (Option<OutputDevice>, Vec<Block>) {
        let mut codes = text.parts.join(&RS);
        if let Some(component) = codes.first().copied().and_then(Component::from_code) {
            self.component = component;
            codes.remove(0);
        }
        let is_last = text.ending == Ending::Etx;
        if is_last && codes.last().is_some_and(|&code| code != RS) {
            codes.push(RS);
        }
        if self.component == Component::Punch && codes.contains(&SUB) && !self.has_warned {
            io.warn(
                "some punched cards are not text; each byte that is no character is kept as SUB",
            );
            self.has_warned = true;
        }
        let mut blocks: Vec<_> =
            codes.split_inclusive(|&it| it == RS).flat_map(blocks_of).collect();
        self.is_in_file |= !blocks.is_empty();
        if is_last && std::mem::take(&mut self.is_in_file) {
            blocks.push(FILE_MARK.to_vec());
        }
        (self.device(io, machine), blocks)
    }

    fn device(&self, io: &Io, machine: &mut Machine) -> Option<OutputDevice> {
        let outputs = machine.selection.outputs().into_iter().flatten();
        let (printer, tapes): (Vec<_>, Vec<_>) =
            outputs.partition(|&it| it == OutputDevice::Printer);
        match self.component {
            Component::Printer => printer.first().or(tapes.first()).copied(),
            Component::Punch => Some(tapes.last().copied().unwrap_or_else(|| spare(io, machine))),
        }
    }
}

/// The cassette for cards when the job names none. Nobody has chosen to write over it.
fn spare(io: &Io, machine: &mut Machine) -> OutputDevice {
    let has_second = machine.options.has(Device::Tape(RecorderId::Two));
    let recorder = if has_second { RecorderId::Two } else { RecorderId::One };
    machine.devices.recorders.wind_to_end(io, recorder);
    OutputDevice::Tape(recorder)
}
