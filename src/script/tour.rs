//! A guided tour: a script whose keys are left for someone else to press.
//!
//! Its captions are comments, so the same file also runs as any other script does. `#:` starts a
//! stage with its caption. `#?` says what a visitor may type in place of the next step's text.

use std::rc::Rc;

use super::live::LiveScript;
use super::parse::parse_live;
use super::runner::Failure;
use super::step::{Script, Step};
use crate::engine::Setup;
use crate::line::LineSpec;
use crate::run::Runtime;
use crate::terminal::{KeyId, Keystroke, Motion, Station, SwitchSpec, Time};

const CAPTION: &str = "#:";
const OWN_WORDS: &str = "#?";

/// The most that a visitor types in their own words, which leaves room in any field.
const MOST_OWN_CHARACTERS: usize = 14;

/// Something for the visitor to do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Task {
    Type(String),
    /// Typing what `subject` asks for, as far as the key of the next task.
    Compose {
        subject: String,
        example: String,
    },
    Press(KeyId),
    Switch(&'static SwitchSpec),
    Sit(Station),
}

/// One act of a visitor's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Move {
    Strike(Keystroke),
    Switch(&'static SwitchSpec),
    Sit(Station),
}

enum Part {
    Task(Task),
    /// Steps that wait for the terminal or its host.
    Wait(Script),
}

#[derive(Default)]
struct Stage {
    caption: String,
    parts: Vec<Part>,
}

/// A model's tour, and how far it has got.
pub(crate) struct Tour {
    stages: Vec<Stage>,
    stage: usize,
    part: usize,
    /// How many characters of the present task have been typed.
    typed: usize,
    station: Station,
    /// How many displays the machine had when it began.
    stations: usize,
    backspace: Option<KeyId>,
    /// The space bar, where that is a key of its own and gives no character.
    space: Option<KeyId>,
    waiting: Option<LiveScript>,
}

impl Tour {
    pub(crate) fn new(setup: &Setup) -> anyhow::Result<Self> {
        let text = setup.model.introduction.tour;
        let script = parse_live("the tour", text, setup)?;
        let mut steps = script.steps.iter().peekable();
        let mut stages = Vec::new();
        let mut stage = Stage::default();
        let mut subject = None;
        let earlier_lines = std::iter::once("").chain(text.lines());
        for ((line, earlier), number) in text.lines().zip(earlier_lines).zip(1..) {
            if let Some(words) = line.strip_prefix(CAPTION) {
                // Steps before the first caption belong to it.
                if !stage.caption.is_empty() && !earlier.starts_with(CAPTION) {
                    stages.push(std::mem::take(&mut stage));
                }
                stage.caption = format!("{}{words}", stage.caption).trim().to_owned();
            } else if let Some(words) = line.strip_prefix(OWN_WORDS) {
                subject = Some(words.trim().to_owned());
            } else if let Some((_, step)) = steps.next_if(|(at, _)| *at == number) {
                stage.add(number, step, subject.take(), &script.source);
            }
        }
        stages.push(stage);
        Ok(Self {
            stages,
            stage: 0,
            part: 0,
            typed: 0,
            station: Station(0),
            stations: setup.terminal()?.station_count(),
            backspace: setup.model.key("backspace").ok(),
            space: setup.model.key("space").ok(),
            waiting: None,
        })
    }

    pub(crate) fn captions(&self) -> impl ExactSizeIterator<Item = &str> {
        self.stages.iter().map(|stage| stage.caption.as_str())
    }

    /// The present stage, counted from 0.
    pub(crate) fn stage(&self) -> usize {
        self.stage
    }

    pub(crate) fn caption(&self) -> &str {
        &self.stages[self.stage].caption
    }

    /// The tasks of this stage that are done, and those that are not.
    pub(crate) fn tasks(&self) -> (impl Iterator<Item = &Task>, impl Iterator<Item = &Task>) {
        let (done, left) = self.stages[self.stage].parts.split_at(self.part);
        (done.iter().filter_map(Part::task), left.iter().filter_map(Part::task))
    }

    pub(crate) fn typed(&self) -> usize {
        self.typed
    }

    /// Whether the machine is still the one that it began on, whatever the switch panel has done.
    pub(crate) fn suits(&self, runtime: &Runtime) -> bool {
        *runtime.line_spec() == LineSpec::Demo
            && runtime.engine.terminal().station_count() == self.stations
    }

    /// Whether nothing is left but to read the last caption.
    pub(crate) fn is_over(&self) -> bool {
        self.stage + 1 == self.stages.len() && self.part(0).is_none()
    }

    fn part(&self, ahead: usize) -> Option<&Part> {
        self.stages[self.stage].parts.get(self.part + ahead)
    }

    /// The next move of someone who is at `seat`, unless it is the machine's turn.
    pub(crate) fn due(&self, seat: Station, runtime: &Runtime) -> Option<Move> {
        let terminal = runtime.engine.terminal();
        let task = self.part(0)?.task()?;
        let character = |text: &str| text.chars().nth(self.typed).map(Keystroke::Character);
        let keystroke = match task {
            &Task::Sit(station) => return Some(Move::Sit(station)),
            _ if seat != self.station => return Some(Move::Sit(self.station)),
            &Task::Switch(switch) => return Some(Move::Switch(switch)),
            &Task::Press(key) => Keystroke::Key(key),
            Task::Type(text) => character(text)?,
            Task::Compose { example, .. } => character(example).or(self.closing_key())?,
        };
        let is_locked =
            matches!(keystroke, Keystroke::Character(_)) && terminal.is_keyboard_locked(seat);
        let is_winding = terminal.drives().iter().any(|it| it.motion != Motion::Still);
        (!is_locked && !is_winding).then_some(Move::Strike(keystroke))
    }

    /// The key that ends the visitor's own words, once there are some.
    pub(crate) fn closing_key(&self) -> Option<Keystroke> {
        match (self.part(0)?.task()?, self.part(1)?.task()?) {
            (Task::Compose { .. }, &Task::Press(key)) if self.typed > 0 => {
                Some(Keystroke::Key(key))
            }
            _ => None,
        }
    }

    /// Counts a move if the tour has a place for it now, and gives it as it is to be made.
    pub(crate) fn accept(&mut self, made: Move, seat: Station, runtime: &Runtime) -> Option<Move> {
        let due = self.due(seat, runtime).filter(|due| !matches!(due, Move::Sit(_)))?;
        let made = match made {
            Move::Strike(Keystroke::Key(key)) if Some(key) == self.space => {
                Move::Strike(Keystroke::Character(' '))
            }
            made => made,
        };
        match (self.part(0)?.task()?, made, due) {
            (Task::Compose { .. }, Move::Strike(keystroke), _) => {
                self.compose(keystroke).then_some(made)
            }
            (
                Task::Type(text),
                Move::Strike(Keystroke::Character(typed)),
                Move::Strike(Keystroke::Character(wanted)),
            ) if typed.eq_ignore_ascii_case(&wanted) => {
                if self.typed + 1 == text.chars().count() {
                    self.pass(1);
                } else {
                    self.typed += 1;
                }
                Some(due)
            }
            _ if made == due => {
                self.pass(1);
                Some(due)
            }
            _ => None,
        }
    }

    /// Says whether a keystroke has a place in the visitor's own words.
    fn compose(&mut self, keystroke: Keystroke) -> bool {
        let is_plain =
            |it: char| it.is_ascii_alphanumeric() || self.typed > 0 && " -.".contains(it);
        match keystroke {
            _ if Some(keystroke) == self.closing_key() => self.pass(2),
            Keystroke::Character(it) if is_plain(it) && self.typed < MOST_OWN_CHARACTERS => {
                self.typed += 1;
            }
            Keystroke::Key(key) if Some(key) == self.backspace && self.typed > 0 => self.typed -= 1,
            _ => return false,
        }
        true
    }

    fn pass(&mut self, parts: usize) {
        self.part += parts;
        self.typed = 0;
    }

    /// Goes on as far as the visitor's next task, and says whether it got anywhere.
    pub(crate) fn advance(
        &mut self,
        seat: Station,
        runtime: &mut Runtime,
    ) -> Result<bool, Failure> {
        let before = (self.stage, self.part);
        loop {
            match self.stages[self.stage].parts.get(self.part) {
                Some(&Part::Task(Task::Sit(station))) if station == seat => self.station = seat,
                Some(Part::Wait(steps)) => {
                    let start = || LiveScript::joining(steps.clone(), self.station, runtime);
                    if !self.waiting.get_or_insert_with(start).run(runtime)? {
                        break;
                    }
                    self.waiting = None;
                }
                None if !self.is_over() => {
                    self.stage += 1;
                    self.part = 0;
                    continue;
                }
                Some(Part::Task(_)) | None => break,
            }
            self.pass(1);
        }
        Ok(before != (self.stage, self.part))
    }

    pub(crate) fn deadline(&self) -> Option<Time> {
        self.waiting.as_ref()?.deadline()
    }
}

impl Part {
    fn task(&self) -> Option<&Task> {
        if let Self::Task(task) = self { Some(task) } else { None }
    }
}

impl Stage {
    fn add(&mut self, line: usize, step: &Step, subject: Option<String>, source: &str) {
        let (task, count) = match (step, subject) {
            (Step::Type(text), None) => (Task::Type(text.clone()), 1),
            (Step::Type(text), Some(subject)) => {
                (Task::Compose { subject, example: text.clone() }, 1)
            }
            (&Step::Key { key, count }, _) => (Task::Press(key), count),
            (&Step::Switch(switch, _), _) => (Task::Switch(switch), 1),
            (&Step::Station(station), _) => (Task::Sit(station), 1),
            _ => {
                match self.parts.last_mut() {
                    Some(Part::Wait(script)) => {
                        Rc::make_mut(&mut script.steps).push((line, step.clone()));
                    }
                    _ => {
                        let steps = vec![(line, step.clone())].into();
                        self.parts.push(Part::Wait(Script { source: source.to_owned(), steps }));
                    }
                }
                return;
            }
        };
        self.parts.extend(std::iter::repeat_n(task, count).map(Part::Task));
    }
}
