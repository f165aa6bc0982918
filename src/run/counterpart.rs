//! What is at the other end of a running terminal's cable.

use std::time::Duration;

use super::{BuiltInHost, Recorded};
use crate::engine::cable::{self, Pair};
use crate::engine::{Clocked, Engine, Incoming, Input, LineEnd, LineLoad};
use crate::host::{HostError, Service};
use crate::line::{FarLines, Line, LineOptions, LineSpec, Tap};
use crate::platform::{Discipline, Ready, Waits};
use crate::terminal::{Effect, KeyId, Keystroke, Station, Time, earliest};

/// With no outside line to keep time for, catching up this often is enough for the eye.
/// Under `--fast` there are few deadlines, and each is kept.
const LOCAL_TICK: Duration = Duration::from_millis(20);

/// Presses the key that lets a teletype host's greeting show, at each display that needs one.
fn admit_greeting(recorded: &mut Recorded) {
    for station in recorded.engine.stations() {
        if let Some(key) = recorded.engine.terminal().key_to_admit_host(station) {
            // A keyboard that refuses it is busy, and its operator is there to press it later.
            _ = recorded.handle(Input::Key(station, Keystroke::Key(key)));
        }
    }
}

pub(super) enum Counterpart {
    Nothing,
    Host(Box<BuiltInHost>),
    Line(Box<Line>),
}

impl Counterpart {
    pub(super) fn open(
        spec: &LineSpec,
        backspace: Option<KeyId>,
        recorded: &mut Recorded,
    ) -> Result<Self, HostError> {
        recorded.set_load(LineLoad::default());
        let setup = recorded.engine.setup();
        let now = recorded.now();
        let mut host = match spec {
            LineSpec::None => return Ok(Self::Nothing),
            LineSpec::Outside(address) => {
                let terminal = recorded.engine.terminal();
                let rows = terminal.screen(Station(0)).rows();
                let mut options = LineOptions::new(setup, rows, terminal.text_columns());
                if let Some(erase) = backspace.and_then(|key| terminal.code_of(key)) {
                    options.discipline = Discipline::Cooked { erase };
                }
                let line = Line::open(address.clone(), options, now);
                return Ok(Self::Line(Box::new(line)));
            }
            LineSpec::Demo => BuiltInHost::new(setup, Service::Demo, now)?,
            LineSpec::Run(command) => BuiltInHost::running(setup, command, now)?,
            LineSpec::App(command) => BuiltInHost::app(setup, command, now)?,
            LineSpec::Via(address) => BuiltInHost::via(setup, address.clone(), false, now)?,
        };
        recorded.accept(Incoming::Connected);
        if let LineSpec::Via(_) = spec {
            admit_greeting(recorded);
        }
        host.paced.accept(Incoming::Connected);
        Ok(Self::Host(Box::new(host)))
    }

    /// The line that leaves this process, if one does.
    pub(super) fn line(&self) -> Option<&Line> {
        match self {
            Self::Nothing => None,
            Self::Host(host) => host.far_line(),
            Self::Line(line) => Some(line),
        }
    }

    /// The same for one display, which may have a far line of its own.
    pub(super) fn line_for(&self, display: Station) -> Option<&Line> {
        match self {
            Self::Nothing => None,
            Self::Host(host) => host.far_lines.as_ref()?.line_for(display),
            Self::Line(line) => Some(line),
        }
    }

    pub(super) fn line_for_mut(&mut self, display: Station) -> Option<&mut Line> {
        match self {
            Self::Nothing => None,
            Self::Host(host) => host.far_lines.as_mut()?.line_for_mut(display),
            Self::Line(line) => Some(line),
        }
    }

    /// Whether the built-in host may have something of a display's yet to pass on.
    pub(super) fn is_busy(&self, display: Station, engine: &Engine) -> bool {
        let Self::Host(host) = self else { return false };
        // A block-mode terminal is never done answering polls.
        let is_talking = !engine.setup().model.is_block_mode
            && (host.paced.is_sending() || host.paced.receiving_until() > engine.now());
        is_talking
            || host.far_lines.as_ref().is_some_and(|it| it.is_busy(display, &host.paced.peer))
    }

    pub(super) fn far_lines(&mut self) -> Option<&mut FarLines> {
        if let Self::Host(host) = self { host.far_lines.as_mut() } else { None }
    }

    pub(super) fn watch(&self, waits: &mut Waits, engine: &Engine) {
        match self {
            Self::Nothing => {}
            Self::Host(host) => host.watch(waits),
            Self::Line(line) => line.watch(waits, engine.paced().wants_input()),
        }
    }

    /// When it or the terminal next needs a turn.
    pub(super) fn deadline(&self, engine: &Engine) -> Option<Time> {
        let (local, outside) = match self {
            Self::Nothing => (engine.deadline(), None),
            Self::Host(host) => (cable::deadline(engine, &host.paced), host.far_deadline()),
            Self::Line(line) => return earliest([line.deadline(), engine.deadline()]),
        };
        let next_tick = engine.now() + engine.setup().pace.of(LOCAL_TICK);
        earliest([local.map(|due| due.max(next_tick)), outside])
    }

    /// Brings the terminal up to `now`, and carries what is ready both ways.
    pub(super) fn serve(
        &mut self,
        recorded: &mut Recorded,
        now: Time,
        ready: &Ready,
        tap: &mut Tap,
    ) {
        match self {
            Self::Nothing => {}
            Self::Host(host) => host.receive_far(now, ready, tap),
            Self::Line(line) => return line.serve(recorded, now, ready, tap),
        }
        self.transmit(recorded, now, tap);
    }

    /// Brings the terminal up to `now`, and passes on what it has sent.
    pub(super) fn transmit(&mut self, recorded: &mut Recorded, now: Time, tap: &mut Tap) {
        match self {
            Self::Nothing => {
                recorded.advance(now);
                recorded.take_outgoing();
            }
            Self::Host(host) => {
                // A capture is of the far end, if there is one.
                let cable = if host.far_lines.is_some() { &mut Tap::default() } else { tap };
                Pair { terminal: recorded, host: &mut host.paced, cable }.advance(now);
                host.transmit_far();
                // Unless it is public, the page tells as much.
                let is_public = host.far_lines.as_ref().is_some_and(|lines| lines.is_public);
                for report in host.take_reports().into_iter().filter(|_| is_public) {
                    recorded.recorders.notices.tell(report);
                }
                for effect in host.paced.effects.drain(..) {
                    match effect {
                        Effect::Warn(text) => recorded.recorders.notices.tell(text),
                        Effect::Report(report) => recorded.recorders.add_report(now, report),
                        _ => {}
                    }
                }
            }
            Self::Line(line) => line.transmit(recorded, now),
        }
    }
}
