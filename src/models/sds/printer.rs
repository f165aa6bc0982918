//! The hard-copy teleprinter, which has its own meanings for the control codes (Table 4).

use super::codes::legible;
use super::picture::COLUMNS;
use crate::terminal::ascii::{self, BEL, BS, CR, ESC, FF, HT, LF, VT};
use crate::terminal::{Io, Overprint, PrinterSpec, Stroke};

const TAB_WIDTH: usize = 8;

/// Eleven inches.
const FORM_LINES: usize = 66;

#[derive(Debug, Default)]
pub(super) struct Printer {
    column: usize,
    /// Whether an ESC has just come, so that the next code is not printed.
    is_suppressed: bool,
}

impl Printer {
    pub(super) fn spec() -> PrinterSpec {
        PrinterSpec {
            name: "hard-copy".to_owned(),
            columns: COLUMNS,
            form_lines: FORM_LINES,
            overprint: Overprint::Compose,
        }
    }

    pub(super) fn print(&mut self, io: &mut Io, code: u8) {
        if std::mem::take(&mut self.is_suppressed) {
            return;
        }
        match legible(code) {
            ESC => self.is_suppressed = true,
            BEL => io.alarm(),
            LF | VT => self.strike(io, Stroke::NewLine),
            FF => self.strike(io, Stroke::FormFeed),
            CR => self.strike(io, Stroke::MoveTo(0)),
            BS => self.strike(io, Stroke::MoveTo(self.column.saturating_sub(1))),
            HT => self.strike(io, Stroke::MoveTo(next_tab_stop(self.column))),
            code if ascii::is_graphic(code) => self.strike(io, Stroke::Glyph(char::from(code))),
            _ => {}
        }
    }

    fn strike(&mut self, io: &mut Io, stroke: Stroke) {
        self.column = match stroke {
            Stroke::Glyph(_) => self.column.saturating_add(1),
            Stroke::MoveTo(column) => column,
            _ => 0,
        };
        io.print(0, stroke);
    }
}

pub(super) fn next_tab_stop(column: usize) -> usize {
    column.saturating_add(TAB_WIDTH - column % TAB_WIDTH)
}
