//! Job A, in which the computer chooses the device: by an ID record, or on a multipoint
//! line by a poll or a selection. There is no operator to read a message, so none is left.

mod intake;

use std::mem;

use super::feed::{Feed, Source};
use super::job::{Job, Keyboard};
use super::reception::{Delivered, Reception};
use super::transmission::{Outcome, Transmission};
use crate::models::sycor::alert::{Alert, Fault};
use crate::models::sycor::device_codes::{Deck, Device, Input};
use crate::models::sycor::devices::blocks_of;
use crate::models::sycor::link::Letter;
use crate::models::sycor::machine::Machine;
use crate::models::sycor::selection::Role;
use crate::protocol::bisync::{Damage, Ending, Heard, Message, Opening, Selector, Text};
use crate::terminal::{Block, Io, Time};
use intake::{Change, Intake};

#[derive(Default)]
pub(super) struct Unattended {
    state: State,
    /// The record that ENTER has offered, until the computer has it.
    offer: Vec<Block>,
}

#[derive(Default)]
enum State {
    #[default]
    Idle,
    Listening(Reception, Order),
    Sending(Transmission, Feed),
}

/// What the computer has asked for.
enum Order {
    Nothing,
    /// Once the computer has given up the line.
    Send(Feed),
    Receive(Intake),
    /// ETX has come. Another message may still follow to the same device.
    Received(Intake),
}

impl Unattended {
    /// What a device selection code asks for. The status line shows it.
    fn order(&self, now: Time, machine: &mut Machine, selector: Selector) -> Order {
        let mut receive = |intake: Intake| {
            intake.announce(machine);
            Order::Receive(intake)
        };
        let tape = |deck| (Some(Device::Tape(deck)), Source::Device(Input::Tape(deck)));
        let (device, source) = match selector {
            Selector::ToPrinterAndScreen => return receive(Intake::PrinterAndScreen),
            Selector::ToCassette1 => return receive(Intake::Tape(Deck::One, Change::NotYet)),
            Selector::ToCassette2 => return receive(Intake::Tape(Deck::Two, Change::NotYet)),
            Selector::FromCards => (Some(Device::Cards), Source::Device(Input::Cards)),
            Selector::FromKeyboard => (None, Source::Screen(self.offer.clone().into())),
            Selector::FromCassette1 => tape(Deck::One),
            Selector::FromCassette2 => tape(Deck::Two),
        };
        machine.selection.assign(Role::Input, device);
        machine.selection.assign(Role::FirstOutput, Some(Device::Line));
        let mut feed = Feed::new(source);
        feed.start(now);
        Order::Send(feed)
    }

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
                let order = self.order(io.now(), machine, selector);
                self.state = State::Listening(Reception::identified(io, &mut machine.link), order);
            }
            Err(reason) => self.refuse(io, machine, &Message::Eot, reason),
        }
    }

    fn listen(&mut self, io: &mut Io, machine: &mut Machine, heard: Heard) {
        let State::Listening(reception, order) = &mut self.state else { return };
        let is_point_to_point = !machine.link.port.is_multipoint();
        match (reception.hear(io, &mut machine.link, heard), &mut *order) {
            (None, _) => self.tidy_letter(machine),
            (Some(Delivered::Block(text)), _) if is_id_record(&text) && is_point_to_point => {
                self.identify(io, machine, &text.parts.concat());
            }
            (Some(Delivered::Block(text)), Order::Receive(intake) | Order::Received(intake)) => {
                if !Reception::has_buffer(io, &machine.link) {
                    return;
                }
                if intake.take(io, machine, reception, &text).is_err() {
                    self.rest(io, machine);
                } else if text.ending == Ending::Etx {
                    *order = Order::Received(*intake);
                    end_exchange(io, machine);
                } else {
                    *order = Order::Receive(*intake);
                }
            }
            (Some(Delivered::Block(_)), _) => {
                self.refuse(io, machine, &Message::Eot, "no ID record has named an output");
            }
            (Some(Delivered::End), _) => match mem::replace(order, Order::Nothing) {
                Order::Send(feed) if feed.has_more(machine) => {
                    self.state = State::Sending(Transmission::bid(io, machine), feed);
                }
                Order::Send(_) => self.refuse(io, machine, &Message::Eot, "nothing to send"),
                _ => self.rest(io, machine),
            },
        }
    }

    /// D does not come back when the last block's reply was late.
    fn tidy_letter(&self, machine: &mut Machine) {
        if let State::Listening(_, Order::Received(_)) = self.state {
            machine.link.letter.take_if(|letter| *letter == Letter::Data);
        }
    }

    fn refuse(&mut self, io: &mut Io, machine: &mut Machine, answer: &Message, reason: &str) {
        machine.link.port.send_because(io, answer, reason);
        self.rest(io, machine);
    }

    fn settle(&mut self, io: &Io, machine: &mut Machine, outcome: Option<Outcome>) {
        let (Some(outcome), State::Sending(_, feed)) = (outcome, &self.state) else { return };
        if outcome.is_ok() {
            if feed.is_screen() {
                self.offer.clear();
                machine.display.clear();
            }
            for deck in Deck::BOTH {
                // A recorder that is released stays as it is.
                machine.devices.recorders.rewind(io, deck).ok();
            }
        }
        self.rest(io, machine);
    }

    /// Goes idle, with the input before the first block that was not acknowledged.
    fn rest(&mut self, io: &Io, machine: &mut Machine) {
        if let State::Sending(_, mut feed) = mem::take(&mut self.state) {
            feed.put_back(io, machine);
        }
        end_exchange(io, machine);
    }
}

fn is_id_record(text: &Text) -> bool {
    text.opening == Opening::Soh
}

fn end_exchange(io: &Io, machine: &mut Machine) {
    Role::ALL.into_iter().for_each(|role| machine.selection.assign(role, None));
    machine.link.letter = None;
    machine.link.end_transmission(io.now());
}

impl Job for Unattended {
    fn keyboard(&self, machine: &Machine) -> Keyboard {
        Keyboard::dead_if(!machine.options.conversational)
    }

    fn enter(&mut self, _io: &mut Io, machine: &mut Machine) -> Result<(), Fault> {
        if matches!(&self.state, State::Sending(_, feed) if feed.is_screen()) {
            return Err(Fault::ignored("The screen is being sent"));
        }
        self.offer = blocks_of(&machine.display.record());
        if let State::Listening(_, Order::Send(feed)) = &mut self.state
            && feed.is_screen()
        {
            *feed = Feed::new(Source::Screen(self.offer.clone().into()));
        }
        Ok(())
    }

    fn cancel(&mut self, io: &mut Io, machine: &mut Machine) {
        match self.state {
            State::Idle => {}
            State::Listening(..) => self.rest(io, machine),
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
            State::Listening(reception, order) => match reception.expire(io, &mut machine.link) {
                // That exchange ended at its ETX, and the time to hang up runs from there.
                true if matches!(order, Order::Received(_)) => {
                    self.state = State::Idle;
                    machine.link.letter = None;
                }
                true => self.rest(io, machine),
                false => self.tidy_letter(machine),
            },
            State::Sending(transmission, feed) => {
                let outcome = transmission.handle_timeout(io, machine, feed);
                self.settle(io, machine, outcome);
            }
        }
        Ok(())
    }

    fn is_on_line(&self) -> bool {
        !matches!(self.state, State::Idle)
    }

    fn hear(&mut self, io: &mut Io, machine: &mut Machine, heard: Heard) -> Result<(), Alert> {
        match (&mut self.state, &heard) {
            (State::Listening(..), _) => self.listen(io, machine, heard),
            (State::Sending(transmission, feed), _) => {
                let outcome = transmission.hear(io, machine, feed, &heard);
                self.settle(io, machine, outcome);
            }
            (State::Idle, Ok(Message::Enq)) => {
                self.state =
                    State::Listening(Reception::open(io, &mut machine.link), Order::Nothing);
            }
            (State::Idle, Ok(Message::Text(text))) if is_id_record(text) => {
                self.identify(io, machine, &text.parts.concat());
            }
            (State::Idle, Err(Damage::Block(Opening::Soh, _))) => {
                self.state = State::Listening(Reception::default(), Order::Nothing);
                self.listen(io, machine, heard);
            }
            (State::Idle, Ok(Message::Eot) | Err(_)) => {}
            (State::Idle, Ok(_)) => machine.link.port.ignore(io, "ENQ or an ID record was due"),
        }
        Ok(())
    }

    fn answer_call(&mut self, io: &mut Io, machine: &mut Machine, selector: Selector) {
        match self.order(io.now(), machine, selector) {
            Order::Send(feed) if feed.has_more(machine) => {
                self.state = State::Sending(Transmission::polled(io, machine), feed);
            }
            order @ Order::Receive(intake) => match intake.check(machine) {
                Ok(()) => {
                    self.state = State::Listening(Reception::open(io, &mut machine.link), order);
                }
                Err(alert) => self.refuse(io, machine, &Message::Nak, alert.refusal().reason),
            },
            _ => self.refuse(io, machine, &Message::Nak, "nothing to send"),
        }
    }

    fn line_closed(&mut self, io: &mut Io, machine: &mut Machine) -> Result<(), Alert> {
        self.rest(io, machine);
        Ok(())
    }
}
