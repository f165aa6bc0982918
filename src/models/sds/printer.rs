//! The hard-copy teleprinter, which has its own meanings for the control codes (Table 4).
//! Its tab stops, its form, its VT and the reach of ESC are inferred.

use super::codes::for_output;
use super::picture::COLUMNS;
use crate::terminal::ascii::{self, BEL, BS, CR, ESC, FF, HT, LF, VT};
use crate::terminal::{Io, Overprint, PrintOp, PrinterSpec};

const TAB_WIDTH: usize = 8;

/// Eleven inches.
const FORM_LINES: usize = 66;

#[derive(Debug, Default)]
pub(super) struct Printer {
    column: usize,
    /// Whether an ESC has just come, so that the next code is not printed.
    is_suppressed: bool,
    is_in_job: bool,
}

impl Printer {
    pub(super) fn spec() -> PrinterSpec {
        PrinterSpec {
            name: "hard-copy".to_owned(),
            title: "Teletype printer".to_owned(),
            columns: COLUMNS,
            form_lines: FORM_LINES,
            overprint: Overprint::Compose,
        }
    }

    pub(super) fn print(&mut self, io: &mut Io, code: u8) {
        if std::mem::take(&mut self.is_suppressed) {
            return;
        }
        match for_output(code) {
            ESC => self.is_suppressed = true,
            BEL => io.alarm(),
            LF | VT => self.perform(io, PrintOp::NewLine),
            FF => self.perform(io, PrintOp::FormFeed),
            CR => self.perform(io, PrintOp::MoveTo(0)),
            BS => self.perform(io, PrintOp::MoveTo(self.column.saturating_sub(1))),
            HT => self.perform(io, PrintOp::MoveTo(next_tab_stop(self.column))),
            code if ascii::is_graphic(code) => self.perform(io, PrintOp::Glyph(char::from(code))),
            _ => {}
        }
    }

    /// A job is a printed message, or all that was copied while HARD COPY was on.
    pub(super) fn end_job(&mut self, io: &mut Io) {
        if std::mem::take(&mut self.is_in_job) {
            io.print(0, PrintOp::EndOfJob);
        }
    }

    fn perform(&mut self, io: &mut Io, op: PrintOp) {
        self.is_in_job = true;
        self.column = match op {
            PrintOp::Glyph(_) => self.column.saturating_add(1),
            PrintOp::MoveTo(column) => column,
            _ => 0,
        };
        io.print(0, op);
    }
}

pub(super) fn next_tab_stop(column: usize) -> usize {
    column.saturating_add(TAB_WIDTH - column % TAB_WIDTH)
}
