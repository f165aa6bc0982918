//! The control unit's I/O logic (§II Select, Polling). This file sorts what arrives; `calls` opens
//! an exchange, and `selection` or `sending` carries it through.

mod calls;
mod receiver;
mod selection;
mod sending;
mod state;

use std::time::Duration;

use super::cluster::Cluster;
use super::configuration::Options;
use super::loading::Loader;
use crate::protocol::poll_select::{Call, Procedure, Token};
use crate::terminal::ascii::{self, ACK, ENQ, NAK};
use crate::terminal::{Io, LineEvent, NoteKind, Refusal, Time, earliest};
pub(super) use state::Link;
use state::{Answer, Calling, State};

/// As in §II Break; §I System Interface has 25 ms.
const BREAK_LENGTH: Duration = Duration::from_millis(250);

impl Link {
    pub(super) fn deadline(&self) -> Option<Time> {
        let answer = self.owed_answer.map(|answer| answer.due);
        earliest([self.receiver.deadline(), answer, self.break_deadline(), self.reply_deadline()])
    }

    pub(super) fn handle_timeout(&mut self, io: &mut Io, cluster: &mut Cluster) {
        if let Some(token) = self.receiver.handle_timeout(io.now()) {
            self.take(io, cluster, token);
        }
        self.answer_if_due(io);
        if self.break_deadline().is_some_and(|due| due <= io.now()) {
            self.heed_break(io, cluster);
        }
        if self.reply_deadline().is_some_and(|due| due <= io.now()) {
            self.fail(io, cluster, "no reply in 3 seconds");
        }
        self.bid_if_owed(io, cluster);
    }

    pub(super) fn handle_line(&mut self, io: &mut Io, cluster: &mut Cluster, event: LineEvent) {
        // Most lines cannot tell when a break has ended. One that the host follows with more is
        // taken at its word.
        if matches!(event, LineEvent::Received(_)) && self.break_deadline().is_some() {
            self.heed_break(io, cluster);
        }
        let token = match event {
            // An escape sequence swallows even ETX and EOT (inferred from Table I-4).
            LineEvent::Received(code) if cluster.loaders().any(Loader::is_in_escape) => {
                self.receiver.push_escaped(code)
            }
            LineEvent::Received(code) => self.receiver.push(io, code),
            LineEvent::ParityError(_) => self.receiver.push_damaged(),
            LineEvent::Break => return self.begin_break(io, cluster),
            LineEvent::BreakEnded => return self.end_break(io),
            LineEvent::Drained => return self.finish_transmitting(io),
            LineEvent::Disconnected => return self.lose_carrier(io, cluster),
            LineEvent::Connected => return,
        };
        if let Some(token) = token {
            self.take(io, cluster, token);
        }
    }

    pub(super) fn has_selected(&self, screen: u8) -> bool {
        matches!(&self.state, State::Selected(selection) if selection.includes(screen))
    }

    /// Needs four wires (§I System Interface) and a selection (§II Break).
    pub(super) fn send_break(&self, io: &mut Io, options: Options) -> Result<(), Refusal> {
        if !options.four_wires {
            return Err(Refusal::new("This key needs the switch wires=4"));
        }
        if !matches!(&self.state, State::Selected(selection) if selection.is_answered_here()) {
            return Err(Refusal::new("BREAK works only while the host is sending to this unit"));
        }
        io.note_sent(NoteKind::Message, "break");
        io.send_break(BREAK_LENGTH);
        Ok(())
    }

    fn take(&mut self, io: &mut Io, cluster: &mut Cluster, token: Token) {
        match (&mut self.state, token) {
            (_, Token::Eot { follows_dle }) => self.handle_eot(io, cluster, follows_dle),
            (State::Selected(selection), _) => {
                if let Some((frame, kind)) = selection.take(io, cluster, &self.rules, token) {
                    self.owe(io, Answer { frame, kind, due: self.receiver.answer_due() });
                }
            }
            (State::Sending(_), _) => self.handle_reply(io, cluster, token),
            (State::Calling(calling), Token::Code(code)) => {
                if let Some(call) = calling.reader.push(self.rules.procedure, code) {
                    self.answer(io, cluster, call);
                }
            }
            // Noise that looked like the start of a block must not hide ENQ, as no EOT may come.
            (_, Token::Header(ENQ) | Token::Text(ENQ))
                if self.rules.procedure == Procedure::PointToPoint =>
            {
                self.answer(io, cluster, Call::Enquiry);
            }
            _ => self.note_ignored(io, token),
        }
    }

    /// Names what is not meant for this unit, or is too damaged to tell.
    fn note_ignored(&mut self, io: &mut Io, token: Token) {
        match (&self.state, token) {
            (State::Calling(_), Token::Noise) => {
                io.note_received(NoteKind::Error, "bad parity in a call");
                self.become_idle();
            }
            (State::Calling(_), Token::HeaderStart | Token::TextStart) => self.become_idle(),
            (_, Token::BlockEnd(_)) => io.note_received(NoteKind::Message, "block: not selected"),
            (_, Token::Code(code @ (ACK | NAK | ENQ))) => {
                let name = ascii::name(code).unwrap_or_default();
                io.note_received(NoteKind::Message, format_args!("{name}: ignored until EOT"));
            }
            _ => {}
        }
    }

    fn handle_eot(&mut self, io: &mut Io, cluster: &mut Cluster, follows_dle: bool) {
        self.is_in_contention = false;
        self.forget_answer(io);
        match std::mem::replace(&mut self.state, State::Calling(Calling::default())) {
            State::Selected(selection) => selection.end(io, cluster),
            State::Sending(exchange) => exchange.cut_short(io, cluster, self.rules.procedure),
            State::Passive | State::Calling(_) => {}
        }
        // For a switched line (§II Disconnect).
        if follows_dle && cluster.options.auto_disconnect {
            io.note_received(NoteKind::Message, "DLE EOT: hanging up");
            return io.hang_up();
        }
        if follows_dle {
            io.note_received(NoteKind::Message, "DLE EOT: auto-disconnect is off");
        }
        self.bid_if_owed(io, cluster);
    }

    fn lose_carrier(&mut self, io: &mut Io, cluster: &mut Cluster) {
        self.is_in_contention = false;
        self.forget_answer(io);
        self.receiver.reset();
        self.finish_transmitting(io);
        match &self.state {
            State::Sending(_) => return,
            State::Selected(selection) => selection.lose_carrier(io, cluster),
            State::Passive | State::Calling(_) => {}
        }
        self.become_idle();
    }
}
