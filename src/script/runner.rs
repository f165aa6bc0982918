//! Executing a script without blocking, so that either clock can drive it.

use std::time::Duration;

use super::expect::Checker;
use super::hang_ups::HangUps;
use super::live_steps::{LiveTurn, Stage};
use super::scripted_host::ScriptedHost;
use super::step::{Expectation, LineExpectation, LiveStep, Script, Step, Timing, Verdict};
use crate::engine::{Clocked, Input, LineEnd, Refused};
use crate::run::{Controls, Recorded, Runtime};
use crate::terminal::notation::printable;
use crate::terminal::{Keystroke, ScratchCassette, Station, Time};

const USUAL_TIMEOUT: Duration = Duration::from_secs(10);

/// How long a simulated key press takes, and the pause after the host has spoken.
const HUMAN_PAUSE: Duration = Duration::from_millis(150);

/// With this much shown, a script gives its caller a turn to pass that on.
const SHOWN_AT_ONCE: usize = 64 << 10;

/// A step that did not come out as the script said.
#[derive(Debug, thiserror::Error)]
#[error("{}:{line}: {complaint}", printable(.file))]
pub(crate) struct Failure {
    file: String,
    line: usize,
    pub(super) complaint: String,
}

impl Failure {
    /// As much of it as fits on a status line.
    pub(crate) fn headline(&self) -> String {
        self.to_string().lines().take(2).collect()
    }
}

impl Script {
    fn failure(&self, step: usize, complaint: String) -> Failure {
        let line = self.steps.get(step).or(self.steps.last()).map_or(1, |&(line, _)| line);
        Failure { file: self.source.clone(), line, complaint }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Progress {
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

/// Whoever a script's steps are done for. They may do no more than that person could.
pub(super) trait Operator {
    fn recorded(&mut self) -> &mut Recorded;

    fn admit(&mut self, input: &Input<'_>) -> Result<(), String>;

    fn may_roam(&self) -> bool;

    /// Whether no call can come to a display unless someone acts.
    fn has_line_stopped(&self, station: Station) -> bool;

    /// See [`LiveTurn::perform`].
    fn perform_live(
        &mut self,
        step: &LiveStep,
        stage: &mut Stage,
        station: Station,
        timeout: Duration,
    ) -> Result<Option<Time>, String>;
}

/// A case, which may do anything.
impl Operator for Recorded {
    fn recorded(&mut self) -> &mut Recorded {
        self
    }

    fn admit(&mut self, _: &Input<'_>) -> Result<(), String> {
        Ok(())
    }

    fn may_roam(&self) -> bool {
        true
    }

    fn has_line_stopped(&self, _: Station) -> bool {
        false
    }

    fn perform_live(
        &mut self,
        _: &LiveStep,
        _: &mut Stage,
        _: Station,
        _: Duration,
    ) -> Result<Option<Time>, String> {
        Err("this step needs a real run".to_owned())
    }
}

impl Operator for Controls<'_> {
    fn recorded(&mut self) -> &mut Recorded {
        self.runtime_for_script().operate()
    }

    fn admit(&mut self, input: &Input<'_>) -> Result<(), String> {
        self.admit_step(input).map_err(|refusal| refusal.to_string())
    }

    fn may_roam(&self) -> bool {
        self.access().may_roam()
    }

    fn has_line_stopped(&self, station: Station) -> bool {
        Runtime::has_line_stopped(self, station)
    }

    fn perform_live(
        &mut self,
        step: &LiveStep,
        stage: &mut Stage,
        station: Station,
        timeout: Duration,
    ) -> Result<Option<Time>, String> {
        let outcome = LiveTurn { controls: self, station, timeout }.perform(step, stage);
        outcome.map_err(|error| format!("{error:#}"))
    }
}

pub(super) struct Runner {
    script: Script,
    next: usize,
    state: StepState,
}

/// The state that steps work on.
struct StepState {
    timing: Timing,
    checker: Checker,
    timeout: Duration,
    /// Nothing more is done before this.
    resume_at: Time,
    /// When the present step began.
    started: Option<Time>,
    /// How far the present step has got: in bytes of its text, or in presses of its key.
    done: usize,
    /// It has pressed a key, and has neither waited nor looked since.
    is_typing: bool,
    shown: String,
    /// How far the present step has got, if it is a [`LiveStep`].
    stage: Option<Stage>,
    hang_ups: HangUps,
}

impl Runner {
    pub(super) fn new(script: Script, timing: Timing, recorded: &mut Recorded) -> Self {
        recorded.recorders.news.is_wanted = true;
        let host =
            ScriptedHost::new(recorded.engine.setup().format().code, timing == Timing::Replay);
        let state = StepState {
            timing,
            checker: Checker::new(host),
            timeout: USUAL_TIMEOUT,
            resume_at: Time::START,
            started: None,
            done: 0,
            is_typing: false,
            shown: String::new(),
            stage: None,
            hang_ups: HangUps::default(),
        };
        Self { script, next: 0, state }
    }

    /// Goes on with other steps, at the same display and with the same time-out.
    pub(super) fn load(&mut self, script: Script) {
        self.script = script;
        self.next = 0;
        self.state.begin_step();
        self.state.is_typing = false;
    }

    /// Starts at a display in the middle of a run, where nothing shown so far is new.
    pub(super) fn join(&mut self, station: Station, recorded: &mut Recorded) {
        self.state.checker.station = station;
        self.state.checker.pass_all_text(recorded);
        self.state.hang_ups = HangUps::from_now(&recorded.engine, station);
    }

    pub(super) fn station(&self) -> Station {
        self.state.checker.station
    }

    /// Fails the script where it has got to.
    pub(super) fn fail(&self, complaint: String) -> Failure {
        self.script.failure(self.next, complaint)
    }

    /// How many keys it has yet to press.
    pub(super) fn keys_left(&self) -> usize {
        self.keys_by_step().flatten().sum()
    }

    /// The same for each step that is left, if it is one that presses keys.
    fn keys_by_step(&self) -> impl Iterator<Item = Option<usize>> {
        let done = std::iter::once(self.state.done).chain(std::iter::repeat(0));
        self.script.steps[self.next..].iter().zip(done).map(|((_, step), done)| match step {
            Step::Type(text) => Some(text[done..].chars().count()),
            Step::Key { count, .. } => Some(count - done),
            _ => None,
        })
    }

    /// Whether it is about to go on with keys that it began without a pause.
    pub(super) fn is_typing_ahead(&self) -> bool {
        let mut steps = self.keys_by_step().map_while(|keys| keys);
        self.state.is_typing && steps.any(|keys| keys > 0)
    }

    /// Takes what `show screen` has written.
    pub(super) fn take_shown(&mut self) -> String {
        std::mem::take(&mut self.state.shown)
    }

    /// Performs as many steps as can be done in this instant.
    pub(super) fn run(&mut self, operator: &mut impl Operator) -> Result<Progress, Failure> {
        let state = &mut self.state;
        loop {
            let recorded = operator.recorded();
            if state.timing != Timing::Live {
                state.checker.host.listen(recorded);
            }
            if recorded.now() < state.resume_at || state.shown.len() >= SHOWN_AT_ONCE {
                return Ok(Progress::Waiting(state.resume_at.max(recorded.now())));
            }
            let Some((_, step)) = self.script.steps.get(self.next) else {
                return Ok(Progress::Finished);
            };
            let host_goes_on =
                matches!(self.script.steps.get(self.next + 1), Some((_, Step::Host(_))));
            let outcome = state.perform(step, host_goes_on, operator);
            let outcome = outcome.map_err(|complaint| self.script.failure(self.next, complaint))?;
            match outcome {
                Outcome::Complete => {
                    self.next += 1;
                    state.begin_step();
                }
                Outcome::Again => {}
                Outcome::Blocked(until) => return Ok(Progress::Waiting(until)),
            }
        }
    }
}

impl StepState {
    fn begin_step(&mut self) {
        self.started = None;
        self.done = 0;
        self.stage = None;
        self.hang_ups.begin_step();
    }

    fn perform(
        &mut self,
        step: &Step,
        host_goes_on: bool,
        operator: &mut impl Operator,
    ) -> Result<Outcome, String> {
        self.is_typing &= matches!(step, Step::Type(_) | Step::Key { .. });
        let may_roam = operator.may_roam();
        let recorded = operator.recorded();
        // A change of switches at a console can take the display away.
        let last = Station(recorded.engine.terminal().station_count() - 1);
        self.checker.station = self.checker.station.min(last);
        let station = self.checker.station;
        match step {
            Step::Type(text) => {
                if let Some(character) = text[self.done..].chars().next() {
                    self.done += character.len_utf8();
                    return self.press(Keystroke::Character(character), operator);
                }
            }
            Step::Key { key, count } => {
                if self.done < *count {
                    self.done += 1;
                    return self.press(Keystroke::Key(*key), operator);
                }
            }
            Step::Expect(expectation) if self.timing == Timing::Live => {
                return self.expect_live(expectation, operator);
            }
            Step::Expect(expectation) => return self.expect(expectation, recorded),
            Step::Live(step) => {
                let stage = self.stage.get_or_insert(Stage::Starting(recorded.now()));
                let latest = operator.perform_live(step, stage, station, self.timeout)?;
                return Ok(latest.map_or(Outcome::Complete, Outcome::Blocked));
            }
            Step::Switch(switch, position) => {
                give(operator, Input::Switch(station, switch, position))?;
            }
            Step::Station(other) if *other != station && !may_roam => {
                return Err("this console cannot change display".to_owned());
            }
            Step::Station(other) if *other == station => {}
            Step::Station(other) => {
                self.checker.station = *other;
                self.hang_ups = HangUps::from_now(&recorded.engine, *other);
            }
            Step::LoadBlock { drive, block } => give(operator, Input::Block(*drive, block))?,
            Step::LoadCard(card) => give(operator, Input::Cards([card].into_iter().collect()))?,
            &Step::Mount { drive, write_protected } => {
                let blank = ScratchCassette { blocks: Vec::new(), write_protected };
                give(operator, Input::Mount(drive, Some(Box::new(blank))))?;
            }
            Step::Eject { drive } => give(operator, Input::Mount(*drive, None))?,
            Step::Wait(span) => self.resume_at = recorded.now() + *span,
            Step::Timeout(span) => self.timeout = *span,
            Step::ShowScreen => self.shown += &recorded.engine.terminal().screen(station).text(),
            Step::CatchUp => give(operator, Input::CatchUp)?,
            Step::Host(step) => {
                self.checker.host.play(step, recorded);
                if self.timing == Timing::Simulated && !host_goes_on {
                    self.resume_at =
                        recorded.paced().receiving_until().max(recorded.now()) + HUMAN_PAUSE;
                }
            }
        }
        Ok(Outcome::Complete)
    }

    fn press(&mut self, key: Keystroke, operator: &mut impl Operator) -> Result<Outcome, String> {
        let input = Input::Key(self.checker.station, key);
        operator.admit(&input)?;
        let recorded = operator.recorded();
        // A script's keys are lost to a locked keyboard, as an operator's are.
        _ = recorded.handle(input);
        self.is_typing = true;
        self.resume_at = match self.timing {
            Timing::Simulated => recorded.now() + HUMAN_PAUSE,
            Timing::Live => recorded.paced().next_key_at(),
            Timing::Replay => Time::START,
        };
        Ok(Outcome::Again)
    }

    /// The same on a real line, where the call may end.
    fn expect_live(
        &mut self,
        expectation: &Expectation,
        operator: &mut impl Operator,
    ) -> Result<Outcome, String> {
        let station = self.checker.station;
        let has_line_stopped = operator.has_line_stopped(station);
        let recorded = operator.recorded();
        let now = recorded.now();
        if let Expectation::Line(_) = expectation {
            let limit = *self.started.get_or_insert(now) + self.timeout;
            return match self.hang_ups.take(&recorded.engine, station, has_line_stopped) {
                true => Ok(Outcome::Complete),
                false if now < limit => Ok(Outcome::Blocked(limit)),
                false => Err("expected a hang-up\n  but found none".to_owned()),
            };
        }
        let outcome = self.expect(expectation, recorded)?;
        let engine = &recorded.engine;
        let is_of_screen = expectation.is_of_screen();
        let Outcome::Blocked(limit) = outcome else {
            // A lamp can show the hang-up itself. Text shows it only by coming from the next call.
            if !is_of_screen || engine.has_call() && !has_line_stopped {
                self.hang_ups.acknowledge(engine, station);
            }
            return Ok(outcome);
        };
        let gives_up_at =
            is_of_screen.then(|| self.hang_ups.gives_up_at(engine, station, has_line_stopped));
        match gives_up_at.flatten() {
            Some(due) if due <= now => {
                let (expected, found) = self.checker.describe(expectation, recorded);
                Err(format!("expected {expected}\n  but the call has ended, and found {found}"))
            }
            due => Ok(Outcome::Blocked(due.map_or(limit, |due| due.min(limit)))),
        }
    }

    fn expect(
        &mut self,
        expectation: &Expectation,
        recorded: &mut Recorded,
    ) -> Result<Outcome, String> {
        let now = recorded.now();
        let started = *self.started.get_or_insert(now);
        let verdict = self.checker.judge(expectation, recorded);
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
                self.let_the_terminal_finish(matched, recorded);
                return Ok(Outcome::Complete);
            }
            (_, Verdict::Holds) => return Ok(Outcome::Complete),
            // The rest of a wrong message makes the complaint easier to understand.
            (_, Verdict::Never) if !recorded.paced().is_sending() => now,
            (_, Verdict::Never | Verdict::NotYet) => started + self.timeout,
        };
        if now < limit {
            return Ok(Outcome::Blocked(limit));
        }
        let (expected, found) = self.checker.describe(expectation, recorded);
        Err(format!("expected {expected}\n  but found {found}"))
    }

    /// A character is matched as it starts to leave. A host would answer only after its end,
    /// and after the pad that follows a frame.
    fn let_the_terminal_finish(&mut self, matched: &LineExpectation, recorded: &Recorded) {
        self.resume_at = match (self.timing, matched) {
            (Timing::Simulated, LineExpectation::Sent(_)) => recorded.paced().sending_until(0),
            (Timing::Simulated, LineExpectation::Frame(_)) => recorded.paced().sending_until(1),
            _ => return,
        };
    }
}

/// A case may offer media to an option that it has left out, to show that they go unread.
fn give(operator: &mut impl Operator, input: Input<'_>) -> Result<(), String> {
    operator.admit(&input)?;
    match operator.recorded().handle(input) {
        Ok(()) | Err(Refused::NoCardReader | Refused::NoDrive(_)) => Ok(()),
        Err(refused) => Err(refused.to_string()),
    }
}
