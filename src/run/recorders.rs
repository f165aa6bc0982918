//! All that is kept of what a terminal does: its paper, its history, the log and the trace.

use std::path::Path;

use super::log::Log;
use super::notices::Notices;
use super::printers::Printers;
use super::trace::Trace;
use crate::config::{LOG_TIME, SCROLLBACK};
use crate::engine::Output;
use crate::history::monitor::Monitor;
use crate::history::{Changes, News, ShownLines};
use crate::terminal::{Direction, Note, PrintOp, Report, Settings, Time};

/// How often things have happened. Whoever cares remembers the counts that they last saw.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Counts {
    pub(crate) alarms: u64,
    pub(crate) clicks: u64,
    pub(crate) print_ops: u64,
    pub(crate) notes: u64,
    pub(crate) switches: u64,
    pub(crate) interrupts: u64,
}

#[derive(Default)]
pub(crate) struct Recorders {
    pub(crate) monitor: Monitor,
    pub(crate) counts: Counts,
    pub(crate) printers: Printers,
    pub(crate) changes: Changes,
    pub(crate) shown: ShownLines,
    pub(crate) news: News,
    pub(crate) notices: Notices,
    /// What has been printed, for a front end that asks for it and takes it.
    pub(crate) printed: Option<Vec<PrintOp>>,
    log: Option<Log>,
    pub(super) trace: Option<Trace>,
    /// Whether a kiosk's visitor can open the line monitor.
    pub(super) is_monitor_public: bool,
}

impl Recorders {
    pub(super) fn record(&mut self, now: Time, output: Output) {
        if let Some(trace) = &mut self.trace {
            trace.record(now, &output);
        }
        self.monitor.follow(&output);
        self.changes.follow(&output);
        self.news.follow(&output);
        self.shown.follow(&output, |line| {
            if let Some(log) = &mut self.log {
                log.add(line);
            }
        });
        match output {
            Output::PoweredOn(power_on) => {
                self.printers.fit(power_on.printers, &power_on.setup.settings, &mut self.notices);
                self.follow_switches(&power_on.setup.settings);
            }
            Output::Switched(_, _, settings) => {
                self.printers.follow_switches(&settings, &mut self.notices);
                self.follow_switches(&settings);
                self.counts.switches += 1;
            }
            Output::Print { printer, ops } => {
                ops.iter().for_each(|&op| self.printers.print(printer, op, &mut self.notices));
                self.counts.print_ops += ops.len() as u64;
                if let Some(printed) = &mut self.printed {
                    printed.extend(ops);
                }
            }
            Output::Announced(..) | Output::Page(..) => {
                if matches!(&output, Output::Announced(_, it) if it.follows_secret) {
                    self.monitor.forget_bytes();
                }
                self.monitor.set_secret(self.shown.has_secret());
            }
            Output::Key { is_interrupt: true, .. } => self.counts.interrupts += 1,
            Output::Note(_) => self.counts.notes += 1,
            Output::Alarm => self.counts.alarms += 1,
            Output::Click => self.counts.clicks += 1,
            Output::Warning(text) => self.notices.tell(text),
            _ => {}
        }
    }

    /// Passes on what the built-in host has to say of its program.
    pub(super) fn add_report(&mut self, now: Time, report: Report) {
        self.notices.tell(&report);
        let text = if self.is_monitor_public { report.heading.into() } else { report.to_string() };
        let note = Note { direction: Direction::Received, kind: report.kind, text };
        self.record(now, Output::Note(note));
    }

    fn follow_switches(&mut self, settings: &Settings) {
        self.shown.set_limit(settings.get(&SCROLLBACK) as usize);
        if let Some(log) = &mut self.log {
            log.has_times = settings.get(&LOG_TIME);
        }
    }

    /// The terminal has been plugged in elsewhere.
    pub(super) fn forget_host(&mut self) {
        self.release_entries();
        self.shown.forget_host();
        self.monitor.set_secret(self.shown.has_secret());
    }

    fn release_entries(&mut self) {
        self.shown.release_entries(|line| {
            if let Some(log) = &mut self.log {
                log.add(line);
            }
        });
    }

    pub(crate) fn log_file(&self) -> Option<&Path> {
        self.log.as_ref().map(Log::path)
    }

    /// Goes on in another log, or in none.
    pub(super) fn set_log(&mut self, log: Option<Log>) {
        self.release_entries();
        if let Some(old) = std::mem::replace(&mut self.log, log) {
            old.finish(self.shown.open_line(), &mut self.notices);
        }
    }

    /// Whether a slow reader or a full disk has left text for a later [`Self::flush`].
    pub(super) fn is_behind(&self) -> bool {
        self.printers.is_behind()
            || self.log.as_ref().is_some_and(Log::is_behind)
            || self.trace.as_ref().is_some_and(Trace::is_behind)
    }

    pub(super) fn flush(&mut self) {
        self.printers.flush(&mut self.notices);
        if let Some(log) = &mut self.log {
            log.flush(self.shown.open_line(), &mut self.notices);
        }
        if let Some(trace) = &mut self.trace {
            trace.flush(&mut self.notices);
        }
    }

    pub(super) fn close(&mut self) {
        if let Some(trace) = self.trace.take() {
            trace.finish(&mut self.notices);
        }
        self.printers.close(&mut self.notices);
        self.set_log(None);
    }
}
