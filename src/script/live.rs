//! A script beside a real line, or the built-in host.

use super::runner::{Failure, Progress, Runner};
use super::step::{Script, Timing};
use crate::engine::LineEnd;
use crate::line::LineStatus;
use crate::run::{Engine, Runtime};
use crate::terminal::notation::not_sent;
use crate::terminal::{Station, Time};

pub(crate) struct LiveScript {
    runner: Runner,
    deadline: Option<Time>,
    /// How many characters had gone nowhere before it began.
    unsent_before: usize,
}

impl LiveScript {
    pub(crate) fn new(script: Script, engine: &mut Engine) -> Self {
        let runner = Runner::new(script, Timing::Live, engine);
        Self { runner, deadline: Some(Time::START), unsent_before: engine.unsent() }
    }

    /// A macro, which starts at its operator's display.
    pub(crate) fn joining(script: Script, station: Station, engine: &mut Engine) -> Self {
        let mut this = Self::new(script, engine);
        this.runner.join(station, engine);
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
        self.deadline = None;
        if runtime.line().is_some_and(|line| *line.status() == LineStatus::Connecting) {
            return Ok(false);
        }
        loop {
            // The rest must not run on into the next call's log-on.
            match runtime.engine.unsent() - self.unsent_before {
                0 => {}
                _ if runtime.engine.paced().is_sending() => return Ok(false),
                lost => {
                    let count = not_sent(lost + self.runner.keys_left());
                    return Err(self.runner.fail(format!(
                        "{count}, because there was no call on {}",
                        runtime.line_spec()
                    )));
                }
            }
            let progress = self.runner.run(&mut runtime.engine);
            let has_sent = runtime.engine.has_outgoing();
            runtime.transmit();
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
}
