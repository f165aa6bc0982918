//! Executing a script without blocking, so that either clock can drive it.

use std::time::Duration;

use super::expect::{Observer, Verdict};
use super::step::{Expectation, LineExpectation, Script, Step, Timing};
use super::wire::Wire;
use crate::run::{Clocked, Session};
use crate::terminal::notation::printable;
use crate::terminal::{ScratchCassette, Time};

const USUAL_TIMEOUT: Duration = Duration::from_secs(10);

/// How long a simulated key press takes, and the pause after the host has spoken.
const HUMAN_PAUSE: Duration = Duration::from_millis(150);

/// A step that did not come out as the script said.
#[derive(Debug, thiserror::Error)]
#[error("{}:{line}: {complaint}", printable(.file))]
pub(crate) struct Failure {
    file: String,
    line: usize,
    complaint: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Progress {
    /// Run again when the terminal has done something, and by this time at the latest.
    Waiting(Time),
    Finished,
}

/// How far a step got.
enum Outcome {
    Complete,
    /// It has more to do at once, such as the next key.
    Again,
    Blocked(Time),
}

pub(crate) struct Runner {
    script: Script,
    next: usize,
    performer: Performer,
}

/// The state that steps work on.
struct Performer {
    timing: Timing,
    observer: Observer,
    timeout: Duration,
    /// Nothing more is done before this.
    resume_at: Time,
    /// When the present step began.
    started: Option<Time>,
    /// How far the present step has got: in bytes of its text, or in presses of its key.
    done: usize,
    shown: String,
}

impl Runner {
    /// Runs a script beside a real line or the demo.
    pub(crate) fn live(script: Script, session: &Session) -> Self {
        Self::new(script, Timing::Live, session)
    }

    pub(super) fn new(script: Script, timing: Timing, session: &Session) -> Self {
        let wire = Wire::new(session.setup().format().code, timing == Timing::Replay);
        let performer = Performer {
            timing,
            observer: Observer::new(wire),
            timeout: USUAL_TIMEOUT,
            resume_at: Time::START,
            started: None,
            done: 0,
            shown: String::new(),
        };
        Self { script, next: 0, performer }
    }

    /// Takes what `show screen` has written.
    pub(crate) fn take_shown(&mut self) -> String {
        std::mem::take(&mut self.performer.shown)
    }

    /// Performs as many steps as can be done in this instant.
    pub(crate) fn run(&mut self, session: &mut Session) -> Result<Progress, Failure> {
        let performer = &mut self.performer;
        loop {
            if performer.timing != Timing::Live {
                performer.observer.wire.listen(session);
            }
            if session.now() < performer.resume_at {
                return Ok(Progress::Waiting(performer.resume_at));
            }
            let Some((line, step)) = self.script.steps.get(self.next) else {
                return Ok(Progress::Finished);
            };
            let host_goes_on =
                matches!(self.script.steps.get(self.next + 1), Some((_, Step::Host(_))));
            let outcome = performer.perform(step, host_goes_on, session).map_err(|complaint| {
                Failure { file: self.script.source.clone(), line: *line, complaint }
            })?;
            match outcome {
                Outcome::Complete => {
                    self.next += 1;
                    (performer.started, performer.done) = (None, 0);
                }
                Outcome::Again => {}
                Outcome::Blocked(until) => return Ok(Progress::Waiting(until)),
            }
        }
    }
}

impl Performer {
    fn perform(
        &mut self,
        step: &Step,
        host_goes_on: bool,
        session: &mut Session,
    ) -> Result<Outcome, String> {
        let station = self.observer.station;
        match step {
            // A script's keys are lost to a locked keyboard, as an operator's are.
            Step::Type(text) => {
                if let Some(character) = text[self.done..].chars().next() {
                    _ = session.type_character(station, character);
                    return Ok(self.after_key(character.len_utf8(), session));
                }
            }
            Step::Key { key, count } => {
                if self.done < *count {
                    _ = session.press(station, *key);
                    return Ok(self.after_key(1, session));
                }
            }
            Step::Expect(expectation) => return self.expect(expectation, session),
            Step::Switch { name, value } => {
                session.move_switch(station, name, value).map_err(|error| error.to_string())?;
            }
            Step::Station(station) => self.observer.station = *station,
            Step::LoadBlock { drive, block } => {
                session.load_block(*drive, block).map_err(|error| error.to_string())?;
            }
            Step::LoadCard(card) => session.load_cards([card].into_iter().collect()),
            &Step::Mount { drive, write_protected } => {
                let blank = ScratchCassette { blocks: Vec::new(), write_protected };
                session.mount(drive, Some(Box::new(blank)));
            }
            Step::Eject { drive } => _ = session.mount(*drive, None),
            Step::Wait(span) => self.resume_at = session.now() + *span,
            Step::Timeout(span) => self.timeout = *span,
            Step::ShowScreen => self.shown += &session.screen(station).text(),
            Step::Host(step) => {
                self.observer.wire.play(step, session);
                if self.timing == Timing::Simulated && !host_goes_on {
                    self.resume_at = session.receiving_until().max(session.now()) + HUMAN_PAUSE;
                }
            }
        }
        Ok(Outcome::Complete)
    }

    fn after_key(&mut self, progress: usize, session: &Session) -> Outcome {
        self.done += progress;
        self.resume_at = match self.timing {
            Timing::Simulated => session.now() + HUMAN_PAUSE,
            Timing::Live => session.next_key_at(),
            Timing::Replay => Time::START,
        };
        Outcome::Again
    }

    fn expect(
        &mut self,
        expectation: &Expectation,
        session: &mut Session,
    ) -> Result<Outcome, String> {
        let now = session.now();
        let started = *self.started.get_or_insert(now);
        let verdict = self.observer.judge(expectation, session);
        let limit = match (expectation, verdict) {
            (Expectation::Line(LineExpectation::Silence(span)), Verdict::Holds) => {
                let is_over = now >= started + *span;
                return Ok(if is_over {
                    Outcome::Complete
                } else {
                    Outcome::Blocked(started + *span)
                });
            }
            (Expectation::Line(matched), Verdict::Holds) => {
                self.let_the_terminal_finish(matched, session);
                return Ok(Outcome::Complete);
            }
            (_, Verdict::Holds) => return Ok(Outcome::Complete),
            // The rest of a wrong message makes the complaint easier to understand.
            (_, Verdict::Never) if !session.is_sending() => now,
            (_, Verdict::Never | Verdict::NotYet) => started + self.timeout,
        };
        if now < limit {
            return Ok(Outcome::Blocked(limit));
        }
        let (expected, found) = self.observer.describe(expectation, session);
        Err(format!("expected {expected}\n  but found {found}"))
    }

    /// A character is matched as it starts to leave. A host would answer only after its end,
    /// and after the pad that follows a frame.
    fn let_the_terminal_finish(&mut self, matched: &LineExpectation, session: &Session) {
        self.resume_at = match (self.timing, matched) {
            (Timing::Simulated, LineExpectation::Sent(_)) => session.sending_until(0),
            (Timing::Simulated, LineExpectation::Frame(_)) => session.sending_until(1),
            _ => return,
        };
    }
}
