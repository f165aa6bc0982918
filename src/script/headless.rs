//! Running a terminal with no console: for a script, or as an unattended station.

use std::io::{self, Write};

use anyhow::Context;

use super::ending::Ending;
use super::live::LiveScript;
use crate::run::{LineWatch, Runtime};
use crate::terminal::{Time, earliest};

pub(crate) struct Headless {
    /// With no script the run lasts until the system ends it.
    script: Option<LiveScript>,
    watch: LineWatch,
    ending: Ending,
}

impl Headless {
    pub(crate) fn new(script: Option<LiveScript>) -> Self {
        Self { script, watch: LineWatch::default(), ending: Ending::default() }
    }

    pub(crate) fn deadline(&self, now: Time) -> Option<Time> {
        earliest([self.script.as_ref().and_then(LiveScript::deadline), self.ending.deadline(now)])
    }

    /// Does what is due, and says whether the run is over.
    pub(crate) fn advance(&mut self, runtime: &mut Runtime) -> anyhow::Result<bool> {
        let is_open = runtime.line().map_or(Ok(true), |line| self.watch.check(line))?;
        Ok(is_open && self.run_script(runtime)? && self.ending.has_drained(runtime)?)
    }

    /// Runs the script on, and says whether it has finished.
    fn run_script(&mut self, runtime: &mut Runtime) -> anyhow::Result<bool> {
        let Some(script) = &mut self.script else { return Ok(false) };
        let is_finished = script.run(runtime);
        match io::stdout().write_all(script.take_shown().as_bytes()) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {}
            written => written.context("cannot write the screen to standard output")?,
        }
        Ok(is_finished?)
    }
}
