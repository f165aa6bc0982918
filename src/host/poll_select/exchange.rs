//! Carrying one poll, bid or selection through to its end.

use super::desk::Desk;
use super::listener::Heard;
use super::rounds::{Awaited, PollSelectHost, State, Turn};
use crate::protocol::poll_select::{Address, Frame};
use crate::terminal::{Io, NoteKind, Time};

/// How many times one block may cross the line before the exchange is given up for now.
const MOST_TRIES: u8 = 8;
/// A unit that misses this many calls in a row may have been switched off.
const MOST_SILENCES: u8 = 10;
/// In characters: four SYN, the address and ENQ, with one to spare.
const LONGEST_BID: u32 = 8;

impl PollSelectHost {
    /// Takes a character; `None` had bad parity.
    pub(super) fn listen(&mut self, io: &mut Io, code: Option<u8>) {
        let heard = self.listener.push(io.now(), code);
        if let State::Awaiting { timer, .. } = &mut self.state
            && self.listener.is_under_way()
        {
            timer.extend(io.now());
        }
        let Some(heard) = heard else { return };
        let silences = self.silences.replace(0).unwrap_or(0);
        if silences >= MOST_SILENCES {
            self.desks.iter_mut().for_each(Desk::offer_screen_again);
        }
        match (self.bidder(&heard), self.state) {
            (Some(desk), _) => self.grant_bid(io, desk, &heard),
            // A unit that was held up answers every call that it missed, and the next of those
            // ACKs would pass for the receipt of a block.
            (None, State::Awaiting { desk, awaited: Awaited::Readiness, .. }) if silences > 0 => {
                io.note_received(NoteKind::Retry, format_args!("{heard}: perhaps a late reply"));
                self.postpone_deliveries(io.now());
                self.give_up(io, desk);
            }
            (None, State::Awaiting { desk, awaited, .. }) => self.react(io, desk, awaited, heard),
            (None, _) => {
                io.note_received(NoteKind::Error, format_args!("{heard}: not asked for"));
                self.postpone_deliveries(io.now());
            }
        }
    }

    /// Bids that have piled up share one ACK, as the unit would take a second for its message's.
    fn grant_bid(&mut self, io: &mut Io, bidder: usize, bid: &Heard) {
        io.note_received(NoteKind::Message, bid);
        let pause = io.now() - std::mem::replace(&mut self.last_bid_at, io.now());
        if let State::Awaiting { desk, awaited: Awaited::Message { .. }, .. } = &mut self.state
            && pause <= self.rules.character_time * LONGEST_BID
        {
            *desk = bidder;
        } else {
            let awaited = Awaited::Message { tries: 1 };
            self.ask(io, bidder, Frame::Ack(None), NoteKind::Message, awaited);
        }
    }

    fn postpone_deliveries(&mut self, now: Time) {
        self.desks.iter_mut().for_each(|desk| desk.postpone(now));
    }

    pub(super) fn time_out(&mut self, io: &mut Io, desk: usize, awaited: Awaited) {
        let heard = self.listener.give_up();
        if let (Heard::Nothing, Some(silences)) = (&heard, &mut self.silences) {
            *silences = silences.saturating_add(1);
            self.desks.iter_mut().for_each(Desk::forbid_force);
        }
        self.react(io, desk, awaited, heard);
    }

    /// The desk that this is a bid from. When both ends bid at once, the host gives way.
    fn bidder(&self, heard: &Heard) -> Option<usize> {
        let &Heard::Bid(signature) = heard else { return None };
        let signed_it = |desk: &Desk| self.rules.signature(desk.address()) == signature;
        self.desks.iter().position(signed_it).filter(|_| !self.is_polling())
    }

    fn react(&mut self, io: &mut Io, desk: usize, awaited: Awaited, heard: Heard) {
        let called = match awaited {
            Awaited::Message { .. } | Awaited::Close => self.desks[desk].address(),
            Awaited::Readiness | Awaited::Receipt { .. } => self.desks[desk].destination(),
        };
        let heard = heard.checked_against(self.rules.signature(called));
        let kind = match (awaited, &heard) {
            (Awaited::Message { .. }, Heard::Eot) => NoteKind::Idle,
            (Awaited::Readiness, Heard::Nak(_)) => self.desks[desk].call().1,
            (Awaited::Message { .. }, Heard::Block(..))
            | (Awaited::Close, Heard::Eot)
            | (Awaited::Readiness | Awaited::Receipt { .. }, Heard::Ack(_)) => NoteKind::Message,
            _ => NoteKind::Error,
        };
        io.note_received(kind, &heard);
        match (awaited, heard) {
            (Awaited::Message { .. } | Awaited::Close, Heard::Eot) => self.proceed(io),
            (Awaited::Message { .. }, Heard::Block(_, text)) => {
                self.desks[desk].take_message(self.application.as_mut(), io, text);
                self.ask(io, desk, Frame::Ack(None), NoteKind::Message, Awaited::Close);
            }
            (Awaited::Message { tries }, Heard::Garbled(_)) if tries < MOST_TRIES => {
                self.reject_message(io, desk, tries);
            }
            (Awaited::Readiness, Heard::Ack(_)) => {
                self.desks[desk].begin_delivery();
                self.send_block(io, desk, called, 1);
            }
            (Awaited::Readiness, Heard::Nak(_)) => {
                self.desks[desk].postpone(io.now());
                self.proceed(io);
            }
            (Awaited::Receipt { .. }, Heard::Ack(_)) => {
                self.desks[desk].finish_delivery();
                Frame::Eot.send(io, &self.rules, NoteKind::Message);
                self.proceed(io);
            }
            (Awaited::Receipt { tries }, _) if tries < MOST_TRIES => {
                self.send_block(io, desk, called, tries + 1);
            }
            _ => self.give_up(io, desk),
        }
    }

    fn reject_message(&mut self, io: &mut Io, desk: usize, tries: u8) {
        if self.is_polling() {
            let awaited = Awaited::Message { tries: tries + 1 };
            return self.ask(io, desk, Frame::Nak(None), NoteKind::Retry, awaited);
        }
        // The repeat is up to the operator, and begins with a new bid.
        Frame::Nak(None).send(io, &self.rules, NoteKind::Retry);
        self.desks[desk].postpone(io.now());
        self.proceed(io);
    }

    fn send_block(&mut self, io: &mut Io, desk: usize, called: Address, tries: u8) {
        let text = self.desks[desk].next_text().to_vec();
        let block = Frame::Block(self.rules.signature(called), &text);
        let kind = if tries > 1 { NoteKind::Retry } else { NoteKind::Message };
        self.ask(io, desk, block, kind, Awaited::Receipt { tries });
    }

    /// Ends an exchange that has failed. Whatever it was to carry is kept for another.
    pub(super) fn give_up(&mut self, io: &mut Io, desk: usize) {
        Frame::Eot.send(io, &self.rules, NoteKind::Message);
        // A screen that could not be polled may hold a message, which seizing it would destroy.
        self.round.retain(|&turn| turn != Turn::Deliver(desk));
        self.desks[desk].postpone(io.now());
        self.proceed(io);
    }
}
