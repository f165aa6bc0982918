//! One exchange at a time, with time-outs, and certainty about whether a write was done.
//!
//! A terminal carries out every good write, even a repeated one. So a write whose
//! acknowledgement is missing is never just sent again: the link asks for status, and the
//! sequence bit of that reply tells whether it arrived (3.8.2.3.4).

use std::time::Duration;

use super::request::{Answer, Request};
use crate::protocol::mode4::{
    Arrival, Control, DeviceAddress, Equipment, Frame, LONGEST_PAUSE, Mode, Receiver, Sequence,
    SiteAddress,
};
use crate::terminal::{Io, LineEvent, NoteKind, Time};

/// Long enough for a terminal to give up on a message that lost its end, and say so.
const REPLY_TIME: Duration = LONGEST_PAUSE.saturating_add(Duration::from_millis(500));

/// After a bad reply the line is left to clear, longer with each failure in a row.
const PAUSE_PER_FAILURE: Duration = Duration::from_millis(40);
const LONGEST_RETRY_PAUSE: Duration = Duration::from_secs(1);

type Outcome = Option<(Request, Answer)>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    Down,
    Free,
    /// A far end that keeps to the line's rate cannot have the message before `arrival`.
    Sending {
        arrival: Time,
    },
    Listening {
        until: Time,
    },
    Pausing {
        until: Time,
    },
}

#[derive(Debug)]
pub(super) struct Link {
    site: SiteAddress,
    mode: Mode,
    character_time: Duration,
    receiver: Receiver,
    state: State,
    /// The bit of the last write that the terminal is known to have done.
    sequence: Sequence,
    /// What awaits its reply.
    asked: Option<Request>,
    /// A write that may or may not have been done. It outlasts the line.
    doubtful: Option<Request>,
    failures: u32,
}

impl Link {
    pub(super) fn new(equipment: &Equipment) -> Self {
        Self {
            site: equipment.site,
            mode: equipment.mode,
            character_time: equipment.character_time,
            receiver: Receiver::new(equipment.site),
            state: State::Down,
            sequence: Sequence::default(),
            asked: None,
            doubtful: None,
            failures: 0,
        }
    }

    pub(super) fn is_free(&self) -> bool {
        self.state == State::Free
    }

    /// The bit that the next write will carry.
    pub(super) fn next_sequence(&self) -> Sequence {
        !self.sequence
    }

    pub(super) fn deadline(&self) -> Option<Time> {
        match self.state {
            State::Listening { until } | State::Pausing { until } => Some(until),
            State::Down | State::Free | State::Sending { .. } => None,
        }
    }

    pub(super) fn ask(&mut self, io: &mut Io, request: Request) {
        let control = match request.control {
            Control::Status(_) => Control::Status(self.mode),
            control => control,
        };
        let sequence = if request.is_write() { self.next_sequence() } else { Sequence::Zero };
        let data = request.data.clone();
        let frame = Frame { site: self.site, device: request.device, sequence, control, data };
        let kind = match control {
            _ if self.failures > 0 => NoteKind::Retry,
            Control::Poll => NoteKind::Idle,
            _ => NoteKind::Message,
        };
        io.note_sent(kind, &frame);
        let codes = frame.encode();
        self.state =
            State::Sending { arrival: io.now() + self.character_time * codes.len() as u32 };
        io.send(codes);
        self.asked = Some(request);
    }

    pub(super) fn handle_line(&mut self, io: &mut Io, event: LineEvent) -> Outcome {
        let arrival = self.receiver.handle(event);
        match (event, self.state) {
            (LineEvent::Disconnected, _) => {
                self.abandon();
                self.state = State::Down;
            }
            (LineEvent::Connected, _) => {
                self.abandon();
                self.resume(io);
            }
            (LineEvent::Drained, State::Sending { arrival }) => {
                self.state = State::Listening { until: arrival.max(io.now()) + REPLY_TIME };
            }
            (_, State::Listening { until })
                if self.receiver.is_addressed() && !self.receiver.is_overrun() =>
            {
                self.state = State::Listening { until: until.max(io.now() + LONGEST_PAUSE) };
            }
            _ => {}
        }
        match arrival? {
            Arrival::Good(reply) => self.take_reply(io, reply),
            Arrival::Damaged(damaged) => {
                io.note_received(NoteKind::Error, damaged);
                self.fail(io.now())
            }
            Arrival::Ignored(why) => {
                io.note_received(NoteKind::Error, why);
                None
            }
        }
    }

    pub(super) fn handle_timeout(&mut self, io: &mut Io) -> Outcome {
        match self.state {
            State::Listening { until } if until <= io.now() => {
                match self.receiver.cut_off() {
                    Some(part) => io.note_received(NoteKind::Error, part),
                    None => io.note_received(
                        NoteKind::Error,
                        format_args!("no reply from {}", self.site),
                    ),
                }
                self.fail(io.now())
            }
            State::Pausing { until } if until <= io.now() => {
                self.resume(io);
                None
            }
            _ => None,
        }
    }

    /// Settles a doubtful write before anything else is asked.
    fn resume(&mut self, io: &mut Io) {
        self.state = State::Free;
        if self.doubtful.is_some() {
            self.ask(io, Request::status(DeviceAddress::CONTROLLER));
        }
    }

    fn take_reply(&mut self, io: &mut Io, reply: Frame) -> Outcome {
        if !self.asked.as_ref().is_some_and(|asked| asked.is_answered_by(&reply)) {
            io.note_received(NoteKind::Error, format_args!("{reply}: not what was asked for"));
            return None;
        }
        let kind = match reply.control {
            Control::Error => NoteKind::Error,
            Control::Reject if reply.device == DeviceAddress::CONTROLLER => NoteKind::Idle,
            _ => NoteKind::Message,
        };
        io.note_received(kind, &reply);
        if reply.control == Control::Error {
            self.try_other_mode();
            return self.fail(io.now());
        }
        let has_flipped = std::mem::replace(&mut self.sequence, reply.sequence) != reply.sequence;
        let asked = self.asked.take()?;
        let follows_failure = self.failures > 0;
        self.state = State::Free;
        self.failures = 0;
        if let Some(write) = self.doubtful.take() {
            return Some((write, if has_flipped { Answer::Acknowledged } else { Answer::Failed }));
        }
        let answer = match reply.control {
            Control::Read if asked.control == Control::Configuration => {
                Answer::Read(reply.device, reply.data)
            }
            Control::Acknowledge if asked.is_write() => Answer::Acknowledged,
            // A diagnostic write is echoed even if it is damaged, but then it does not count.
            Control::Read if asked.is_write() && !has_flipped => Answer::Failed,
            Control::Read if asked.is_write() => Answer::Read(reply.device, reply.data),
            _ if has_flipped => Answer::Restarted,
            Control::Acknowledge => Answer::Acknowledged,
            Control::Read => Answer::Read(reply.device, reply.data),
            // It may answer a poll from before a long silence, during which SEND was pressed.
            _ if follows_failure && asked.control == Control::Poll => Answer::Failed,
            _ => Answer::Rejected,
        };
        Some((asked, answer))
    }

    /// A site that keeps refusing a status request may want the other mode's code for it.
    fn try_other_mode(&mut self) {
        let asks_site_status = |asked: &Request| {
            matches!(asked.control, Control::Status(_)) && asked.device == DeviceAddress::CONTROLLER
        };
        if self.failures % 2 == 1 && self.asked.as_ref().is_some_and(asks_site_status) {
            self.mode = self.mode.other();
        }
    }

    fn fail(&mut self, now: Time) -> Outcome {
        self.asked.as_ref()?;
        self.failures = self.failures.saturating_add(1);
        let pause = PAUSE_PER_FAILURE.saturating_mul(self.failures).min(LONGEST_RETRY_PAUSE);
        self.state = State::Pausing { until: now + pause };
        self.abandon().map(|request| (request, Answer::Failed))
    }

    /// Stops waiting for a reply. Returns the request, unless a write's fate is still open.
    fn abandon(&mut self) -> Option<Request> {
        let asked = self.asked.take()?;
        if asked.is_write() {
            self.doubtful = Some(asked);
            return None;
        }
        self.doubtful.is_none().then_some(asked)
    }
}
