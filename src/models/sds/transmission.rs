//! A message on its way to the line or the printer ("Transmit Operation").

use std::time::Duration;

use super::printer::Printer;
use crate::terminal::{Io, NoteKind, Time};

/// The printer takes 15 codes a second at any rate ("Model 7553 Hard-Copy Output Option").
const PRINT_TIME: Duration = Duration::from_nanos(1_000_000_000 / 15);

/// Codes leave one at a time, so that a break takes effect after the current one (inferred).
#[derive(Debug, Default)]
pub(super) enum Transmission {
    #[default]
    Idle,
    ToLine(std::vec::IntoIter<u8>),
    ToPrinter {
        codes: std::vec::IntoIter<u8>,
        due: Time,
    },
}

impl Transmission {
    pub(super) fn to_line(io: &mut Io, message: Vec<u8>) -> Self {
        io.note_sent(NoteKind::Message, format_args!("message of {} codes", message.len()));
        Self::ToLine(message.into_iter())
    }

    pub(super) fn to_printer(io: &Io, message: Vec<u8>) -> Self {
        Self::ToPrinter { codes: message.into_iter(), due: io.now() }
    }

    pub(super) fn is_under_way(&self) -> bool {
        !matches!(self, Self::Idle)
    }

    /// Gives the next code to a line that has fallen idle.
    pub(super) fn feed_line(&mut self, io: &mut Io) {
        if let Self::ToLine(codes) = self {
            match codes.next() {
                Some(code) => io.send([code]),
                None => *self = Self::Idle,
            }
        }
    }

    /// Gives the printer whatever it is ready for.
    pub(super) fn feed_printer(&mut self, io: &mut Io, printer: &mut Printer) {
        while let Self::ToPrinter { codes, due } = self
            && *due <= io.now()
        {
            *due = io.after(PRINT_TIME);
            match codes.next() {
                Some(code) => printer.print(io, code),
                None => {
                    printer.end_job(io);
                    *self = Self::Idle;
                }
            }
        }
    }

    pub(super) fn deadline(&self) -> Option<Time> {
        match self {
            Self::ToPrinter { due, .. } => Some(*due),
            _ => None,
        }
    }
}
