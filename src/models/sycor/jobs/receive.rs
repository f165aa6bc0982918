//! A batch job whose input is the line (Receiving, Attended Operation).

use super::job::{Job, KeyboardState, decline};
use super::reception::{Reception, ReceptionEvent};
use crate::models::sycor::alert::{Alert, KeyError};
use crate::models::sycor::keys::Key;
use crate::models::sycor::machine::Machine;
use crate::protocol::bisync::{Message, Received, Text};
use crate::terminal::{Io, Time};

#[derive(Default)]
pub(super) enum ReceiveJob {
    #[default]
    Enabled,
    OnLine {
        reception: Reception,
        is_after_file_mark: bool,
    },
    /// Another file needs ERROR RESET (Completion).
    Finished,
    /// Enabled again, with the keys active until a bid, so that the tape can be placed (inferred).
    Reset,
}

impl ReceiveJob {
    fn answer_bid(&mut self, io: &mut Io, machine: &mut Machine) {
        let link = &mut machine.link;
        match machine.devices.check_all(&machine.selection.outputs(), &[]) {
            Err(alert) => link.port.send_because(io, &Message::Nak, alert.refusal().reason),
            Ok(()) => {
                link.port.expect_data();
                let reception = Reception::open(io, link);
                *self = Self::OnLine { reception, is_after_file_mark: false };
            }
        }
    }

    fn take_block(&mut self, io: &mut Io, machine: &mut Machine, text: &Text) -> Result<(), Alert> {
        let Self::OnLine { reception, is_after_file_mark } = self else { return Ok(()) };
        if let Err(alert) = reception.store(io, machine, &machine.selection.outputs(), text) {
            *is_after_file_mark = false;
            return self.finish(io, machine).map_err(|_| alert);
        }
        if !text.parts.is_empty() {
            *is_after_file_mark = text.ends_in_file_mark();
        }
        text.parts.iter().for_each(|part| machine.display.show_in_buffer(part));
        reception.reply(io, &mut machine.link);
        Ok(())
    }

    /// A file that does not end in a file mark gives INC (Completion).
    fn finish(&mut self, io: &Io, machine: &mut Machine) -> Result<(), Alert> {
        let Self::OnLine { is_after_file_mark, .. } = *self else { return Ok(()) };
        *self = Self::Finished;
        machine.link.end_transmission(io.now());
        if !is_after_file_mark {
            return Err(Alert::Incomplete);
        }
        machine.link.status = None;
        Ok(())
    }
}

impl Job for ReceiveJob {
    fn keyboard(&self, _machine: &Machine) -> KeyboardState {
        KeyboardState::inactive_if(!matches!(self, Self::Finished | Self::Reset))
    }

    fn enter(&mut self, _io: &mut Io, _machine: &mut Machine) -> Result<(), KeyError> {
        if let Self::Finished = self {
            return Err(KeyError::ignored_until("The job awaits a reset", Key::ErrorReset));
        }
        *self = Self::Enabled;
        Ok(())
    }

    fn error_reset(&mut self) {
        if let Self::Finished = self {
            *self = Self::Reset;
        }
    }

    fn cancel(&mut self, io: &mut Io, machine: &mut Machine) {
        if self.is_on_line() {
            machine.link.end_transmission(io.now());
        }
    }

    fn deadline(&self, machine: &Machine) -> Option<Time> {
        let Self::OnLine { reception, .. } = self else { return None };
        reception.deadline(&machine.link)
    }

    fn handle_timeout(&mut self, io: &mut Io, machine: &mut Machine) -> Result<(), Alert> {
        let Self::OnLine { reception, .. } = self else { return Ok(()) };
        if reception.expire(io, &mut machine.link) { self.finish(io, machine) } else { Ok(()) }
    }

    fn is_on_line(&self) -> bool {
        matches!(self, Self::OnLine { .. })
    }

    fn receive(
        &mut self,
        io: &mut Io,
        machine: &mut Machine,
        received: Received,
    ) -> Result<(), Alert> {
        match self {
            Self::OnLine { reception, .. } => {
                match reception.receive(io, &mut machine.link, received) {
                    Some(ReceptionEvent::Block(text))
                        if Reception::has_buffer(io, &machine.link) =>
                    {
                        self.take_block(io, machine, &text)?;
                    }
                    Some(ReceptionEvent::Eot) => self.finish(io, machine)?,
                    _ => {}
                }
            }
            Self::Enabled | Self::Reset if received == Ok(Message::Enq) => {
                self.answer_bid(io, machine);
            }
            _ => decline(io, machine, &received, "the receiving job awaits ERROR RESET"),
        }
        Ok(())
    }

    fn line_closed(&mut self, io: &mut Io, machine: &mut Machine) -> Result<(), Alert> {
        self.finish(io, machine)
    }
}
