//! What is at the other end of a running terminal's cable.

use std::time::Duration;

use super::observers::Engine;
use crate::engine::cable::{self, Flawless, Pair};
use crate::engine::{Clocked, Incoming, LineEnd, LineLoad, PacedPeer, Setup};
use crate::host::{HostError, Service};
use crate::line::{Line, LineOptions, LineSpec, ProgramPool};
use crate::platform::{Ready, Waits};
use crate::terminal::{Effect, Peer, Station, Time, earliest};

/// With no outside line to keep time for, catching up this often is enough for the eye.
const LOCAL_TICK: Duration = Duration::from_millis(20);

/// A host of this program's own, with the programs that it serves.
pub(crate) struct BuiltInHost {
    pub(super) peer: PacedPeer<dyn Peer>,
    programs: Option<ProgramPool>,
}

impl BuiltInHost {
    pub(crate) fn new(setup: &Setup, service: Service, now: Time) -> Result<Self, HostError> {
        Ok(Self { peer: setup.host(service, now)?, programs: None })
    }

    pub(crate) fn running(setup: &Setup, command: &str, now: Time) -> Result<Self, HostError> {
        let programs = ProgramPool::new(command, &setup.settings);
        let service = Service::Programs(Box::new(programs.clone()));
        Ok(Self { peer: setup.host(service, now)?, programs: Some(programs) })
    }

    pub(super) fn watch(&self, waits: &mut Waits) {
        self.programs.iter().for_each(|programs| programs.watch(waits));
    }

    /// Lets the host see what its programs have written.
    pub(super) fn serve_programs(&mut self, ready: &Ready) {
        if self.programs.as_ref().is_some_and(|programs| programs.service(ready)) {
            self.peer.act(|host, io| host.handle_timeout(io));
        }
    }
}

pub(super) enum Counterpart {
    Nothing,
    Host(Box<BuiltInHost>),
    Line(Box<Line>),
}

impl Counterpart {
    pub(super) fn open(spec: &LineSpec, engine: &mut Engine) -> Result<Self, HostError> {
        engine.set_load(LineLoad::default());
        let (setup, now) = (engine.setup(), engine.now());
        let mut host = match spec {
            LineSpec::None => return Ok(Self::Nothing),
            LineSpec::Outside(address) => {
                let screen = engine.terminal().screen(Station(0));
                let options = LineOptions::new(setup, screen.rows(), screen.columns());
                return Ok(Self::Line(Box::new(Line::open(address.clone(), options, now))));
            }
            LineSpec::Demo => BuiltInHost::new(setup, Service::Demo, now)?,
            LineSpec::Run(command) => BuiltInHost::running(setup, command, now)?,
        };
        engine.accept(Incoming::Connected);
        host.peer.accept(Incoming::Connected);
        Ok(Self::Host(Box::new(host)))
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
        let local = match self {
            Self::Nothing => engine.deadline(),
            Self::Host(host) => cable::deadline(engine, &host.peer),
            Self::Line(line) => return earliest([line.deadline(), engine.deadline()]),
        };
        local.map(|due| due.max(engine.now() + LOCAL_TICK))
    }

    /// Brings the terminal up to `now`, and carries what is ready both ways.
    pub(super) fn serve(&mut self, engine: &mut Engine, now: Time, ready: &Ready) {
        if let Self::Line(line) = self {
            return line.serve(engine, now, ready);
        }
        self.transmit(engine, now);
        if let Self::Host(host) = self {
            host.serve_programs(ready);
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
