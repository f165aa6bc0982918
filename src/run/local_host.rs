//! A terminal and a host in one process, joined by a cable.

use std::mem;

use super::end::{End, Outgoing};
use super::{Clocked, Session};
use crate::line::Incoming;
use crate::terminal::{Direction, Peer, Time, earliest};

/// What joins the two ends. Its directions are the terminal's.
pub(super) trait Cable {
    /// Passes on, changes or loses what one end has sent.
    fn carry(&mut self, direction: Direction, now: Time, outgoing: Outgoing) -> Option<Outgoing>;
}

/// The cable that loses nothing.
pub(super) struct Flawless;

impl Cable for Flawless {
    fn carry(&mut self, _: Direction, _: Time, outgoing: Outgoing) -> Option<Outgoing> {
        Some(outgoing)
    }
}

/// Both ends, run as one machine.
pub(super) struct Pair<'a, C> {
    pub(super) session: &'a mut Session,
    pub(super) host: &'a mut End<dyn Peer>,
    pub(super) cable: &'a mut C,
}

impl<C: Cable> Pair<'_, C> {
    pub(super) fn connect(&mut self) {
        self.session.accept(&Incoming::Connected);
        self.host.accept(&Incoming::Connected);
    }

    fn exchange(&mut self) {
        let now = self.now();
        for outgoing in self.session.take_outgoing() {
            match self.cable.carry(Direction::Sent, now, outgoing) {
                Some(Outgoing::Dial) => self.connect(),
                Some(Outgoing::Data(_)) if !self.host.is_connected() => {}
                Some(outgoing) => self.host.accept(&outgoing.arriving()),
                None => {}
            }
        }
        for outgoing in mem::take(&mut self.host.outgoing) {
            match self.cable.carry(Direction::Received, now, outgoing) {
                Some(Outgoing::Dial) => self.connect(),
                Some(Outgoing::Data(_)) if !self.session.is_connected() => {}
                Some(outgoing) => self.session.accept(&outgoing.arriving()),
                None => {}
            }
        }
    }
}

impl<C: Cable> Clocked for Pair<'_, C> {
    fn now(&self) -> Time {
        self.session.now()
    }

    fn deadline(&self) -> Option<Time> {
        deadline(self.session, self.host)
    }

    fn step(&mut self, now: Time) {
        self.host.run_until(now);
        self.session.run_until(now);
        self.exchange();
    }
}

/// When either end next has something to do, or to hand to the other.
pub(super) fn deadline(session: &Session, host: &End<dyn Peer>) -> Option<Time> {
    let in_transit = session.has_outgoing() || !host.outgoing.is_empty();
    earliest([in_transit.then(|| session.now()), session.deadline(), host.deadline()])
}
