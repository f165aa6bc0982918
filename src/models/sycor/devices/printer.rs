//! The printer's speed (30 C.P.S. Printer), its paper, and its buttons (Manual Control).

use std::collections::VecDeque;
use std::time::Duration;

use super::carriage::{COLUMNS, Carriage, FORM_LINES};
use super::transfer::{WriteTimes, finish_time};
use crate::models::sycor::alert::{Alert, KeyError};
use crate::models::sycor::switches::{
    FEED_SWITCH, FORM_FEEDS, PAPER, Paper, RECORD_LINES, RJE, VERTICAL_FORMAT,
};
use crate::terminal::{Block, Io, Overprint, PrintOp, PrinterSpec, Settings, Time};

/// Thirty a second. That a line feed or a tab takes as long as a character is inferred.
const PRINT_OP_TIME: Duration = Duration::from_nanos(1_000_000_000 / 30);

/// How many operations may be waiting before the printer's buttons are ignored.
const LONGEST_QUEUE: usize = 10_000;

pub(crate) struct Printer {
    carriage: Carriage,
    has_paper: bool,
    has_feed_button: bool,
    /// The operations to come, each with its time.
    queue: VecDeque<(Time, PrintOp)>,
}

impl Printer {
    pub(super) fn new(settings: &Settings) -> Self {
        let carriage = Carriage::new(settings.get(&VERTICAL_FORMAT), settings.get(&RJE));
        let queue = VecDeque::new();
        let mut printer = Self { carriage, has_paper: true, has_feed_button: true, queue };
        printer.read_switches(settings);
        printer
    }

    pub(super) fn read_switches(&mut self, settings: &Settings) {
        self.has_paper = settings.get(&PAPER) == Paper::Loaded;
        self.has_feed_button = settings.get(&FEED_SWITCH);
        self.carriage.ends_records = settings.get(&RECORD_LINES);
        self.carriage.marks_forms = settings.get(&FORM_FEEDS);
    }

    pub(crate) fn spec(&self) -> PrinterSpec {
        PrinterSpec {
            name: "printer".to_owned(),
            title: "Sycor 3480 printer".to_owned(),
            columns: COLUMNS,
            form_lines: FORM_LINES,
            overprint: if self.carriage.is_2770 { Overprint::Compose } else { Overprint::LastWins },
        }
    }

    pub(super) fn check(&self) -> Result<(), Alert> {
        if self.has_paper { Ok(()) } else { Err(Alert::Printer) }
    }

    pub(super) fn print(
        &mut self,
        io: &Io,
        blocks: &[Block],
        start: Time,
    ) -> Result<WriteTimes, Alert> {
        self.check()?;
        Ok(blocks.iter().fold(WriteTimes::at(start), |times, block| {
            self.carriage.print(block);
            times.then(self.schedule(io, times.done_at))
        }))
    }

    pub(super) fn end_job(&mut self, io: &Io) {
        self.carriage.end_job();
        self.schedule(io, io.now());
    }

    /// Prints at once all that is waiting, since the line may have acknowledged it already.
    pub(crate) fn finish(&mut self, io: &mut Io) {
        self.end_job(io);
        self.queue.drain(..).for_each(|(_, op)| io.print(0, op));
    }

    pub(crate) fn print_test(&mut self, io: &Io) -> Result<(), KeyError> {
        self.check_buttons()?;
        self.carriage.print_test();
        self.schedule(io, io.now());
        Ok(())
    }

    pub(crate) fn feed_form(&mut self, io: &Io) -> Result<(), KeyError> {
        if !self.has_feed_button {
            return Err(KeyError::ignored("The form feed button is switched off"));
        }
        self.check_buttons()?;
        self.carriage.feed_to_fold();
        self.schedule(io, io.now());
        Ok(())
    }

    fn check_buttons(&self) -> Result<(), KeyError> {
        if self.queue.len() > LONGEST_QUEUE {
            return Err(KeyError::ignored("The printer is busy"));
        }
        Ok(self.check()?)
    }

    /// Gives the carriage's new operations their times, and says when the last is done.
    fn schedule(&mut self, io: &Io, start: Time) -> Time {
        let mut time = self.queue.back().map_or(start, |&(last, _)| last.max(start));
        for op in self.carriage.take_print_ops() {
            if op != PrintOp::EndOfJob {
                time = finish_time(io, time, PRINT_OP_TIME);
            }
            self.queue.push_back((time, op));
        }
        time
    }

    pub(super) fn deadline(&self) -> Option<Time> {
        self.queue.front().map(|&(time, _)| time)
    }

    pub(super) fn handle_timeout(&mut self, io: &mut Io) {
        let due = self.queue.partition_point(|&(time, _)| time <= io.now());
        self.queue.drain(..due).for_each(|(_, op)| io.print(0, op));
    }
}
