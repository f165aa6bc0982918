//! Job A, in which the computer chooses the device by an ID record (Unattended Communications
//! Option), or by a poll or a selection (Multipoint Communications).
//!
//! Inferred: multipoint working belongs to this job, and no message stays, for want of an operator.

mod receiving_device;

use std::mem;

use super::block_reader::{BlockReader, Source};
use super::job::{Job, KeyboardState};
use super::reception::{Reception, ReceptionEvent};
use super::transmission::{Outcome, Transmission};
use crate::models::sycor::alert::{Alert, KeyError};
use crate::models::sycor::device_codes::{Device, InputDevice, RecorderId};
use crate::models::sycor::devices::blocks_of;
use crate::models::sycor::link::LinkStatus;
use crate::models::sycor::machine::Machine;
use crate::models::sycor::selection::Role;
use crate::protocol::bisync::{Damage, Ending, Message, Opening, Received, Selector, Text};
use crate::terminal::{Block, Fit, Io, Keystroke, Time};
use receiving_device::{CassetteChange, ReceivingDevice};

#[derive(Default)]
pub(super) struct Unattended {
    state: State,
    /// The record that ENTER has offered, until the computer has it (inferred from Conversational
    /// Mode).
    entered_record: Vec<Block>,
}

#[derive(Default)]
enum State {
    #[default]
    Idle,
    Listening(Reception, Request),
    Sending(Transmission, BlockReader),
}

/// What the computer has asked for.
enum Request {
    Nothing,
    /// Once the computer has given up the line.
    Send(BlockReader),
    Receive(ReceivingDevice),
    /// ETX has come. Another message may still follow to the same device.
    Completed(ReceivingDevice),
}

impl Unattended {
    /// What a device selection code asks for. The status line shows it (Transmission from
    /// Terminal).
    fn request(&self, now: Time, machine: &mut Machine, selector: Selector) -> Request {
        let mut receive = |device: ReceivingDevice| {
            device.show_on_status_line(machine);
            Request::Receive(device)
        };
        let to_tape = |recorder| ReceivingDevice::Tape(recorder, CassetteChange::NotYet);
        let from_tape =
            |recorder| (Some(Device::Tape(recorder)), Source::Device(InputDevice::Tape(recorder)));
        let (device, source) = match selector {
            Selector::ToPrinterAndScreen => return receive(ReceivingDevice::PrinterAndScreen),
            Selector::ToCassette1 => return receive(to_tape(RecorderId::One)),
            Selector::ToCassette2 => return receive(to_tape(RecorderId::Two)),
            Selector::FromCards => (Some(Device::Cards), Source::Device(InputDevice::Cards)),
            Selector::FromKeyboard => (None, Source::Screen(self.entered_record.clone().into())),
            Selector::FromCassette1 => from_tape(RecorderId::One),
            Selector::FromCassette2 => from_tape(RecorderId::Two),
        };
        machine.selection.assign(Role::Input, device);
        machine.selection.assign(Role::FirstOutput, Some(Device::Line));
        let mut reader = BlockReader::new(source);
        reader.start(now);
        Request::Send(reader)
    }

    /// The device code may be repeated (Initiation of Transmission).
    fn identify(&mut self, io: &mut Io, machine: &mut Machine, record: &[u8]) {
        let selector = match record {
            [address, ..] if *address != machine.options.address => {
                Err("another terminal's address")
            }
            [_, code, rest @ ..] if rest.iter().all(|other| other == code) => {
                Selector::from_code(*code).ok_or("no such device code")
            }
            _ => Err("not an ID record"),
        };
        match selector {
            Ok(selector) => {
                let request = self.request(io.now(), machine, selector);
                self.state =
                    State::Listening(Reception::identified(io, &mut machine.link), request);
            }
            Err(reason) => self.refuse(io, machine, &Message::Eot, reason),
        }
    }

    fn listen(&mut self, io: &mut Io, machine: &mut Machine, received: Received) {
        let State::Listening(reception, request) = &mut self.state else { return };
        let is_point_to_point = !machine.link.port.is_multipoint();
        match (reception.receive(io, &mut machine.link, received), &mut *request) {
            (None, _) => self.clear_late_status(machine),
            (Some(ReceptionEvent::Block(text)), _) if is_id_record(&text) && is_point_to_point => {
                self.identify(io, machine, &text.parts.concat());
            }
            (
                Some(ReceptionEvent::Block(text)),
                Request::Receive(device) | Request::Completed(device),
            ) => {
                if !Reception::has_buffer(io, &machine.link) {
                    return;
                }
                if device.take(io, machine, reception, &text).is_err() {
                    self.go_idle(io, machine);
                } else if text.ending == Ending::Etx {
                    *request = Request::Completed(*device);
                    end_exchange(io, machine);
                } else {
                    *request = Request::Receive(*device);
                }
            }
            (Some(ReceptionEvent::Block(_)), _) => {
                self.refuse(io, machine, &Message::Eot, "no ID record has named an output");
            }
            (Some(ReceptionEvent::Eot), _) => match mem::replace(request, Request::Nothing) {
                Request::Send(reader) if reader.has_more(machine) => {
                    self.state = State::Sending(Transmission::bid(io, machine), reader);
                }
                Request::Send(_) => self.refuse(io, machine, &Message::Eot, "nothing to send"),
                _ => self.go_idle(io, machine),
            },
        }
    }

    /// D does not come back when the last block's reply was late.
    fn clear_late_status(&self, machine: &mut Machine) {
        if let State::Listening(_, Request::Completed(_)) = self.state {
            machine.link.status.take_if(|status| *status == LinkStatus::Data);
        }
    }

    fn refuse(&mut self, io: &mut Io, machine: &mut Machine, answer: &Message, reason: &str) {
        machine.link.port.send_because(io, answer, reason);
        self.go_idle(io, machine);
    }

    /// A file that has gone as far as its file marks rewinds both cassettes (Successful Termination
    /// of Transmission). A record from the screen is no such file.
    fn conclude(&mut self, io: &mut Io, machine: &mut Machine, outcome: Option<Outcome>) {
        let (Some(outcome), State::Sending(_, reader)) = (outcome, &self.state) else { return };
        if outcome.is_ok() && reader.is_screen() {
            self.entered_record.clear();
            machine.display.clear();
        } else if outcome.is_ok() {
            for recorder in RecorderId::BOTH {
                // A recorder that is released stays as it is.
                machine.devices.recorders.rewind(io, recorder).ok();
            }
        }
        self.go_idle(io, machine);
    }

    /// Goes idle, with the input before the first block that was not acknowledged (Unrecoverable
    /// Transmission Error, whose two records include the one read ahead).
    fn go_idle(&mut self, io: &mut Io, machine: &mut Machine) {
        if let State::Sending(_, mut reader) = mem::take(&mut self.state) {
            reader.put_back(io, machine);
        }
        end_exchange(io, machine);
    }
}

fn is_id_record(text: &Text) -> bool {
    text.opening == Opening::Soh
}

fn end_exchange(io: &Io, machine: &mut Machine) {
    Role::ALL.into_iter().for_each(|role| machine.selection.assign(role, None));
    machine.devices.end_print_job(io);
    machine.link.status = None;
    machine.link.end_transmission(io.now());
}

impl Job for Unattended {
    fn has_unsent_message(&self, _machine: &Machine) -> bool {
        !self.entered_record.is_empty()
    }

    /// Only JOB SELECT works (Job Selection), unless there is a message to key (inferred).
    fn keyboard(&self, machine: &Machine) -> KeyboardState {
        KeyboardState::inactive_if(!machine.options.conversational)
    }

    fn enter(&mut self, io: &mut Io, machine: &mut Machine) -> Result<(), KeyError> {
        if matches!(&self.state, State::Sending(_, reader) if reader.is_screen()) {
            return Err(KeyError::ignored("The screen is being sent"));
        }
        machine.display.show_entry(io);
        self.entered_record = blocks_of(&machine.display.record());
        if let State::Listening(_, Request::Send(reader)) = &mut self.state
            && reader.is_screen()
        {
            *reader = BlockReader::new(Source::Screen(self.entered_record.clone().into()));
        }
        Ok(())
    }

    /// The screen is cleared once an entered record has gone. And without the RS that the computer
    /// put after the operator's row, its own text would go back as part of the record.
    fn fit(&self, machine: &Machine, keystroke: Keystroke) -> Fit {
        if !self.entered_record.is_empty() || machine.display.is_at_separator() {
            return Fit::Full;
        }
        machine.display.fit(keystroke)
    }

    fn cancel(&mut self, io: &mut Io, machine: &mut Machine) {
        match self.state {
            State::Idle => {}
            State::Listening(..) => self.go_idle(io, machine),
            State::Sending(..) => self.refuse(io, machine, &Message::Eot, "JOB SELECT was pressed"),
        }
    }

    fn deadline(&self, machine: &Machine) -> Option<Time> {
        match &self.state {
            State::Idle => None,
            State::Listening(reception, _) => reception.deadline(&machine.link),
            State::Sending(transmission, _) => transmission.deadline(machine),
        }
    }

    fn handle_timeout(&mut self, io: &mut Io, machine: &mut Machine) -> Result<(), Alert> {
        match &mut self.state {
            State::Idle => {}
            State::Listening(reception, request) => match reception.expire(io, &mut machine.link) {
                // That exchange ended at its ETX, and the time to hang up runs from there.
                true if matches!(request, Request::Completed(_)) => {
                    self.state = State::Idle;
                    machine.link.status = None;
                }
                true => self.go_idle(io, machine),
                false => self.clear_late_status(machine),
            },
            State::Sending(transmission, reader) => {
                let outcome = transmission.handle_timeout(io, machine, reader);
                self.conclude(io, machine, outcome);
            }
        }
        Ok(())
    }

    fn is_on_line(&self) -> bool {
        !matches!(self.state, State::Idle)
    }

    fn receive(
        &mut self,
        io: &mut Io,
        machine: &mut Machine,
        received: Received,
    ) -> Result<(), Alert> {
        match (&mut self.state, &received) {
            (State::Listening(..), _) => self.listen(io, machine, received),
            (State::Sending(transmission, reader), _) => {
                let outcome = transmission.receive(io, machine, reader, &received);
                self.conclude(io, machine, outcome);
            }
            (State::Idle, Ok(Message::Enq)) => {
                self.state =
                    State::Listening(Reception::open(io, &mut machine.link), Request::Nothing);
            }
            (State::Idle, Ok(Message::Text(text))) if is_id_record(text) => {
                self.identify(io, machine, &text.parts.concat());
            }
            (State::Idle, Err(Damage::Block(Opening::Soh, _))) => {
                self.state = State::Listening(Reception::default(), Request::Nothing);
                self.listen(io, machine, received);
            }
            (State::Idle, Ok(Message::Eot) | Err(_)) => {}
            (State::Idle, Ok(_)) => machine.link.port.ignore(io, "ENQ or an ID record was due"),
        }
        Ok(())
    }

    fn answer_call(&mut self, io: &mut Io, machine: &mut Machine, selector: Selector) {
        match self.request(io.now(), machine, selector) {
            Request::Send(reader) if reader.has_more(machine) => {
                self.state = State::Sending(Transmission::polled(io, machine), reader);
            }
            request @ Request::Receive(device) => match device.check(machine) {
                Ok(()) => {
                    self.state = State::Listening(Reception::open(io, &mut machine.link), request);
                }
                Err(alert) => self.refuse(io, machine, &Message::Nak, alert.refusal().reason),
            },
            _ => self.refuse(io, machine, &Message::Nak, "nothing to send"),
        }
    }

    fn line_closed(&mut self, io: &mut Io, machine: &mut Machine) -> Result<(), Alert> {
        self.go_idle(io, machine);
        Ok(())
    }
}
