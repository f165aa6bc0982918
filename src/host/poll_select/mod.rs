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

use super::Protocol;
use super::application::Application;
use crate::terminal::{Io, LineEvent, NoteKind, Time, earliest};
use remote_monitor::RemoteMonitor;
pub(crate) use rounds::PollSelectHost;
use rounds::{Awaited, State};

impl Protocol for PollSelectHost {
    fn handle_line(&mut self, io: &mut Io, application: &mut dyn Application, event: LineEvent) {
        match (event, &mut self.state) {
            (LineEvent::Connected, _) => {
                self.attach(application, io);
                self.round.clear();
                self.next_round = io.now();
                self.state = State::Free;
            }
            (_, State::Disconnected) | (LineEvent::BreakEnded, _) => {}
            (LineEvent::Disconnected, _) => {
                io.cancel_send();
                self.state = State::Disconnected;
            }
            (LineEvent::Received(code), _) => self.receive(io, application, Some(code)),
            (LineEvent::ParityError(_), _) => self.receive(io, application, None),
            (LineEvent::Drained, State::Awaiting { timer, .. }) => timer.start(io.now()),
            (LineEvent::Break, &mut State::Awaiting { monitor, awaited, .. }) => {
                io.note_received(NoteKind::Message, "break");
                if let Awaited::Receipt { .. } = awaited {
                    io.cancel_send();
                    self.give_up(io, monitor);
                }
            }
            (LineEvent::Drained | LineEvent::Break, State::Free | State::Idle) => {}
        }
        if let State::Free = self.state {
            self.open_next_exchange(io, application);
        }
    }

    fn handle_timeout(&mut self, io: &mut Io, application: &mut dyn Application) {
        if let State::Awaiting { monitor, awaited, timer } = self.state
            && timer.due().is_some_and(|due| due <= io.now())
        {
            self.time_out(io, application, monitor, awaited);
        }
        if let State::Free | State::Idle = self.state {
            self.open_next_exchange(io, application);
        }
    }

    fn deadline(&self) -> Option<Time> {
        match self.state {
            State::Disconnected => None,
            State::Awaiting { timer, .. } => timer.due(),
            _ if self.is_polling() => Some(self.next_round),
            _ => earliest(self.monitors.iter().map(RemoteMonitor::deadline)),
        }
    }
}
