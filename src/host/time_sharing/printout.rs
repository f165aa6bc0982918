//! Getting lines onto the teleprinter. A slow unit in character mode prints what it receives;
//! otherwise the memory is printed ("Hard-Copy Unit").

use std::collections::VecDeque;
use std::time::Duration;

use super::reader::{Mode, Received};
use super::writer::{NEW_LINE_CELLS, Writer};
use crate::protocol::time_sharing::Equipment;
use crate::terminal::ascii::{DLE, FF, NAK, VT};
use crate::terminal::{Io, Time};

pub(super) const BACK_TO_CHARACTERS: &str = "Press CHAR/MESSAGE (F3) to type commands again.";

/// What the terminal takes to print a code, and an allowance for a whole screenful.
const PRINT_TIME: Duration = Duration::from_millis(67);
const PRINT_MARGIN: Duration = Duration::from_millis(500);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    /// The lines are on the screen as well.
    PrintedAsReceived,
    /// The screen holds the last of them, and the keyboard is locked.
    PrintedFromMemory,
    /// With what to tell the operator.
    NotPrinted(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    /// Only a message can show that the operator has chosen message mode.
    AwaitingMessageMode,
    /// The terminal never says that it has finished, so it is timed once the order has gone.
    Printing {
        cells: usize,
        until: Option<Time>,
    },
    Over(Outcome),
}

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Printout {
    /// Those that have yet to be written. Each fits a row.
    lines: VecDeque<String>,
    stage: Stage,
}

impl Printout {
    /// Why this terminal cannot print for its host, if it cannot.
    pub(super) fn obstacle(equipment: Equipment) -> Option<&'static str> {
        match equipment {
            Equipment { has_printer: false, .. } => Some("That needs the hard-copy option."),
            Equipment { is_high_speed: true, has_message_mode: false, .. } => {
                Some("At this rate, that needs the message option.")
            }
            _ => None,
        }
    }

    pub(super) fn start(
        out: &mut Writer,
        equipment: Equipment,
        mode: Mode,
        lines: Vec<String>,
    ) -> Self {
        let mut this = Self { lines: lines.into(), stage: Stage::AwaitingMessageMode };
        match (Self::obstacle(equipment), mode) {
            (Some(obstacle), _) => this.stage = Stage::Over(Outcome::NotPrinted(obstacle)),
            (None, Mode::Message) => this.print_from_memory(out),
            (None, Mode::Character) if equipment.is_high_speed => {
                out.line("A fast unit prints only in message mode.");
                out.line("Press CHAR/MESSAGE (F3), then TRANSMIT (F2).");
                out.control(&[DLE]);
            }
            (None, Mode::Character) => {
                // An FF with hard copy already on would feed a form.
                out.control(&[DLE, FF]);
                this.lines.drain(..).for_each(|line| out.line(&line));
                out.control(&[DLE]);
                this.stage = Stage::Over(Outcome::PrintedAsReceived);
            }
        }
        this
    }

    /// Prints as many lines as the screen holds.
    fn print_from_memory(&mut self, out: &mut Writer) {
        out.clear();
        let mut cells = 0;
        for line in self.lines.drain(..self.lines.len().min(out.most_rows - 1)) {
            out.line(&line);
            cells += line.len() + NEW_LINE_CELLS;
        }
        out.control(&[VT, FF, NAK]);
        self.stage = Stage::Printing { cells, until: None };
    }

    pub(super) fn awaits_operator(&self) -> bool {
        self.stage == Stage::AwaitingMessageMode
    }

    /// Says whether it has dealt with this. A key that declines the printout is still a key.
    pub(super) fn intercept(&mut self, out: &mut Writer, received: &Received) -> bool {
        match (self.stage, received) {
            (Stage::Over(_), _) | (_, Received::Transmit | Received::Doubtful) => return false,
            (Stage::Printing { .. }, _) => {}
            (Stage::AwaitingMessageMode, Received::Message(_)) => self.print_from_memory(out),
            (Stage::AwaitingMessageMode, Received::Key(_)) => {
                self.stage = Stage::Over(Outcome::NotPrinted("Not printed."));
                return false;
            }
            (Stage::AwaitingMessageMode, Received::Garbled) => return false,
        }
        true
    }

    /// To be called whenever all that was written has gone.
    pub(super) fn follow(&mut self, io: &Io, out: &mut Writer) {
        let Stage::Printing { cells, until } = self.stage else { return };
        let time = PRINT_TIME * u32::try_from(cells).unwrap_or(u32::MAX);
        let until = until.unwrap_or_else(|| io.after(time) + PRINT_MARGIN);
        if io.now() < until {
            self.stage = Stage::Printing { cells, until: Some(until) };
        } else if self.lines.is_empty() {
            self.stage = Stage::Over(Outcome::PrintedFromMemory);
        } else {
            out.control(&[DLE]);
            self.print_from_memory(out);
        }
    }

    pub(super) fn outcome(&self) -> Option<Outcome> {
        if let Stage::Over(outcome) = self.stage { Some(outcome) } else { None }
    }

    pub(super) fn deadline(&self) -> Option<Time> {
        if let Stage::Printing { until, .. } = self.stage { until } else { None }
    }
}
