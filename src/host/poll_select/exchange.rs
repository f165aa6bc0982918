//! Carrying one poll, bid or selection through to its end.

use super::remote_monitor::RemoteMonitor;
use super::replies::Reply;
use super::rounds::{Awaited, PollSelectHost, State, Turn};
use crate::host::application::Application;
use crate::protocol::poll_select::{Address, Frame};
use crate::terminal::{Io, NoteKind, Time};

/// How many times one block may cross the line before the exchange is given up for now.
const MOST_TRIES: u8 = 8;
/// A unit that misses this many calls in a row may have been switched off.
const MOST_MISSED_CALLS: u8 = 10;
/// In characters: four SYN, the address and ENQ, with one to spare.
const LONGEST_BID: u32 = 8;

impl PollSelectHost {
    /// Takes a character; `None` had bad parity.
    pub(super) fn receive(
        &mut self,
        io: &mut Io,
        application: &mut dyn Application,
        code: Option<u8>,
    ) {
        let reply = self.reader.push(io.now(), code);
        if let State::Awaiting { timer, .. } = &mut self.state
            && self.reader.is_under_way()
        {
            timer.extend(io.now());
        }
        let Some(reply) = reply else { return };
        let missed_calls = self.missed_calls.replace(0).unwrap_or(0);
        if missed_calls >= MOST_MISSED_CALLS {
            self.monitors.iter_mut().for_each(RemoteMonitor::offer_screen_again);
        }
        match (self.bidder(&reply), self.state) {
            (Some(monitor), _) => self.grant_bid(io, monitor, &reply),
            // A unit that was held up answers every call that it missed, and the next of those
            // ACKs would pass for the receipt of a block.
            (None, State::Awaiting { monitor, awaited: Awaited::Readiness, .. })
                if missed_calls > 0 =>
            {
                io.note_received(NoteKind::Retry, format_args!("{reply}: perhaps a late reply"));
                self.postpone_deliveries(io.now());
                self.give_up(io, monitor);
            }
            (None, State::Awaiting { monitor, awaited, .. }) => {
                self.handle_reply(io, application, monitor, awaited, reply);
            }
            (None, _) => {
                io.note_received(NoteKind::Error, format_args!("{reply}: not asked for"));
                self.postpone_deliveries(io.now());
            }
        }
    }

    /// Bids that have piled up share one ACK, as the unit would take a second for its message's.
    fn grant_bid(&mut self, io: &mut Io, bidder: usize, bid: &Reply) {
        io.note_received(NoteKind::Message, bid);
        let pause = io.now() - std::mem::replace(&mut self.last_bid_at, io.now());
        if let State::Awaiting { monitor, awaited: Awaited::Message { .. }, .. } = &mut self.state
            && pause <= self.rules.character_time * LONGEST_BID
        {
            *monitor = bidder;
        } else {
            let awaited = Awaited::Message { tries: 1 };
            self.ask(io, bidder, Frame::Ack(None), NoteKind::Message, awaited);
        }
    }

    fn postpone_deliveries(&mut self, now: Time) {
        self.monitors.iter_mut().for_each(|monitor| monitor.postpone(now));
    }

    pub(super) fn time_out(
        &mut self,
        io: &mut Io,
        application: &mut dyn Application,
        monitor: usize,
        awaited: Awaited,
    ) {
        let reply = self.reader.time_out();
        if let (Reply::Nothing, Some(missed_calls)) = (&reply, &mut self.missed_calls) {
            *missed_calls = missed_calls.saturating_add(1);
            self.monitors.iter_mut().for_each(RemoteMonitor::forbid_force);
        }
        self.handle_reply(io, application, monitor, awaited, reply);
    }

    /// The monitor that this is a bid from. When both ends bid at once, the host gives way.
    fn bidder(&self, reply: &Reply) -> Option<usize> {
        let &Reply::Bid(identification) = reply else { return None };
        let is_named = |monitor: &RemoteMonitor| {
            self.rules.identification(monitor.address()) == identification
        };
        self.monitors.iter().position(is_named).filter(|_| !self.is_polling())
    }

    fn handle_reply(
        &mut self,
        io: &mut Io,
        application: &mut dyn Application,
        monitor: usize,
        awaited: Awaited,
        reply: Reply,
    ) {
        let called = match awaited {
            Awaited::Message { .. } | Awaited::Close => self.monitors[monitor].address(),
            Awaited::Readiness | Awaited::Receipt { .. } => self.monitors[monitor].destination(),
        };
        let reply = reply.checked_against(self.rules.identification(called));
        let kind = match (awaited, &reply) {
            (Awaited::Message { .. }, Reply::Eot) => NoteKind::Idle,
            (Awaited::Readiness, Reply::Nak(_)) => self.monitors[monitor].call().1,
            (Awaited::Message { .. }, Reply::Block(..))
            | (Awaited::Close, Reply::Eot)
            | (Awaited::Readiness | Awaited::Receipt { .. }, Reply::Ack(_)) => NoteKind::Message,
            _ => NoteKind::Error,
        };
        io.note_received(kind, &reply);
        match (awaited, reply) {
            (Awaited::Message { .. } | Awaited::Close, Reply::Eot) => self.state = State::Free,
            (Awaited::Message { .. }, Reply::Block(_, text)) => {
                self.monitors[monitor].take_message(application, io, text);
                self.ask(io, monitor, Frame::Ack(None), NoteKind::Message, Awaited::Close);
            }
            (Awaited::Message { tries }, Reply::Garbled(_)) if tries < MOST_TRIES => {
                self.reject_message(io, monitor, tries);
            }
            (Awaited::Readiness, Reply::Ack(_)) if self.monitors[monitor].needs_plain_select() => {
                Frame::Eot.send(io, &self.rules, NoteKind::Message);
                self.monitors[monitor].forbid_force();
                self.round.push_front(Turn::Deliver(monitor));
                self.state = State::Free;
            }
            (Awaited::Readiness, Reply::Ack(_)) => {
                self.monitors[monitor].begin_delivery();
                self.send_block(io, monitor, called, 1);
            }
            (Awaited::Readiness, Reply::Nak(_)) => {
                self.monitors[monitor].postpone(io.now());
                self.state = State::Free;
            }
            (Awaited::Receipt { .. }, Reply::Ack(_)) => {
                self.monitors[monitor].finish_delivery(io);
                Frame::Eot.send(io, &self.rules, NoteKind::Message);
                self.state = State::Free;
            }
            (Awaited::Receipt { tries }, _) if tries < MOST_TRIES => {
                self.send_block(io, monitor, called, tries + 1);
            }
            _ => self.give_up(io, monitor),
        }
    }

    fn reject_message(&mut self, io: &mut Io, monitor: usize, tries: u8) {
        if self.is_polling() {
            let awaited = Awaited::Message { tries: tries + 1 };
            return self.ask(io, monitor, Frame::Nak(None), NoteKind::Retry, awaited);
        }
        // The repeat is up to the operator, and begins with a new bid.
        Frame::Nak(None).send(io, &self.rules, NoteKind::Retry);
        self.monitors[monitor].postpone(io.now());
        self.state = State::Free;
    }

    fn send_block(&mut self, io: &mut Io, monitor: usize, called: Address, tries: u8) {
        let text = self.monitors[monitor].next_text().to_vec();
        let block = Frame::Block(self.rules.identification(called), &text);
        let kind = if tries > 1 { NoteKind::Retry } else { NoteKind::Message };
        self.ask(io, monitor, block, kind, Awaited::Receipt { tries });
    }

    /// Ends an exchange that has failed. Whatever it was to carry is kept for another.
    pub(super) fn give_up(&mut self, io: &mut Io, monitor: usize) {
        Frame::Eot.send(io, &self.rules, NoteKind::Message);
        // A screen that could not be polled may hold a message, which forcing it would destroy.
        self.round.retain(|&turn| turn != Turn::Deliver(monitor));
        self.monitors[monitor].postpone(io.now());
        self.state = State::Free;
    }
}
