//! The steps that only a real run can take: they use this machine's files and programs.

use std::time::Duration;

use anyhow::{bail, ensure};

use super::step::LiveStep;
use crate::engine::{Clocked, Obstacle, PasteProgress};
use crate::media::name_of;
use crate::run::{Controls, Operation};
use crate::terminal::{Station, Time};

/// For a step that waits with no limit. Whatever it waits for wakes the run by itself.
const LOOK_AGAIN: Duration = Duration::from_secs(60);

/// How far such a step has got.
#[derive(Clone, Copy)]
pub(super) enum Stage {
    /// With when it began.
    Starting(Time),
    Typing {
        /// How many keys had been typed when the typing last moved on, and when that was.
        moved: (usize, Time),
        /// A paste that had stopped, and that it has been put over.
        beneath: Option<PasteProgress>,
        cancelled_before: usize,
    },
    Transferring,
}

pub(super) struct LiveTurn<'a, 'b> {
    pub(super) controls: &'a mut Controls<'b>,
    pub(super) station: Station,
    pub(super) timeout: Duration,
}

impl LiveTurn<'_, '_> {
    /// Does what can be done now. Unless that completes the step, says when to come again at the latest.
    pub(super) fn perform(
        &mut self,
        step: &LiveStep,
        stage: &mut Stage,
    ) -> anyhow::Result<Option<Time>> {
        let station = self.station;
        let now = self.controls.engine.now();
        match (step, *stage) {
            (LiveStep::Log(path), _) => {
                self.controls.perform(Operation::SetLog(path.as_deref()))?;
            }
            (LiveStep::Capture(path), _) => {
                self.controls.perform(Operation::SetCapture(path.as_deref()))?;
            }
            (LiveStep::TypeFile(path), Stage::Starting(_)) => {
                let engine = &self.controls.engine;
                let keys = self.controls.paste_keys;
                let beneath = engine.paste(station).filter(is_stopped);
                let cancelled_before = engine.pastes_cancelled();
                let text = self.controls.perform(Operation::ReadText(path))?;
                let changes = self.controls.perform(Operation::Paste(station, &text, keys))?;
                if !changes.is_empty() {
                    self.controls.tell(format_args!("{}: {changes}", name_of(path)));
                }
                *stage = Stage::Typing { moved: (0, now), beneath, cancelled_before };
                return self.perform(step, stage);
            }
            (LiveStep::TypeFile(_), _) => return self.follow_typing(stage),
            (LiveStep::Transfer(command), Stage::Starting(began)) => {
                // The command for the host's end must have gone first.
                let is_early =
                    self.controls.can_transfer() && !self.controls.is_ready_for_transfer(station);
                if is_early && now < began + self.timeout {
                    return Ok(Some(began + self.timeout));
                }
                self.controls.perform(Operation::Transfer {
                    station,
                    command,
                    is_awaited: true,
                })?;
                *stage = Stage::Transferring;
                return self.perform(step, stage);
            }
            (LiveStep::Transfer(_), _) if self.controls.is_transferring() => {
                return Ok(Some(now + LOOK_AGAIN));
            }
            (LiveStep::Transfer(_), _) => {
                if let Some(failure) = self.controls.transfer_failure() {
                    bail!("{failure}");
                }
            }
        }
        Ok(None)
    }

    /// Fails, and drops the rest of the text, where an operator would have had to act.
    fn follow_typing(&mut self, stage: &mut Stage) -> anyhow::Result<Option<Time>> {
        let Stage::Typing { moved, beneath, cancelled_before } = stage else { return Ok(None) };
        let engine = &self.controls.engine;
        let now = self.controls.engine.now();
        ensure!(engine.pastes_cancelled() == *cancelled_before, "the typing was cancelled");
        let paste = engine.paste(self.station).filter(|paste| Some(paste) != beneath.as_ref());
        let Some(PasteProgress { typed, left, line, obstacle }) = paste else { return Ok(None) };
        if typed != moved.0 {
            *moved = (typed, now);
        }
        let gives_up_at = moved.1 + self.timeout;
        let why = match obstacle {
            None
            | Some(Obstacle::Prompt { is_late: false } | Obstacle::Echo { is_late: false }) => {
                return Ok(Some(now + LOOK_AGAIN));
            }
            Some(Obstacle::Refused(refusal)) => refusal.reason,
            Some(Obstacle::Stopped(stop)) => stop.reason(),
            _ if now < gives_up_at => return Ok(Some(gives_up_at)),
            Some(Obstacle::Backlog) => "The line is stuck",
            Some(Obstacle::Locked) => "The keyboard is locked",
            Some(Obstacle::OffLine) => "There is no call",
            Some(Obstacle::Prompt { .. }) => "The prompt has not come",
            Some(Obstacle::Echo { .. }) => "The host has not echoed the line before",
        };
        self.controls.perform(Operation::CancelPaste(self.station))?;
        bail!("typing stopped in line {line}, after {typed} of {} characters. {why}", typed + left)
    }
}

fn is_stopped(paste: &PasteProgress) -> bool {
    matches!(paste.obstacle, Some(Obstacle::Stopped(_)))
}
