//! Running a terminal with no console: for a script, or as an unattended station.

use std::io::{self, Write};
use std::time::Duration;

use anyhow::{Context, ensure};

use super::live::LiveScript;
use crate::engine::{Clocked, LineEnd};
use crate::line::LineSpec;
use crate::platform::{Ready, Waits};
use crate::run::{DrainTimeout, Exit, Frontend, LineWatch, Runtime, say};
use crate::terminal::{Time, earliest};

/// How long a finished script waits for the host to poll for its last message.
const LAST_POLL: Duration = Duration::from_secs(5);

pub(crate) struct Headless {
    pub(crate) runtime: Runtime,
    /// With no script the run lasts until the system ends it.
    script: Option<LiveScript>,
    watch: LineWatch,
    drain: DrainTimeout,
    last_poll_by: Option<Time>,
}

impl Headless {
    pub(crate) fn new(runtime: Runtime, script: Option<LiveScript>) -> Self {
        let (watch, drain, last_poll_by) = Default::default();
        Self { runtime, script, watch, drain, last_poll_by }
    }

    /// Runs the script on, and says whether it has finished.
    fn run_script(&mut self) -> anyhow::Result<bool> {
        let Some(script) = &mut self.script else { return Ok(false) };
        let is_finished = script.run(&mut self.runtime);
        match io::stdout().write_all(script.take_shown().as_bytes()) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {}
            written => written.context("cannot write the screen to standard output")?,
        }
        Ok(is_finished?)
    }

    /// Whether all that a finished script has sent has gone.
    fn has_drained(&mut self) -> anyhow::Result<bool> {
        let (engine, spec) = (&self.runtime.engine, self.runtime.line_spec());
        let (now, is_connected) = (engine.now(), engine.paced().is_connected());
        let is_message_waiting = engine.unsent_messages() > 0 && *spec != LineSpec::None;
        ensure!(
            !is_message_waiting || is_connected,
            "the last message was not sent, because there was no call on {spec}"
        );
        let Some(line) = self.runtime.line() else { return Ok(true) };
        if is_message_waiting && now < *self.last_poll_by.get_or_insert(now + LAST_POLL) {
            return Ok(false);
        }
        // A protocol has its own word for what has arrived.
        let is_block_mode = engine.setup().model.is_block_mode;
        let left = if is_block_mode { line.backlog() } else { line.in_doubt() };
        let is_sending = engine.paced().is_sending() && (is_connected || !is_block_mode);
        let is_over = self.drain.is_over(now, is_sending, left)?;
        if is_over && is_message_waiting {
            say(
                "the host has not taken the last message; end the script with an `expect` that waits for its answer",
            );
        }
        Ok(is_over)
    }
}

impl Frontend for Headless {
    fn watch(&self, waits: &mut Waits) {
        self.runtime.watch(waits);
    }

    fn deadline(&self) -> Option<Time> {
        let script = self.script.as_ref().and_then(LiveScript::deadline);
        let last_poll = self.last_poll_by.filter(|&due| due > self.runtime.engine.now());
        earliest([self.runtime.deadline(), script, self.drain.deadline(), last_poll])
    }

    fn tick(&mut self, now: Time, ready: &Ready) -> anyhow::Result<Option<Exit>> {
        self.runtime.serve(now, ready);
        let is_open = self.runtime.line().map_or(Ok(true), |line| self.watch.check(line))?;
        let is_finished = is_open && self.run_script()?;
        self.runtime.flush().iter().for_each(|notice| say(&notice.text));
        Ok((is_finished && self.has_drained()?).then_some(Exit::Finished))
    }
}
