//! `glasshouse host`: the computer's end, on a real line.

use anyhow::anyhow;

use super::{BuiltInHost, DrainTimeout, Exit, Frontend, LineWatch, say};
use crate::engine::{Clocked, Setup};
use crate::line::{Address, Line, LineOptions, Tap};
use crate::platform::{Ready, Waits};
use crate::terminal::{Effect, NoteKind, Time, earliest};

/// The size of the pty when a host's own line is a program.
const ROWS: usize = 24;
const COLUMNS: usize = 80;

/// Serves until the system ends the run, or the host has done its one job.
pub(crate) struct HostServer {
    host: BuiltInHost,
    line: Line,
    /// Whether to name each message on standard error.
    is_verbose: bool,
    outcome: Option<Result<String, String>>,
    watch: LineWatch,
    drain: DrainTimeout,
}

impl HostServer {
    pub(crate) fn new(
        host: BuiltInHost,
        address: Address,
        setup: &Setup,
        is_verbose: bool,
    ) -> Self {
        let line = Line::open(address, LineOptions::new(setup, ROWS, COLUMNS), Time::START);
        Self {
            host,
            line,
            is_verbose,
            outcome: None,
            watch: LineWatch::default(),
            drain: DrainTimeout::default(),
        }
    }
}

impl Frontend for HostServer {
    fn watch(&self, waits: &mut Waits) {
        self.line.watch(waits, self.host.paced.wants_input());
        self.host.watch(waits);
    }

    fn deadline(&self) -> Option<Time> {
        earliest([
            self.host.paced.deadline(),
            self.host.far_deadline(),
            self.line.deadline(),
            self.drain.deadline(),
        ])
    }

    fn tick(&mut self, now: Time, ready: &Ready) -> anyhow::Result<Option<Exit>> {
        let no_capture = &mut Tap::default();
        self.host.receive_far(now, ready, no_capture);
        self.line.serve(&mut self.host.paced, now, ready, no_capture);
        self.host.take_reports().iter().for_each(|report| say(report));
        self.host.transmit_far();
        for effect in self.host.paced.effects.drain(..) {
            match effect {
                Effect::Finish(outcome) => self.outcome = Some(outcome),
                Effect::Warn(text) => say(&text),
                Effect::Report(report) => say(&report.to_string()),
                Effect::Note(note) if self.is_verbose && note.kind != NoteKind::Idle => {
                    say(&format!("{}: {}", note.direction, note.text));
                }
                _ => {}
            }
        }
        self.watch.check(&self.line)?;
        let Some(outcome) = &self.outcome else { return Ok(None) };
        if !self.drain.is_over(now, self.host.paced.is_sending(), self.line.backlog())? {
            return Ok(None);
        }
        say(outcome.as_ref().map_err(|why| anyhow!("{why}"))?);
        Ok(Some(Exit::Finished))
    }
}
