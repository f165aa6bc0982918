//! Slow operations, and the codes that arrive during them ("Overrun Conditions").

use std::collections::VecDeque;
use std::time::Duration;

use super::codes::{Edit, EntryMode, Function};
use super::memory::Memory;
use super::switches::Speed;
use crate::terminal::ascii::{LF, NUL};
use crate::terminal::{Io, NoteKind, Time, notation};

/// How many codes the high-speed option can hold.
const HIGH_SPEED_BUFFER: usize = 15;

/// Where received codes wait, on a unit that can be overrun.
#[derive(Debug)]
pub(super) struct ReceiveBuffer {
    speed: Speed,
    busy_until: Time,
    waiting: VecDeque<u8>,
}

impl ReceiveBuffer {
    pub(super) fn new(speed: Speed) -> Self {
        Self { speed, busy_until: Time::START, waiting: VecDeque::new() }
    }

    /// Takes a code that has just arrived, unless there is nowhere to keep it.
    pub(super) fn offer(&mut self, io: &mut Io, code: u8) {
        let capacity = match self.speed {
            Speed::Low => 0,
            Speed::High => HIGH_SPEED_BUFFER,
        };
        if io.now() >= self.busy_until || self.waiting.len() < capacity {
            self.waiting.push_back(code);
        } else if code != NUL {
            let code = notation::codes(&[code]);
            io.note_received(NoteKind::Error, format_args!("overrun: lost {code}"));
        }
    }

    /// The next code, once the logic is free for it.
    pub(super) fn take(&mut self, now: Time) -> Option<u8> {
        if now < self.busy_until { None } else { self.waiting.pop_front() }
    }

    /// Occupies the logic with a function that is about to act on `memory`.
    pub(super) fn begin(&mut self, io: &Io, function: Function, memory: &Memory) {
        let Function::Edit(edit) = function else { return };
        let milliseconds = match (self.speed, edit) {
            (Speed::Low, Edit::Enter(LF)) if memory.mode == EntryMode::Insert => 140,
            (Speed::Low, Edit::Enter(LF)) if memory.is_at_line_end() => 120,
            (Speed::Low, Edit::Enter(LF) | Edit::RollBackward) => 100,
            (Speed::Low, _) => 0,
            (Speed::High, Edit::Enter(code)) if code != LF => 0,
            // Inferred: the manual gives no time, but says that eight NULs cover it.
            (Speed::High, _) => 40,
        };
        self.busy_until = io.after(Duration::from_millis(milliseconds));
    }

    pub(super) fn deadline(&self) -> Option<Time> {
        (!self.waiting.is_empty()).then_some(self.busy_until)
    }

    pub(super) fn reset(&mut self) {
        *self = Self::new(self.speed);
    }
}
