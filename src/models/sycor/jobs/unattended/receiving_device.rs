//! Where an unattended terminal puts the blocks that it receives (Transmission to Terminal).

use crate::models::sycor::alert::Alert;
use crate::models::sycor::device_codes::{Device, OutputDevice, RecorderId};
use crate::models::sycor::jobs::reception::Reception;
use crate::models::sycor::machine::Machine;
use crate::models::sycor::selection::Role;
use crate::protocol::bisync::Text;
use crate::terminal::{FILE_MARK, Io};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ReceivingDevice {
    PrinterAndScreen,
    Tape(RecorderId, CassetteChange),
}

/// How far the change to the other cassette has got (End of Tape). There is only one (inferred).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum CassetteChange {
    NotYet,
    /// The next block's reply is WACK.
    JustMade,
    Past,
}

impl ReceivingDevice {
    fn output(self, machine: &Machine) -> Option<OutputDevice> {
        match self {
            Self::Tape(recorder, _) => Some(OutputDevice::Tape(recorder)),
            Self::PrinterAndScreen => {
                let needs_none =
                    machine.options.conversational && machine.devices.printer.is_none();
                (!needs_none).then_some(OutputDevice::Printer)
            }
        }
    }

    pub(super) fn check(self, machine: &Machine) -> Result<(), Alert> {
        machine.devices.check_all(&[self.output(machine)], &[])
    }

    pub(super) fn show_on_status_line(self, machine: &mut Machine) {
        let device = match self {
            Self::PrinterAndScreen => Device::Printer,
            Self::Tape(recorder, _) => Device::Tape(recorder),
        };
        machine.selection.assign(Role::Input, Some(Device::Line));
        machine.selection.assign(Role::FirstOutput, Some(device));
    }

    /// Stores a block and replies to it. After an error the reply was EOT.
    pub(super) fn take(
        &mut self,
        io: &mut Io,
        machine: &mut Machine,
        reception: &mut Reception,
        text: &Text,
    ) -> Result<(), Alert> {
        let owes_wack = matches!(self, Self::Tape(_, CassetteChange::JustMade));
        match *self {
            Self::Tape(recorder, CassetteChange::JustMade) => {
                *self = Self::Tape(recorder, CassetteChange::Past);
            }
            Self::Tape(recorder, CassetteChange::NotYet)
                if machine.devices.check(OutputDevice::Tape(recorder), &text.parts)
                    == Err(Alert::EndOfTape) =>
            {
                *self = Self::Tape(recorder.other(), CassetteChange::JustMade);
            }
            _ => {}
        }
        self.show_on_status_line(machine);
        reception.store(io, machine, &[self.output(machine)], &text.parts)?;

        let data: Vec<u8> =
            text.parts.iter().filter(|&part| part != FILE_MARK).flatten().copied().collect();
        if *self == Self::PrinterAndScreen && machine.options.conversational && !data.is_empty() {
            machine.display.show_page(io, &data);
        }
        if owes_wack {
            reception.wait(io, &mut machine.link);
        } else {
            reception.reply(io, &mut machine.link);
        }
        Ok(())
    }
}
