//! Working the terminal as its operator would: by its keys, with an eye on its status line.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{anyhow, bail, ensure};
use humantime::format_duration;

use super::punch::Punch;
use crate::engine::{Input, LineEnd};
use crate::line::{Line, LineStatus};
use crate::models::WorkStation;
use crate::platform::{Ready, Waits};
use crate::protocol::bisync::jcl::SIGN_OFF;
use crate::protocol::bisync::jes2::{Deck, Results};
use crate::protocol::bisync::rje;
use crate::run::{DrainTimeout, Exit, Frontend, LineWatch, Recorded, Runtime, say};
use crate::terminal::ascii::RS;
use crate::terminal::notation::counted;
use crate::terminal::{
    FILE_MARK, KeyId, Keystroke, LampId, Light, NoteKind, ScratchCassette, Station, Time, earliest,
};

const STATION: Station = Station(0);

/// How long the host has to hang up after a sign-off. Hercules drops an EOT that it has not yet
/// read when the call ends.
const HANG_UP_WAIT: Duration = Duration::from_secs(1);

/// How long a host that keeps dropping the call is tried.
const REDIAL_WAIT: Duration = Duration::from_secs(5);

#[derive(Clone, Copy, Debug)]
pub(super) struct Patience {
    /// How long nothing may move before the run fails.
    pub(super) timeout: Duration,
    /// The same, before it succeeds, once every job has a listing.
    pub(super) linger: Duration,
    /// The same, while a command has no answer or a call to collect has brought nothing.
    pub(super) first_output: Duration,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    SigningOn,
    Sending,
    Receiving,
    SigningOff,
    /// The last reply or EOT has yet to leave.
    Draining,
}

fn stage_after_sign_on(deck: &Deck) -> Stage {
    if deck.cards.is_empty() { Stage::Receiving } else { Stage::Sending }
}

pub(super) struct Operator {
    pub(super) runtime: Runtime,
    pub(super) results: Results,
    controls: &'static WorkStation,
    deck: Deck,
    patience: Patience,
    stage: Stage,
    /// How far the tapes and the printer had got when one last moved, and when that was.
    progress: ((usize, u64), Time),
    now: Time,
    has_connected: bool,
    listing_file: Option<PathBuf>,
    watch: LineWatch,
    drain: DrainTimeout,
}

impl Operator {
    pub(super) fn new(
        mut runtime: Runtime,
        controls: &'static WorkStation,
        deck: Deck,
        punch: Punch,
        patience: Patience,
    ) -> anyhow::Result<Self> {
        runtime.operate().recorders.printed = Some(Vec::new());
        runtime.operate().handle(Input::Mount(controls.punch_drive, Some(Box::new(punch))))?;
        let printer = runtime.operate().recorders.printers.printouts.first_mut();
        let listing_file = printer.and_then(|it| Some(it.recording()?.path().to_owned()));
        let stage =
            if deck.sign_on.is_some() { Stage::SigningOn } else { stage_after_sign_on(&deck) };
        let results = Results::new(&deck);
        let mut this = Self {
            runtime,
            results,
            controls,
            deck,
            patience,
            stage,
            progress: ((0, 0), Time::START),
            now: Time::START,
            has_connected: false,
            listing_file,
            watch: LineWatch::default(),
            drain: DrainTimeout::default(),
        };
        this.begin(stage).map(|()| this)
    }

    /// The one file that holds the listings, if any has come.
    pub(super) fn listing_file(&self) -> Option<PathBuf> {
        let printouts = &self.runtime.recorders.printers.printouts;
        self.listing_file.clone().filter(|_| printouts.iter().any(|it| it.jobs_begun() > 0))
    }

    pub(super) fn cards_punched(&self) -> usize {
        let punch = self.runtime.engine.terminal().cassette(self.controls.punch_drive);
        punch.map_or(0, |it| it.blocks().iter().filter(|block| block.ends_with(&[RS])).count())
    }

    fn begin(&mut self, stage: Stage) -> anyhow::Result<()> {
        self.stage = stage;
        self.progress.1 = self.now;
        let cards: Vec<&str> = match stage {
            Stage::SigningOn => self.deck.sign_on.iter().map(|card| card.0.as_str()).collect(),
            Stage::Sending => self.deck.cards.iter().map(String::as_str).collect(),
            Stage::Receiving => return self.select(self.controls.receive_job),
            Stage::SigningOff => vec![SIGN_OFF],
            // With no job selected, the terminal refuses what it would not stay for.
            Stage::Draining => return self.press(self.controls.select_key),
        };
        let records = cards.iter().map(|card| rje::record(card));
        let blocks = records.chain([FILE_MARK.to_vec()]).collect();
        let cassette = ScratchCassette { blocks, write_protected: true };
        self.runtime
            .operate()
            .handle(Input::Mount(self.controls.deck_drive, Some(Box::new(cassette))))?;
        self.select(self.controls.send_job)
    }

    fn select(&mut self, job: &str) -> anyhow::Result<()> {
        self.press(self.controls.select_key)?;
        for character in job.chars() {
            self.runtime.operate().handle(Input::Key(STATION, Keystroke::Character(character)))?;
        }
        self.press(self.controls.start_key)
    }

    fn press(&mut self, key: KeyId) -> anyhow::Result<()> {
        Ok(self.runtime.operate().handle(Input::Key(STATION, Keystroke::Key(key)))?)
    }

    fn shows(&self, lamp: LampId) -> bool {
        self.runtime.engine.terminal().lamp(STATION, lamp) != Light::Off
    }

    fn note_progress(&mut self) {
        let Recorded { engine, recorders } = self.runtime.operate();
        let printed = recorders.printed.iter_mut().flat_map(|printed| printed.drain(..));
        printed.for_each(|op| self.results.read(op));
        self.results.take_news().iter().for_each(|line| say(line));
        let blocks = engine.terminal().drives().iter().map(|drive| drive.position).sum();
        let reached = (blocks, recorders.counts.print_ops);
        let is_first_call = !self.has_connected && self.is_connected();
        self.has_connected |= is_first_call;
        if reached != self.progress.0 || is_first_call {
            self.progress = (reached, self.now);
        }
    }

    fn has_waited(&self, span: Duration) -> bool {
        self.now >= self.progress.1 + span
    }

    fn is_connected(&self) -> bool {
        self.runtime.engine.paced().is_connected()
    }

    /// The stage to go on to, if this one is over.
    fn next_stage(&self) -> anyhow::Result<Option<Stage>> {
        let is_sent = self.shows(self.controls.sent_lamp);
        Ok(match self.stage {
            Stage::SigningOn | Stage::Sending if !is_sent => self.check_sending().map(|()| None)?,
            Stage::SigningOn => Some(stage_after_sign_on(&self.deck)),
            Stage::Sending => {
                say(&format!("sent {}", counted(self.deck.cards.len(), "card")));
                Some(Stage::Receiving)
            }
            Stage::Receiving => {
                self.has_all_output().map_err(|it| self.blame_forms(it))?.then(|| {
                    let signs_off = self.deck.signs_off && self.is_connected();
                    if signs_off { Stage::SigningOff } else { Stage::Draining }
                })
            }
            // The work is done, so a host that will not take this card is no failure.
            Stage::SigningOff => {
                let is_over = if is_sent {
                    self.has_waited(HANG_UP_WAIT)
                } else {
                    self.check_sending().is_err()
                };
                (is_over || !self.is_connected()).then_some(Stage::Draining)
            }
            Stage::Draining => None,
        })
    }

    fn check_sending(&self) -> anyhow::Result<()> {
        let has_signed_on = self.stage == Stage::Sending && self.deck.sign_on.is_some();
        let is_down =
            self.runtime.line().is_some_and(|it| matches!(it.status(), LineStatus::Down(_)));
        let is_stopped = self.shows(self.controls.broken_lamp)
            || self.has_waited(self.patience.timeout)
            || is_down && self.has_waited(REDIAL_WAIT);
        let has_begun =
            self.runtime.engine.terminal().drives()[self.controls.deck_drive].position > 0;
        match (self.is_connected(), has_begun) {
            (false, _) if has_signed_on || is_stopped && self.stage == Stage::SigningOn => {
                bail!("the host hung up before it had the deck; check the sign-on card")
            }
            _ if !is_stopped => Ok(()),
            (false, _) => bail!(
                "the host hung up before it had the deck; is its line started, and does it want --sign-on?"
            ),
            (true, true) => Err(self.explained("the host stopped taking the deck".to_owned())),
            (true, false) => Err(self.explained("the host did not accept a bid".to_owned())),
        }
    }

    fn has_all_output(&self) -> anyhow::Result<bool> {
        ensure!(!self.shows(self.controls.unwritten_lamp), "the punched cards could not be stored");
        ensure!(
            !self.shows(self.controls.full_lamp),
            "the punched cards are more than a run can take"
        );
        if self.shows(self.controls.broken_lamp) {
            return Err(self.explained("the output broke off".to_owned()));
        }
        let awaited = self.results.awaited();
        let is_idle = !self.controls.busy_lamps.iter().any(|&lamp| self.shows(lamp));
        if awaited.is_empty() && is_idle {
            return self.has_lingered();
        }
        ensure!(self.is_connected(), "the host hung up before the listing of {awaited}");
        if !self.has_waited(self.patience.timeout) {
            return Ok(false);
        }
        let timeout = format_duration(self.patience.timeout);
        match awaited.as_str() {
            "" => Err(self.explained(format!("the output has stood still for {timeout}"))),
            _ => Err(self.explained(format!(
                "no listing of {awaited} came in {timeout}; see that the job and its MSGCLASS \
                 are not held, or raise --timeout"
            ))),
        }
    }

    /// Whether the host has had its time to send what no job is waiting for.
    fn has_lingered(&self) -> anyhow::Result<bool> {
        let Patience { timeout, linger, first_output } = self.patience;
        if !self.has_connected {
            ensure!(
                !self.has_waited(timeout),
                "the line did not open in {}",
                format_duration(timeout)
            );
            return Ok(false);
        }
        let is_unanswered = self.results.is_unanswered();
        // JES2 keeps a call that it has taken, even with nothing to send.
        ensure!(
            self.is_connected() || !(is_unanswered && self.deck.cards.is_empty()),
            "the host hung up with no output; is its line started, and is the sign-on right?"
        );
        let wait = if is_unanswered { first_output } else { linger };
        let is_over = !self.is_connected() || self.has_waited(wait);
        match self.results.hold_up() {
            Some(cure) if is_over => bail!("{cure}"),
            _ => Ok(is_over),
        }
    }

    /// A request for forms explains whatever silence follows it.
    fn blame_forms(&self, failure: anyhow::Error) -> anyhow::Error {
        self.results.hold_up().map_or(failure, |cure| anyhow!("{cure}"))
    }

    /// A failure, with what the line monitor knows of it.
    fn explained(&self, failure: String) -> anyhow::Error {
        let monitor = &self.runtime.recorders.monitor;
        let latest = monitor.rows.iter().rev().take(3).flat_map(|row| &row.notes);
        let mut errors = latest.filter(|note| note.kind == NoteKind::Error);
        match monitor.diagnosis().or_else(|| Some(errors.next()?.text.clone())) {
            Some(cause) => anyhow!("{failure} ({cause})"),
            None => anyhow!(failure),
        }
    }
}

impl Frontend for Operator {
    fn watch(&self, waits: &mut Waits) {
        self.runtime.watch(waits);
    }

    fn deadline(&self) -> Option<Time> {
        let Patience { timeout, linger, first_output } = self.patience;
        let end_of = |span| (!self.has_waited(span)).then(|| self.progress.1 + span);
        let waits =
            earliest([timeout, linger, first_output, HANG_UP_WAIT, REDIAL_WAIT].map(end_of));
        earliest([self.runtime.deadline(), self.drain.deadline(), waits])
    }

    fn tick(&mut self, now: Time, ready: &Ready) -> anyhow::Result<Option<Exit>> {
        self.now = now;
        self.runtime.serve(now, ready);
        self.runtime.flush().iter().for_each(|notice| say(&notice.text));
        self.runtime.line().map(|line| self.watch.check(line)).transpose()?;
        self.note_progress();
        while let Some(stage) = self.next_stage()? {
            self.begin(stage)?;
            self.runtime.transmit();
            self.note_progress();
        }
        let is_sending = self.runtime.engine.paced().is_sending() && self.is_connected();
        let backlog = self.runtime.line().map_or(0, Line::backlog);
        let is_over =
            self.stage == Stage::Draining && self.drain.is_over(now, is_sending, backlog)?;
        Ok(is_over.then_some(Exit::Finished))
    }
}
