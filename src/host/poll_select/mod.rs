//! The computer's end of a B9353's line: it polls or listens, selects, retries and times out.

mod desk;
mod exchange;
mod limits;
mod listener;
mod screenful;

#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::time::Duration;

use super::application::Application;
use crate::protocol::poll_select::Equipment;
use crate::protocol::poll_select::{Frame, LineRules, Procedure, ReplyTimer};
use crate::terminal::{Io, LineEvent, NoteKind, Peer, Station, Time, earliest};
use desk::Desk;
use exchange::Awaited;
use listener::Listener;

/// From the start of one idle round of polls to the next.
const ROUND_TIME: Duration = Duration::from_millis(200);
/// Well inside the terminal's 3 s, so that a NAK for a garbled message still finds it listening.
const REPLY_TIME: Duration = Duration::from_secs(1);

/// One item of a round, for the desk with this index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Turn {
    Poll(usize),
    Deliver(usize),
}

#[derive(Clone, Copy, Debug)]
enum State {
    Disconnected,
    /// Between rounds. `asked_at` is when the application was last asked for output.
    Resting {
        asked_at: Time,
    },
    Awaiting {
        desk: usize,
        awaited: Awaited,
        timer: ReplyTimer,
    },
}

/// A host for one control unit.
pub(crate) struct PollSelectHost {
    rules: LineRules,
    application: Box<dyn Application>,
    desks: Vec<Desk>,
    listener: Listener,
    state: State,
    round: VecDeque<Turn>,
    next_round: Time,
    last_bid_at: Time,
    /// The calls missed in a row; `None` until the unit first answers, as it may not be on yet.
    silences: Option<u8>,
}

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

/// Choosing what to do next.
impl PollSelectHost {
    pub(crate) fn new(equipment: &Equipment, application: Box<dyn Application>) -> Self {
        let desk = |(index, &area)| Desk::new(equipment.clone(), Station(index), area);
        Self {
            rules: equipment.rules,
            application,
            desks: equipment.monitors.iter().enumerate().map(desk).collect(),
            listener: Listener::new(equipment.rules.has_block_check),
            state: State::Disconnected,
            round: VecDeque::new(),
            next_round: Time::START,
            last_bid_at: Time::START,
            silences: None,
        }
    }

    fn is_polling(&self) -> bool {
        self.rules.procedure == Procedure::Multipoint
    }

    /// The unit may have just been switched on, with empty screens.
    fn greet(&mut self, now: Time) {
        self.silences = None;
        self.desks.iter_mut().for_each(|desk| desk.greet(self.application.as_mut(), now));
    }

    fn has_delivery(&mut self, desk: usize, now: Time) -> bool {
        self.desks[desk].refill(self.application.as_mut(), now);
        self.desks[desk].delivery_due().is_some_and(|due| due <= now)
    }

    /// Opens the next exchange, or rests.
    fn proceed(&mut self, io: &mut Io) {
        let now = io.now();
        if self.take_turn(io) {
            return;
        }
        let has_work = (0..self.desks.len()).any(|desk| self.has_delivery(desk, now));
        if has_work || self.is_polling() && self.next_round <= now {
            self.next_round = now + ROUND_TIME;
            for desk in 0..self.desks.len() {
                let poll = self.is_polling().then_some(Turn::Poll(desk));
                self.round.extend(poll.into_iter().chain([Turn::Deliver(desk)]));
            }
        }
        if !self.take_turn(io) {
            self.state = State::Resting { asked_at: now };
        }
    }

    /// Goes on with the round, and says whether anything was left to do in it.
    fn take_turn(&mut self, io: &mut Io) -> bool {
        while let Some(turn) = self.round.pop_front() {
            match turn {
                Turn::Poll(desk) => {
                    let poll = Frame::Poll(self.desks[desk].address());
                    self.ask(io, desk, poll, NoteKind::Idle, Awaited::Message { tries: 1 });
                }
                Turn::Deliver(desk) if self.has_delivery(desk, io.now()) => {
                    let (call, kind) = self.desks[desk].call();
                    self.ask(io, desk, call, kind, Awaited::Readiness);
                }
                Turn::Deliver(_) => continue,
            }
            return true;
        }
        false
    }

    fn ask(&mut self, io: &mut Io, desk: usize, frame: Frame, kind: NoteKind, awaited: Awaited) {
        self.listener.reset();
        let length = frame.send(io, &self.rules, kind);
        let timer = ReplyTimer::new(io.now(), &self.rules, length, REPLY_TIME);
        self.state = State::Awaiting { desk, awaited, timer };
    }
}
