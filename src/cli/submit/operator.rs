//! Working the terminal as its operator would: by its keys, with an eye on its status line.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{anyhow, bail, ensure};
use humantime::format_duration;

use super::deck::Deck;
use super::punch::Punch;
use super::results::Results;
use crate::engine::{Input, LineEnd};
use crate::line::{Line, LineStatus};
use crate::platform::{Ready, Waits};
use crate::protocol::bisync::jcl::SIGN_OFF;
use crate::run::{DrainTimeout, Exit, Frontend, LineWatch, Runtime, say};
use crate::terminal::ascii::RS;
use crate::terminal::notation::counted;
use crate::terminal::{
    FILE_MARK, Keystroke, Light, NoteKind, ScratchCassette, Station, Time, earliest,
};

const STATION: Station = Station(0);
const DECK_DRIVE: usize = 0;
const PUNCH_DRIVE: usize = 1;
const SEND_JOB: &str = "B1L";
const RECEIVE_JOB: &str = "BLP2";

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

pub(super) struct Operator {
    pub(super) runtime: Runtime,
    pub(super) results: Results,
    deck: Deck,
    patience: Patience,
    stage: Stage,
    /// How far the tapes and the printer had got when one last moved, and when that was.
    progress: ((usize, u64), Time),
    now: Time,
    listing_file: Option<PathBuf>,
    watch: LineWatch,
    drain: DrainTimeout,
}

impl Operator {
    pub(super) fn new(
        mut runtime: Runtime,
        deck: Deck,
        punch: Punch,
        patience: Patience,
    ) -> anyhow::Result<Self> {
        runtime.engine.observer.printed = Some(Vec::new());
        runtime.engine.handle(Input::Mount(PUNCH_DRIVE, Some(Box::new(punch))))?;
        let printer = runtime.engine.observer.printers.printouts.first_mut();
        let listing_file = printer.and_then(|it| Some(it.recording()?.path().to_owned()));
        let stage = if deck.sign_on.is_some() { Stage::SigningOn } else { Stage::Sending };
        let results = Results::new(deck.job_names());
        let (progress, now, watch, drain) = Default::default();
        let mut this = Self {
            runtime,
            results,
            deck,
            patience,
            stage,
            progress,
            now,
            listing_file,
            watch,
            drain,
        };
        this.begin(stage).map(|()| this)
    }

    /// The one file that holds the listings, if any has come.
    pub(super) fn listing_file(&self) -> Option<PathBuf> {
        let printouts = &self.runtime.engine.observer.printers.printouts;
        self.listing_file.clone().filter(|_| printouts.iter().any(|it| !it.is_blank()))
    }

    pub(super) fn cards_punched(&self) -> usize {
        let punch = self.runtime.engine.terminal().cassette(PUNCH_DRIVE);
        punch.map_or(0, |it| it.blocks().iter().filter(|block| block.ends_with(&[RS])).count())
    }

    fn begin(&mut self, stage: Stage) -> anyhow::Result<()> {
        (self.stage, self.progress.1) = (stage, self.now);
        let cards: Vec<&str> = match stage {
            Stage::SigningOn => self.deck.sign_on.iter().map(|card| card.0.as_str()).collect(),
            Stage::Sending => self.deck.cards.iter().map(String::as_str).collect(),
            Stage::Receiving => return self.select(RECEIVE_JOB),
            Stage::SigningOff => vec![SIGN_OFF],
            // With no job selected, the terminal refuses what it would not stay for.
            Stage::Draining => return self.press("job-select"),
        };
        let records = cards.iter().map(|card| [card.as_bytes(), &[RS]].concat());
        let blocks = records.chain([FILE_MARK.to_vec()]).collect();
        let cassette = ScratchCassette { blocks, write_protected: true };
        self.runtime.engine.handle(Input::Mount(DECK_DRIVE, Some(Box::new(cassette))))?;
        self.select(SEND_JOB)
    }

    fn select(&mut self, job: &str) -> anyhow::Result<()> {
        self.press("job-select")?;
        for character in job.chars() {
            self.runtime.engine.handle(Input::Key(STATION, Keystroke::Character(character)))?;
        }
        self.press("enter")
    }

    fn press(&mut self, key: &str) -> anyhow::Result<()> {
        let key = self.runtime.engine.setup().model.key(key)?;
        Ok(self.runtime.engine.handle(Input::Key(STATION, Keystroke::Key(key)))?)
    }

    fn shows_any(&self, lamps: &[&str]) -> bool {
        let engine = &self.runtime.engine;
        let mut lamps = lamps.iter().filter_map(|name| engine.setup().model.lamp(name).ok());
        lamps.any(|lamp| engine.terminal().lamp(STATION, lamp) != Light::Off)
    }

    fn note_progress(&mut self) {
        let engine = &mut self.runtime.engine;
        let printed = engine.observer.printed.iter_mut().flat_map(|printed| printed.drain(..));
        printed.for_each(|op| self.results.read(op));
        let blocks = engine.terminal().drives().iter().map(|drive| drive.position).sum();
        let reached = (blocks, engine.observer.counts.print_ops);
        if reached != self.progress.0 {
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
        let is_sent = self.shows_any(&["eof"]);
        Ok(match self.stage {
            Stage::SigningOn | Stage::Sending if !is_sent => self.check_sending().map(|()| None)?,
            Stage::SigningOn => Some(Stage::Sending),
            Stage::Sending => {
                say(&format!("sent {}", counted(self.deck.cards.len(), "card")));
                Some(Stage::Receiving)
            }
            Stage::Receiving => self.has_all_output()?.then(|| {
                let signs_off = self.deck.signs_off && self.is_connected();
                if signs_off { Stage::SigningOff } else { Stage::Draining }
            }),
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
        let is_stopped = self.shows_any(&["inc"])
            || self.has_waited(self.patience.timeout)
            || is_down && self.has_waited(REDIAL_WAIT);
        let has_begun = self.runtime.engine.terminal().drives()[DECK_DRIVE].position > 0;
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
        ensure!(!self.shows_any(&["wrt"]), "the punched cards could not be stored");
        ensure!(!self.shows_any(&["eot"]), "the punched cards are more than a run can take");
        if self.shows_any(&["inc"]) {
            return Err(self.explained("the output broke off".to_owned()));
        }
        let awaited = self.results.awaited();
        let is_idle = !self.shows_any(&["line-d", "line-l", "line-w"]);
        if awaited.is_empty() && is_idle {
            return Ok(!self.is_connected() || self.has_waited(self.patience.linger));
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

    /// A failure, with what the line monitor knows of it.
    fn explained(&self, failure: String) -> anyhow::Error {
        let monitor = &self.runtime.engine.observer.monitor;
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
        let Patience { timeout, linger } = self.patience;
        let end_of = |span| (!self.has_waited(span)).then(|| self.progress.1 + span);
        let waits = earliest([timeout, linger, HANG_UP_WAIT, REDIAL_WAIT].map(end_of));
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
