//! A message on its way to the line or the printer ("Transmit Operation").

use std::mem;
use std::time::Duration;

use super::memory::{CELLS, Memory};
use super::printer::Printer;
use crate::terminal::ascii::{ETX, LF, STX, is_graphic};
use crate::terminal::{Io, Movement, NoteKind, Time};

/// The printer takes 15 codes a second at any rate ("Model 7553 Hard-Copy Output Option").
const PRINT_TIME: Duration = Duration::from_nanos(1_000_000_000 / 15);

/// Each code is fetched from the memory in its turn, so the text can change on the way.
#[derive(Debug, Default)]
pub(super) enum Transmission {
    #[default]
    Idle,
    ToLine(Record),
    ToPrinter {
        due: Time,
    },
}

impl Transmission {
    pub(super) fn is_under_way(&self) -> bool {
        !matches!(self, Self::Idle)
    }

    /// Gives the next code to a line that has fallen idle.
    pub(super) fn feed_line(&mut self, io: &mut Io, memory: &mut Memory) {
        let Self::ToLine(record) = self else { return };
        let code = if record.count == 0 { Some(STX) } else { memory.fetch() };
        match code {
            Some(code) => {
                record.add(io, code);
                io.send([code]);
            }
            None => *self = Self::Idle,
        }
    }

    /// Gives the printer whatever it is ready for.
    pub(super) fn feed_printer(&mut self, io: &mut Io, memory: &mut Memory, printer: &mut Printer) {
        while let Self::ToPrinter { due } = self
            && *due <= io.now()
        {
            *due = io.after(PRINT_TIME);
            match memory.fetch() {
                Some(code) => printer.print(io, code),
                None => self.stop(io, memory, printer),
            }
        }
    }

    /// Starts a printout. The STX leaves no mark, but takes its turn.
    pub(super) fn to_printer(io: &mut Io, printer: &mut Printer) -> Self {
        printer.print(io, STX);
        Self::ToPrinter { due: io.after(PRINT_TIME) }
    }

    /// Ends it after the current code, with no ETX (inferred).
    pub(super) fn stop(&mut self, io: &mut Io, memory: &mut Memory, printer: &mut Printer) {
        match mem::take(self) {
            Self::ToLine(mut record) if memory.is_being_read() => {
                record.show(io);
                let count = record.count;
                io.note_sent(NoteKind::Error, format_args!("message stopped after {count} codes"));
            }
            Self::ToPrinter { .. } => printer.end_job(io),
            Self::ToLine(_) | Self::Idle => {}
        }
        memory.stop_reading();
    }

    pub(super) fn deadline(&self) -> Option<Time> {
        match self {
            Self::ToPrinter { due } => Some(*due),
            _ => None,
        }
    }
}

/// What has gone to the line, for the log and the line monitor. They are told in one piece, so that
/// a host's echo does not come between its characters.
#[derive(Debug, Default)]
pub(super) struct Record {
    count: usize,
    unshown: Vec<u8>,
}

impl Record {
    fn add(&mut self, io: &mut Io, code: u8) {
        self.count += 1;
        if is_graphic(code) || code == LF {
            self.unshown.push(code);
        }
        // A host that keeps adding text can make a message last for ever.
        if code == ETX || self.unshown.len() > CELLS {
            self.show(io);
        }
        if code == ETX {
            io.note_sent(NoteKind::Message, format_args!("message of {} codes", self.count));
        }
    }

    fn show(&mut self, io: &mut Io) {
        io.show_movement(Movement::FreshLine);
        for code in self.unshown.drain(..) {
            match code {
                LF => io.show_movement(Movement::NewLine),
                _ => io.show(&[code]),
            }
        }
        io.show_movement(Movement::FreshLine);
    }
}
