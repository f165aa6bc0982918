//! A batch job whose input is the line (Receiving, Attended Operation).

use super::job::{Job, KeyboardState, decline};
use super::job_output::JobOutput;
use super::reception::{Reception, ReceptionEvent};
use crate::models::sycor::alert::{Alert, KeyError};
use crate::models::sycor::keys::Key;
use crate::models::sycor::machine::Machine;
use crate::protocol::bisync::{Ending, Message, Received, Text, rje};
use crate::terminal::{Io, NoteKind, Time};

#[derive(Default)]
pub(super) enum ReceiveJob {
    #[default]
    Enabled,
    OnLine {
        reception: Reception,
        /// Whether the file would be whole if the transmission ended now.
        is_complete: bool,
        /// Only with `rje`.
        job_output: Option<JobOutput>,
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
                let job_output = link.port.is_rje().then(JobOutput::default);
                // JES2 may win the line, and then find that it has nothing to send.
                *self = Self::OnLine { reception, is_complete: job_output.is_some(), job_output };
            }
        }
    }

    fn take_block(&mut self, io: &mut Io, machine: &mut Machine, text: Text) -> Result<(), Alert> {
        let Self::OnLine { reception, is_complete, job_output } = self else { return Ok(()) };
        let (outputs, blocks) = if let Some(job_output) = job_output {
            *is_complete = text.ending == Ending::Etx;
            let (output, blocks) = job_output.route(io, machine, &text);
            ([output, None], blocks)
        } else {
            if let Some(misreading) = text.parts.iter().find_map(|part| rje::misreading(part)) {
                io.note_received(NoteKind::Message, format_args!("{misreading}; set rje=on"));
            }
            if !text.parts.is_empty() {
                *is_complete = text.ends_in_file_mark();
            }
            (machine.selection.outputs(), text.parts)
        };
        if let Err(alert) = reception.store(io, machine, &outputs, &blocks) {
            *is_complete = false;
            return self.finish(io, machine).map_err(|_| alert);
        }
        if *is_complete && job_output.is_some() {
            machine.devices.end_print_job(io);
        }
        blocks.iter().for_each(|block| machine.display.show_in_buffer(block));
        reception.reply(io, &mut machine.link);
        Ok(())
    }

    /// A file that does not end in a file mark gives INC (Completion).
    fn finish(&mut self, io: &mut Io, machine: &mut Machine) -> Result<(), Alert> {
        let Self::OnLine { is_complete, .. } = *self else { return Ok(()) };
        let is_rje = machine.link.port.is_rje();
        *self = if is_rje && is_complete { Self::Enabled } else { Self::Finished };
        machine.link.end_transmission(io.now());
        machine.devices.end_print_job(io);
        if !is_complete {
            let missing = if is_rje { "ETX" } else { "a file mark" };
            io.note_received(NoteKind::Message, format_args!("the file ended without {missing}"));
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
                        self.take_block(io, machine, text)?;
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
