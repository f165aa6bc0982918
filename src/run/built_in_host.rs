//! A host of this program's own, with the far lines of what it serves.

use crate::engine::{Clocked, Incoming, LineEnd, PacedPeer, Setup};
use crate::host::app::App;
use crate::host::fitted::Fitted;
use crate::host::ibm3270::Ibm3270;
use crate::host::teletype::{Policy, Teletype};
use crate::host::{Host, HostError, Service};
use crate::line::{Address, FarLines, Line, Tap};
use crate::platform::{Ready, Waits};
use crate::terminal::{Time, earliest};

pub(crate) struct BuiltInHost {
    pub(super) paced: PacedPeer<Host>,
    pub(super) far_lines: Option<FarLines>,
}

impl BuiltInHost {
    pub(crate) fn new(setup: &Setup, service: Service, now: Time) -> Result<Self, HostError> {
        Ok(Self { paced: setup.host(service, now)?, far_lines: None })
    }

    pub(crate) fn running(setup: &Setup, command: &str, now: Time) -> Result<Self, HostError> {
        let (lines, policy) = FarLines::to_program(command, &setup.settings);
        Self::with_teletype(setup, lines, policy, now)
    }

    /// A host in front of a program that speaks in pages and forms.
    pub(crate) fn app(setup: &Setup, command: &str, now: Time) -> Result<Self, HostError> {
        let application = Fitted::new(Box::new(App::new(setup.model.name)));
        let host = Self::new(setup, Service::Application(Box::new(application)), now)?;
        Ok(Self { far_lines: Some(FarLines::to_application(command, &setup.settings)), ..host })
    }

    /// A host in front of a teletype host or a 3270 host.
    pub(crate) fn via(
        setup: &Setup,
        address: Address,
        hangs_up_terminal: bool,
        now: Time,
    ) -> Result<Self, HostError> {
        if let Address::Tn3270(_) = address {
            let (lines, page) = FarLines::to_3270_host(address, &setup.settings);
            let application = Fitted::new(Box::new(Ibm3270::new(page, hangs_up_terminal)));
            let service = Service::Application(Box::new(application));
            return Ok(Self { far_lines: Some(lines), ..Self::new(setup, service, now)? });
        }
        let (lines, policy) = FarLines::to_host(address, &setup.settings, now);
        Self::with_teletype(setup, lines, Policy { hangs_up_terminal, ..policy }, now)
    }

    fn with_teletype(
        setup: &Setup,
        lines: FarLines,
        policy: Policy,
        now: Time,
    ) -> Result<Self, HostError> {
        let service = Service::Application(Box::new(Teletype::new(policy)));
        Ok(Self { far_lines: Some(lines), ..Self::new(setup, service, now)? })
    }

    /// Tells its far end that the terminal has gone, and gives up the lines to it.
    pub(super) fn into_far_lines(mut self) -> Option<FarLines> {
        self.paced.accept(Incoming::Disconnected);
        self.paced.advance(self.paced.now());
        self.transmit_far();
        self.far_lines
    }

    /// The first line to its far host.
    pub(crate) fn far_line(&self) -> Option<&Line> {
        self.far_lines.as_ref()?.first()
    }

    /// What has happened to its far lines since the last call.
    pub(super) fn take_reports(&mut self) -> Vec<String> {
        self.far_lines.as_mut().map(FarLines::take_reports).unwrap_or_default()
    }

    pub(super) fn watch(&self, waits: &mut Waits) {
        if let Some(lines) = &self.far_lines {
            lines.watch(waits, &self.paced.peer);
        }
    }

    /// When its far end next needs a turn through time alone.
    pub(super) fn far_deadline(&self) -> Option<Time> {
        earliest([self.far_lines.as_ref()?.deadline(), self.paced.peer.far_deadline()])
    }

    /// Takes in what its far end has written. That comes before its clock moves on, so that an
    /// answer is not taken to have paused.
    pub(super) fn receive_far(&mut self, now: Time, ready: &Ready, tap: &mut Tap) {
        if let Some(lines) = &mut self.far_lines {
            lines.receive(now, ready, &mut self.paced.peer, tap);
        }
    }

    pub(super) fn transmit_far(&mut self) {
        if let Some(lines) = &mut self.far_lines {
            lines.transmit(self.paced.now(), &mut self.paced.peer);
        }
    }
}
