//! A batch job whose output is the line (Transmission, Attended Operation).

use super::block_reader::{BlockReader, Source};
use super::job::{Job, KeyboardState, NO_RECEIVING_JOB, decline};
use super::transmission::{Outcome, Transmission};
use crate::models::sycor::alert::Alert;
use crate::models::sycor::device_codes::InputDevice;
use crate::models::sycor::machine::Machine;
use crate::protocol::bisync::{Message, Received};
use crate::terminal::{Io, Time};

pub(super) struct SendJob {
    reader: BlockReader,
    state: State,
}

enum State {
    Stopped,
    AwaitingLine,
    OnLine(Transmission),
}

impl SendJob {
    pub(super) fn new(input: InputDevice) -> Self {
        Self { reader: BlockReader::new(Source::Device(input)), state: State::Stopped }
    }

    fn conclude(&mut self, io: &Io, machine: &mut Machine, outcome: Option<Outcome>) -> Outcome {
        let Some(outcome) = outcome else { return Ok(()) };
        self.state = State::Stopped;
        machine.link.end_transmission(io.now());
        outcome?;
        machine.devices.end_print_job(io);
        machine.link.status = None;
        Err(Alert::EndOfFile)
    }
}

impl Job for SendJob {
    fn has_unsent_message(&self, machine: &Machine) -> bool {
        !matches!(self.state, State::Stopped) || machine.alert == Some(Alert::Incomplete)
    }

    fn keyboard(&self, _machine: &Machine) -> KeyboardState {
        KeyboardState::inactive_if(match &self.state {
            State::Stopped => false,
            State::AwaitingLine => true,
            State::OnLine(transmission) => !transmission.awaits_operator(),
        })
    }

    fn begin(&mut self, io: &mut Io, machine: &mut Machine) -> Result<(), Alert> {
        self.reader.check(machine)?;
        if machine.link.port.is_rje() {
            self.reader.check_cards(io, machine)?;
        }
        self.reader.start(io.now());
        match &mut self.state {
            State::OnLine(transmission) => transmission.resume(io.now()),
            _ if machine.link.port.is_open() => {
                self.state = State::OnLine(Transmission::bid(io, machine));
            }
            _ => self.state = State::AwaitingLine,
        }
        Ok(())
    }

    fn tape_moved(&mut self) {
        self.reader.forget();
    }

    fn start_with(&mut self, _now: Time, record: Vec<u8>) {
        self.reader.start_with(&record);
    }

    fn cancel(&mut self, io: &mut Io, machine: &mut Machine) {
        if self.is_on_line() {
            machine.link.port.send_because(io, &Message::Eot, "JOB SELECT was pressed");
            machine.link.end_transmission(io.now());
        }
    }

    fn deadline(&self, machine: &Machine) -> Option<Time> {
        let State::OnLine(transmission) = &self.state else { return None };
        transmission.deadline(machine)
    }

    fn handle_timeout(&mut self, io: &mut Io, machine: &mut Machine) -> Result<(), Alert> {
        let State::OnLine(transmission) = &mut self.state else { return Ok(()) };
        let outcome = transmission.handle_timeout(io, machine, &mut self.reader);
        self.conclude(io, machine, outcome)
    }

    fn is_on_line(&self) -> bool {
        matches!(self.state, State::OnLine(_))
    }

    fn receive(
        &mut self,
        io: &mut Io,
        machine: &mut Machine,
        received: Received,
    ) -> Result<(), Alert> {
        let State::OnLine(transmission) = &mut self.state else {
            decline(io, machine, &received, NO_RECEIVING_JOB);
            return Ok(());
        };
        let outcome = transmission.receive(io, machine, &mut self.reader, &received);
        self.conclude(io, machine, outcome)
    }

    fn line_opened(&mut self, io: &mut Io, machine: &mut Machine) {
        if let State::AwaitingLine = self.state {
            self.state = State::OnLine(Transmission::bid(io, machine));
        }
    }

    fn line_closed(&mut self, io: &mut Io, machine: &mut Machine) -> Result<(), Alert> {
        match &self.state {
            // Nothing has gone yet, so the bid waits for the next call (inferred).
            State::OnLine(transmission) if transmission.is_bidding() => {
                self.state = State::AwaitingLine;
                Ok(())
            }
            State::OnLine(_) => self.conclude(io, machine, Some(Err(Alert::Incomplete))),
            State::Stopped | State::AwaitingLine => Ok(()),
        }
    }
}
