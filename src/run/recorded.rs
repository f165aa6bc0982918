//! An engine whose outputs go to the recorders after each input.

use super::Recorders;
use super::trace::Trace;
use crate::engine::cable::TerminalEnd;
use crate::engine::{
    Clocked, Engine, Incoming, Input, LineEnd, LineLoad, Outgoing, PacedPeer, Refused, Setup,
};
use crate::terminal::{SwitchError, Terminal, Time};

/// A run has one beside its line, and a simulation has one alone.
pub(crate) struct Recorded {
    pub(crate) engine: Engine,
    pub(crate) recorders: Recorders,
}

impl Recorded {
    pub(crate) fn power_on(setup: Setup) -> Result<Self, SwitchError> {
        Self::traced(setup, None)
    }

    pub(super) fn traced(setup: Setup, trace: Option<Trace>) -> Result<Self, SwitchError> {
        let mut this = Self { engine: Engine::power_on(setup)?, recorders: Recorders::default() };
        this.engine.copies_media = trace.is_some();
        this.recorders.trace = trace;
        this.drain();
        Ok(this)
    }

    pub(crate) fn handle(&mut self, input: Input<'_>) -> Result<(), Refused> {
        let outcome = self.engine.handle(input);
        self.drain();
        outcome
    }

    pub(crate) fn power_off(&mut self) {
        self.engine.power_off();
        self.drain();
    }

    pub(super) fn drain(&mut self) {
        while let Some((now, output)) = self.engine.poll_output() {
            self.recorders.record(now, output);
        }
    }
}

impl Drop for Recorded {
    /// A panic is when a trace is wanted most. Its replay then runs into the same panic.
    fn drop(&mut self) {
        if let Some(trace) = self.recorders.trace.take().filter(|_| std::thread::panicking()) {
            let (outputs, until) = self.engine.abandon();
            trace.abandon(&outputs, until);
        }
    }
}

impl TerminalEnd for Recorded {
    fn handle(&mut self, input: Input<'_>) -> Result<(), Refused> {
        self.handle(input)
    }
}

impl Clocked for Recorded {
    fn now(&self) -> Time {
        self.engine.now()
    }

    fn deadline(&self) -> Option<Time> {
        self.engine.deadline()
    }

    fn advance(&mut self, until: Time) {
        self.engine.advance(until);
        self.drain();
    }
}

impl LineEnd for Recorded {
    type Peer = dyn Terminal;

    fn paced(&self) -> &PacedPeer<dyn Terminal> {
        self.engine.paced()
    }

    fn accept(&mut self, incoming: Incoming<'_>) {
        self.engine.accept(incoming);
        self.drain();
    }

    fn set_load(&mut self, load: LineLoad) {
        self.engine.set_load(load);
        self.drain();
    }

    fn has_outgoing(&self) -> bool {
        self.engine.has_outgoing()
    }

    fn take_outgoing(&mut self) -> Vec<Outgoing> {
        self.engine.take_outgoing()
    }
}
