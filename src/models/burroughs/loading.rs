//! What the text of a received block does to a screen's memory (Tables I-3 and I-4).

use std::time::Duration;

use super::configuration::Options;
use super::forms::{self, QUESTION_MARK};
use super::layout::Place;
use super::memory::{Memory, Slot};
use crate::protocol::poll_select::text::{COLUMNS, FIRST_POSITION, REPOSITION, SET_STOP, size};
use crate::terminal::ascii::{CR, DEL, ESC, FF, GS, HT, LF, NUL, VT};
use crate::terminal::{Io, NoteKind, Time};

/// With AIC, the host's mark for a character that needs correcting (§VIII Error Indication).
const ERROR_MARK: u8 = b'|';
const SMALL_LETTER_BIT: u8 = 0x20;
/// The part of a row's code that the unit looks at (§II Reposition Cursor).
const ROW_BITS: u8 = 0x1F;

/// How many screens a block is meant for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Recipients {
    One,
    /// A broadcast, group or sequential select. One address register serves every screen, so each
    /// character is followed by the end mark, and escape sequences cannot work (§II Broadcast
    /// Select; §I Display Options).
    Many,
}

/// How far an escape sequence has come.
#[derive(Clone, Copy, Debug)]
enum Escape {
    Begun,
    Stop,
    Column,
    Row { column: u8 },
}

/// What a whole escape sequence asks for.
#[derive(Clone, Copy, Debug)]
enum Operation {
    SetStop { column: u8 },
    Reposition { column: u8, row: u8 },
}

impl Operation {
    /// It waits for the tube to be drawn once, or twice (§I Display Options).
    fn fill_time(self) -> Duration {
        match self {
            Self::SetStop { .. } => Duration::from_millis(17),
            Self::Reposition { .. } => Duration::from_micros(33_400),
        }
    }
}

/// Where the next character goes.
#[derive(Clone, Copy, Debug)]
enum Pointer {
    At {
        offset: usize,
        place: Place,
    },
    /// Beyond the end mark of a short screen, where what is written is never seen (§II Broadcast
    /// Select).
    Unseen,
    /// Past the end of the memory or the tube, where the rest is dropped (§I Receive Phase).
    Overflowed,
}

impl From<Slot> for Pointer {
    fn from(Slot { offset, place, .. }: Slot) -> Self {
        Self::At { offset, place }
    }
}

/// A block on its way into one screen. The cursor stays behind until the block proves good.
#[derive(Debug)]
pub(super) struct Loader {
    recipients: Recipients,
    pointer: Pointer,
    escape: Option<Escape>,
    /// With `overrun`, the operation that is under way, and when it will be done.
    operation: Option<(Operation, Time)>,
    has_overflowed: bool,
}

impl Loader {
    pub(super) fn new(memory: &Memory, offset: usize, recipients: Recipients) -> Self {
        let pointer = if offset > memory.used() { Pointer::Unseen } else { point(memory, offset) };
        Self { recipients, pointer, escape: None, operation: None, has_overflowed: false }
    }

    pub(super) fn has_overflowed(&self) -> bool {
        self.has_overflowed
    }

    pub(super) fn is_in_escape(&self) -> bool {
        self.escape.is_some()
    }

    /// Where a good block leaves the cursor, if it moves it.
    pub(super) fn end(&self) -> Option<usize> {
        match self.pointer {
            Pointer::At { offset, .. } => Some(offset),
            Pointer::Unseen | Pointer::Overflowed => None,
        }
    }

    pub(super) fn deadline(&self) -> Option<Time> {
        self.operation.map(|(_, due)| due)
    }

    pub(super) fn load(&mut self, io: &mut Io, memory: &mut Memory, options: Options, code: u8) {
        if let Some(escape) = self.escape.take() {
            self.continue_escape(io, options, escape, code);
            return self.handle_timeout(io.now(), memory, options);
        }
        // CR is as good as NUL (§I Receive Phase).
        if !matches!(code, NUL | DEL | CR) {
            self.cancel_operation(io);
        }
        match code {
            GS..=b'_' | LF | HT => self.store(memory, code),
            // The last four codes are not folded (§I Receive Phase, against Table I-3).
            b'`'..=b'{' => self.store(memory, code & !SMALL_LETTER_BIT),
            VT if options.variable_tab => self.store(memory, code),
            ERROR_MARK if options.is_aic_active() => self.store(memory, QUESTION_MARK),
            ESC => self.escape = Some(Escape::Begun),
            FF => {
                memory.truncate(0);
                self.pointer = Slot::default().into();
            }
            _ => {}
        }
    }

    /// Stands in for a character that came with bad parity (§I Receive Phase).
    pub(super) fn load_damaged(&mut self, io: &mut Io, memory: &mut Memory) {
        self.escape = None;
        self.cancel_operation(io);
        self.store(memory, QUESTION_MARK);
    }

    pub(super) fn handle_timeout(&mut self, now: Time, memory: &mut Memory, options: Options) {
        if self.deadline().is_some_and(|due| due <= now) {
            self.finish_operation(memory, options);
        }
    }

    /// The text is all in. A sequence just before ETX needs no fill (§VIII Cursor Positioning).
    pub(super) fn finish(&mut self, memory: &mut Memory, options: Options) {
        self.finish_operation(memory, options);
        self.cut_to_tube(memory);
    }

    /// Drops whatever has been pushed off the tube.
    fn cut_to_tube(&mut self, memory: &mut Memory) {
        let end = memory.end_mark().offset;
        self.has_overflowed |= end < memory.used();
        memory.truncate(end);
    }

    fn store(&mut self, memory: &mut Memory, code: u8) {
        let Pointer::At { offset, place } = self.pointer else { return };
        let next = place.after(code, memory.variable_stop());
        if self.recipients == Recipients::Many || next.is_none() {
            memory.truncate(offset);
        }
        match next {
            Some(place) if memory.overwrite(offset, code).is_ok() => {
                self.pointer = Pointer::At { offset: offset + size(code), place };
            }
            _ => self.overflow(),
        }
    }

    fn overflow(&mut self) {
        self.pointer = Pointer::Overflowed;
        self.has_overflowed = true;
    }

    fn continue_escape(&mut self, io: &Io, options: Options, escape: Escape, code: u8) {
        match (escape, code) {
            (Escape::Begun, REPOSITION) if options.reposition => self.escape = Some(Escape::Column),
            (Escape::Begun, SET_STOP) if options.variable_tab => self.escape = Some(Escape::Stop),
            (Escape::Begun, _) => {}
            (Escape::Column, _) => self.escape = Some(Escape::Row { column: code }),
            _ if self.recipients == Recipients::Many => {}
            (Escape::Stop, column) => self.begin(io, options, Operation::SetStop { column }),
            (Escape::Row { column }, row) => {
                self.begin(io, options, Operation::Reposition { column, row });
            }
        }
    }

    fn begin(&mut self, io: &Io, options: Options, operation: Operation) {
        let due = if options.overrun { io.after(operation.fill_time()) } else { io.now() };
        self.operation = Some((operation, due));
    }

    /// Text that comes too soon ends the operation (§II Single Variable Tab Option; inferred for
    /// the cursor).
    fn cancel_operation(&mut self, io: &mut Io) {
        if self.operation.take().is_some() {
            io.note_received(NoteKind::Error, "overrun: too little fill after an escape sequence");
        }
    }

    fn finish_operation(&mut self, memory: &mut Memory, options: Options) {
        match self.operation.take() {
            Some((Operation::SetStop { column }, _)) => self.set_stop(memory, column),
            Some((Operation::Reposition { column, row }, _)) => {
                self.pointer = Self::target(memory, options, column, row).into();
            }
            None => {}
        }
    }

    /// Moving the stop lays the text out afresh, and may push what was loaded off the tube.
    fn set_stop(&mut self, memory: &mut Memory, code: u8) {
        let Some(column) = position(code).filter(|&column| column < COLUMNS) else { return };
        memory.set_variable_stop(column);
        self.cut_to_tube(memory);
        match self.end() {
            Some(offset) if offset > memory.used() => self.overflow(),
            Some(offset) => self.pointer = point(memory, offset),
            None => {}
        }
    }

    /// Where `ESC : column row` leads: to the end mark, if nothing is stored there (§I Display
    /// Options). A column beyond the tube asks for the first item (§VIII Cursor Positioning).
    fn target(memory: &Memory, options: Options, column: u8, row: u8) -> Slot {
        let found = if options.is_aic_active() && matches!(column, b'p'..=b'~') {
            forms::items(memory).next()
        } else {
            let row = usize::from(row & ROW_BITS);
            position(column).and_then(|column| memory.slot_at(Place { row, column }))
        };
        found.unwrap_or_else(|| memory.end_mark())
    }
}

fn point(memory: &Memory, offset: usize) -> Pointer {
    Pointer::At { offset, place: memory.slot_from(offset).place }
}

fn position(code: u8) -> Option<usize> {
    code.checked_sub(FIRST_POSITION).map(usize::from)
}
