//! One station's end of the line: it sends and receives messages, and names each for the monitor.

use std::fmt::Display;

use super::decoder::{Decoder, LineByte};
use super::encoder::encode;
use super::{Dialect, Message, Opening, REPLY_TIMEOUT, Received};
use crate::terminal::{Alphabet, Io, LineEvent, NoteKind, Time};

/// What a station must act on.
#[derive(Debug)]
pub(crate) enum PortEvent {
    Received(Received),
    Opened,
    Closed,
}

#[derive(Debug)]
pub(crate) struct Port {
    dialect: Dialect,
    decoder: Decoder,
    is_open: bool,
    received_at: Time,
    /// When the last transmission left; `None` while it is leaving.
    drained_at: Option<Time>,
    /// How the monitor takes control messages: as idle polling, until data is on the way.
    control_kind: NoteKind,
}

impl Port {
    pub(crate) fn new(dialect: Dialect) -> Self {
        Self {
            dialect,
            decoder: Decoder::new(dialect),
            is_open: false,
            received_at: Time::START,
            drained_at: Some(Time::START),
            control_kind: NoteKind::Idle,
        }
    }

    pub(crate) fn is_open(&self) -> bool {
        self.is_open
    }

    pub(crate) fn is_multipoint(&self) -> bool {
        self.dialect.is_multipoint
    }

    pub(super) fn alphabet(&self) -> Alphabet {
        self.dialect.alphabet()
    }

    pub(crate) fn is_rje(&self) -> bool {
        self.dialect.is_rje
    }

    /// When the last transmission left; `None` while it is leaving.
    pub(crate) fn drained_at(&self) -> Option<Time> {
        self.drained_at
    }

    /// When the last character passed either way; `None` while this end is sending.
    pub(crate) fn quiet_since(&self) -> Option<Time> {
        self.drained_at.map(|drained| drained.max(self.received_at))
    }

    pub(crate) fn handle(&mut self, io: &mut Io, event: LineEvent) -> Option<PortEvent> {
        match event {
            LineEvent::Received(byte) => self.receive(io, LineByte::Good(byte)),
            LineEvent::ParityError(byte) => self.receive(io, LineByte::BadParity(byte)),
            LineEvent::Break | LineEvent::BreakEnded => None,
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

    fn receive(&mut self, io: &mut Io, line_byte: LineByte) -> Option<PortEvent> {
        // A gap drops the block (Record Error). It matters only to what follows, so needs no timer.
        if io.now() != self.received_at && io.now() - self.received_at >= REPLY_TIMEOUT {
            if self.decoder.is_in_block() {
                io.note_received(NoteKind::Error, "block broken off");
            }
            self.decoder.reset();
        }
        // A line that idles at mark is as silent as one that brings nothing.
        if !line_byte.is_mark(self.dialect) {
            self.received_at = io.now();
        }
        let received = self.decoder.push(line_byte)?;
        match &received {
            Ok(message) => io.note_received(self.classify(message), message),
            Err(damage) => io.note_received(NoteKind::Error, damage),
        }
        Some(PortEvent::Received(received))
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

    /// Tells the monitor why the last message received gets no answer.
    pub(crate) fn ignore(&self, io: &mut Io, reason: &str) {
        io.note_received(self.control_kind, format_args!("ignored: {reason}"));
    }

    /// Has the monitor show what follows in full, as far as the next EOT.
    pub(crate) fn expect_data(&mut self) {
        self.control_kind = NoteKind::Message;
    }

    fn transmit(&mut self, io: &mut Io, message: &Message) {
        io.send(encode(self.dialect, message));
        self.drained_at = if self.is_open { None } else { Some(io.now()) };
    }

    fn classify(&mut self, message: &Message) -> NoteKind {
        match message {
            Message::Text(text) if text.opening == Opening::Stx => self.expect_data(),
            Message::Eot => return std::mem::replace(&mut self.control_kind, NoteKind::Idle),
            Message::Call { .. } => self.control_kind = NoteKind::Idle,
            Message::Disconnect => return NoteKind::Message,
            _ => {}
        }
        self.control_kind
    }
}
