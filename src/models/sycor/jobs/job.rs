//! What every job does with the keys, the line and time.

use crate::models::sycor::alert::{Alert, KeyError};
use crate::models::sycor::keys::Key;
use crate::models::sycor::machine::Machine;
use crate::models::sycor::tape_keys::ScreenArea;
use crate::protocol::bisync::{Message, Received, Selector};
use crate::terminal::{Fit, Io, Keystroke, Time};

/// What a job leaves to the operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum KeyboardState {
    Active,
    /// Keys are lost for a moment, while a device works.
    Busy,
    /// Only JOB SELECT works.
    Inactive,
}

impl KeyboardState {
    pub(super) fn inactive_if(is_running: bool) -> Self {
        if is_running { Self::Inactive } else { Self::Active }
    }
}

pub(crate) trait Job {
    fn keyboard(&self, machine: &Machine) -> KeyboardState;

    /// Sets to work, once the selection has been entered.
    fn begin(&mut self, _io: &mut Io, _machine: &mut Machine) -> Result<(), Alert> {
        Ok(())
    }

    /// ENTER, which sets a stopped batch going again.
    fn enter(&mut self, io: &mut Io, machine: &mut Machine) -> Result<(), KeyError> {
        Ok(self.begin(io, machine)?)
    }

    /// A character, on an active keyboard. Only job F heeds program control.
    fn type_code(&mut self, _io: &mut Io, machine: &mut Machine, code: u8) -> Result<(), KeyError> {
        Ok(machine.display.enter(code)?)
    }

    /// A key that edits or enters a control code, on an active keyboard.
    fn edit(&mut self, _io: &mut Io, machine: &mut Machine, key: Key) -> Result<(), KeyError> {
        Ok(machine.display.edit(key)?)
    }

    /// Whether what a pasted keystroke enters would be kept.
    fn fit(&self, machine: &Machine, keystroke: Keystroke) -> Fit {
        machine.display.fit(keystroke)
    }

    fn has_unsent_message(&self, _machine: &Machine) -> bool {
        false
    }

    fn next_format(&mut self, _io: &Io, _machine: &mut Machine) -> Result<(), KeyError> {
        Err(KeyError::ignored_until("Only job F has a program", Key::JobSelect))
    }

    fn program_control_moved(&mut self, _io: &mut Io, _machine: &mut Machine) -> Result<(), Alert> {
        Ok(())
    }

    /// What the cassette keys write from and read into.
    fn screen_area(&mut self, _machine: &Machine) -> ScreenArea<'_> {
        ScreenArea::Whole
    }

    /// ERROR RESET has cleared the message, if there was one.
    fn error_reset(&mut self) {}

    /// A cassette key has moved a tape.
    fn tape_moved(&mut self) {}

    /// ENTER is about to resume the job, with a record that the operator has read from its input.
    fn start_with(&mut self, _now: Time, _record: Vec<u8>) {}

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
    fn receive(
        &mut self,
        io: &mut Io,
        machine: &mut Machine,
        received: Received,
    ) -> Result<(), Alert> {
        decline(io, machine, &received, NO_RECEIVING_JOB);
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
}

pub(crate) const NO_RECEIVING_JOB: &str = "no receiving job is enabled";

/// What a terminal that is not receiving does with a message.
pub(crate) fn decline(io: &mut Io, machine: &mut Machine, received: &Received, reason: &str) {
    let port = &mut machine.link.port;
    match received {
        Ok(Message::Enq) => port.send_because(io, &Message::Nak, reason),
        Ok(Message::Eot) | Err(_) => {}
        Ok(_) => port.ignore(io, "no transmission is under way"),
    }
}
