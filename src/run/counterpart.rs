//! What is at the other end of a running terminal's cable.

use std::time::Duration;

use super::observers::Engine;
use crate::engine::cable::{self, Flawless, Pair};
use crate::engine::{Clocked, Incoming, Input, LineEnd, LineLoad, PacedPeer, Setup};
use crate::host::bridge::teletype::HangUpRelay;
use crate::host::{self, HostError, Service};
use crate::line::{Address, FarLines, Line, LineOptions, LineSpec, ProgramPool};
use crate::platform::{Ready, Waits};
use crate::protocol::Equipment;
use crate::terminal::{Effect, KeyId, Keystroke, Peer, Station, Time, earliest};

/// With no outside line to keep time for, catching up this often is enough for the eye.
const LOCAL_TICK: Duration = Duration::from_millis(20);

/// A host of this program's own, with what it serves.
pub(crate) struct BuiltInHost {
    pub(super) peer: PacedPeer<dyn Peer>,
    source: Source,
}

/// Where a host's output comes from.
enum Source {
    Itself,
    Programs(ProgramPool),
    FarLines(Box<FarLines>),
}

impl BuiltInHost {
    pub(crate) fn new(setup: &Setup, service: Service, now: Time) -> Result<Self, HostError> {
        Ok(Self { peer: setup.host(service, now)?, source: Source::Itself })
    }

    pub(crate) fn running(setup: &Setup, command: &str, now: Time) -> Result<Self, HostError> {
        let programs = ProgramPool::new(command, &setup.settings);
        let service = Service::Programs(Box::new(programs.clone()));
        Ok(Self { peer: setup.host(service, now)?, source: Source::Programs(programs) })
    }

    /// A host in front of a teletype host. A terminal `is_elsewhere` if it has a line to hang up.
    pub(crate) fn via(
        setup: &Setup,
        address: Address,
        is_elsewhere: bool,
        now: Time,
    ) -> Result<Self, HostError> {
        let equipment = (setup.model.equipment)(&setup.settings)?;
        let lines = FarLines::new(address, &setup.settings, now);
        let host = host::start(equipment, Service::Programs(Box::new(lines.calls())))?;
        let relay: Box<dyn Peer> = Box::new(HangUpRelay::new(host, lines.calls(), is_elsewhere));
        Ok(Self { peer: setup.paced(relay, now), source: Source::FarLines(Box::new(lines)) })
    }

    /// The first line to its teletype host.
    pub(crate) fn far_line(&self) -> Option<&Line> {
        if let Source::FarLines(lines) = &self.source { lines.first() } else { None }
    }

    /// What has happened to those lines since the last call.
    pub(super) fn take_reports(&mut self) -> Vec<String> {
        if let Source::FarLines(lines) = &mut self.source {
            lines.take_reports()
        } else {
            Vec::new()
        }
    }

    pub(super) fn watch(&self, waits: &mut Waits) {
        match &self.source {
            Source::Itself => {}
            Source::Programs(programs) => programs.watch(waits),
            Source::FarLines(lines) => lines.watch(waits),
        }
    }

    /// When [`Self::serve_source`] is next needed through time alone.
    pub(super) fn source_deadline(&self) -> Option<Time> {
        if let Source::FarLines(lines) = &self.source { lines.deadline() } else { None }
    }

    /// Lets the host see what its programs, or its teletype host, have written.
    pub(super) fn serve_source(&mut self, now: Time, ready: &Ready) {
        let has_news = match &mut self.source {
            Source::Itself => false,
            Source::Programs(programs) => programs.service(ready),
            Source::FarLines(lines) => lines.service(now, ready),
        };
        if has_news {
            self.peer.act(|host, io| host.handle_timeout(io));
        }
        let ended = match &self.source {
            Source::Itself => Vec::new(),
            Source::Programs(programs) => programs.take_just_ended(),
            Source::FarLines(lines) => lines.calls().take_just_ended(),
        };
        ended.into_iter().for_each(|display| self.peer.act(|_, io| io.end_far_call(display)));
    }

    /// Says whether a message from this display may start the program again, once it has ended.
    pub(super) fn permit_restart(&mut self, display: Station, is_permitted: bool) {
        match &mut self.source {
            Source::Itself => {}
            Source::Programs(programs) => programs.permit_restart(display, is_permitted),
            Source::FarLines(lines) => lines.permit_restart(display, is_permitted),
        }
    }
}

/// Presses RECEIVE for the operator at each empty screen of a B9353 that no host can take by
/// force, so that a teletype host's greeting shows.
fn admit_greeting(engine: &mut Engine) {
    let Setup { model, settings, .. } = engine.setup();
    let (Ok(Equipment::PollSelect(unit)), Ok(key)) =
        ((model.equipment)(settings), model.key("receive"))
    else {
        return;
    };
    for station in (0..unit.monitors.len()).map(Station) {
        if !unit.has_sequential_select && engine.terminal().screen(station).text().trim().is_empty()
        {
            // A keyboard that refuses it is busy, and its operator is there to press it later.
            _ = engine.handle(Input::Key(station, Keystroke::Key(key)));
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
        is_kiosk: bool,
        engine: &mut Engine,
    ) -> Result<Self, HostError> {
        engine.set_load(LineLoad::default());
        let (setup, now) = (engine.setup(), engine.now());
        let mut host = match spec {
            LineSpec::None => return Ok(Self::Nothing),
            LineSpec::Outside(address) => {
                let terminal = engine.terminal();
                let rows = terminal.screen(Station(0)).rows();
                let mut options = LineOptions::new(setup, rows, terminal.text_columns());
                options.erase =
                    backspace.and_then(|key| terminal.code_of(key)).unwrap_or(options.erase);
                return Ok(Self::Line(Box::new(Line::open(address.clone(), options, now))));
            }
            LineSpec::Demo => BuiltInHost::new(setup, Service::Demo, now)?,
            LineSpec::Run(command) => BuiltInHost::running(setup, command, now)?,
            LineSpec::Via(address) => BuiltInHost::via(setup, address.clone(), false, now)?,
        };
        engine.accept(Incoming::Connected);
        if let Source::FarLines(lines) = &mut host.source {
            lines.gives_reasons = !is_kiosk;
            admit_greeting(engine);
        }
        host.peer.accept(Incoming::Connected);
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
            Self::Host(host) => (cable::deadline(engine, &host.peer), host.source_deadline()),
            Self::Line(line) => return earliest([line.deadline(), engine.deadline()]),
        };
        earliest([local.map(|due| due.max(engine.now() + LOCAL_TICK)), outside])
    }

    /// Brings the terminal up to `now`, and carries what is ready both ways.
    pub(super) fn serve(&mut self, engine: &mut Engine, now: Time, ready: &Ready) {
        if let Self::Line(line) = self {
            return line.serve(engine, now, ready);
        }
        self.transmit(engine, now);
        if let Self::Host(host) = self {
            host.serve_source(now, ready);
            // The page and the status line tell the operator as much.
            host.take_reports();
            self.transmit(engine, now);
        }
    }

    /// Brings the terminal up to `now`, and passes on what it has sent.
    pub(super) fn transmit(&mut self, engine: &mut Engine, now: Time) {
        match self {
            Self::Nothing => {
                engine.advance(now);
                engine.take_outgoing();
            }
            Self::Host(host) => {
                Pair { terminal: engine, host: &mut host.peer, cable: &mut Flawless }.advance(now);
                for effect in host.peer.effects.drain(..) {
                    if let Effect::Warn(text) = effect {
                        engine.observer.notices.tell(text);
                    }
                }
            }
            Self::Line(line) => line.transmit(engine, now),
        }
    }
}
