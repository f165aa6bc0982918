//! What is at the other end of a running terminal's cable.

use std::time::Duration;

use super::end::{End, Outgoing, Outlet};
use super::local_host::{self, Flawless, Pair};
use super::{Clocked, Session, Setup};
use crate::host::{HostError, Service};
use crate::line::{Line, LineOptions, LineSpec, LineStatus, ProgramPool};
use crate::terminal::{Effect, Peer, Station, Time, earliest};
use crate::wait::{Ready, Waits};

/// How many bytes a line may have left unwritten before its end stops sending.
const STUCK_AT: usize = 4096;

/// With no outside line to keep time for, catching up this often is enough for the eye.
const LOCAL_TICK: Duration = Duration::from_millis(20);

pub(super) enum Connection {
    Off,
    Local { host: Box<End<dyn Peer>>, programs: Option<ProgramPool> },
    Outside(Box<Line>),
}

impl Connection {
    pub(super) fn open(spec: &LineSpec, session: &mut Session) -> Result<Self, HostError> {
        session.set_outlet(Outlet::default());
        let (setup, now) = (session.setup(), session.now());
        let (service, programs) = match spec {
            LineSpec::None => return Ok(Self::Off),
            LineSpec::Outside(address) => {
                let screen = session.screen(Station(0));
                let options = LineOptions::new(
                    setup.format(),
                    &setup.settings,
                    screen.rows(),
                    screen.columns(),
                );
                return Ok(Self::Outside(Box::new(Line::open(address.clone(), options, now))));
            }
            LineSpec::Demo => (Service::Demo, None),
            LineSpec::Run(command) => {
                let programs = ProgramPool::new(command, &setup.settings);
                (Service::Programs(Box::new(programs.clone())), Some(programs))
            }
        };
        let mut host = Box::new(start_host(setup, service, now)?);
        Pair { session, host: &mut host, cable: &mut Flawless }.connect();
        Ok(Self::Local { host, programs })
    }

    pub(super) fn watch<'a>(&'a self, waits: &mut Waits<'a>, session: &Session) {
        match self {
            Self::Outside(line) => line.watch(waits, session.wants_input()),
            Self::Local { programs: Some(programs), .. } => programs.watch(waits),
            Self::Local { .. } | Self::Off => {}
        }
    }

    /// When the terminal or what it is plugged into next needs a turn.
    pub(super) fn deadline(&self, session: &Session) -> Option<Time> {
        let local = match self {
            Self::Outside(line) => return earliest([line.deadline(), session.deadline()]),
            Self::Local { host, .. } => local_host::deadline(session, host),
            Self::Off => session.deadline(),
        };
        local.map(|due| due.max(session.now() + LOCAL_TICK))
    }

    /// Brings the terminal up to `now`, and passes on what it has sent.
    pub(super) fn run_until(&mut self, session: &mut Session, now: Time) {
        match self {
            Self::Off => {
                session.run_until(now);
                session.take_outgoing();
            }
            Self::Local { host, .. } => {
                Pair { session, host, cable: &mut Flawless }.run_until(now);
                for effect in host.effects.drain(..) {
                    if let Effect::Warn(text) = effect {
                        session.notices.tell(text);
                    }
                }
            }
            Self::Outside(line) => {
                session.set_outlet(outlet(line));
                session.run_until(now);
                transmit(line, now, session.take_outgoing());
                session.set_outlet(outlet(line));
            }
        }
    }

    /// Takes in whatever has come.
    pub(super) fn service(&mut self, session: &mut Session, ready: &Ready) {
        match self {
            Self::Outside(line) => {
                let (now, wants_input) = (session.now(), session.wants_input());
                line.service(now, ready, wants_input, &mut |incoming| session.accept(&incoming));
            }
            Self::Local { host, programs: Some(programs) } if programs.service(ready) => {
                host.act(|host, io| host.handle_timeout(io));
            }
            Self::Local { .. } | Self::Off => {}
        }
    }

    /// The state of an outside line.
    pub(super) fn status(&self) -> Option<&LineStatus> {
        match self {
            Self::Outside(line) => Some(line.status()),
            Self::Local { .. } | Self::Off => None,
        }
    }

    pub(super) fn is_stuck(&self) -> bool {
        matches!(self, Self::Outside(line) if outlet(line).is_stuck)
    }

    pub(super) fn backlog(&self) -> usize {
        match self {
            Self::Outside(line) => line.backlog(),
            Self::Local { .. } | Self::Off => 0,
        }
    }
}

pub(super) fn start_host(
    setup: &Setup,
    service: Service,
    now: Time,
) -> Result<End<dyn Peer>, HostError> {
    let host = crate::host::start((setup.model.equipment)(&setup.settings)?, service)?;
    Ok(End::new(host, setup.format(), setup.pace, now))
}

pub(super) fn outlet(line: &Line) -> Outlet {
    Outlet {
        is_stuck: line.backlog() >= STUCK_AT,
        character_time: line.port_character_time().unwrap_or_default(),
    }
}

pub(super) fn transmit(line: &mut Line, now: Time, outgoing: Vec<Outgoing>) {
    for each in outgoing {
        match each {
            Outgoing::Data(bytes) => line.send(now, &bytes),
            Outgoing::Break(length) => line.send_break(now, length),
            Outgoing::HangUp => line.hang_up(now),
            Outgoing::Dial if *line.status() == LineStatus::Open => {}
            Outgoing::Dial => line.reconnect(now),
        }
    }
}
