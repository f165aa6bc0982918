//! The jobs that JOB SELECT chooses between.

mod copy;
mod delivery;
mod feed;
mod formatted;
mod receive;
mod reception;
mod search;
mod send;
mod transmission;
mod unattended;

use super::alert::{Alert, Fault};
use super::format::Accumulators;
use super::machine::Machine;
use super::selection::{Device, Mode, Role};
use crate::protocol::bisync::{Heard, Message, Selector};
use crate::terminal::{Io, Time};
pub(super) use formatted::Formatted;

/// What a job leaves to the operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Keyboard {
    Live,
    /// Keys are lost for a moment, while a device works.
    Busy,
    /// Only JOB SELECT works.
    Dead,
}

impl Keyboard {
    fn dead_if(is_running: bool) -> Self {
        if is_running { Self::Dead } else { Self::Live }
    }
}

pub(super) trait Job {
    fn keyboard(&self, machine: &Machine) -> Keyboard;

    /// Sets to work, once the selection has been entered.
    fn begin(&mut self, _io: &mut Io, _machine: &mut Machine) -> Result<(), Alert> {
        Ok(())
    }

    /// ENTER, on a live keyboard.
    fn enter(&mut self, io: &mut Io, machine: &mut Machine) -> Result<(), Fault>;

    /// ERROR RESET has cleared the message, if there was one.
    fn error_reset(&mut self) {}

    /// A cassette key has moved a tape.
    fn tape_moved(&mut self) {}

    /// JOB SELECT is about to end the job.
    fn cancel(&mut self, _io: &mut Io, _machine: &mut Machine) {}

    fn deadline(&self, machine: &Machine) -> Option<Time>;

    /// Does what is due. It is called only when [`Self::deadline`] has come.
    fn handle_timeout(&mut self, io: &mut Io, machine: &mut Machine) -> Result<(), Alert>;

    /// Whether a transmission is under way.
    fn is_on_line(&self) -> bool {
        false
    }

    /// Answers a message. On a multipoint line, only during a transmission.
    fn hear(&mut self, io: &mut Io, machine: &mut Machine, heard: Heard) -> Result<(), Alert> {
        decline(io, machine, &heard, NO_RECEIVING_JOB);
        Ok(())
    }

    /// Answers this station's poll or selection.
    fn answer_call(&mut self, io: &mut Io, machine: &mut Machine, _selector: Selector) {
        machine.link.port.send_because(io, &Message::Nak, "job A is not selected");
    }

    fn line_opened(&mut self, _io: &mut Io, _machine: &mut Machine) {}

    fn line_closed(&mut self, _io: &mut Io, _machine: &mut Machine) -> Result<(), Alert> {
        Ok(())
    }

    /// The one job that heeds program control.
    fn as_formatted(&mut self) -> Option<&mut Formatted> {
        None
    }
}

pub(super) const NO_RECEIVING_JOB: &str = "no receiving job is enabled";

/// What a terminal that is not receiving does with a message.
pub(super) fn decline(io: &mut Io, machine: &mut Machine, heard: &Heard, reason: &str) {
    let port = &mut machine.link.port;
    match heard {
        Ok(Message::Enq) => port.send_because(io, &Message::Nak, reason),
        Ok(Message::Eot) | Err(_) => {}
        Ok(_) => port.ignore(io, "no transmission is under way"),
    }
}

/// The job that the selection names, with the machine made ready for it.
pub(super) fn prepare(machine: &mut Machine) -> Result<Box<dyn Job>, Alert> {
    let selection = machine.selection;
    let is_line = |role| selection.device(role) == Some(Device::Line);
    let input = selection.input(Role::Input).ok_or(Alert::Mode);
    let mode = selection.mode.ok_or(Alert::Mode)?;
    let job: Box<dyn Job> = match mode {
        Mode::Formatted => Box::new(Formatted::default()),
        Mode::Batch if is_line(Role::Input) => Box::new(receive::ReceiveJob::default()),
        Mode::Batch if is_line(Role::FirstOutput) => Box::new(send::SendJob::new(input?)),
        Mode::Batch => Box::new(copy::CopyJob::new(input?)),
        Mode::Search => Box::new(search::Search::new(input?)),
        Mode::Unattended => Box::new(unattended::Unattended::default()),
    };
    machine.accumulators = Accumulators::default();
    machine.display.move_to(0);
    if mode != Mode::Formatted {
        machine.display.clear();
    }
    Ok(job)
}
