//! The computer's side of the line: whose turn it is, and how the terminal is reached.

use std::collections::VecDeque;
use std::time::Duration;

use super::block_service::BlockService;
use super::reception::Reception;
use crate::host::Protocol;
use crate::host::application::Application;
use crate::protocol::bisync::{
    CONTINUATION_TIMEOUT, Dialect, Message, Port, PortEvent, Progress, Received, RetryRules,
    Selector, Sender, Text,
};
use crate::terminal::{Block, Io, LineEvent, NoteKind, Time};

const POLL_PAUSE: Duration = Duration::from_millis(200);

/// How long a terminal that is not ready is left alone.
const REFUSAL_PAUSE: Duration = Duration::from_secs(1);

/// Longer than a terminal takes to ask about a first block that was lost.
const INVITATION_TIMEOUT: Duration = Duration::from_secs(4);

/// How the terminal is reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Access {
    /// Its operator starts a job, and whichever end has something to send bids.
    Attended,
    /// It is in job A, and an ID record names the device.
    Unattended,
    /// It is in job A, and is polled and selected.
    Multipoint,
}

pub(super) struct Computer {
    port: Port,
    access: Access,
    address: u8,
    service: Box<dyn BlockService>,
    state: State,
    /// The blocks that have yet to be acknowledged.
    undelivered: VecDeque<Block>,
    broken_deliveries: usize,
    /// Set after a delivery, so that one that keeps failing cannot starve the polls.
    is_poll_next: bool,
    /// Whether the terminal has refused a bid since it last accepted one.
    has_refused_bid: bool,
}

enum State {
    /// Between transmissions; until the terminal bids, if there is no time.
    Idle(Option<Time>),
    /// Bidding, or sending the ID record.
    Calling(Sender, Selector),
    Delivering(Sender),
    /// The terminal has been asked to send.
    Inviting,
    Receiving(Reception),
    /// The outcome waits for the last transmission to leave.
    Finishing(Result<String, String>),
    Finished,
}

impl Computer {
    pub(super) fn new(
        dialect: Dialect,
        access: Access,
        address: u8,
        service: Box<dyn BlockService>,
    ) -> Self {
        Self {
            port: Port::new(dialect),
            access,
            address,
            service,
            state: State::Idle(None),
            undelivered: VecDeque::new(),
            broken_deliveries: 0,
            is_poll_next: false,
            has_refused_bid: false,
        }
    }

    /// Ends whatever was under way.
    fn go_idle(&mut self, io: &mut Io, pause: Duration) {
        match std::mem::replace(&mut self.state, State::Idle(Some(io.now() + pause))) {
            State::Receiving(reception) => {
                self.service.reception_ended(io, reception.completion());
            }
            State::Delivering(_) if !self.undelivered.is_empty() => {
                self.broken_deliveries += 1;
                if let Err(reason) = self.service.delivery_broken(io, self.broken_deliveries) {
                    self.state = State::Finishing(Err(reason));
                }
            }
            ending @ (State::Finishing(_) | State::Finished) => self.state = ending,
            _ => {}
        }
    }

    fn start_round(&mut self, io: &mut Io, application: &mut dyn Application) -> State {
        if self.undelivered.is_empty() || self.service.has_newer_delivery() {
            self.undelivered =
                self.service.next_delivery(io, application).unwrap_or_default().into();
        }
        if let Some(summary) = self.service.summary().filter(|_| self.undelivered.is_empty()) {
            return State::Finishing(Ok(summary));
        }
        if !self.port.is_open() {
            self.service.line_down(io);
            return State::Idle(None);
        }
        let poll = self.service.source().filter(|_| self.access != Access::Attended);
        let delivery = (!self.undelivered.is_empty()).then(|| self.service.destination());
        let choice = if self.is_poll_next { poll.or(delivery) } else { delivery.or(poll) };
        let Some(selector) = choice else { return State::Idle(None) };
        self.is_poll_next = !selector.is_source();
        let bid = if self.access == Access::Multipoint {
            selector.call(self.address)
        } else {
            Message::Enq
        };
        if self.access == Access::Multipoint && selector.is_source() {
            self.port.send(io, &bid);
            return State::Inviting;
        }
        State::Calling(Sender::bid(io, &mut self.port, RetryRules::Computer, bid), selector)
    }

    /// Ends a pause between polls as soon as there is something to deliver.
    fn cut_pause_short(&mut self, io: &mut Io, application: &mut dyn Application) {
        if matches!(self.state, State::Idle(Some(until)) if io.now() < until)
            && self.access != Access::Attended
            && self.port.is_open()
            && !self.has_refused_bid
            && self.undelivered.is_empty()
            && let Some(blocks) = self.service.next_delivery(io, application)
        {
            self.undelivered = blocks.into();
            self.state = State::Idle(Some(io.now()));
        }
    }

    fn receive(&mut self, io: &mut Io, received: Received) {
        match (&mut self.state, &received) {
            (State::Finishing(_) | State::Finished, _) => {}
            (State::Receiving(_), _) => self.receive_batch(io, received),
            (_, Ok(Message::Disconnect)) => self.go_idle(io, REFUSAL_PAUSE),
            (State::Calling(sender, _), Ok(Message::Nak)) if sender.is_bidding() => {
                self.has_refused_bid = true;
                self.go_idle(io, REFUSAL_PAUSE);
            }
            // When both ends bid, the terminal wins.
            (State::Idle(_), Ok(Message::Enq)) => self.answer_bid(io),
            (State::Calling(sender, _), Ok(Message::Enq)) if sender.is_bidding() => {
                self.answer_bid(io);
            }
            (State::Calling(sender, _) | State::Delivering(sender), _) => {
                let progress = sender.receive(io, &mut self.port, &received);
                self.follow(io, progress);
            }
            (State::Inviting, Ok(Message::Nak | Message::Eot)) => {
                self.service.found_nothing();
                self.go_idle(io, POLL_PAUSE);
            }
            (State::Inviting, Ok(Message::Enq)) => {
                self.state = State::Receiving(Reception::open(io, &mut self.port));
            }
            (State::Inviting, _) if self.access == Access::Multipoint => {
                self.state = State::Receiving(Reception::default());
                self.receive_batch(io, received);
            }
            (State::Idle(_) | State::Inviting, Ok(Message::Eot) | Err(_)) => {}
            (State::Idle(_) | State::Inviting, Ok(_)) => {
                self.port.ignore(io, "no transmission is under way");
            }
        }
    }

    fn answer_bid(&mut self, io: &mut Io) {
        if self.access == Access::Attended && self.service.source().is_some() {
            self.state = State::Receiving(Reception::open(io, &mut self.port));
        } else {
            self.port.send_because(io, &Message::Nak, "no batch is wanted");
            self.go_idle(io, REFUSAL_PAUSE);
        }
    }

    fn receive_batch(&mut self, io: &mut Io, received: Received) {
        let State::Receiving(reception) = &mut self.state else { return };
        match reception.receive(io, &mut self.port, self.service.as_mut(), received) {
            Ok(false) => {}
            Ok(true) if self.access == Access::Attended => self.go_idle(io, POLL_PAUSE),
            // The answer waits for a poll that finds nothing.
            Ok(true) => self.go_idle(io, Duration::ZERO),
            Err(error) => {
                self.port.send_because(io, &Message::Eot, "the block could not be stored");
                self.state = State::Finishing(Err(error.to_string()));
            }
        }
    }

    fn follow(&mut self, io: &mut Io, progress: Option<Progress>) {
        match progress {
            None | Some(Progress::Setback(_) | Progress::Resumed) => return,
            Some(Progress::Failed) => return self.go_idle(io, REFUSAL_PAUSE),
            Some(Progress::Granted)
                if std::mem::take(&mut self.has_refused_bid) && self.undelivered.is_empty() =>
            {
                self.service.terminal_on_line();
            }
            Some(Progress::Granted | Progress::Accepted) => {}
        }
        let needs_id = progress == Some(Progress::Granted) && self.access == Access::Unattended;
        self.state = match std::mem::replace(&mut self.state, State::Idle(None)) {
            State::Calling(mut sender, selector) if needs_id => {
                sender.send(io, &mut self.port, Text::identification(self.address, selector));
                State::Calling(sender, selector)
            }
            State::Calling(_, selector) if selector.is_source() => {
                self.port.send(io, &Message::Eot);
                State::Inviting
            }
            State::Calling(sender, _) => self.deliver(io, sender),
            State::Delivering(sender) => {
                self.undelivered.pop_front();
                self.broken_deliveries = 0;
                self.deliver(io, sender)
            }
            other => other,
        };
    }

    fn deliver(&mut self, io: &mut Io, mut sender: Sender) -> State {
        let Some(block) = self.undelivered.front() else {
            self.port.send(io, &Message::Eot);
            return State::Idle(Some(io.now()));
        };
        sender.send_block(io, &mut self.port, block.clone(), self.undelivered.len() == 1);
        State::Delivering(sender)
    }
}

impl Protocol for Computer {
    fn handle_line(&mut self, io: &mut Io, application: &mut dyn Application, event: LineEvent) {
        match self.port.handle(io, event) {
            None => {}
            Some(PortEvent::Received(received)) => {
                self.receive(io, received);
                self.cut_pause_short(io, application);
            }
            Some(PortEvent::Closed) => self.go_idle(io, REFUSAL_PAUSE),
            Some(PortEvent::Opened) => {
                self.service.terminal_on_line();
                self.go_idle(io, Duration::ZERO);
            }
        }
    }

    fn handle_timeout(&mut self, io: &mut Io, application: &mut dyn Application) {
        self.cut_pause_short(io, application);
        if self.deadline().is_none_or(|due| due > io.now()) {
            return;
        }
        match &mut self.state {
            State::Idle(_) => self.state = self.start_round(io, application),
            State::Calling(sender, _) | State::Delivering(sender) => {
                let progress = sender.handle_timeout(io, &mut self.port);
                self.follow(io, progress);
            }
            State::Inviting | State::Receiving(_) => {
                io.note_received(NoteKind::Error, "the terminal has fallen silent");
                self.go_idle(io, Duration::ZERO);
            }
            State::Finishing(outcome) => {
                io.finish(outcome.clone());
                self.state = State::Finished;
            }
            State::Finished => {}
        }
    }

    fn deadline(&self) -> Option<Time> {
        match &self.state {
            State::Idle(until) => Some(self.port.drained_at()?.max((*until)?)),
            State::Calling(sender, _) | State::Delivering(sender) => sender.deadline(&self.port),
            State::Inviting => Some(self.port.quiet_since()? + INVITATION_TIMEOUT),
            State::Receiving(_) => Some(self.port.quiet_since()? + CONTINUATION_TIMEOUT),
            State::Finishing(_) => self.port.drained_at(),
            State::Finished => None,
        }
    }
}
