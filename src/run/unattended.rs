//! Watching a line with nobody at a console.

use std::time::Duration;

use anyhow::bail;

use super::notices::say;
use crate::line::{Line, LineStatus};
use crate::terminal::Time;

/// How long a finished run waits for a line that has stopped taking what is left to send.
const PATIENCE: Duration = Duration::from_secs(5);

/// Nothing wakes a run when the far end acknowledges its data.
const LOOK_AGAIN: Duration = Duration::from_millis(5);

/// Tells the user, on standard error, when a line's state changes or something is amiss.
#[derive(Default)]
pub(crate) struct LineWatch {
    told: Option<LineStatus>,
    warned_of: Option<String>,
    has_opened: bool,
}

impl LineWatch {
    /// Whether the line is past opening. One that never opened is an error.
    pub(crate) fn check(&mut self, line: &Line) -> anyhow::Result<bool> {
        let status = line.status();
        let warning = line.warning();
        let line = &line.address;
        match status {
            LineStatus::Connecting => return Ok(self.has_opened),
            LineStatus::Down(why) if !self.has_opened => bail!("cannot open {line}: {why}"),
            _ => {}
        }
        let is_news = self.has_opened || *status != LineStatus::Open;
        if self.told.replace(status.clone()).as_ref() != Some(status) && is_news {
            say(&format!("{line}: {status}"));
        }
        if let Some(warning) = warning.as_ref().filter(|_| warning != self.warned_of) {
            say(&format!("warning: {line}: {warning}"));
        }
        self.warned_of = warning;
        self.has_opened = true;
        Ok(true)
    }
}

/// Lets the last characters of a finished run reach the line.
#[derive(Default)]
pub(crate) struct DrainTimeout {
    /// What was left when the line last took something, and when to give up on it.
    stalled: Option<(usize, Time)>,
    last_look: Time,
}

impl DrainTimeout {
    pub(crate) fn is_over(
        &mut self,
        now: Time,
        is_sending: bool,
        backlog: usize,
    ) -> anyhow::Result<bool> {
        self.last_look = now;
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

    pub(crate) fn deadline(&self) -> Option<Time> {
        self.stalled.map(|_| self.last_look + LOOK_AGAIN)
    }
}
