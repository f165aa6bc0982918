//! The loop of `glasshouse host`: the computer's end, on a real line.

use std::mem;

use anyhow::anyhow;

use super::clock::WallClock;
use super::connection::{outlet, start_host, transmit};
use super::end::End;
use super::headless::{LineWatch, Lingering};
use super::{Clocked, Ending, Setup, Signal, Signals, say};
use crate::host::{HostError, Service};
use crate::line::{Address, Line, LineOptions, LineSpec, ProgramPool};
use crate::terminal::{Effect, NoteKind, Peer, Time, earliest};
use crate::wait::{Ready, Waits};

/// The size of the pty when a host's own line is a program.
const ROWS: usize = 24;
const COLUMNS: usize = 80;

pub(crate) struct Server {
    host: End<dyn Peer>,
    programs: Option<ProgramPool>,
    options: LineOptions,
    /// Whether to name each message on standard error.
    is_verbose: bool,
    outcome: Option<Result<String, String>>,
}

impl Server {
    /// `programs` is the pool that `service` runs its programs in, if it has any.
    pub(crate) fn new(
        setup: &Setup,
        service: Service,
        programs: Option<ProgramPool>,
        is_verbose: bool,
    ) -> Result<Self, HostError> {
        Ok(Self {
            host: start_host(setup, service, Time::START)?,
            programs,
            options: LineOptions::new(setup.format(), &setup.settings, ROWS, COLUMNS),
            is_verbose,
            outcome: None,
        })
    }

    /// Serves until a signal comes, or the host has done its one job.
    pub(crate) fn serve(
        mut self,
        address: Address,
        signals: &mut Signals,
    ) -> anyhow::Result<Ending> {
        let (mut clock, mut deadline) = (WallClock::start(), None);
        let spec = LineSpec::Outside(address.clone());
        let mut line = Line::open(address, self.options, Time::START);
        let (mut watch, mut lingering) = (LineWatch::default(), Lingering::default());
        let mut ready = Ready::default();
        loop {
            let signal = signals.take(&ready);
            if let Some(Signal::Stop(number)) = signal {
                return Ok(Ending::Signalled(number));
            }
            let now = clock.wake(deadline, signal == Some(Signal::Continued));
            self.service(&mut line, now, &ready);
            watch.check(&spec, line.status())?;
            if let Some(outcome) = &self.outcome
                && lingering.is_over(now, self.host.is_sending(), line.backlog())?
            {
                say(outcome.as_ref().map_err(|why| anyhow!("{why}"))?);
                return Ok(Ending::Finished);
            }

            let mut waits = Waits::default();
            signals.watch(&mut waits);
            line.watch(&mut waits, self.host.wants_input());
            self.programs.iter().for_each(|programs| programs.watch(&mut waits));
            deadline = earliest([self.host.deadline(), line.deadline(), lingering.deadline()]);
            ready = waits.sleep(deadline.map(|due| due - clock.now()))?;
        }
    }

    fn service(&mut self, line: &mut Line, now: Time, ready: &Ready) {
        let host = &mut self.host;
        host.run_until(now);
        line.service(now, ready, host.wants_input(), &mut |incoming| host.accept(&incoming));
        if self.programs.as_ref().is_some_and(|programs| programs.service(ready)) {
            host.act(|host, io| host.handle_timeout(io));
        }
        host.set_outlet(outlet(line));
        host.run_until(now);
        transmit(line, now, mem::take(&mut host.outgoing));
        host.set_outlet(outlet(line));

        for effect in host.effects.drain(..) {
            match effect {
                Effect::Finish(outcome) => self.outcome = Some(outcome),
                Effect::Warn(text) => say(&text),
                Effect::Note(note) if self.is_verbose && note.kind != NoteKind::Idle => {
                    say(&format!("{}: {}", note.direction, note.text));
                }
                _ => {}
            }
        }
    }
}
