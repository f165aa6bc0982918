//! Where an unattended terminal puts the blocks that it receives.

use crate::models::sycor::alert::Alert;
use crate::models::sycor::device_codes::{Deck, Device, Output};
use crate::models::sycor::jobs::reception::Reception;
use crate::models::sycor::machine::Machine;
use crate::models::sycor::selection::Role;
use crate::protocol::bisync::Text;
use crate::terminal::{FILE_MARK, Io};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Intake {
    PrinterAndScreen,
    Tape(Deck, Change),
}

/// How far the change to the other cassette has got. There is only one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Change {
    NotYet,
    /// The next block's reply is WACK.
    JustMade,
    Past,
}

impl Intake {
    fn output(self, machine: &Machine) -> Option<Output> {
        match self {
            Self::Tape(deck, _) => Some(Output::Tape(deck)),
            Self::PrinterAndScreen => {
                let needs_none =
                    machine.options.conversational && machine.devices.printer.is_none();
                (!needs_none).then_some(Output::Printer)
            }
        }
    }

    pub(super) fn check(self, machine: &Machine) -> Result<(), Alert> {
        machine.devices.check_all(&[self.output(machine)], &[])
    }

    /// Names the devices on the status line.
    pub(super) fn announce(self, machine: &mut Machine) {
        let device = match self {
            Self::PrinterAndScreen => Device::Printer,
            Self::Tape(deck, _) => Device::Tape(deck),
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
        let owes_wack = matches!(self, Self::Tape(_, Change::JustMade));
        match *self {
            Self::Tape(deck, Change::JustMade) => *self = Self::Tape(deck, Change::Past),
            Self::Tape(deck, Change::NotYet)
                if machine.devices.check(Output::Tape(deck), &text.parts)
                    == Err(Alert::EndOfTape) =>
            {
                *self = Self::Tape(deck.other(), Change::JustMade);
            }
            _ => {}
        }
        self.announce(machine);
        reception.store(io, machine, &[self.output(machine)], text)?;

        let data: Vec<u8> =
            text.parts.iter().filter(|&part| part != FILE_MARK).flatten().copied().collect();
        if *self == Self::PrinterAndScreen && machine.options.conversational && !data.is_empty() {
            machine.display.show(&data);
        }
        if owes_wack {
            reception.wait(io, &mut machine.link);
        } else {
            reception.reply(io, &mut machine.link);
        }
        Ok(())
    }
}
