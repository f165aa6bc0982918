//! What the host keeps track of, and which exchange it opens next.

use std::collections::VecDeque;
use std::time::Duration;

use super::remote_monitor::RemoteMonitor;
use super::replies::ReplyReader;
use crate::host::application::Application;
use crate::protocol::poll_select::{Equipment, Frame, LineRules, Procedure, ReplyTimer};
use crate::terminal::{Io, NoteKind, Station, Time};

/// From the start of one idle round of polls to the next.
const ROUND_TIME: Duration = Duration::from_millis(200);
/// Well inside the terminal's 3 s, so that a NAK for a garbled message still finds it listening.
const REPLY_TIME: Duration = Duration::from_secs(1);

/// One item of a round, for the monitor with this index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Turn {
    Poll(usize),
    Deliver(usize),
}

/// What the host has asked for.
#[derive(Clone, Copy, Debug)]
pub(super) enum Awaited {
    /// After a poll, or the ACK to a bid.
    Message { tries: u8 },
    /// After the ACK to a message.
    Close,
    /// After a select.
    Readiness,
    /// After a block.
    Receipt { tries: u8 },
}

#[derive(Clone, Copy, Debug)]
pub(super) enum State {
    Disconnected,
    /// An exchange has just ended.
    Free,
    /// Between rounds.
    Idle,
    Awaiting {
        monitor: usize,
        awaited: Awaited,
        timer: ReplyTimer,
    },
}

/// A host for one control unit.
pub(crate) struct PollSelectHost {
    pub(super) rules: LineRules,
    pub(super) monitors: Vec<RemoteMonitor>,
    pub(super) reader: ReplyReader,
    pub(super) state: State,
    pub(super) round: VecDeque<Turn>,
    pub(super) next_round: Time,
    pub(super) last_bid_at: Time,
    /// The calls missed in a row; `None` until the unit first answers, as it may not be on yet.
    pub(super) missed_calls: Option<u8>,
}

impl PollSelectHost {
    pub(crate) fn new(equipment: &Equipment) -> Self {
        let monitor = |(index, &area)| RemoteMonitor::new(equipment.clone(), Station(index), area);
        Self {
            rules: equipment.rules,
            monitors: equipment.monitors.iter().enumerate().map(monitor).collect(),
            reader: ReplyReader::new(equipment.rules.has_block_check),
            state: State::Disconnected,
            round: VecDeque::new(),
            next_round: Time::START,
            last_bid_at: Time::START,
            missed_calls: None,
        }
    }

    pub(super) fn is_polling(&self) -> bool {
        self.rules.procedure == Procedure::Multipoint
    }

    /// The unit may have just been switched on, with empty screens.
    pub(super) fn attach(&mut self, application: &mut dyn Application, io: &Io) {
        self.missed_calls = None;
        self.monitors.iter_mut().for_each(|monitor| monitor.attach(application, io));
    }

    fn has_delivery(
        &mut self,
        io: &mut Io,
        application: &mut dyn Application,
        monitor: usize,
    ) -> bool {
        self.monitors[monitor].refill(application, io);
        self.monitors[monitor].delivery_due().is_some_and(|due| due <= io.now())
    }

    /// Opens the next exchange, if one is due.
    pub(super) fn open_next_exchange(&mut self, io: &mut Io, application: &mut dyn Application) {
        let now = io.now();
        if self.take_turn(io, application) {
            return;
        }
        let has_work =
            (0..self.monitors.len()).any(|monitor| self.has_delivery(io, application, monitor));
        if has_work || self.is_polling() && self.next_round <= now {
            self.next_round = now + ROUND_TIME;
            for monitor in 0..self.monitors.len() {
                let poll = self.is_polling().then_some(Turn::Poll(monitor));
                self.round.extend(poll.into_iter().chain([Turn::Deliver(monitor)]));
            }
        }
        if !self.take_turn(io, application) {
            self.state = State::Idle;
        }
    }

    /// Goes on with the round, and says whether anything was left to do in it.
    fn take_turn(&mut self, io: &mut Io, application: &mut dyn Application) -> bool {
        while let Some(turn) = self.round.pop_front() {
            match turn {
                Turn::Poll(monitor) => {
                    let poll = Frame::Poll(self.monitors[monitor].address());
                    self.ask(io, monitor, poll, NoteKind::Idle, Awaited::Message { tries: 1 });
                }
                Turn::Deliver(monitor) if self.has_delivery(io, application, monitor) => {
                    let (call, kind) = self.monitors[monitor].call();
                    self.ask(io, monitor, call, kind, Awaited::Readiness);
                }
                Turn::Deliver(_) => continue,
            }
            return true;
        }
        false
    }

    pub(super) fn ask(
        &mut self,
        io: &mut Io,
        monitor: usize,
        frame: Frame,
        kind: NoteKind,
        awaited: Awaited,
    ) {
        self.reader.reset();
        let length = frame.send(io, &self.rules, kind);
        let timer = ReplyTimer::new(io.now(), &self.rules, length, REPLY_TIME);
        self.state = State::Awaiting { monitor, awaited, timer };
    }
}
