//! The computer's end of a B9353's line: it polls or listens, selects, retries and times out.
//!
//! `rounds` opens each exchange, and `exchange` carries it through. Citations are to the manual
//! named in `models::burroughs`.

mod exchange;
mod limits;
mod remote_monitor;
mod replies;
mod rounds;
mod screenful;

#[cfg(test)]
mod tests;

use crate::terminal::{Io, LineEvent, NoteKind, Peer, Time, earliest};
use remote_monitor::RemoteMonitor;
pub(crate) use rounds::PollSelectHost;
use rounds::{Awaited, State};

impl Peer for PollSelectHost {
    fn handle_line(&mut self, io: &mut Io, event: LineEvent) {
        match (event, &mut self.state) {
            (LineEvent::Connected, _) => {
                self.attach(io.now());
                self.round.clear();
                self.next_round = io.now();
                self.open_next_exchange(io);
            }
            (_, State::Disconnected) | (LineEvent::BreakEnded, _) => {}
            (LineEvent::Disconnected, _) => {
                io.cancel_send();
                self.state = State::Disconnected;
            }
            (LineEvent::Received(code), _) => self.receive(io, Some(code)),
            (LineEvent::ParityError(_), _) => self.receive(io, None),
            (LineEvent::Drained, State::Awaiting { timer, .. }) => timer.start(io.now()),
            (LineEvent::Break, &mut State::Awaiting { monitor, awaited, .. }) => {
                io.note_received(NoteKind::Message, "break");
                if let Awaited::Receipt { .. } = awaited {
                    io.cancel_send();
                    self.give_up(io, monitor);
                }
            }
            (LineEvent::Drained | LineEvent::Break, State::Idle { .. }) => {}
        }
    }

    fn handle_timeout(&mut self, io: &mut Io) {
        match self.state {
            State::Disconnected => {}
            State::Idle { .. } => self.open_next_exchange(io),
            State::Awaiting { monitor, awaited, timer } => {
                if timer.due().is_some_and(|due| due <= io.now()) {
                    self.time_out(io, monitor, awaited);
                }
            }
        }
    }

    fn deadline(&self) -> Option<Time> {
        match self.state {
            State::Disconnected => None,
            State::Awaiting { timer, .. } => timer.due(),
            State::Idle { .. } if self.is_polling() => Some(self.next_round),
            State::Idle { asked_at } => {
                let retry = earliest(self.monitors.iter().map(RemoteMonitor::delivery_due));
                // One that has passed belongs to a monitor that is busy, and has its own retry.
                earliest([retry, self.application.deadline().filter(|&due| due > asked_at)])
            }
        }
    }
}
