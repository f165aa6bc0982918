//! A running terminal: its engine, plugged into its line, with its files open.

use std::mem;
use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::capture::Capture;
use super::counterpart::Counterpart;
use super::log::Log;
use super::notices::Notice;
use super::trace::Trace;
use super::transfer_report::Transfers;
use super::{Recorded, check_host, say_to_owner, switch_warnings};
use crate::config::{Folders, LOG_TIME, Profile, Tape};
use crate::engine::{Clocked, Incoming, Input, LineEnd, PasteKeys, Refused};
use crate::line::{FarLines, Line, LineSpec, LineStatus};
use crate::media::paper::Archive;
use crate::media::{Register, Use};
use crate::platform::{Ready, Waits};
use crate::terminal::{KeyId, Keystroke, Station, SwitchSpec, Time, earliest};

/// How soon a file is tried again, after a slow reader or a full disk.
const RETRY: Duration = Duration::from_millis(200);

/// So many bytes in one turn had been waiting, and more may be.
const BACKLOG: u64 = 1024;

/// What a run is told beyond its profile.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct RunOptions<'a> {
    pub(crate) trace: Option<&'a Path>,
    pub(crate) capture: Option<&'a Path>,
    /// It keeps its cassettes in memory, and writes no file that its owner has not named.
    pub(crate) is_kiosk: bool,
    /// It keeps its cassettes in memory, so that the tour finds them as it expects.
    pub(crate) is_tour: bool,
    /// A file that will not open is told of and gone without.
    pub(crate) outlives_files: bool,
    /// The key that the console's Backspace presses.
    pub(crate) backspace: Option<KeyId>,
    /// The keys with which a script types a file, if not the model's own.
    pub(crate) paste_keys: Option<PasteKeys>,
}

/// Anyone may look at its engine and its recorders, by way of `Deref`, and only `run` change them.
pub(crate) struct Runtime {
    pub(super) recorded: Recorded,
    pub(super) register: Register,
    pub(super) profile: Profile,
    pub(super) folders: Folders,
    pub(super) is_kiosk: bool,
    pub(super) has_scratch_cassettes: bool,
    /// Whether a visitor may see its pages, as in a kiosk or a shared run.
    is_public: bool,
    backspace: Option<KeyId>,
    pub(crate) paste_keys: PasteKeys,
    pub(super) counterpart: Counterpart,
    capture: Capture,
    pub(super) transfers: Transfers,
    interrupts_served: u64,
}

impl Deref for Runtime {
    type Target = Recorded;

    fn deref(&self) -> &Recorded {
        &self.recorded
    }
}

impl Runtime {
    /// Powers on. The line is opened last, so that a bad file never disturbs a host.
    pub(crate) fn start(
        profile: Profile,
        folders: Folders,
        register: Register,
        options: RunOptions<'_>,
    ) -> anyhow::Result<Self> {
        let RunOptions { trace, capture, is_kiosk, is_tour, outlives_files, backspace, paste_keys } =
            options;
        let setup = profile.setup();
        let paste_keys =
            paste_keys.unwrap_or(PasteKeys { line_end: setup.model.new_line_key, tab: None });
        let mut failures = Vec::new();
        let mut attempt = |outcome: anyhow::Result<()>| match outcome {
            Err(failure) if outlives_files => {
                failures.push(failure);
                Ok(())
            }
            outcome => outcome,
        };
        let mut started = None;
        if let Some(path) = trace {
            attempt(Trace::start(path, &setup).map(|trace| started = Some(trace)))?;
        }
        let mut recorded = Recorded::traced(setup, started)?;
        recorded.engine.drops_cut_text = true;
        recorded.recorders.is_monitor_public = is_kiosk;
        let mut this = Self {
            recorded,
            register,
            profile,
            folders,
            is_kiosk,
            has_scratch_cassettes: is_kiosk || is_tour,
            is_public: is_kiosk,
            backspace,
            paste_keys,
            counterpart: Counterpart::Nothing,
            capture: Capture::default(),
            transfers: Transfers::default(),
            interrupts_served: 0,
        };
        if let Some(deck) = this.profile.cards.clone() {
            attempt(this.load_cards(&deck).map(drop))?;
        }
        for drive in 0..this.profile.tapes.len() {
            attempt(this.mount_as_profiled(drive))?;
        }
        attempt(this.set_printer_file(this.profile.printer.clone()))?;
        attempt(this.set_log(this.profile.log.clone()))?;
        attempt(this.set_capture(capture))?;
        for failure in failures {
            this.recorded.recorders.notices.check(Err(failure));
        }
        this.connect()?;
        Ok(this)
    }

    /// The profile as it stands now, with the switches where the operator has put them.
    pub(crate) fn profile(&self) -> Profile {
        let mut profile = self.profile.clone();
        for (spec, value) in self.engine.setup().settings.iter().filter(|(it, _)| it.is_operators) {
            _ = profile.settings.set(spec.name, value);
        }
        profile
    }

    /// For a front end that works the terminal itself, with no console and so no [`super::Access`].
    pub(crate) fn operate(&mut self) -> &mut Recorded {
        &mut self.recorded
    }

    pub(crate) fn is_kiosk(&self) -> bool {
        self.is_kiosk
    }

    pub(crate) fn is_capturing(&self) -> bool {
        self.capture.path().is_some()
    }

    /// Tells of the switches that cannot work as they stand.
    pub(crate) fn warn_of_switches(&mut self) {
        for warning in switch_warnings(&self.profile()) {
            self.recorded.recorders.notices.tell(warning);
        }
    }

    pub(crate) fn line_spec(&self) -> &LineSpec {
        &self.profile.line
    }

    /// The line, unless it is `demo`, `run:`, `app:` or `none`. For `via:`, the first of them.
    pub(crate) fn line(&self) -> Option<&Line> {
        self.counterpart.line()
    }

    /// Whether no call can come to a display unless the operator acts.
    pub(crate) fn has_line_stopped(&self, station: Station) -> bool {
        match self.counterpart.line_for(station) {
            Some(line) => line.has_stopped(),
            None => self.has_far_end() || !self.engine.paced().is_connected(),
        }
    }

    /// Whether the built-in host stands between the terminal and a host or a program.
    pub(super) fn has_far_end(&self) -> bool {
        matches!(&self.counterpart, Counterpart::Host(host) if host.far_lines.is_some())
    }

    /// Detaches every display from an `app:` program, and gives up the line to it.
    pub(crate) fn release_program(&mut self) -> Option<FarLines> {
        match (&self.profile.line, mem::replace(&mut self.counterpart, Counterpart::Nothing)) {
            (LineSpec::App(_), Counterpart::Host(host)) => host.into_far_lines(),
            (_, other) => {
                self.counterpart = other;
                None
            }
        }
    }

    /// Goes on with a program that an earlier terminal has released, if this one's is the same.
    pub(crate) fn inherit_program(&mut self, program: FarLines) {
        if let Some(lines) = self.counterpart.far_lines() {
            lines.inherit(program);
        }
    }

    /// Closes the files and the line. Says whether anything failed to be recorded in this run.
    pub(crate) fn shut_down(mut self) -> bool {
        self.recorded.power_off();
        self.recorded.recorders.close();
        let notices = &mut self.recorded.recorders.notices;
        self.capture.stop(notices);
        let mut told = notices.take();
        told.dedup();
        told.iter().for_each(|notice| say_to_owner(&notice.text, self.is_kiosk));
        notices.has_failed()
    }
}

/// Changes made while running. One that is refused leaves everything as it was.
impl Runtime {
    /// Sets any switch. The terminal is switched off and on for one that is not the operator's.
    pub(super) fn set_switch(
        &mut self,
        station: Station,
        switch: &'static SwitchSpec,
        position: &str,
    ) -> anyhow::Result<()> {
        if switch.is_operators {
            return Ok(self.recorded.handle(Input::Switch(station, switch, position))?);
        }
        let mut profile = self.profile();
        profile.settings.set(switch.name, position)?;
        if profile.settings.position(switch) == self.profile.settings.position(switch) {
            return Ok(());
        }
        self.check_line(&profile)?;
        self.restart(profile)?;
        self.warn_of_switches();
        // The switches mean nothing to a socket or a program, so the call is kept.
        if !self.profile.line.is_byte_stream() {
            self.connect()?;
        } else if self.line().is_some_and(|line| *line.status() == LineStatus::Open) {
            self.recorded.accept(Incoming::Connected);
        }
        Ok(())
    }

    /// Plugs the terminal in elsewhere. Returns whether it had to be switched off and on.
    pub(super) fn set_line(&mut self, line: LineSpec) -> anyhow::Result<bool> {
        let demo_changes = (line == LineSpec::Demo) != (self.profile.line == LineSpec::Demo);
        let mut profile = self.profile();
        profile.line = line;
        self.check_line(&profile)?;
        let parity_changes = profile.setup().format() != self.engine.setup().format();
        if parity_changes {
            self.restart(profile)?;
        } else {
            self.profile = profile;
        }
        for drive in 0..self.profile.tapes.len() {
            if demo_changes && self.profile.tapes[drive] == Tape::Own {
                self.mount_as_profiled(drive)?;
            }
        }
        self.warn_of_switches();
        self.connect().map(|()| parity_changes)
    }

    /// Logs to another file from now on, or to none.
    pub(super) fn set_log(&mut self, path: Option<PathBuf>) -> anyhow::Result<()> {
        if path.as_deref() != self.recorders.log_file() {
            let has_times = self.engine.setup().settings.get(&LOG_TIME);
            if let Some(path) = &path {
                self.register.check(&Use::Log, path)?;
            }
            let log = path.as_deref().map(|path| Log::open(path, has_times)).transpose()?;
            self.recorded.recorders.set_log(log);
            self.register.release(|held| *held == Use::Log);
            self.register.claim_each(Use::Log, &path)?;
        }
        self.profile.log = path;
        Ok(())
    }

    /// Captures to another file from now on, or to none.
    pub(super) fn set_capture(&mut self, path: Option<&Path>) -> anyhow::Result<()> {
        let capture = &mut self.capture;
        let notices = &mut self.recorded.recorders.notices;
        match path {
            _ if path == capture.path() => return Ok(()),
            Some(path) => {
                self.register.check(&Use::Capture, path)?;
                capture.start(path, notices)?;
            }
            None => capture.stop(notices),
        }
        self.register.release(|held| *held == Use::Capture);
        Ok(self.register.claim_each(Use::Capture, path)?)
    }

    /// Keeps addresses and paths off its pages from now on.
    pub(crate) fn make_public(&mut self) {
        self.is_public = true;
        if let Some(lines) = self.counterpart.far_lines() {
            lines.is_public = true;
        }
    }

    /// Says whether a message from this display may start the line's program again.
    pub(super) fn permit_restart(&mut self, display: Station, is_permitted: bool) {
        if let Some(lines) = self.counterpart.far_lines() {
            lines.permit_restart(display, is_permitted);
        }
    }

    fn check_line(&self, profile: &Profile) -> anyhow::Result<()> {
        check_host(profile)?;
        Ok(profile.line.port().map_or(Ok(()), |port| self.register.check(&Use::Port, port))?)
    }

    /// Closes the line, if it is open, and opens it.
    pub(super) fn connect(&mut self) -> anyhow::Result<()> {
        // The old one goes first: it may hold the port that the new one needs.
        self.counterpart = Counterpart::Nothing;
        self.follow_transfer();
        if self.engine.paced().is_connected() {
            self.recorded.accept(Incoming::Disconnected);
        }
        self.recorded.recorders.forget_host();
        self.register.release(|held| *held == Use::Port);
        self.profile.line.port().map_or(Ok(()), |port| self.register.claim(Use::Port, port))?;
        let archive = &mut self.recorded.recorders.printers.archive;
        *archive = archive.take().or_else(|| self.folders.paper().map(Archive::new));
        archive.take_if(|_| self.is_kiosk || self.profile.line == LineSpec::Demo);
        self.counterpart =
            Counterpart::open(&self.profile.line, self.backspace, &mut self.recorded)?;
        if self.is_public {
            self.make_public();
        }
        for display in self.engine.stations() {
            self.permit_restart(display, !self.is_kiosk);
        }
        Ok(())
    }

    fn restart(&mut self, profile: Profile) -> anyhow::Result<()> {
        let drives_before = self.engine.terminal().drives().len();
        self.recorded.handle(Input::Restart(profile.setup()))?;
        self.profile = profile;
        self.follow_fitted_devices(drives_before);
        Ok(())
    }
}

/// A front end's turn.
impl Runtime {
    pub(crate) fn watch(&self, waits: &mut Waits) {
        self.counterpart.watch(waits, &self.engine);
    }

    pub(crate) fn deadline(&self) -> Option<Time> {
        let is_behind = self.recorders.is_behind() || self.capture.is_behind();
        let retry = is_behind.then(|| self.engine.now() + RETRY);
        earliest([self.counterpart.deadline(&self.engine), retry])
    }

    /// Catches up with the clock, then takes in what the line has brought.
    pub(crate) fn serve(&mut self, now: Time, ready: &Ready) {
        let was_catching_up = self.engine.paced().is_catching_up();
        let before = self.recorders.monitor.received.count;
        self.counterpart.serve(&mut self.recorded, now, ready, &mut self.capture.tap);
        self.follow_transfer();
        if was_catching_up && self.recorders.monitor.received.count >= before + BACKLOG {
            _ = self.recorded.handle(Input::CatchUp);
        }
    }

    /// What a key sends is on the line before anything is recorded of it.
    pub(super) fn strike(&mut self, station: Station, key: Keystroke) -> Result<(), Refused> {
        let engine = &mut self.recorded.engine;
        let outcome = engine.handle(Input::Key(station, key));
        if let Counterpart::Line(line) = &mut self.counterpart {
            line.pass_on(engine.take_outgoing(), engine.now());
        }
        self.recorded.drain();
        outcome
    }

    /// Passes on what the terminal has just sent.
    pub(crate) fn transmit(&mut self) {
        let now = self.engine.now();
        self.counterpart.transmit(&mut self.recorded, now, &mut self.capture.tap);
        self.follow_transfer();
        // A simulator or a program gets far ahead of the line's rate, as no real host could.
        let interrupts = self.recorders.counts.interrupts;
        if mem::replace(&mut self.interrupts_served, interrupts) != interrupts
            && self.line().is_some()
        {
            _ = self.recorded.handle(Input::CatchUp);
        }
    }

    /// Brings the files up to date, and takes what the user should be told.
    pub(crate) fn flush(&mut self) -> Vec<Notice> {
        self.register_printer_files();
        self.recorded.recorders.flush();
        self.capture.flush(&mut self.recorded.recorders.notices);
        self.recorded.recorders.notices.take()
    }
}
