//! The computer's side of the line: whose turn it is, and how the terminal is reached.

use std::collections::VecDeque;
use std::time::Duration;

use super::block_application::Office;
use super::collection::Collection;
use crate::protocol::bisync::{
    CONTINUATION_TIMEOUT, Dialect, Heard, Message, Patience, Port, PortEvent, Progress, Selector,
    Sender, Text,
};
use crate::terminal::{Block, Io, LineEvent, NoteKind, Peer, Time};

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
    office: Box<dyn Office>,
    state: State,
    /// The blocks that have yet to be acknowledged.
    outbox: VecDeque<Block>,
    broken_deliveries: usize,
    /// Set after a delivery, so that one that keeps failing cannot starve the polls.
    is_poll_next: bool,
    /// Whether the terminal has refused a bid since it last accepted one.
    was_away: bool,
}

enum State {
    /// Between transmissions; until the terminal bids, if there is no time.
    Resting(Option<Time>),
    /// Bidding, or sending the ID record.
    Calling(Sender, Selector),
    Delivering(Sender),
    /// The terminal has been asked to send.
    Inviting,
    Collecting(Collection),
    /// The outcome waits for the last transmission to leave.
    Finishing(Result<String, String>),
    Finished,
}

impl Computer {
    pub(super) fn new(
        dialect: Dialect,
        access: Access,
        address: u8,
        office: Box<dyn Office>,
    ) -> Self {
        Self {
            port: Port::new(dialect),
            access,
            address,
            office,
            state: State::Resting(None),
            outbox: VecDeque::new(),
            broken_deliveries: 0,
            is_poll_next: false,
            was_away: false,
        }
    }

    /// Ends whatever was under way.
    fn rest(&mut self, io: &mut Io, pause: Duration) {
        match std::mem::replace(&mut self.state, State::Resting(Some(io.now() + pause))) {
            State::Collecting(collection) => self.office.close(io, collection.close()),
            State::Delivering(_) if !self.outbox.is_empty() => {
                self.broken_deliveries += 1;
                if let Err(reason) = self.office.delivery_broken(io, self.broken_deliveries) {
                    self.state = State::Finishing(Err(reason));
                }
            }
            ending @ (State::Finishing(_) | State::Finished) => self.state = ending,
            _ => {}
        }
    }

    fn greet(&mut self, now: Time) {
        if self.outbox.is_empty() {
            self.office.greet(now);
        }
    }

    fn start_round(&mut self, io: &mut Io) -> State {
        if self.outbox.is_empty() || self.office.has_newer_delivery() {
            self.outbox = self.office.next_delivery(io.now()).unwrap_or_default().into();
        }
        if let Some(summary) = self.office.summary().filter(|_| self.outbox.is_empty()) {
            return State::Finishing(Ok(summary));
        }
        if !self.port.is_open() {
            self.office.call_back(io);
            return State::Resting(None);
        }
        let poll = self.office.source().filter(|_| self.access != Access::Attended);
        let delivery = (!self.outbox.is_empty()).then(|| self.office.destination());
        let choice = if self.is_poll_next { poll.or(delivery) } else { delivery.or(poll) };
        let Some(selector) = choice else { return State::Resting(None) };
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
        State::Calling(Sender::bid(io, &mut self.port, Patience::Computer, bid), selector)
    }

    fn hear(&mut self, io: &mut Io, heard: Heard) {
        match (&mut self.state, &heard) {
            (State::Finishing(_) | State::Finished, _) => {}
            (State::Collecting(_), _) => self.collect(io, heard),
            (_, Ok(Message::Disconnect)) => self.rest(io, REFUSAL_PAUSE),
            (State::Calling(sender, _), Ok(Message::Nak)) if sender.is_bidding() => {
                self.was_away = true;
                self.rest(io, REFUSAL_PAUSE);
            }
            // When both ends bid, the terminal wins.
            (State::Resting(_), Ok(Message::Enq)) => self.answer_bid(io),
            (State::Calling(sender, _), Ok(Message::Enq)) if sender.is_bidding() => {
                self.answer_bid(io);
            }
            (State::Calling(sender, _) | State::Delivering(sender), _) => {
                let progress = sender.hear(io, &mut self.port, &heard);
                self.follow(io, progress);
            }
            (State::Inviting, Ok(Message::Nak | Message::Eot)) => {
                self.office.found_nothing();
                self.rest(io, POLL_PAUSE);
            }
            (State::Inviting, Ok(Message::Enq)) => {
                self.state = State::Collecting(Collection::open(io, &mut self.port));
            }
            (State::Inviting, _) if self.access == Access::Multipoint => {
                self.state = State::Collecting(Collection::default());
                self.collect(io, heard);
            }
            (State::Resting(_) | State::Inviting, Ok(Message::Eot) | Err(_)) => {}
            (State::Resting(_) | State::Inviting, Ok(_)) => {
                self.port.ignore(io, "no transmission is under way");
            }
        }
    }

    fn answer_bid(&mut self, io: &mut Io) {
        if self.access == Access::Attended && self.office.source().is_some() {
            self.state = State::Collecting(Collection::open(io, &mut self.port));
        } else {
            self.port.send_because(io, &Message::Nak, "no batch is wanted");
            self.rest(io, REFUSAL_PAUSE);
        }
    }

    fn collect(&mut self, io: &mut Io, heard: Heard) {
        let State::Collecting(collection) = &mut self.state else { return };
        match collection.hear(io, &mut self.port, self.office.as_mut(), heard) {
            Ok(false) => {}
            Ok(true) => self.rest(io, POLL_PAUSE),
            Err(error) => {
                self.port.send_because(io, &Message::Eot, "the block could not be stored");
                self.state = State::Finishing(Err(error.to_string()));
            }
        }
    }

    fn follow(&mut self, io: &mut Io, progress: Option<Progress>) {
        match progress {
            None | Some(Progress::Setback(_) | Progress::Resumed) => return,
            Some(Progress::Failed) => return self.rest(io, REFUSAL_PAUSE),
            Some(Progress::Granted) if std::mem::take(&mut self.was_away) => self.greet(io.now()),
            Some(Progress::Granted | Progress::Accepted) => {}
        }
        let needs_id = progress == Some(Progress::Granted) && self.access == Access::Unattended;
        self.state = match std::mem::replace(&mut self.state, State::Resting(None)) {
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
                self.outbox.pop_front();
                self.broken_deliveries = 0;
                self.deliver(io, sender)
            }
            other => other,
        };
    }

    fn deliver(&mut self, io: &mut Io, mut sender: Sender) -> State {
        let Some(block) = self.outbox.front() else {
            self.port.send(io, &Message::Eot);
            return State::Resting(Some(io.now()));
        };
        sender.send(io, &mut self.port, Text::data(block.clone(), self.outbox.len() == 1));
        State::Delivering(sender)
    }
}

impl Peer for Computer {
    fn handle_line(&mut self, io: &mut Io, event: LineEvent) {
        match self.port.handle(io, event) {
            None => {}
            Some(PortEvent::Heard(heard)) => self.hear(io, heard),
            Some(PortEvent::Closed) => self.rest(io, REFUSAL_PAUSE),
            Some(PortEvent::Opened) => {
                self.greet(io.now());
                self.rest(io, Duration::ZERO);
            }
        }
    }

    fn handle_timeout(&mut self, io: &mut Io) {
        if self.deadline().is_none_or(|due| due > io.now()) {
            return;
        }
        match &mut self.state {
            State::Resting(_) => self.state = self.start_round(io),
            State::Calling(sender, _) | State::Delivering(sender) => {
                let progress = sender.handle_timeout(io, &mut self.port);
                self.follow(io, progress);
            }
            State::Inviting | State::Collecting(_) => {
                io.note_received(NoteKind::Error, "the terminal has fallen silent");
                self.rest(io, Duration::ZERO);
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
            State::Resting(until) => Some(self.port.drained_at()?.max((*until)?)),
            State::Calling(sender, _) | State::Delivering(sender) => sender.deadline(&self.port),
            State::Inviting => Some(self.port.quiet_since()? + INVITATION_TIMEOUT),
            State::Collecting(_) => Some(self.port.quiet_since()? + CONTINUATION_TIMEOUT),
            State::Finishing(_) => self.port.drained_at(),
            State::Finished => None,
        }
    }
}
