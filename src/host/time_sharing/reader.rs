//! What comes from the terminal: single keys, and messages between STX and ETX.

use std::collections::VecDeque;
use std::time::Duration;

use crate::terminal::ascii::{self, BS, ETX, LF, NAK, NUL, STX};
use crate::terminal::{Io, NoteKind, Time};

/// A message has no pauses. After one this long, RESET has cut it short, its STX was a key,
/// or one end has been stopped for a while.
const MESSAGE_TIMEOUT: Duration = Duration::from_secs(1);

/// The rest of a message comes at the line's rate. Codes that pause this long are keys.
const KEY_GAP: Duration = Duration::from_millis(250);

/// How far the operator may get ahead of the host, in codes.
const TYPE_AHEAD: usize = 256 * 1024;

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Received {
    Key(u8),
    /// That key in character mode.
    Transmit,
    /// Graphics, BSs and NLs.
    Message(String),
    /// A message that was damaged or cut short.
    Garbled,
    /// A message that paused and then seemed to end. Its end may have been keys.
    Doubtful,
}

impl Received {
    fn size(&self) -> usize {
        match self {
            Self::Message(text) => text.len() + 1,
            Self::Key(_) | Self::Transmit | Self::Garbled | Self::Doubtful => 1,
        }
    }
}

/// The position of the CHAR/MESSAGE switch, which the host can only infer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    Character,
    Message,
}

/// What the next code is taken for.
enum State {
    Keys,
    Message {
        /// None once the message is known to be bad.
        text: Option<String>,
        expires: Time,
    },
    /// A message has stopped short. What follows is held until it proves to be its rest, or keys.
    Paused {
        held: Vec<u8>,
        expires: Option<Time>,
    },
}

pub(super) struct Reader {
    longest_message: usize,
    state: State,
    waiting: VecDeque<Received>,
    /// The sum of the sizes of what is waiting.
    backlog: usize,
    mode: Mode,
}

impl Reader {
    pub(super) fn new(longest_message: usize) -> Self {
        let waiting = VecDeque::new();
        Self { longest_message, state: State::Keys, waiting, backlog: 0, mode: Mode::Character }
    }

    /// CONTROL-C stands in for a break, which some lines cannot carry.
    pub(super) fn is_interrupt(&self, code: u8) -> bool {
        code == ETX && matches!(self.state, State::Keys)
    }

    pub(super) fn receive(&mut self, io: &mut Io, code: u8) {
        let is_text = ascii::is_graphic(code) || code == BS || code == LF;
        match &mut self.state {
            State::Paused { .. } if code == ETX => {
                io.note_received(NoteKind::Error, "message: paused on its way");
                self.state = State::Keys;
                self.queue(io, Received::Doubtful);
            }
            State::Paused { held, expires }
                if (is_text || code == NUL) && held.len() <= self.longest_message =>
            {
                held.push(code);
                *expires = Some(io.now() + KEY_GAP);
            }
            State::Paused { .. } => {
                self.end_message(io);
                self.receive(io, code);
            }
            _ if code == STX => {
                let expires = io.now() + MESSAGE_TIMEOUT;
                self.state = State::Message { text: Some(String::new()), expires };
            }
            State::Keys => {
                self.mode = Mode::Character;
                self.queue(io, if code == NAK { Received::Transmit } else { Received::Key(code) });
            }
            State::Message { .. } if code == ETX => self.end_message(io),
            State::Message { text, expires } => {
                *expires = io.now() + MESSAGE_TIMEOUT;
                text.take_if(|text| text.len() > self.longest_message);
                if is_text && let Some(text) = text {
                    text.push(char::from(code));
                }
            }
        }
    }

    /// A bad key is dropped, and the missing echo tells the operator. A bad message is refused.
    pub(super) fn receive_garbled(&mut self, io: &mut Io) {
        if let State::Message { .. } = self.state {
            self.state = State::Message { text: None, expires: io.now() + MESSAGE_TIMEOUT };
        }
    }

    pub(super) fn handle_timeout(&mut self, io: &mut Io) {
        if self.deadline().is_none_or(|expires| expires > io.now()) {
            return;
        }
        match self.state {
            State::Message { text: Some(_), .. } => {
                self.state = State::Paused { held: Vec::new(), expires: None };
            }
            _ => self.end_message(io),
        }
    }

    pub(super) fn deadline(&self) -> Option<Time> {
        match self.state {
            State::Keys => None,
            State::Message { expires, .. } => Some(expires),
            State::Paused { expires, .. } => expires,
        }
    }

    pub(super) fn mode(&self) -> Mode {
        self.mode
    }

    pub(super) fn is_next_key(&self, code: u8) -> bool {
        self.waiting.front() == Some(&Received::Key(code))
    }

    pub(super) fn next_received(&mut self) -> Option<Received> {
        self.waiting.pop_front().inspect(|received| self.backlog -= received.size())
    }

    /// Makes the lines of a message the next keys.
    pub(super) fn retype(&mut self, text: &str) {
        for code in text.trim_end().bytes().chain([LF]).rev() {
            self.waiting.push_front(Received::Key(code));
            self.backlog += 1;
        }
    }

    /// Forgets all so far. The rest of a message is still awaited, so as not to pass for keys.
    pub(super) fn discard(&mut self) {
        self.waiting.clear();
        self.backlog = 0;
        match &mut self.state {
            State::Message { text, .. } => *text = None,
            state => *state = State::Keys,
        }
    }

    fn end_message(&mut self, io: &mut Io) {
        match std::mem::replace(&mut self.state, State::Keys) {
            State::Keys => {}
            State::Message { text: Some(text), .. } => {
                let length = text.len();
                io.note_received(NoteKind::Message, format_args!("message of {length} characters"));
                self.mode = Mode::Message;
                self.queue(io, Received::Message(text));
            }
            State::Message { text: None, .. } => {
                io.note_received(NoteKind::Error, "message: damaged");
                io.warn("The host did not get that message whole; send it again");
                self.queue(io, Received::Garbled);
            }
            State::Paused { held, .. } => {
                io.note_received(NoteKind::Error, "message: cut short");
                self.queue(io, Received::Garbled);
                held.into_iter().for_each(|key| self.receive(io, key));
            }
        }
    }

    fn queue(&mut self, io: &mut Io, received: Received) {
        if self.backlog < TYPE_AHEAD {
            self.backlog += received.size();
            self.waiting.push_back(received);
        } else {
            io.note_received(NoteKind::Error, "input dropped: too far ahead of the echo");
            io.warn("Typing is too far ahead of the host's echo, and is being dropped");
        }
    }
}
