//! The status line (Display Status and Error Messages). Each lamp stands for one of its texts.
//!
//! The accumulators' columns are given (Total Accumulator, Subtotal Accumulator); the others are
//! inferred.

use super::alert::Alert;
use super::device_codes::RecorderId;
use super::format::{Accumulators, Register};
use super::link::LinkStatus;
use super::machine::Machine;
use super::selection::{Mode, Role, Selection};
use crate::terminal::{Screen, Style, declare_lamps};

declare_lamps! {
    pub(super) enum Lamp {
        Formatted = "fmat", "FMAT";
        Batch = "batch", "BATCH";
        Search = "srch", "SRCH";
        Unattended = "b-aut", "B-AUT";
        Mode = "mod", "MOD";
        CheckDigit = "chk", "CHK";
        Tab = "tab", "TAB";
        Overflow = "ofl", "OFL";
        Format = "fmt", "FMT";
        EndOfFile = "eof", "EOF";
        EndOfTape = "eot", "EOT";
        Recorder1 = "tp1", "TP1";
        Recorder2 = "tp2", "TP2";
        Read = "rd", "RD";
        Write = "wrt", "WRT";
        Printer = "prt", "PRT";
        Incomplete = "inc", "INC";
        NoConnection = "line-e", "E";
        Bidding = "line-b", "B";
        Data = "line-d", "D";
        LineError = "line-l", "L";
        RecordError = "line-r", "R";
        Waiting = "line-w", "W";
    }
}

/// Where the mode, the message and the line's letter begin.
const LAMP_COLUMNS: [usize; 3] = [0, 33, 38];
const PROGRAM_LABEL: (usize, &str) = (6, "PGM");
const DEVICE_LABELS: (usize, &str) = (12, "IN   OUT  ,");
const ADDRESSED_COLUMN: usize = 25;
const ACCUMULATOR_COLUMNS: [(Register, usize); 2] =
    [(Register::Total, 52), (Register::Subtotal, 41)];

/// The mode, the message and the line's letter.
pub(super) fn lamps(machine: &Machine) -> [Option<Lamp>; 3] {
    let mode = machine.selection.mode.map(|mode| match mode {
        Mode::Formatted => Lamp::Formatted,
        Mode::Batch => Lamp::Batch,
        Mode::Search => Lamp::Search,
        Mode::Unattended => Lamp::Unattended,
    });
    let rewriting = machine.devices.recorders.is_rewriting().then_some(Lamp::Write);
    let line = if machine.selection.uses_line() && !machine.link.port.is_open() {
        Some(Lamp::NoConnection)
    } else {
        machine.link.status.map(Lamp::from)
    };
    [mode, machine.alert.map(Lamp::from).or(rewriting), line]
}

/// All that the line shows.
#[derive(PartialEq)]
pub(super) struct Status {
    lamps: [Option<Lamp>; 3],
    addressed: RecorderId,
    selection: Selection,
    is_selecting: bool,
    accumulators: Accumulators,
    accumulators_fitted: usize,
}

impl Status {
    pub(super) fn of(machine: &Machine, is_selecting: bool) -> Self {
        Self {
            lamps: lamps(machine),
            addressed: machine.addressed,
            selection: machine.selection,
            is_selecting,
            accumulators: machine.accumulators,
            accumulators_fitted: machine.options.accumulators as usize,
        }
    }

    /// Draws the line, and brings the cursor up to it while a selection is being keyed.
    pub(super) fn draw(&self, screen: &mut Screen) {
        if let Some(cursor) = screen.cursor.as_mut().filter(|_| self.is_selecting) {
            cursor.row = 0;
            cursor.column = cursor_column(&self.selection);
        }
        let mut write = |(column, text): (usize, &str)| {
            (column..)
                .zip(text.chars())
                .for_each(|(at, glyph)| screen.put(0, at, glyph, Style::Plain));
        };
        for (column, lamp) in LAMP_COLUMNS.into_iter().zip(self.lamps) {
            write((column, lamp.map_or("", |lamp| Lamp::SPECS[lamp as usize].legend)));
        }
        write((ADDRESSED_COLUMN, &format!("TAPE {}", self.addressed.number())));

        let Some(mode) = self.selection.mode else { return };
        write(DEVICE_LABELS);
        for role in Role::ALL {
            if let Some(device) = self.selection.device(role) {
                write((device_column(role), &char::from(device.code()).to_string()));
            }
        }
        if mode == Mode::Formatted {
            write(PROGRAM_LABEL);
            let fitted = ACCUMULATOR_COLUMNS.into_iter().take(self.accumulators_fitted);
            fitted.for_each(|(register, at)| write((at, &self.accumulators.text(register))));
        }
    }
}

/// Where the cursor is while a selection is being keyed.
fn cursor_column(selection: &Selection) -> usize {
    match (selection.mode, selection.next_role()) {
        (None, _) => 0,
        (_, Some(role)) => device_column(role),
        (_, None) => device_column(Role::SecondOutput) + 1,
    }
}

fn device_column(role: Role) -> usize {
    match role {
        Role::Program => 10,
        Role::Input => 15,
        Role::FirstOutput => 21,
        Role::SecondOutput => 23,
    }
}

impl From<Alert> for Lamp {
    fn from(alert: Alert) -> Self {
        match alert {
            Alert::Mode => Self::Mode,
            Alert::CheckDigit => Self::CheckDigit,
            Alert::Tab => Self::Tab,
            Alert::Overflow => Self::Overflow,
            Alert::Format(_) => Self::Format,
            Alert::EndOfFile => Self::EndOfFile,
            Alert::EndOfTape => Self::EndOfTape,
            Alert::Recorder(RecorderId::One) => Self::Recorder1,
            Alert::Recorder(RecorderId::Two) => Self::Recorder2,
            Alert::Read => Self::Read,
            Alert::Write => Self::Write,
            Alert::Printer => Self::Printer,
            Alert::Incomplete => Self::Incomplete,
        }
    }
}

impl From<LinkStatus> for Lamp {
    fn from(status: LinkStatus) -> Self {
        match status {
            LinkStatus::Bidding => Self::Bidding,
            LinkStatus::Data => Self::Data,
            LinkStatus::LineError => Self::LineError,
            LinkStatus::RecordError => Self::RecordError,
            LinkStatus::Waiting => Self::Waiting,
        }
    }
}
