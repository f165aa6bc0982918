//! A terminal and a host in one process, joined by a cable.

use super::clock::{Clocked, catch_up};
use super::{Incoming, Input, LineEnd, LineLoad, Outgoing, PacedPeer, Refused};
use crate::host::Host;
use crate::terminal::{Direction, Effect, Time, earliest};

/// What joins the two. Its directions are the terminal's.
pub(crate) trait Cable {
    /// Passes on, changes or loses what one of them has sent.
    fn carry(&mut self, direction: Direction, now: Time, outgoing: Outgoing) -> Option<Outgoing>;
}

/// The cable that loses nothing.
pub(crate) struct Flawless;

impl Cable for Flawless {
    fn carry(&mut self, _: Direction, _: Time, outgoing: Outgoing) -> Option<Outgoing> {
        Some(outgoing)
    }
}

/// An engine, with whoever takes its outputs as they come.
pub(crate) trait TerminalEnd: LineEnd {
    fn handle(&mut self, input: Input<'_>) -> Result<(), Refused>;
}

/// Both, run as one machine.
pub(crate) struct Pair<'a, T, C> {
    pub(crate) terminal: &'a mut T,
    pub(crate) host: &'a mut PacedPeer<Host>,
    pub(crate) cable: &'a mut C,
}

impl<T: TerminalEnd, C: Cable> Clocked for Pair<'_, T, C> {
    fn now(&self) -> Time {
        self.terminal.now()
    }

    fn deadline(&self) -> Option<Time> {
        deadline(self.terminal, self.host)
    }

    fn advance(&mut self, until: Time) {
        catch_up(self, until, |Self { terminal, host, cable }, now| {
            host.advance(now);
            terminal.advance(now);
            let is_for_the_terminal =
                |it: &mut _| matches!(it, Effect::Announce(..) | Effect::FarCallEnded(_));
            for effect in host.effects.extract_if(.., is_for_the_terminal) {
                _ = match effect {
                    Effect::Announce(station, page) => {
                        terminal.handle(Input::Announce(station, page))
                    }
                    Effect::FarCallEnded(station) => terminal.handle(Input::FarCallEnded(station)),
                    _ => Ok(()),
                };
            }
            carry(*terminal, *host, |outgoing| cable.carry(Direction::Sent, now, outgoing));
            carry(*host, *terminal, |outgoing| cable.carry(Direction::Received, now, outgoing));
        });
    }
}

/// When either next has something to do, or to hand to the other.
pub(crate) fn deadline(terminal: &impl LineEnd, host: &impl LineEnd) -> Option<Time> {
    let in_transit = terminal.has_outgoing() || host.has_outgoing();
    earliest([in_transit.then(|| terminal.now()), terminal.deadline(), host.deadline()])
}

fn carry(
    from: &mut impl LineEnd,
    to: &mut impl LineEnd,
    cable: impl FnMut(Outgoing) -> Option<Outgoing>,
) {
    for outgoing in from.take_outgoing().into_iter().filter_map(cable) {
        match outgoing {
            Outgoing::Dial => {
                from.accept(Incoming::Connected);
                to.accept(Incoming::Connected);
            }
            Outgoing::Data(bytes) if !to.paced().is_connected() => {
                from.set_load(LineLoad { lost: bytes.len(), ..LineLoad::default() });
            }
            outgoing => to.accept(outgoing.arriving()),
        }
    }
}
