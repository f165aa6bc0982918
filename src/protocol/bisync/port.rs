//! One station's end of the line: it sends and hears messages, and names each for the monitor.

use std::fmt::Display;

use super::decoder::{Arrival, Decoder};
use super::encoder::encode;
use super::{Dialect, Heard, Message, Opening, REPLY_TIMEOUT};
use crate::terminal::{Io, LineEvent, NoteKind, Time};

/// What a station must act on.
#[derive(Debug)]
pub(crate) enum PortEvent {
    Heard(Heard),
    Opened,
    Closed,
}

#[derive(Debug)]
pub(crate) struct Port {
    dialect: Dialect,
    decoder: Decoder,
    is_open: bool,
    heard_at: Time,
    /// When the last transmission left; `None` while it is leaving.
    drained_at: Option<Time>,
    /// How the monitor takes control messages: as idle polling, until data is on the way.
    routine: NoteKind,
}

impl Port {
    pub(crate) fn new(dialect: Dialect) -> Self {
        Self {
            dialect,
            decoder: Decoder::new(dialect),
            is_open: false,
            heard_at: Time::START,
            drained_at: Some(Time::START),
            routine: NoteKind::Idle,
        }
    }

    pub(crate) fn is_open(&self) -> bool {
        self.is_open
    }

    pub(crate) fn is_multipoint(&self) -> bool {
        self.dialect.is_multipoint
    }

    /// When the last transmission left; `None` while it is leaving.
    pub(crate) fn drained_at(&self) -> Option<Time> {
        self.drained_at
    }

    /// When the last character passed either way; `None` while this end is sending.
    pub(crate) fn quiet_since(&self) -> Option<Time> {
        self.drained_at.map(|drained| drained.max(self.heard_at))
    }

    pub(crate) fn handle(&mut self, io: &mut Io, event: LineEvent) -> Option<PortEvent> {
        match event {
            LineEvent::Received(byte) => self.hear(io, Arrival::Good(byte)),
            LineEvent::ParityError(byte) => self.hear(io, Arrival::BadParity(byte)),
            LineEvent::Break => None,
            LineEvent::Drained => {
                self.drained_at = Some(io.now());
                None
            }
            LineEvent::Connected | LineEvent::Disconnected => {
                let is_open = event == LineEvent::Connected;
                if is_open == self.is_open {
                    return None;
                }
                *self = Self { is_open, drained_at: Some(io.now()), ..Self::new(self.dialect) };
                Some(if is_open { PortEvent::Opened } else { PortEvent::Closed })
            }
        }
    }

    fn hear(&mut self, io: &mut Io, arrival: Arrival) -> Option<PortEvent> {
        // A gap matters only to what follows it, so it needs no timer.
        if io.now() != self.heard_at && io.now() - self.heard_at >= REPLY_TIMEOUT {
            if self.decoder.is_in_block() {
                io.note_received(NoteKind::Error, "block broken off");
            }
            self.decoder.reset();
        }
        self.heard_at = io.now();
        let heard = self.decoder.push(arrival)?;
        match &heard {
            Ok(message) => io.note_received(self.classify(message), message),
            Err(damage) => io.note_received(NoteKind::Error, damage),
        }
        Some(PortEvent::Heard(heard))
    }

    pub(crate) fn send(&mut self, io: &mut Io, message: &Message) {
        io.note_sent(self.classify(message), message);
        self.transmit(io, message);
    }

    /// Sends a message that refuses or ends something, and tells the monitor why.
    pub(crate) fn send_because(&mut self, io: &mut Io, message: &Message, reason: impl Display) {
        io.note_sent(self.classify(message), format_args!("{message}: {reason}"));
        self.transmit(io, message);
    }

    /// Sends a repetition, or a request for one.
    pub(crate) fn retry(&mut self, io: &mut Io, message: &Message) {
        io.note_sent(NoteKind::Retry, message);
        self.transmit(io, message);
    }

    /// Tells the monitor why the last message heard gets no answer.
    pub(crate) fn ignore(&self, io: &mut Io, reason: &str) {
        io.note_received(self.routine, format_args!("ignored: {reason}"));
    }

    /// Has the monitor show what follows in full, as far as the next EOT.
    pub(crate) fn expect_data(&mut self) {
        self.routine = NoteKind::Message;
    }

    fn transmit(&mut self, io: &mut Io, message: &Message) {
        io.send(encode(self.dialect, message));
        self.drained_at = if self.is_open { None } else { Some(io.now()) };
    }

    fn classify(&mut self, message: &Message) -> NoteKind {
        match message {
            Message::Text(text) if text.opening == Opening::Stx => self.expect_data(),
            Message::Eot => return std::mem::replace(&mut self.routine, NoteKind::Idle),
            Message::Call { .. } => self.routine = NoteKind::Idle,
            Message::Disconnect => return NoteKind::Message,
            _ => {}
        }
        self.routine
    }
}
