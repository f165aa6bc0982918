//! Typing pasted text, as fast as the line and the keyboard lock allow and no faster.

use std::collections::VecDeque;

use crate::config::{Chord, Command, ConsoleKey, Keymap};
use crate::run::{Clocked, Installation, Session};
use crate::terminal::notation::printable;
use crate::terminal::{KeyId, Refusal, Station, Time};

/// How many keys are struck in one turn of the loop, so that the console stays answered.
const BATCH: usize = 256;

/// How far typing may get ahead of a line that is slow to take it.
const BACKLOG: usize = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stroke {
    Key(KeyId),
    Character(char),
}

impl Stroke {
    pub(super) fn strike(self, station: Station, session: &mut Session) -> Result<(), Refusal> {
        match self {
            Self::Key(key) => session.press(station, key),
            Self::Character(character) => session.type_character(station, character),
        }
    }
}

/// The strokes for a text, and a complaint if some of its characters have none.
/// Control codes have none: text from a file stays text.
pub(super) fn strokes(
    text: &str,
    keymap: &Keymap,
    session: &Session,
) -> (Vec<Stroke>, Option<String>) {
    let has = |character| session.terminal().has_character(character);
    let tab = match keymap.command(Chord::plain(ConsoleKey::Tab)) {
        Some(Command::Key(key)) => Some(Stroke::Key(key)),
        _ => has('\t').then_some(Stroke::Character('\t')),
    };
    let (mut strokes, mut lacking, mut first) = (Vec::new(), 0, None);
    let text = text.replace("\r\n", "\n");
    for (line, number) in text.split_inclusive(['\r', '\n']).zip(1..) {
        for (character, column) in line.chars().zip(1..) {
            let stroke = match character {
                '\r' | '\n' => Some(Stroke::Key(keymap.line_end())),
                '\t' => tab,
                _ => (!character.is_control() && has(character))
                    .then_some(Stroke::Character(character)),
            };
            strokes.extend(stroke);
            if stroke.is_none() {
                lacking += 1;
                first.get_or_insert((character, number, column));
            }
        }
    }
    let complaint = first.map(|(character, line, column): (char, usize, usize)| {
        format!(
            "Left out {lacking} that the {} lacks; the first is `{}` at line {line}, column {column}",
            session.setup().model.title,
            printable(&character.to_string()),
        )
    });
    (strokes, complaint)
}

/// Why typing is not going on at this moment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::ui) enum Pause {
    /// It is the next stroke's turn at this time.
    Until(Time),
    /// The line has not taken what it was given.
    Backlog,
    Locked,
    /// The next stroke is one for the line, and there is none.
    OffLine,
    /// The next stroke was refused. It is tried again after the operator's next key.
    Refused(Refusal),
}

pub(in crate::ui) struct Typist {
    pub(super) station: Station,
    strokes: VecDeque<Stroke>,
    typed: usize,
    pause: Pause,
}

impl Typist {
    pub(super) fn new(station: Station, strokes: Vec<Stroke>) -> Self {
        Self { station, strokes: strokes.into(), typed: 0, pause: Pause::Until(Time::START) }
    }

    pub(super) fn add(&mut self, strokes: impl IntoIterator<Item = Stroke>) {
        self.strokes.extend(strokes);
    }

    pub(super) fn left(&self) -> usize {
        self.strokes.len()
    }

    pub(in crate::ui) fn percent_done(&self) -> usize {
        self.typed * 100 / (self.typed + self.left()).max(1)
    }

    /// What it waits for, if that is more than its turn.
    pub(in crate::ui) fn obstacle(&self) -> Option<Pause> {
        Some(self.pause).filter(|pause| !matches!(pause, Pause::Until(_)))
    }

    pub(super) fn deadline(&self) -> Option<Time> {
        if let Pause::Until(turn) = self.pause { Some(turn) } else { None }
    }

    /// Whether keys for this display should wait their turn behind the text.
    pub(super) fn is_busy_at(&self, station: Station) -> bool {
        station == self.station && matches!(self.pause, Pause::Until(_) | Pause::Backlog)
    }

    pub(super) fn retry(&mut self) {
        self.pause = Pause::Until(Time::START);
    }

    /// Types what can be typed now, and says whether that was all.
    pub(super) fn run(&mut self, installation: &mut Installation) -> bool {
        if self.station.0 >= installation.session.terminal().station_count() {
            return true;
        }
        let next_turn = Pause::Until(installation.session.now());
        self.pause =
            (0..BATCH).find_map(|_| self.type_one(installation).err()).unwrap_or(next_turn);
        installation.transmit();
        self.strokes.is_empty()
    }

    fn type_one(&mut self, installation: &mut Installation) -> Result<(), Pause> {
        let is_backed_up = installation.line_backlog() >= BACKLOG;
        let session = &mut installation.session;
        let turn = session.next_key_at();
        match self.pause {
            Pause::Refused(_) => return Err(self.pause),
            Pause::OffLine if !session.is_connected() => return Err(self.pause),
            _ if is_backed_up => return Err(Pause::Backlog),
            _ if session.terminal().is_keyboard_locked(self.station) => return Err(Pause::Locked),
            _ if turn > session.now() => return Err(Pause::Until(turn)),
            _ => {}
        }
        let stroke = self.strokes.front().ok_or(self.pause)?;
        let sent_before = session.monitor().sent.count;
        stroke.strike(self.station, session).map_err(Pause::Refused)?;
        let is_sent =
            session.monitor().sent.count > sent_before || session.next_key_at() > session.now();
        if is_sent && !session.is_connected() {
            return Err(Pause::OffLine);
        }
        self.strokes.pop_front();
        self.typed += 1;
        Ok(())
    }
}
