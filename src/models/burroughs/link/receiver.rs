//! The receive circuits: gaining and losing sync (§II Synchronous Option), and waiting for a check
//! character that may not come (§I Block Check).

use crate::models::burroughs::delays::Delays;
use crate::protocol::poll_select::{Deframer, LineRules, Token};
use crate::terminal::ascii::{ENQ, ETB, ETX, SYN};
use crate::terminal::{Io, NoteKind, Time};

const SYNS_TO_GAIN_SYNC: u8 = 2;

/// Turns what arrives into tokens, once the unit is in sync.
#[derive(Debug)]
pub(super) struct Receiver {
    deframer: Deframer,
    /// The SYNs in a row that gain sync; none on an asynchronous line.
    syns_needed: u8,
    syns_received: u8,
    delays: Delays,
    check_due: Option<Time>,
    answer_due: Time,
}

impl Receiver {
    pub(super) fn new(rules: &LineRules, delays: Delays) -> Self {
        Self {
            deframer: Deframer::new(rules.has_block_check),
            syns_needed: if rules.is_synchronous { SYNS_TO_GAIN_SYNC } else { 0 },
            syns_received: 0,
            delays,
            check_due: None,
            answer_due: Time::START,
        }
    }

    pub(super) fn push(&mut self, io: &mut Io, code: u8) -> Option<Token> {
        if self.syns_received < self.syns_needed {
            self.syns_received = if code == SYN { self.syns_received + 1 } else { 0 };
            if matches!(code, ENQ | ETX | ETB) {
                io.note_received(NoteKind::Error, "not in sync: two SYN must come first");
            }
            return None;
        }
        let token = self.deframer.push(code);
        if self.deframer.awaits_check() {
            self.answer_due = io.after(self.delays.turnaround);
        }
        if token == Some(Token::Unchecked) {
            self.check_due = Some(io.now() + self.delays.check_wait);
        }
        Some(self.pass(token?))
    }

    /// When the latest block may be answered. The delay runs from its ETX, and not from its check.
    pub(super) fn answer_due(&self) -> Time {
        self.answer_due
    }

    pub(super) fn push_escaped(&mut self, code: u8) -> Option<Token> {
        self.deframer.push_escaped(code)
    }

    pub(super) fn push_damaged(&mut self) -> Option<Token> {
        if self.syns_received < self.syns_needed {
            self.syns_received = 0;
            return None;
        }
        let token = self.deframer.push_damaged();
        Some(self.pass(token))
    }

    pub(super) fn deadline(&self) -> Option<Time> {
        self.check_due
    }

    pub(super) fn handle_timeout(&mut self, now: Time) -> Option<Token> {
        self.check_due.filter(|&due| due <= now)?;
        let token = self.deframer.close();
        Some(self.pass(token))
    }

    pub(super) fn is_in_block(&self) -> bool {
        self.deframer.is_in_block()
    }

    pub(super) fn forget_block(&mut self) {
        self.deframer.reset();
        self.check_due = None;
    }

    /// Loses sync, and any block that was coming in.
    pub(super) fn reset(&mut self) {
        self.forget_block();
        self.syns_received = 0;
    }

    fn pass(&mut self, token: Token) -> Token {
        if matches!(token, Token::BlockEnd(_)) {
            self.reset();
        }
        token
    }
}
