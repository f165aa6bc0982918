//! The Teletype Model 33 that prints a screen (§I System Options; §II Print Option).

use std::collections::VecDeque;
use std::time::Duration;

use super::section::{Extent, Section};
use crate::protocol::poll_select::text::{COLUMNS, size};
use crate::terminal::ascii::{self, LF};
use crate::terminal::{Io, JobEnd, Overprint, PrintOp, PrinterSpec, Time};

const CHARACTER_TIME: Duration = Duration::from_millis(100);
const FORM_LINES: usize = 66;

/// A report comes a screen at a time, and nothing marks its last. So a pause this long ends a job.
const JOB_PAUSE: Duration = Duration::from_secs(10);

/// CR CR LF: the second CR gives the carriage time to get back.
const LINE_END: [PrintOp; 3] = [PrintOp::MoveTo(0), PrintOp::MoveTo(0), PrintOp::Feed];

pub(super) fn spec() -> PrinterSpec {
    PrinterSpec {
        name: "printer".to_owned(),
        title: "Burroughs printer".to_owned(),
        columns: COLUMNS,
        form_lines: FORM_LINES,
        overprint: Overprint::LastWins,
    }
}

/// What takes one character time.
#[derive(Clone, Copy, Debug)]
pub(super) struct PrintStep {
    pub(super) screen: u8,
    /// Where that screen's cursor is once the step has begun.
    pub(super) cursor: usize,
    op: Option<PrintOp>,
}

/// The steps that are still to be taken. No screen can change while there are any.
#[derive(Debug, Default)]
pub(super) struct Printer {
    steps: VecDeque<PrintStep>,
    due: Option<Time>,
    job_end: JobEnd,
}

impl Printer {
    pub(super) fn is_running(&self) -> bool {
        self.due.is_some()
    }

    pub(super) fn deadline(&self) -> Option<Time> {
        self.due.or(self.job_end.deadline())
    }

    pub(super) fn start(&mut self, io: &Io, section: &Section, extent: Extent) {
        let screen = section.allocation.number;
        let (slots, end) = section.span(extent);
        let mut slots = slots.peekable();
        let start = slots.peek().map_or(end.offset, |slot| slot.offset);
        let mut add = |cursor, op| self.steps.push_back(PrintStep { screen, cursor, op });

        let digit = PrintOp::Glyph(char::from(b'0' + screen));
        for op in LINE_END.into_iter().chain([digit]).chain(LINE_END) {
            add(start, Some(op));
        }
        let mut carriage = 0;
        for slot in slots {
            let is_graphic = ascii::is_graphic(slot.code);
            // Inferred: a tab prints nothing, so one that wraps on the tube does not on paper.
            if is_graphic && carriage == COLUMNS {
                LINE_END.into_iter().for_each(|op| add(slot.offset, Some(op)));
                carriage = 0;
            }
            // The first of two bytes costs a character time (§II Print Option).
            if size(slot.code) == 2 {
                add(slot.offset, None);
            }
            if slot.code != LF {
                add(slot.end(), is_graphic.then_some(PrintOp::Glyph(char::from(slot.code))));
                carriage += usize::from(is_graphic);
            }
            if slot.code == LF || slot.place.is_in_last_column() {
                LINE_END.into_iter().for_each(|op| add(slot.end(), Some(op)));
                carriage = 0;
            }
        }
        self.due.get_or_insert(io.now());
    }

    /// Takes the next step if it is due.
    pub(super) fn advance(&mut self, io: &mut Io) -> Option<PrintStep> {
        if !self.is_running() {
            self.job_end.mark_if_due(io, 0);
        }
        self.due.take_if(|due| *due <= io.now())?;
        let step = self.steps.pop_front()?;
        if let Some(op) = step.op {
            io.print(0, op);
        }
        self.job_end.put_off(io, JOB_PAUSE);
        self.due = Some(io.after(CHARACTER_TIME));
        Some(step)
    }

    /// For a reset of the unit, which forgets the job.
    pub(super) fn end_job(&mut self, io: &mut Io) {
        self.job_end.mark(io, 0);
    }

    /// Whether any step is left for this screen.
    pub(super) fn has_steps_for(&self, screen: u8) -> bool {
        self.steps.iter().any(|step| step.screen == screen)
    }
}
