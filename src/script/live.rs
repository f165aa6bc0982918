//! A script beside a real line, or the built-in host.

use super::runner::{Failure, Progress, Runner};
use super::step::{Script, Timing};
use crate::engine::{Engine, LineEnd};
use crate::line::LineStatus;
use crate::run::{Access, Controls, Recorded, Runtime};
use crate::terminal::notation::not_sent;
use crate::terminal::{Station, Time};

pub(crate) struct LiveScript {
    runner: Runner,
    deadline: Option<Time>,
    /// How many characters had gone nowhere before it began.
    unsent_before: usize,
    /// How many calls had ended when it last ran.
    calls_ended: usize,
}

impl LiveScript {
    pub(crate) fn new(script: Script, recorded: &mut Recorded) -> Self {
        let runner = Runner::new(script, Timing::Live, recorded);
        Self {
            runner,
            deadline: Some(Time::START),
            unsent_before: recorded.engine.unsent(),
            calls_ended: recorded.engine.calls_ended(Station(0)),
        }
    }

    /// A macro, which starts at its operator's display.
    pub(crate) fn joining(script: Script, station: Station, runtime: &mut Runtime) -> Self {
        let recorded = runtime.operate();
        let mut this = Self::new(script, recorded);
        this.runner.join(station, recorded);
        this
    }

    /// Goes on with other steps, whatever became of the last.
    pub(super) fn load(&mut self, script: Script, engine: &Engine) {
        self.runner.load(script);
        self.unsent_before = engine.unsent();
    }

    pub(super) fn station(&self) -> Station {
        self.runner.station()
    }

    pub(crate) fn deadline(&self) -> Option<Time> {
        self.deadline
    }

    /// Takes what `show screen` has written.
    pub(crate) fn take_shown(&mut self) -> String {
        self.runner.take_shown()
    }

    /// Does what can be done now, and says whether that was the last step. It may be called
    /// again afterwards, to learn whether the last characters were lost.
    pub(crate) fn run(&mut self, runtime: &mut Runtime) -> Result<bool, Failure> {
        self.run_through(&mut Controls::new(runtime, Access::default()))
    }

    /// The same for a console's macro, which can do only what that console can.
    pub(crate) fn run_through(&mut self, controls: &mut Controls<'_>) -> Result<bool, Failure> {
        self.deadline = None;
        if controls.line().is_some_and(|line| *line.status() == LineStatus::Connecting) {
            return Ok(false);
        }
        loop {
            // The rest must not run on into the next call's log-on.
            let lost = controls.engine.unsent() - self.unsent_before;
            if lost > 0 || self.has_lost_its_call(&controls.engine) {
                if controls.engine.paced().is_sending() {
                    return Ok(false);
                }
                return Err(self.runner.fail(format!(
                    "{}, because there was no call on {}",
                    not_sent(lost + self.runner.keys_left()),
                    controls.line_spec()
                )));
            }
            self.calls_ended = controls.engine.calls_ended(self.station());
            let progress = self.runner.run(controls);
            let has_sent = controls.engine.has_outgoing();
            controls.runtime_for_script().transmit();
            match progress? {
                _ if has_sent => {}
                Progress::Finished => return Ok(true),
                Progress::Waiting(latest) => {
                    self.deadline = Some(latest);
                    return Ok(false);
                }
            }
        }
    }

    /// Whether a call has ended in the middle of what it was typing to the line.
    fn has_lost_its_call(&self, engine: &Engine) -> bool {
        engine.calls_ended(self.station()) != self.calls_ended
            && self.runner.is_typing_ahead()
            && !engine.setup().model.is_block_mode
    }
}
