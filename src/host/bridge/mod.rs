//! A line-oriented program behind a block-mode display, a page at a time.

mod pager;
mod plain_text;
mod process;
#[cfg(test)]
pub(crate) mod scripted;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::time::Duration;

use super::application::{Application, DisplayLimits, Entry, Output};
use crate::terminal::{Programs, Station, Time, earliest};
use pager::{Pager, STOP};
pub(super) use process::Process;

/// How long output must pause before it is taken to be complete.
const QUIET: Duration = Duration::from_millis(200);

/// How long the operator waits for a page, if the program never pauses.
const PATIENCE: Duration = Duration::from_secs(1);

pub(crate) struct Bridge {
    programs: Box<dyn Programs>,
    sessions: BTreeMap<Station, Session>,
}

impl Bridge {
    pub(crate) fn new(programs: Box<dyn Programs>) -> Self {
        Self { programs, sessions: BTreeMap::new() }
    }
}

impl Application for Bridge {
    fn attach(&mut self, now: Time, display: Station, limits: DisplayLimits) {
        let programs = self.programs.as_mut();
        self.sessions
            .entry(display)
            .and_modify(|session| {
                session.pager.set_rows(limits.rows);
                session.owed = Some(Owed::at(now));
            })
            .or_insert_with(|| Session::start(programs, now, display, limits));
    }

    fn submit(&mut self, now: Time, display: Station, entry: Entry) {
        let text = match entry {
            Entry::Text(text) => text,
            Entry::Fields(fields) => fields.join("\n"),
        };
        if let Some(session) = self.sessions.get_mut(&display) {
            session.submit(self.programs.as_mut(), now, &text);
        }
    }

    fn poll_output(&mut self, now: Time, display: Station) -> Option<Output> {
        self.sessions.get_mut(&display)?.poll(self.programs.as_mut(), now).map(Output::Page)
    }

    fn deadline(&self) -> Option<Time> {
        earliest(self.sessions.values().map(|session| session.owed.map(|owed| owed.due)))
    }
}

/// A page that the display has yet to be given.
#[derive(Clone, Copy)]
struct Owed {
    due: Time,
    /// More output puts off `due`, but not past this.
    latest: Time,
}

impl Owed {
    fn at(due: Time) -> Self {
        Self { due, latest: due }
    }

    fn after_pause(now: Time) -> Self {
        Self { due: now + QUIET, latest: now + PATIENCE }
    }
}

/// One display and its copy of the program.
struct Session {
    limits: DisplayLimits,
    process: Process,
    pager: Pager,
    owed: Option<Owed>,
}

impl Session {
    fn start(
        programs: &mut dyn Programs,
        now: Time,
        display: Station,
        limits: DisplayLimits,
    ) -> Self {
        let pager = Pager::new(limits);
        let mut process = Process::new(display, limits.rows, pager.width());
        process.announce(&format!("Type a line for the program, then press {}.", limits.send_key));
        process.start(programs);
        Self { limits, process, pager, owed: Some(Owed::after_pause(now)) }
    }

    fn submit(&mut self, programs: &mut dyn Programs, now: Time, text: &str) {
        let text = text.trim_end();
        let had_more = self.pager.turn();
        if text.trim_start().eq_ignore_ascii_case(STOP) {
            self.pager.skip_unread();
            self.process.interrupt(programs);
        } else if !(had_more && text.is_empty()) {
            let folds_case = self.limits.capitals_only && programs.wants_small_letters();
            for line in text.split('\n') {
                let line = if folds_case { line.to_ascii_lowercase() } else { line.to_owned() };
                self.process.echo(&line);
                self.process.send_line(programs, &line);
            }
        }
        self.owed = Some(Owed::after_pause(now));
    }

    fn poll(&mut self, programs: &mut dyn Programs, now: Time) -> Option<Vec<String>> {
        if self.pager.fill(|column| self.process.next_code(programs, column)) {
            let latest = self.owed.map_or(now + PATIENCE, |owed| owed.latest);
            self.owed = Some(Owed { due: latest.min(now + QUIET), latest });
        }
        let is_full = self.pager.is_full();
        self.owed.take_if(|owed| is_full || owed.due <= now).map(|_| self.pager.page())
    }
}
