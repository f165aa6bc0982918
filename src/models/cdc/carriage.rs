//! The two print mechanisms (3.6): what each code does to the paper, and how long it takes.

use std::time::Duration;

use crate::protocol::mode4::Code;
use crate::protocol::mode4::status::PrinterKind;
use crate::terminal::PrintOp;

/// With these, the impact printer does 200 short lines a minute, or 70 full ones (3.6.1).
const IMPACT_CHARACTER: Duration = Duration::from_micros(4220);
const IMPACT_RETURN: Duration = Duration::from_millis(245);
const IMPACT_FEED: Duration = Duration::from_millis(55);
/// Inferred.
const IMPACT_FORM_FEED: Duration = Duration::from_millis(500);

/// A character, a backspace or a feed, at 30 a second (3.6.2.1.1).
const THERMAL_STEP: Duration = Duration::from_nanos(33_333_333);
/// The head comes back from column 80 in 200 ms (3.6.2.1.2.2).
const THERMAL_RETURN_PER_COLUMN: Duration = Duration::from_micros(2500);

/// The head and the platen.
#[derive(Debug)]
pub(super) struct Carriage {
    pub(super) kind: PrinterKind,
    /// The non-impact printer's lever (3.6.2.1.2.1).
    pub(super) is_double_spaced: bool,
    column: usize,
}

impl Carriage {
    pub(super) fn new(kind: PrinterKind, is_double_spaced: bool) -> Self {
        Self { kind, is_double_spaced, column: 0 }
    }

    pub(super) fn columns(&self) -> usize {
        match self.kind {
            PrinterKind::Impact => 132,
            PrinterKind::NonImpact => 80,
        }
    }

    /// Performs a code (3.8.1.3). Those that this printer lacks do nothing.
    pub(super) fn perform(&mut self, code: Code, paper: &mut impl FnMut(PrintOp)) {
        match (code, self.kind) {
            (Code::NEW_LINE, _) => self.new_line(paper),
            (Code::DOWN, _) => self.feed(PrintOp::Feed, paper),
            (Code::CARRIAGE_RETURN | Code::DELETE_LINE, _) => self.move_to(0, paper),
            (Code::BACKSPACE, PrinterKind::NonImpact) => {
                self.move_to(self.column.saturating_sub(1), paper);
            }
            (Code::HOME, PrinterKind::Impact) => {
                self.column = 0;
                paper(PrintOp::FormFeed);
            }
            _ => {
                if let Some(character) = code.character() {
                    self.strike(character, paper);
                }
            }
        }
    }

    /// The impact printer wraps for a character too many (inferred); the other on filling its
    /// line (3.6.2.1.2.6), and it has arrows and small capitals (3.6.2).
    fn strike(&mut self, character: char, paper: &mut impl FnMut(PrintOp)) {
        if self.column == self.columns() {
            self.new_line(paper);
        }
        paper(match (self.kind, character) {
            (PrinterKind::NonImpact, '^') => PrintOp::Glyph('↑'),
            (PrinterKind::NonImpact, '_') => PrintOp::Glyph('←'),
            (PrinterKind::NonImpact, 'a'..='z') => {
                PrintOp::SmallCapital(character.to_ascii_uppercase())
            }
            _ => PrintOp::Glyph(character),
        });
        self.column += 1;
        if self.kind == PrinterKind::NonImpact && self.column == self.columns() {
            self.new_line(paper);
        }
    }

    fn move_to(&mut self, column: usize, paper: &mut impl FnMut(PrintOp)) {
        self.column = column;
        paper(PrintOp::MoveTo(column));
    }

    fn new_line(&mut self, paper: &mut impl FnMut(PrintOp)) {
        self.column = 0;
        self.feed(PrintOp::NewLine, paper);
    }

    fn feed(&self, first: PrintOp, paper: &mut impl FnMut(PrintOp)) {
        paper(first);
        if self.kind == PrinterKind::NonImpact && self.is_double_spaced {
            paper(PrintOp::Feed);
        }
    }

    /// How long a code would take from where the head is.
    pub(super) fn duration(&self, code: Code) -> Duration {
        let mut total = Duration::ZERO;
        let mut column = self.column;
        Self { ..*self }.perform(code, &mut |op| {
            total += self.time_of(op, column);
            column = if let PrintOp::NewLine = op { 0 } else { column };
        });
        total
    }

    fn time_of(&self, op: PrintOp, column: usize) -> Duration {
        let impact_return = if column == 0 { Duration::ZERO } else { IMPACT_RETURN };
        let thermal_return = |to: usize| THERMAL_RETURN_PER_COLUMN * column.abs_diff(to) as u32;
        match (self.kind, op) {
            (_, PrintOp::EndOfJob) => Duration::ZERO,
            (PrinterKind::Impact, PrintOp::Glyph(_) | PrintOp::SmallCapital(_)) => IMPACT_CHARACTER,
            (PrinterKind::Impact, PrintOp::MoveTo(_)) => impact_return,
            (PrinterKind::Impact, PrintOp::Feed) => IMPACT_FEED,
            (PrinterKind::Impact, PrintOp::NewLine) => impact_return + IMPACT_FEED,
            (PrinterKind::Impact, PrintOp::FormFeed) => IMPACT_FORM_FEED,
            (PrinterKind::NonImpact, PrintOp::MoveTo(to)) => THERMAL_STEP.max(thermal_return(to)),
            (PrinterKind::NonImpact, PrintOp::NewLine) => THERMAL_STEP.max(thermal_return(0)),
            (PrinterKind::NonImpact, _) => THERMAL_STEP,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines_a_minute(kind: PrinterKind, width: usize) -> u64 {
        let mut carriage = Carriage::new(kind, false);
        let mut total = Duration::ZERO;
        for code in Code::from_text(&"X".repeat(width)).chain([Code::NEW_LINE]) {
            total += carriage.duration(code);
            carriage.perform(code, &mut |_| {});
        }
        (60.0 / total.as_secs_f64()).round() as u64
    }

    #[test]
    fn the_printers_keep_their_rated_speeds() {
        assert_eq!(lines_a_minute(PrinterKind::Impact, 132), 70);
        assert_eq!(lines_a_minute(PrinterKind::Impact, 1), 197);
        assert_eq!(lines_a_minute(PrinterKind::NonImpact, 9), 180);
    }
}
