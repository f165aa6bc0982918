//! Running a terminal with no console: for a script, or as an unattended station.

use anyhow::Context;

use super::ending::Ending;
use super::live::LiveScript;
use crate::run::{LineWatch, Runtime, streams};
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
        let script = self.script.as_ref().filter(|_| streams::output_has_room());
        earliest([script.and_then(LiveScript::deadline), self.ending.deadline(now)])
    }

    /// Does what is due, and says whether the run is over.
    pub(crate) fn advance(&mut self, runtime: &mut Runtime) -> anyhow::Result<bool> {
        let is_open = runtime.line().map_or(Ok(true), |line| self.watch.check(line))?;
        Ok(is_open && self.run_script(runtime)? && self.ending.has_drained(runtime)?)
    }

    /// Runs the script on, and says whether it has finished.
    fn run_script(&mut self, runtime: &mut Runtime) -> anyhow::Result<bool> {
        let Some(script) = self.script.as_mut().filter(|_| streams::output_has_room()) else {
            return Ok(false);
        };
        let is_finished = script.run(runtime);
        streams::write_output(&script.take_shown())
            .context("cannot write the screen to standard output")?;
        Ok(is_finished?)
    }
}
