//! Running a terminal with no console: for a script, or as an unattended station.

use std::io::{self, Write};
use std::time::Duration;

use anyhow::{Context, bail};

use super::{Clocked, Ending, Installation, Operator, say};
use crate::line::{LineSpec, LineStatus};
use crate::script::{Progress, Runner};
use crate::terminal::Time;
use crate::wait::Ready;

/// How long a finished run waits for a line that has stopped taking what is left to send.
const PATIENCE: Duration = Duration::from_secs(5);

/// Tells the user, on standard error, when a line's state changes.
#[derive(Default)]
pub(super) struct LineWatch {
    told: Option<LineStatus>,
    has_opened: bool,
}

impl LineWatch {
    /// Whether the line is past opening. One that never opened is a fault.
    pub(super) fn check(&mut self, line: &LineSpec, status: &LineStatus) -> anyhow::Result<bool> {
        match status {
            LineStatus::Connecting => return Ok(self.has_opened),
            LineStatus::Down(why) if !self.has_opened => bail!("cannot open {line}: {why}"),
            _ => {}
        }
        let is_news = self.has_opened || *status != LineStatus::Open;
        if self.told.replace(status.clone()).as_ref() != Some(status) && is_news {
            say(&format!("{line}: {status}"));
        }
        self.has_opened = true;
        Ok(true)
    }
}

/// Lets the last characters of a finished run reach the line.
#[derive(Default)]
pub(super) struct Lingering {
    /// What was left when the line last took something, and when to give up on it.
    stalled: Option<(usize, Time)>,
}

impl Lingering {
    pub(super) fn is_over(
        &mut self,
        now: Time,
        is_sending: bool,
        backlog: usize,
    ) -> anyhow::Result<bool> {
        match self.stalled {
            _ if backlog == 0 => self.stalled = None,
            Some((left, limit)) if left <= backlog && now >= limit => {
                bail!("the line has stopped taking data, with {backlog} bytes still to send")
            }
            Some((left, _)) if left <= backlog => {}
            _ => self.stalled = Some((backlog, now + PATIENCE)),
        }
        Ok(backlog == 0 && !is_sending)
    }

    pub(super) fn deadline(&self) -> Option<Time> {
        self.stalled.map(|(_, limit)| limit)
    }
}

pub(crate) struct Headless {
    /// With no script the run lasts until a signal comes.
    script: Option<Runner>,
    script_deadline: Option<Time>,
    line: LineWatch,
    lingering: Lingering,
}

impl Headless {
    pub(crate) fn new(script: Option<Runner>) -> Self {
        Self {
            script,
            script_deadline: None,
            line: LineWatch::default(),
            lingering: Lingering::default(),
        }
    }

    /// Runs the script on, and says whether it has finished.
    fn run_script(&mut self, installation: &mut Installation) -> anyhow::Result<bool> {
        let Some(script) = &mut self.script else { return Ok(false) };
        let progress = installation.run_script(script);
        match io::stdout().write_all(script.take_shown().as_bytes()) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {}
            written => written.context("cannot write the screen to standard output")?,
        }
        self.script_deadline = match progress? {
            Progress::Waiting(latest) => Some(latest),
            Progress::Finished => None,
        };
        Ok(self.script_deadline.is_none())
    }
}

impl Operator for Headless {
    fn deadline(&self) -> Option<Time> {
        self.script_deadline.or(self.lingering.deadline())
    }

    fn attend(
        &mut self,
        installation: &mut Installation,
        _: &Ready,
    ) -> anyhow::Result<Option<Ending>> {
        if let Some(status) = installation.line_status()
            && !self.line.check(installation.line(), status)?
        {
            return Ok(None);
        }
        let is_finished = self.run_script(installation)?;
        installation.flush_files();
        installation.session.notices.take().iter().for_each(|notice| say(&notice.text));

        let session = &installation.session;
        let is_sending =
            session.is_sending() && session.is_connected() && installation.line_status().is_some();
        let is_over = is_finished
            && self.lingering.is_over(session.now(), is_sending, installation.line_backlog())?;
        Ok(is_over.then_some(Ending::Finished))
    }
}
