//! The computer's end of a B9353's line: it polls or listens, selects, retries and times out.

mod desk;
mod exchange;
mod limits;
mod listener;
mod rounds;
mod screenful;

#[cfg(test)]
mod tests;

use crate::terminal::{Io, LineEvent, NoteKind, Peer, Time, earliest};
use desk::Desk;
pub(crate) use rounds::PollSelectHost;
use rounds::{Awaited, State};

impl Peer for PollSelectHost {
    fn handle_line(&mut self, io: &mut Io, event: LineEvent) {
        match (event, &mut self.state) {
            (LineEvent::Connected, _) => {
                self.greet(io.now());
                self.round.clear();
                self.next_round = io.now();
                self.proceed(io);
            }
            (_, State::Disconnected) => {}
            (LineEvent::Disconnected, _) => {
                io.cancel_send();
                self.state = State::Disconnected;
            }
            (LineEvent::Received(code), _) => self.listen(io, Some(code)),
            (LineEvent::ParityError(_), _) => self.listen(io, None),
            (LineEvent::Drained, State::Awaiting { timer, .. }) => timer.start(io.now()),
            (LineEvent::Break, &mut State::Awaiting { desk, awaited, .. }) => {
                io.note_received(NoteKind::Message, "break");
                if let Awaited::Receipt { .. } = awaited {
                    io.cancel_send();
                    self.give_up(io, desk);
                }
            }
            (LineEvent::Drained | LineEvent::Break, State::Resting { .. }) => {}
        }
    }

    fn handle_timeout(&mut self, io: &mut Io) {
        match self.state {
            State::Disconnected => {}
            State::Resting { .. } => self.proceed(io),
            State::Awaiting { desk, awaited, timer } => {
                if timer.due().is_some_and(|due| due <= io.now()) {
                    self.time_out(io, desk, awaited);
                }
            }
        }
    }

    fn deadline(&self) -> Option<Time> {
        match self.state {
            State::Disconnected => None,
            State::Awaiting { timer, .. } => timer.due(),
            State::Resting { .. } if self.is_polling() => Some(self.next_round),
            State::Resting { asked_at } => {
                let retry = earliest(self.desks.iter().map(Desk::delivery_due));
                // One that has passed belongs to a desk that is busy, and has its own retry.
                earliest([retry, self.application.deadline().filter(|&due| due > asked_at)])
            }
        }
    }
}
