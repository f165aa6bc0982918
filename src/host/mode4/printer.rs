//! The host's dealings with one printer: alert, poll, write, poll, release (3.8.3.2).

use std::collections::VecDeque;
use std::time::Duration;

use super::request::{Answer, Backoff, Request};
use crate::protocol::mode4::status::{Flag, PrinterKind};
use crate::protocol::mode4::{COLUMNS, Code, Codes, Control, DeviceAddress, Sequence, WriteKind};
use crate::terminal::{Io, Station, Time};

/// While this many reports wait, the printer's displays are given nothing more.
const MOST_JOBS: usize = 100;

/// Full lines of so many characters in all fit the smallest buffer.
const CHARACTERS_A_WRITE: usize = 1200;

const IMPACT_COLUMNS: usize = 132;

/// How often a printer that has not said E3 is asked for its status.
const CHECK_PERIOD: Duration = Duration::from_secs(2);

/// The data of one write.
type WriteData = Vec<Code>;

#[derive(Debug, Default)]
struct Job {
    writes: VecDeque<WriteData>,
    /// Whether it goes on with the last job's report, and so needs no fresh line.
    is_sequel: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Step {
    Idle,
    Alert,
    /// For E3, which the rounds of polls will find.
    Wait {
        check_at: Time,
    },
    Write(WriteKind),
    Release,
}

#[derive(Debug)]
pub(super) struct Printer {
    pub(super) device: DeviceAddress,
    kind: PrinterKind,
    step: Step,
    waiting: VecDeque<Job>,
    /// The display that gave the last job, until it is given a screenful.
    reporter: Option<Station>,
    /// What has yet to be written of the job for which the printer is reserved.
    unsent: Job,
    /// Written, but not yet known to be on paper.
    printing: Option<WriteData>,
    has_warned: bool,
    backoff: Backoff,
}

impl Printer {
    pub(super) fn new(device: DeviceAddress, kind: PrinterKind) -> Self {
        Self {
            device,
            kind,
            step: Step::Idle,
            waiting: VecDeque::new(),
            reporter: None,
            unsent: Job::default(),
            printing: None,
            has_warned: false,
            backoff: Backoff::default(),
        }
    }

    pub(super) fn is(&self, device: DeviceAddress, kind: PrinterKind) -> bool {
        (self.device, self.kind) == (device, kind)
    }

    pub(super) fn columns(&self) -> usize {
        if self.kind == PrinterKind::NonImpact { COLUMNS } else { IMPACT_COLUMNS }
    }

    pub(super) fn is_behind(&self) -> bool {
        !self.waiting.is_empty()
    }

    pub(super) fn has_room(&self) -> bool {
        self.waiting.len() < MOST_JOBS
    }

    pub(super) fn has_unprinted(&self) -> bool {
        !self.waiting.is_empty() || !self.unsent.writes.is_empty() || self.printing.is_some()
    }

    pub(super) fn end_report(&mut self, display: Station) {
        self.reporter.take_if(|reporter| *reporter == display);
    }

    pub(super) fn offer(&mut self, display: Station, lines: &[String]) {
        let write = |lines: &[String]| lines.iter().flat_map(|line| self.line(line)).collect();
        let longest = lines.iter().map(String::len).max().unwrap_or(0).min(self.columns());
        let writes = lines.chunks(CHARACTERS_A_WRITE / longest.max(COLUMNS)).map(write).collect();
        let is_sequel = self.reporter.replace(display) == Some(display);
        self.waiting.push_back(Job { writes, is_sequel });
        if self.step == Step::Idle {
            self.start_next_job();
        }
    }

    fn line(&self, text: &str) -> Vec<Code> {
        let mut codes: Vec<Code> = Code::from_text(text).take(self.columns()).collect();
        let feeds_itself = self.kind == PrinterKind::NonImpact && codes.len() == COLUMNS;
        codes.extend((!feeds_itself).then_some(Code::NEW_LINE));
        codes
    }

    fn start_next_job(&mut self) {
        let job = self.waiting.pop_front();
        self.step = if job.is_some() { Step::Alert } else { Step::Idle };
        self.unsent = job.unwrap_or_default();
    }

    pub(super) fn next_request(&self, now: Time) -> Option<Request> {
        match self.step {
            _ if self.backoff.is_delaying(now) => None,
            Step::Idle => None,
            Step::Alert => Some(Request::bare(self.device, Control::Alert)),
            Step::Wait { check_at } => (check_at <= now).then(|| Request::status(self.device)),
            Step::Write(kind) => {
                let codes = self.unsent.writes.front()?.iter().copied().chain([Code::E2]);
                Some(Request::write(self.device, kind, codes))
            }
            Step::Release => Some(Request::write(self.device, WriteKind::Plain, [Code::SEND])),
        }
    }

    pub(super) fn take_read(&mut self, io: &mut Io, data: &[u8]) {
        let is_ready = Codes::new(data).eq([Code::E3]);
        match self.step {
            // Some earlier host left it reserved.
            Step::Idle => self.step = Step::Release,
            Step::Wait { .. } if is_ready => self.step = self.next_step(),
            Step::Wait { .. } => self.warn(io, "is not ready"),
            _ => {}
        }
    }

    fn warn(&mut self, io: &mut Io, trouble: &str) {
        if !std::mem::replace(&mut self.has_warned, true) {
            io.warn(format_args!("Printer {} {trouble}; its report will wait", self.device));
        }
    }

    /// `sequence` is the bit that the terminal now holds.
    pub(super) fn conclude(
        &mut self,
        io: &mut Io,
        request: &Request,
        answer: &Answer,
        sequence: Sequence,
    ) {
        let now = io.now();
        self.backoff.note(now, request, answer);
        let wait = Step::Wait { check_at: now + CHECK_PERIOD };
        match (self.step, answer) {
            (Step::Alert, Answer::Acknowledged) => self.step = wait,
            (Step::Alert, Answer::Failed) if self.backoff.is_delaying(now) => {
                self.warn(io, "does not answer");
            }
            (Step::Write(_), Answer::Acknowledged) => {
                self.printing = self.unsent.writes.pop_front();
                self.step = wait;
            }
            // Otherwise it is released once more, so that the bit rests at 1.
            (Step::Release, Answer::Acknowledged) if sequence == Sequence::One => {
                self.start_next_job();
            }
            (Step::Wait { .. }, Answer::Read(_, words)) => {
                let word = words.first().copied().unwrap_or_default();
                self.step = self.after_status(word).unwrap_or(wait);
            }
            _ => {}
        }
    }

    /// What follows once all that was written is on paper, and there is room for more.
    fn next_step(&mut self) -> Step {
        self.has_warned = false;
        match self.printing.take() {
            _ if self.unsent.writes.is_empty() => Step::Release,
            // A print that ran out of paper may have left the head within a line.
            None if !self.unsent.is_sequel => Step::Write(WriteKind::Reset),
            _ => Step::Write(WriteKind::Plain),
        }
    }

    /// An alert clears a print error, and renews a reservation that a restart has ended.
    fn after_status(&mut self, word: u8) -> Option<Step> {
        let has = |flag: Flag| flag.is_set_in(word);
        let is_idle = has(Flag::NOT_BUSY) && has(Flag::PRINTER_READY);
        // A printer that is switched off loses its own buffer, and no print error says so.
        if (!has(Flag::PRESENT) || is_idle && has(Flag::PRINT_ERROR))
            && let Some(lost) = self.printing.take()
        {
            self.unsent.writes.push_front(lost);
            self.unsent.is_sequel = false;
        }
        if !is_idle {
            None
        } else if has(Flag::READ_REQUEST) && !has(Flag::PRINT_ERROR) {
            Some(self.next_step())
        } else {
            Some(Step::Alert)
        }
    }
}
