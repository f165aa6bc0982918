//! A printer as the controller sees it: its buffer, its reservation and its status (3.1.4,
//! 3.8.4.3).

use std::collections::VecDeque;
use std::time::Duration;

use super::carriage::Carriage;
use super::configuration::PrinterControls;
use crate::protocol::mode4::status::{self, Flag, PrinterKind};
use crate::protocol::mode4::{Code, Codes, DeviceAddress, Mode, WriteKind};
use crate::terminal::{Io, JobEnd, Overprint, PrinterSpec, Time};

/// An 11-inch form (3.8.1.3.3).
const FORM_LINES: usize = 66;

/// A host's job ends when it releases the printer. This pause ends that of one that never does.
const JOB_PAUSE: Duration = Duration::from_secs(30);

/// A character of ten bits, on the impact printer's cable of 9600 baud (3.6.1, 3.6.3.1.2).
const TRANSFER_TIME: Duration = Duration::from_nanos(1_041_667);

/// What is left of the host's last failed write (3.8.3.2).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Failure {
    #[default]
    None,
    /// Polls get E2, and the status shows a print error.
    Fresh,
    /// A later write has printed, so only the status still shows it.
    Stale,
}

/// One write of the host's, or one page of a display's.
#[derive(Debug)]
struct Load {
    codes: VecDeque<Code>,
    /// The display whose page this is; none for the host's write.
    display: Option<DeviceAddress>,
    /// When the first code is on the paper; none while the printer is stopped.
    due: Option<Time>,
    transfer: Transfer,
}

/// How far a load is on its way into the impact printer's own buffer, which has room for all of
/// it (inferred).
#[derive(Clone, Copy, Debug)]
enum Transfer {
    EndsAt(Time),
    /// It is not under way, and so many codes are still to come.
    Held(usize),
}

impl Load {
    /// How many codes have yet to reach the impact printer.
    fn untransferred(&self, now: Time) -> usize {
        match self.transfer {
            Transfer::EndsAt(end) if end <= now => 0,
            Transfer::EndsAt(end) => {
                (end - now).as_nanos().div_ceil(TRANSFER_TIME.as_nanos()) as usize
            }
            Transfer::Held(count) => count,
        }
    }

    /// Waits for the impact printer, and says whether that cuts the load short. The transfer of a
    /// display's page is aborted (3.1.1); that of the host's write goes on later (inferred).
    fn hold(&mut self, now: Time) -> bool {
        let untransferred = self.untransferred(now);
        let dropped = if self.display.is_some() { untransferred } else { 0 };
        self.codes.truncate(self.codes.len().saturating_sub(dropped));
        self.transfer = Transfer::Held(untransferred - dropped);
        self.due = None;
        dropped > 0
    }

    fn resume_transfer(&mut self, io: &Io) {
        if let Transfer::Held(count) = self.transfer {
            self.transfer = Transfer::EndsAt(io.after(TRANSFER_TIME * count as u32));
        }
    }
}

/// What a restart of the unit forgets.
#[derive(Debug, Default)]
struct Buffer {
    load: Option<Load>,
    is_reserved: bool,
    has_read_request: bool,
    failure: Failure,
}

#[derive(Debug)]
pub(super) struct Printer {
    pub(super) address: DeviceAddress,
    /// Its place among the cluster's printers, as [`Io::print`] counts them.
    index: usize,
    pub(super) carriage: Carriage,
    controls: PrinterControls,
    buffer: Buffer,
    job_end: JobEnd,
}

impl Printer {
    pub(super) fn new(
        address: DeviceAddress,
        index: usize,
        kind: PrinterKind,
        controls: PrinterControls,
    ) -> Self {
        Self {
            address,
            index,
            carriage: Carriage::new(kind, controls.is_double_spaced),
            controls,
            buffer: Buffer::default(),
            job_end: JobEnd::default(),
        }
    }

    pub(super) fn restart(&mut self) {
        self.buffer = Buffer::default();
    }

    pub(super) fn spec(&self) -> PrinterSpec {
        PrinterSpec {
            name: self.address.to_string(),
            title: match self.carriage.kind {
                PrinterKind::Impact => format!("Impact printer {}", self.address),
                PrinterKind::NonImpact => format!("Thermal printer {}", self.address),
            },
            columns: self.carriage.columns(),
            form_lines: FORM_LINES,
            overprint: Overprint::LastWins,
        }
    }

    pub(super) fn controls(&self) -> PrinterControls {
        self.controls
    }

    pub(super) fn is_ready(&self) -> bool {
        self.controls.has_power && self.controls.has_paper
    }

    /// One that is off is non-existent, but answers E2 until the host's job is over (3.8.1.3.7).
    pub(super) fn answers(&self) -> bool {
        self.controls.has_power || self.buffer.has_read_request
    }

    pub(super) fn is_busy(&self) -> bool {
        self.buffer.load.is_some()
    }

    /// Whether a display may have it.
    pub(super) fn is_free(&self) -> bool {
        !self.is_busy() && !self.buffer.is_reserved
    }

    /// E3 promises room for data, so the request is hidden while the head is moving (inferred).
    fn shows_read_request(&self) -> bool {
        self.buffer.has_read_request && !(self.is_busy() && self.is_ready())
    }

    pub(super) fn status(&self) -> u8 {
        status::device_word([
            (Flag::PRESENT, self.controls.has_power),
            (Flag::READ_REQUEST, self.shows_read_request()),
            (Flag::NOT_BUSY, !self.is_busy()),
            (Flag::PRINTER_READY, self.is_ready()),
            (Flag::PRINT_ERROR, self.buffer.failure != Failure::None),
        ])
    }

    /// The answer to a poll (3.8.1.3.7, 3.8.1.3.8).
    pub(super) fn read(&self) -> Option<Vec<Code>> {
        let takes_data = self.is_ready() && self.buffer.failure != Failure::Fresh;
        self.shows_read_request().then(|| vec![if takes_data { Code::E3 } else { Code::E2 }])
    }

    pub(super) fn alert(&mut self) {
        self.buffer.is_reserved = true;
        self.buffer.has_read_request = true;
        self.buffer.failure = Failure::None;
    }

    /// Takes a write other than a diagnostic one, while not busy (3.8.2.3.4).
    pub(super) fn write(&mut self, io: &Io, kind: WriteKind, data: &[u8]) {
        let codes = Codes::new(data).without_positions();
        let is_release = codes.clone().any(|code| code == Code::SEND);
        self.buffer.has_read_request = !is_release;
        // E1 releases the printer, and nothing that comes with it is printed (3.1.1).
        if is_release {
            self.buffer.is_reserved = false;
            self.end_job_after(io, Duration::ZERO);
        } else if self.is_ready() {
            if self.buffer.failure == Failure::Fresh {
                self.buffer.failure = Failure::Stale;
            }
            let new_line = (kind != WriteKind::Plain).then_some(Code::NEW_LINE);
            self.fill(io, new_line.into_iter().chain(codes).collect(), None);
        } else {
            self.buffer.failure = Failure::Fresh;
        }
    }

    /// The answer to a diagnostic write, which never leaves the controller (3.8.1.1.10).
    pub(super) fn echo(data: &[u8], mode: Mode) -> Vec<Code> {
        let respell = |code| match (code, mode) {
            (Code::DELETE_LINE, Mode::C) => Code::CARRIAGE_RETURN,
            (Code::CARRIAGE_RETURN, Mode::B) => Code::DELETE_LINE,
            _ => code,
        };
        Codes::new(data).filter(|code| code.is_defined()).map(respell).collect()
    }

    /// Prints a display's page, as a job of its own.
    pub(super) fn print_page(&mut self, io: &mut Io, codes: Vec<Code>, display: DeviceAddress) {
        self.job_end.mark(io, self.index);
        self.fill(io, codes, Some(display));
    }

    /// Moves the end of the job on the paper, if there is one.
    fn end_job_after(&mut self, io: &Io, pause: Duration) {
        if self.job_end.deadline().is_some() {
            self.job_end.put_off(io, pause);
        }
    }

    fn fill(&mut self, io: &Io, codes: Vec<Code>, display: Option<DeviceAddress>) {
        let transfer = Transfer::Held(codes.len());
        self.buffer.load = Some(Load { codes: codes.into(), display, due: None, transfer });
        self.schedule(io);
    }

    /// Sets the time for the next code, or ends the load.
    fn schedule(&mut self, io: &Io) {
        let Some(load) = &mut self.buffer.load else { return };
        load.resume_transfer(io);
        match load.codes.front() {
            Some(&code) => load.due = Some(io.after(self.carriage.duration(code))),
            None => self.buffer.load = None,
        }
    }

    pub(super) fn deadline(&self) -> Option<Time> {
        match &self.buffer.load {
            Some(load) => load.due,
            None => self.job_end.deadline().filter(|_| !self.is_holding_up_host()),
        }
    }

    /// Whether a pause is for want of paper, and so no sign that the job is over.
    fn is_holding_up_host(&self) -> bool {
        !self.is_ready() && self.buffer.has_read_request
    }

    /// Prints all that is due.
    pub(super) fn run(&mut self, io: &mut Io) {
        while let Some(load) = &mut self.buffer.load
            && load.due.is_some_and(|due| due <= io.now())
        {
            if let Some(code) = load.codes.pop_front() {
                self.carriage.perform(code, &mut |op| io.print(self.index, op));
            }
            let is_end_of_page = load.codes.is_empty() && load.display.is_some();
            self.job_end.put_off(io, if is_end_of_page { Duration::ZERO } else { JOB_PAUSE });
            self.schedule(io);
        }
        if !self.is_busy() && !self.is_holding_up_host() {
            self.job_end.mark_if_due(io, self.index);
        }
    }

    /// Returns the display whose page is seen to be lost by the change.
    pub(super) fn set_controls(
        &mut self,
        io: &mut Io,
        controls: PrinterControls,
    ) -> Option<DeviceAddress> {
        let old = std::mem::replace(&mut self.controls, controls);
        let is_impact = self.carriage.kind == PrinterKind::Impact;
        self.carriage.is_double_spaced = controls.is_double_spaced;
        if is_impact && controls.is_double_spaced && !old.is_double_spaced {
            io.warn(format_args!(
                "Printer {} is an impact printer, and has no spacing lever",
                self.address
            ));
        }
        if (old.has_power, old.has_paper) == (controls.has_power, controls.has_paper) {
            return None;
        }
        self.end_job_after(io, JOB_PAUSE);
        if self.is_ready() {
            self.schedule(io);
            return None;
        }
        let load = self.buffer.load.as_mut()?;
        let display = load.display;
        let is_transferred = load.untransferred(io.now()) == 0;
        // What is in the impact printer's own buffer lasts as long as the power, and its loss
        // shows nowhere (3.8.2.3.4).
        let is_seen_to_fail = if is_impact && controls.has_power {
            load.hold(io.now())
        } else {
            self.buffer.load = None;
            !(is_impact && is_transferred)
        };
        if display.is_some() && !self.is_busy() {
            self.end_job_after(io, Duration::ZERO);
        }
        if is_seen_to_fail && display.is_none() {
            self.buffer.failure = Failure::Fresh;
        }
        display.filter(|_| is_seen_to_fail)
    }
}
