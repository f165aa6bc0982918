//! What comes from the terminal: single keys, and messages between STX and ETX.

use std::collections::VecDeque;
use std::time::Duration;

use crate::terminal::ascii::{self, BS, ETX, LF, STX};
use crate::terminal::{Io, NoteKind, Time};

/// A message has no pauses. After one this long, RESET has cut it short or its STX was a key.
const MESSAGE_TIMEOUT: Duration = Duration::from_secs(1);

/// How far the operator may get ahead of the host, in codes.
const TYPE_AHEAD: usize = 256 * 1024;

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Input {
    Key(u8),
    /// Graphics, BSs and NLs.
    Message(String),
    /// A message that was damaged or cut short.
    Garbled,
}

impl Input {
    fn size(&self) -> usize {
        match self {
            Self::Message(text) => text.len() + 1,
            Self::Key(_) | Self::Garbled => 1,
        }
    }
}

/// The position of the CHAR/MESSAGE switch, which the host can only infer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    Character,
    Message,
}

/// A message whose ETX has not come.
struct Arriving {
    /// None once the message is known to be bad.
    text: Option<String>,
    expires: Time,
}

pub(super) struct Reader {
    longest_message: usize,
    arriving: Option<Arriving>,
    waiting: VecDeque<Input>,
    /// The sum of the sizes of what is waiting.
    backlog: usize,
    mode: Mode,
}

impl Reader {
    pub(super) fn new(longest_message: usize) -> Self {
        let waiting = VecDeque::new();
        Self { longest_message, arriving: None, waiting, backlog: 0, mode: Mode::Character }
    }

    /// CONTROL-C stands in for a break, which some lines cannot carry.
    pub(super) fn is_interrupt(&self, code: u8) -> bool {
        code == ETX && self.arriving.is_none()
    }

    pub(super) fn receive(&mut self, io: &mut Io, code: u8) {
        let expires = io.now() + MESSAGE_TIMEOUT;
        match (&mut self.arriving, code) {
            (_, STX) => self.arriving = Some(Arriving { text: Some(String::new()), expires }),
            (None, _) => {
                self.mode = Mode::Character;
                self.queue(io, Input::Key(code));
            }
            (Some(_), ETX) => self.end_message(io),
            (Some(message), _) => {
                message.expires = expires;
                message.text.take_if(|text| text.len() > self.longest_message);
                if ascii::is_graphic(code) || code == BS || code == LF {
                    message.text.iter_mut().for_each(|text| text.push(char::from(code)));
                }
            }
        }
    }

    /// A bad key is dropped, and the missing echo tells the operator. A bad message is refused.
    pub(super) fn receive_garbled(&mut self, io: &mut Io) {
        if let Some(message) = &mut self.arriving {
            *message = Arriving { text: None, expires: io.now() + MESSAGE_TIMEOUT };
        }
    }

    pub(super) fn handle_timeout(&mut self, io: &mut Io) {
        if self.deadline().is_some_and(|expires| expires <= io.now()) {
            self.spoil_message();
            self.end_message(io);
        }
    }

    pub(super) fn deadline(&self) -> Option<Time> {
        self.arriving.as_ref().map(|message| message.expires)
    }

    pub(super) fn mode(&self) -> Mode {
        self.mode
    }

    pub(super) fn next_input(&mut self) -> Option<Input> {
        self.waiting.pop_front().inspect(|input| self.backlog -= input.size())
    }

    /// Makes the lines of a message the next keys.
    pub(super) fn retype(&mut self, text: &str) {
        for code in text.trim_end().bytes().chain([LF]).rev() {
            self.waiting.push_front(Input::Key(code));
            self.backlog += 1;
        }
    }

    /// Forgets all so far. The rest of a message is still awaited, so as not to pass for keys.
    pub(super) fn discard(&mut self) {
        self.waiting.clear();
        self.backlog = 0;
        self.spoil_message();
    }

    fn spoil_message(&mut self) {
        if let Some(message) = &mut self.arriving {
            message.text = None;
        }
    }

    fn end_message(&mut self, io: &mut Io) {
        if let Some(text) = self.arriving.take().and_then(|message| message.text) {
            let length = text.len();
            io.note_received(NoteKind::Message, format_args!("message of {length} characters"));
            self.mode = Mode::Message;
            self.queue(io, Input::Message(text));
        } else {
            io.note_received(NoteKind::Error, "message: damaged or cut short");
            self.queue(io, Input::Garbled);
        }
    }

    fn queue(&mut self, io: &mut Io, input: Input) {
        if self.backlog < TYPE_AHEAD {
            self.backlog += input.size();
            self.waiting.push_back(input);
        } else {
            io.note_received(NoteKind::Error, "input dropped: too far ahead of the echo");
        }
    }
}
