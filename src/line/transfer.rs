//! A program that has been lent a line, as its standard input and output.

use std::time::Duration;

use super::connection::Connection;
use crate::engine::Incoming;
use crate::platform::{Discipline, Handle, PLAIN_END, Process, Ready, Waits, is_momentary};
use crate::terminal::notation::printable;
use crate::terminal::{Time, earliest};

/// The most that is read from the program at once, and that waits for it to read.
const BATCH: usize = 64 * 1024;

/// With this much waiting for the line, the program is made to wait too.
const SEND_AHEAD: usize = 4096;

/// How long a program has to end by itself, once it is cancelled or the call has ended.
const PATIENCE: Duration = Duration::from_secs(5);

/// So much of what a cancelled program writes last is sent. It holds its protocol's own cancel.
const FAREWELL: usize = 256;

/// After a cancel, what comes is the rest of the file until the host has paused for this long.
const QUIET: Duration = Duration::from_millis(500);

/// How much of the program's standard error is kept.
const REMARKS_KEPT: usize = 512;

/// How a transfer ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum TransferEnd {
    Done,
    /// With how the program ended.
    Failed(String),
    Cancelled,
    CallEnded,
}

/// How far a transfer has got.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct TransferProgress {
    pub(crate) sent: usize,
    pub(crate) received: usize,
    /// The latest lines of the program's standard error, safe to show.
    pub(crate) remarks: Vec<String>,
    pub(crate) is_cancelled: bool,
}

struct Cancel {
    farewell: Vec<u8>,
    /// Gone once the host has been quiet for long enough.
    quiet_at: Option<Time>,
}

pub(super) struct Transfer {
    program: Process,
    has_program_ended: bool,
    /// Its standard error, until that closes.
    errors: Option<Handle>,
    remarks: Vec<u8>,
    buffer: Box<[u8]>,
    /// What has come from the line, and is yet to be written to the program.
    inbox: Vec<u8>,
    received: usize,
    /// How much the line has been given, how much of that it still has, and how much it has lost.
    given: usize,
    backlog: usize,
    pub(super) lost: usize,
    /// The end of the call and whatever followed, of which the terminal learns afterwards.
    news: Vec<Incoming<'static>>,
    cancel: Option<Cancel>,
    gives_up_at: Option<Time>,
}

impl Transfer {
    pub(super) fn start(command: &str) -> Result<Self, String> {
        let program = Process::start(command, Discipline::Pipes, 0, 0)?;
        Ok(Self {
            errors: program.errors().cloned(),
            program,
            has_program_ended: false,
            remarks: Vec::new(),
            buffer: vec![0; BATCH].into_boxed_slice(),
            inbox: Vec::new(),
            received: 0,
            given: 0,
            backlog: 0,
            lost: 0,
            news: Vec::new(),
            cancel: None,
            gives_up_at: None,
        })
    }

    pub(super) fn has_call(&self) -> bool {
        self.news.is_empty()
    }

    pub(super) fn wants_input(&self) -> bool {
        self.inbox.len() < BATCH
    }

    fn wants_output(&self) -> bool {
        !self.has_program_ended && (self.backlog < SEND_AHEAD || self.cancel.is_some())
    }

    pub(super) fn watch(&self, waits: &mut Waits) {
        if self.wants_output() {
            self.program.watch_output(waits);
        }
        if !self.inbox.is_empty() && !self.has_program_ended {
            waits.write(self.program.input());
        }
        if let Some(errors) = &self.errors {
            waits.read(errors);
        }
    }

    pub(super) fn deadline(&self) -> Option<Time> {
        earliest([self.gives_up_at, self.cancel.as_ref().and_then(|cancel| cancel.quiet_at)])
    }

    pub(super) fn hear(&mut self, now: Time, incoming: Incoming<'_>) {
        match (incoming, &mut self.cancel) {
            (Incoming::Data(_), Some(cancel)) => cancel.quiet_at = Some(now + QUIET),
            (Incoming::Data(_), None) if !self.news.is_empty() => {}
            (Incoming::Data(bytes), None) => {
                self.inbox.extend_from_slice(bytes);
                self.received += bytes.len();
            }
            (Incoming::Break | Incoming::BreakEnded, _) => {}
            (Incoming::Connected, _) => self.news.push(Incoming::Connected),
            (Incoming::Disconnected, _) => {
                self.news.push(Incoming::Disconnected);
                self.gives_up_at.get_or_insert(now + PATIENCE);
            }
        }
    }

    /// Carries what is ready both ways.
    pub(super) fn serve(&mut self, now: Time, ready: &Ready, connection: Option<&mut Connection>) {
        let mut connection = connection.filter(|_| self.has_call());
        if !self.has_program_ended {
            _ = self.program.input().write_some(&mut self.inbox);
            if self.inbox.is_empty() && !self.has_call() {
                self.program.end_input();
            }
        }
        if self.wants_output() && self.program.has_output(ready) {
            self.pass_output(now, connection.as_deref_mut());
        }
        if self.errors.as_ref().is_some_and(|it| self.has_program_ended || ready.can_read(it)) {
            self.read_remarks();
        }
        self.backlog = connection.map_or(0, |connection| connection.backlog());
        if let Some(cancel) = &mut self.cancel {
            cancel.quiet_at.take_if(|due| *due <= now);
        }
    }

    fn pass_output(&mut self, now: Time, connection: Option<&mut Connection>) {
        let count = match self.program.read(&mut self.buffer) {
            Err(error) if is_momentary(&error) => return,
            outcome => outcome.unwrap_or(0),
        };
        self.has_program_ended = count == 0;
        let output = match &mut self.cancel {
            None => &self.buffer[..count],
            Some(cancel) if count > 0 => {
                return keep_last(&mut cancel.farewell, &self.buffer[..count], FAREWELL);
            }
            Some(cancel) => {
                cancel.quiet_at = Some(now + QUIET);
                &cancel.farewell[..]
            }
        };
        self.given += output.len();
        if !connection.is_some_and(|connection| connection.send(now, output)) {
            self.lost += output.len();
        }
    }

    fn read_remarks(&mut self) {
        match self.errors.as_ref().map(|errors| errors.read(&mut self.buffer)) {
            Some(Ok(count @ 1..)) => {
                keep_last(&mut self.remarks, &self.buffer[..count], REMARKS_KEPT);
            }
            Some(Err(error)) if is_momentary(&error) => {}
            _ => self.errors = None,
        }
    }

    /// Interrupts the program, and drops what waits either way. A second time, it waits no longer.
    pub(super) fn cancel(&mut self, now: Time, connection: Option<&mut Connection>) {
        if self.cancel.is_some() {
            self.gives_up_at = Some(now);
            return;
        }
        if let Some(connection) = connection.filter(|_| self.has_call()) {
            connection.discard_unsent();
            self.lost += connection.take_discarded();
        }
        self.inbox.clear();
        self.program.interrupt();
        self.cancel = Some(Cancel { farewell: Vec::new(), quiet_at: Some(now + QUIET) });
        self.gives_up_at.get_or_insert(now + PATIENCE);
    }

    pub(super) fn progress(&self) -> TransferProgress {
        let remarks = String::from_utf8_lossy(&self.remarks);
        let remarks = remarks.split(['\r', '\n']).map(str::trim).filter(|line| !line.is_empty());
        TransferProgress {
            sent: self.given.saturating_sub(self.backlog + self.lost),
            received: self.received,
            remarks: remarks.map(|line| printable(line).into_owned()).collect(),
            is_cancelled: self.cancel.is_some(),
        }
    }

    /// How it has ended, once it has.
    pub(super) fn end(&self, now: Time) -> Option<TransferEnd> {
        let is_quiet = self.cancel.as_ref().is_none_or(|cancel| cancel.quiet_at.is_none());
        let is_over = self.has_program_ended && self.backlog == 0 && is_quiet
            || self.gives_up_at.is_some_and(|due| due <= now);
        is_over.then(|| match self.program.ending() {
            _ if self.cancel.is_some() => TransferEnd::Cancelled,
            PLAIN_END if self.has_program_ended && self.lost == 0 => TransferEnd::Done,
            _ if !self.has_call() || self.lost > 0 => TransferEnd::CallEnded,
            how => TransferEnd::Failed(how.to_owned()),
        })
    }

    /// Gives up what is the terminal's: the bytes that the program did not read, and then the news.
    pub(super) fn take_leftovers(&mut self) -> (Vec<u8>, Vec<Incoming<'static>>) {
        let mut unread = Vec::new();
        if self.has_program_ended && self.cancel.is_none() {
            unread = self.program.take_unread();
            unread.append(&mut self.inbox);
            self.received = self.received.saturating_sub(unread.len());
        }
        (unread, std::mem::take(&mut self.news))
    }
}

fn keep_last(kept: &mut Vec<u8>, more: &[u8], most: usize) {
    kept.extend_from_slice(more);
    kept.drain(..kept.len().saturating_sub(most));
}
