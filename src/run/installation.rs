//! A terminal as it stands in the room: switched on, plugged in, with its paper and tapes.

use std::mem;
use std::path::Path;
use std::time::Duration;

use super::connection::Connection;
use super::{Clocked, Session, Setup, say};
use crate::config::{Folders, Profile, Tape};
use crate::line::{Incoming, LineSpec, LineStatus};
use crate::media::paper::Archive;
use crate::media::{Register, Use};
use crate::script::{Failure, Progress, Runner, Trace};
use crate::terminal::{Cards, Station, Time, earliest};
use crate::wait::{Ready, Waits};

/// How soon a printer's file is tried again, after a slow reader or a full disk.
const PRINTER_RETRY: Duration = Duration::from_millis(200);

pub(crate) struct Installation {
    pub(crate) session: Session,
    pub(super) profile: Profile,
    pub(super) folders: Folders,
    connection: Connection,
    pub(crate) register: Register,
    /// Cards that were in a reader when it was switched off.
    pub(super) spare_cards: Cards,
}

impl Installation {
    /// Powers on. The line is opened last, so that a bad file never disturbs a host.
    pub(crate) fn start(
        profile: Profile,
        folders: Folders,
        register: Register,
        trace: Option<&Path>,
    ) -> anyhow::Result<Self> {
        let mut session = Session::power_on(Setup::of(&profile), Time::START)?;
        session.trace =
            trace.map(|path| Trace::start(path, session.setup(), Time::START)).transpose()?;
        session.run_until(Time::START);
        let (connection, spare_cards) = (Connection::Off, Cards::default());
        let mut this = Self { session, profile, folders, connection, register, spare_cards };
        if let Some(deck) = this.profile.cards.clone() {
            this.load_cards(&deck)?;
        }
        (0..this.profile.tapes.len()).try_for_each(|drive| this.mount_as_profiled(drive))?;
        this.set_printer_file(this.profile.printer.clone())?;
        this.follow_line();
        this.connect()?;
        Ok(this)
    }

    /// The profile as it stands now, with the switches where the operator has put them.
    pub(crate) fn profile(&self) -> Profile {
        let mut profile = self.profile.clone();
        for (spec, value) in
            self.session.setup().settings.iter().filter(|(spec, _)| spec.is_operators)
        {
            _ = profile.settings.set(spec.name, value);
        }
        profile
    }

    pub(crate) fn line(&self) -> &LineSpec {
        &self.profile.line
    }

    /// The state of the line, unless it is `demo`, `run:` or `none`.
    pub(crate) fn line_status(&self) -> Option<&LineStatus> {
        self.connection.status()
    }

    pub(crate) fn is_connecting(&self) -> bool {
        self.line_status() == Some(&LineStatus::Connecting)
    }

    /// Whether the far end has stopped taking what is sent.
    pub(crate) fn is_line_stuck(&self) -> bool {
        self.session.is_sending() && self.connection.is_stuck()
    }

    /// How many bytes the line has been given and has not yet taken.
    pub(crate) fn line_backlog(&self) -> usize {
        self.connection.backlog()
    }

    /// Closes the files and the line. Says whether anything failed to be recorded in this run.
    pub(crate) fn shut_down(mut self) -> bool {
        self.end_trace();
        let Session { trace, printers, notices, .. } = &mut self.session;
        trace.take().into_iter().for_each(|trace| trace.finish(notices));
        printers.close(notices);
        let mut told = notices.take();
        told.dedup();
        told.iter().for_each(|notice| say(&notice.text));
        notices.has_failed()
    }

    fn end_trace(&mut self) {
        if let Some(mut trace) = self.session.trace.take() {
            trace.power_off(&self.session);
            self.session.trace = Some(trace);
        }
    }
}

/// Changes made while running.
impl Installation {
    /// Sets any switch. The terminal is switched off and on for one that is not the operator's.
    pub(crate) fn set_switch(
        &mut self,
        station: Station,
        name: &str,
        value: &str,
    ) -> anyhow::Result<()> {
        let mut profile = self.profile();
        let spec = profile.settings.set(name, value)?;
        if spec.is_operators {
            return Ok(self.session.move_switch(station, name, value)?);
        }
        if profile.settings.position(spec) == self.profile.settings.position(spec) {
            return Ok(());
        }
        check_host(&profile)?;
        self.power_cycle(profile)?;
        if self.profile.line.is_byte_stream() {
            // The switches mean nothing to a socket or a program, so the call is kept.
            if self.line_status() == Some(&LineStatus::Open) {
                self.session.accept(&Incoming::Connected);
            }
        } else {
            self.connect()?;
        }
        Ok(())
    }

    /// Plugs the terminal in elsewhere. Returns whether it had to be switched off and on.
    pub(crate) fn set_line(&mut self, line: LineSpec) -> anyhow::Result<bool> {
        let demo_changes = (line == LineSpec::Demo) != (self.profile.line == LineSpec::Demo);
        let mut profile = self.profile();
        profile.line = line;
        check_host(&profile)?;
        profile
            .line
            .port()
            .into_iter()
            .try_for_each(|port| self.register.check(&Use::Port, port))?;
        let parity_changes = Setup::of(&profile).format() != self.session.setup().format();
        if parity_changes {
            self.power_cycle(profile)?;
        } else {
            self.profile = profile;
        }
        for drive in 0..self.profile.tapes.len() {
            if demo_changes && self.profile.tapes[drive] == Tape::Own {
                self.mount_as_profiled(drive)?;
            }
        }
        self.follow_line();
        self.connect()?;
        Ok(parity_changes)
    }

    fn follow_line(&mut self) {
        self.register.release(|held| *held == Use::Port);
        if let Some(port) = self.profile.line.port() {
            self.session.notices.check(self.register.claim(Use::Port, port));
        }
        let archive = &mut self.session.printers.archive;
        *archive = archive.take().or_else(|| self.folders.paper().map(Archive::new));
        archive.take_if(|_| self.profile.line == LineSpec::Demo);
    }

    /// Closes the line, if it is open, and opens it.
    pub(crate) fn connect(&mut self) -> anyhow::Result<()> {
        // The old one goes first: it may hold the port that the new one needs.
        self.connection = Connection::Off;
        if self.session.is_connected() {
            self.session.accept(&Incoming::Disconnected);
        }
        self.connection = Connection::open(&self.profile.line, &mut self.session)?;
        Ok(())
    }

    /// Replaces the terminal, keeping its paper, cassettes and cards.
    /// Switches that cannot stand together change nothing.
    fn power_cycle(&mut self, profile: Profile) -> anyhow::Result<()> {
        let now = self.session.now();
        let fresh = Session::power_on(Setup::of(&profile), now)?;
        self.end_trace();
        let mut old = mem::replace(&mut self.session, fresh);
        self.profile = profile;
        mem::swap(&mut self.session.printers, &mut old.printers);
        mem::swap(&mut self.session.notices, &mut old.notices);
        if let Some(mut trace) = old.trace.take() {
            trace.power_on(self.session.setup(), now);
            self.session.trace = Some(trace);
        }
        self.session.run_until(now);

        let drives_before = old.terminal().drives().len();
        for drive in 0..self.session.terminal().drives().len() {
            if drive < drives_before {
                self.session.mount(drive, old.mount(drive, None));
            } else if let Err(error) = self.mount_as_profiled(drive) {
                self.session.notices.tell(error);
            }
        }
        (0..self.profile.tapes.len()).for_each(|drive| self.register_cassette(drive));
        self.spare_cards.append(old.take_cards());
        if self.session.has_card_reader {
            self.session.load_cards(mem::take(&mut self.spare_cards));
        }
        let fitted = self.session.terminal().printers();
        self.session.printers.fit(fitted, &mut self.session.notices);
        self.record_new_printers();
        Ok(())
    }
}

/// The event loop's side.
impl Installation {
    pub(super) fn watch<'a>(&'a self, waits: &mut Waits<'a>) {
        self.connection.watch(waits, &self.session);
    }

    pub(super) fn deadline(&self) -> Option<Time> {
        let is_behind = self.session.printers.is_behind()
            || self.session.trace.as_ref().is_some_and(Trace::is_behind);
        let retry = is_behind.then(|| self.session.now() + PRINTER_RETRY);
        earliest([self.connection.deadline(&self.session), retry])
    }

    /// Catches up with the clock, then takes in what the line has brought.
    pub(crate) fn service(&mut self, now: Time, ready: &Ready) {
        self.connection.run_until(&mut self.session, now);
        self.connection.service(&mut self.session, ready);
        self.transmit();
    }

    /// Passes on what the terminal has just sent.
    pub(crate) fn transmit(&mut self) {
        let now = self.session.now();
        self.connection.run_until(&mut self.session, now);
    }

    /// Runs a script as far as it goes in this instant, in which the demo may already answer.
    pub(crate) fn run_script(&mut self, script: &mut Runner) -> Result<Progress, Failure> {
        loop {
            let progress = script.run(&mut self.session);
            let has_sent = self.session.has_outgoing();
            self.transmit();
            if !has_sent || !matches!(progress, Ok(Progress::Waiting(_))) {
                return progress;
            }
        }
    }

    pub(crate) fn flush_files(&mut self) {
        let Session { trace, printers, notices, .. } = &mut self.session;
        printers.flush(notices);
        trace.iter_mut().for_each(|trace| trace.flush(notices));
    }
}

/// Refuses switches that the built-in host cannot serve, if it is to be the host.
fn check_host(profile: &Profile) -> anyhow::Result<()> {
    if matches!(profile.line, LineSpec::Demo | LineSpec::Run(_)) {
        (profile.model.equipment)(&profile.settings)?;
    }
    Ok(())
}
