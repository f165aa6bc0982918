//! All that watches a terminal: its paper, its transcript, the line monitor and the trace.

use super::notices::Notices;
use super::printers::Printers;
use super::trace::Trace;
use super::transcript::Transcript;
use crate::engine::monitor::Monitor;
use crate::engine::{self, Incoming, Input, Observer, Outgoing, Output, PacedPeer};
use crate::terminal::{Direction, Effect, PrintOp, Terminal, Time};

/// The engine as every front end has it.
pub(crate) type Engine = engine::Engine<Observers>;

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
pub(crate) struct Observers {
    pub(crate) monitor: Monitor,
    pub(crate) counts: Counts,
    pub(crate) printers: Printers,
    pub(crate) transcript: Transcript,
    pub(crate) notices: Notices,
    /// What has been printed, for a front end that asks for it and takes it.
    pub(crate) printed: Option<Vec<PrintOp>>,
    pub(super) trace: Option<Trace>,
}

impl Observer for Observers {
    fn input(&mut self, terminal: &PacedPeer<dyn Terminal>, input: &Input<'_>) {
        self.trace.iter_mut().for_each(|trace| trace.input(terminal, input));
        match input {
            Input::Line(Incoming::Data(bytes)) => self.monitor.count(Direction::Received, bytes),
            Input::Key(station, key) => {
                self.counts.interrupts += u64::from(terminal.peer.is_interrupt(*key));
                self.transcript.note_key(*station);
            }
            Input::Announce(station, announcement) => {
                self.transcript.announce(*station, announcement.clone());
                self.monitor.set_secret(self.transcript.has_secret());
            }
            Input::Switch(_, switch, position) => {
                self.printers.move_switch(switch, position, &mut self.notices);
            }
            _ => {}
        }
    }

    fn output(&mut self, now: Time, output: Output<'_>) {
        self.trace.iter_mut().for_each(|trace| trace.output(now, &output));
        match output {
            Output::PoweredOn(setup, terminal) => {
                self.monitor = Monitor::new(setup.format().code);
                self.printers.read_switches(&setup.settings);
                self.printers.fit(terminal.printers(), &mut self.notices);
                self.transcript.fit(setup, terminal);
            }
            Output::Switched(setup) => {
                self.transcript.follow_switches(&setup.settings);
                self.counts.switches += 1;
            }
            Output::Text(codes) => self.transcript.add_text(codes),
            Output::Page(station, write, terminal) => {
                self.transcript.add_page(station, write, terminal);
                self.monitor.set_secret(self.transcript.has_secret());
            }
            Output::Entry(station, text, terminal) => {
                self.transcript.add_entry(station, &text, terminal);
            }
            Output::Line(Outgoing::Data(bytes)) => self.monitor.count(Direction::Sent, bytes),
            Output::Effect(Effect::Print { printer, op }) => {
                self.printers.print(printer, op, &mut self.notices);
                self.printed.iter_mut().for_each(|printed| printed.push(op));
                self.counts.print_ops += 1;
            }
            Output::Effect(Effect::Note(note)) => {
                self.monitor.note(note);
                self.counts.notes += 1;
            }
            Output::Effect(Effect::Alarm) => self.counts.alarms += 1,
            Output::Effect(Effect::Click) => self.counts.clicks += 1,
            Output::Effect(Effect::Warn(text)) => self.notices.tell(text),
            Output::Line(_) | Output::Effect(_) => {}
        }
    }
}

impl Observers {
    /// The terminal has been plugged in elsewhere.
    pub(super) fn forget_host(&mut self) {
        self.transcript.forget_host();
        self.monitor.set_secret(self.transcript.has_secret());
    }

    /// Whether a slow reader or a full disk has left text for a later [`Self::flush`].
    pub(super) fn is_behind(&self) -> bool {
        self.printers.is_behind()
            || self.transcript.is_behind()
            || self.trace.as_ref().is_some_and(Trace::is_behind)
    }

    pub(super) fn flush(&mut self) {
        self.printers.flush(&mut self.notices);
        self.transcript.flush(&mut self.notices);
        self.trace.iter_mut().for_each(|trace| trace.flush(&mut self.notices));
    }
}
