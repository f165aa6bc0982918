//! Pasted text that waits to be typed.

use std::time::Duration;

use super::paste_echo::EchoWatch;
use super::paste_pacing::{Pacing, PromptWatch};
use crate::terminal::{KeyId, Keystroke, Refusal, Station, Terminal, Time};

/// On an unpaced line, so many keys are typed in an instant and then this much time passes,
/// so that the console stays answered.
const BURST: (usize, Duration) = (256, Duration::from_millis(1));

/// A named key is kept as a character of a private-use plane, counted from this one. So a paste
/// takes about as much memory as its text.
const FIRST_KEY: u32 = 0xF0000;

/// The keys for what is not a character in pasted text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PasteKeys {
    pub(crate) line_end: KeyId,
    pub(crate) tab: Option<KeyId>,
}

impl PasteKeys {
    /// The keystroke for a character. Control codes have none: text from a file stays text.
    pub(crate) fn keystroke(self, character: char, terminal: &dyn Terminal) -> Option<Keystroke> {
        match (character, self.tab) {
            ('\r' | '\n', _) => Some(Keystroke::Key(self.line_end)),
            ('\t', Some(tab)) if terminal.has_key(tab) => Some(Keystroke::Key(tab)),
            _ if character.is_control() && character != '\t' => None,
            _ => terminal.has_character(character).then_some(Keystroke::Character(character)),
        }
    }
}

/// What holds up a paste, beyond waiting for its turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Obstacle {
    /// The line has not taken what it was given.
    Backlog,
    Locked,
    /// The keys are for the line, and there is no call.
    OffLine,
    /// The host has yet to send `paste-prompt`.
    Prompt {
        is_late: bool,
    },
    /// The host has yet to echo the last line, as `paste-echo` wants.
    Echo {
        is_late: bool,
    },
    /// The next key was refused. It is tried again after the operator's next key.
    Refused(Refusal),
    /// It goes on only when the operator says so.
    Stopped(Stop),
}

/// Why the rest of a paste might land in the wrong place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    Full,
    HungUp,
    Restarted,
    Interrupted,
    /// The terminal objected to what the last key completed.
    Objection(Refusal),
}

impl Stop {
    pub(crate) fn reason(self) -> &'static str {
        match self {
            Self::Full => "There is no more room",
            Self::HungUp => "The call ended",
            Self::Restarted => "The terminal was restarted",
            Self::Interrupted => "You interrupted",
            Self::Objection(refusal) => refusal.reason,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PasteProgress {
    pub(crate) typed: usize,
    pub(crate) left: usize,
    /// The line that the next key belongs to, counted from 1.
    pub(crate) line: usize,
    pub(crate) obstacle: Option<Obstacle>,
}

/// A pasted key that the terminal has taken.
#[derive(Clone, Copy)]
pub(super) struct TakenKey {
    pub(super) now: Time,
    /// When all that has been typed will have left.
    pub(super) sent_at: Time,
    /// Whether the host gets it, and so can answer.
    pub(super) is_sent: bool,
    /// Whether it goes to the line by itself, and so can be echoed.
    pub(super) is_keystroke: bool,
}

pub(super) struct Paste {
    station: Station,
    keys: String,
    line_end: char,
    /// Where in `keys` the next one starts.
    next: usize,
    progress: PasteProgress,
    not_before: Time,
    prompt: PromptWatch,
    echo: EchoWatch,
    /// One that lasts until the operator acts.
    pub(super) obstacle: Option<Obstacle>,
    /// Whatever the line loses now is this paste's, since no key has been pressed after it.
    is_latest_sender: bool,
}

fn pack(keystroke: Keystroke) -> char {
    match keystroke {
        Keystroke::Character(character) => character,
        Keystroke::Key(KeyId(id)) => char::from_u32(FIRST_KEY + id as u32).unwrap_or_default(),
    }
}

impl Paste {
    pub(super) fn next_key(&self) -> Option<Keystroke> {
        let packed = self.keys[self.next..].chars().next()?;
        let key = u32::from(packed).checked_sub(FIRST_KEY).map(|id| KeyId(id as usize));
        Some(key.map_or(Keystroke::Character(packed), Keystroke::Key))
    }

    pub(super) fn progress(&self, obstacle: Option<Obstacle>) -> PasteProgress {
        PasteProgress { obstacle, ..self.progress }
    }

    /// What it waits for the host to send.
    pub(super) fn awaited_answer(&self, now: Time) -> Option<Obstacle> {
        let prompt = self.prompt.overdue_at.map(|due| Obstacle::Prompt { is_late: due <= now });
        prompt.or_else(|| self.echo.awaited(now).map(|due| Obstacle::Echo { is_late: due <= now }))
    }

    /// Steps past a key, and sets the time and the answer that the next must wait for.
    fn pass_key(&mut self, taken: TakenKey, pacing: &Pacing) {
        let key = self.next_key();
        let ends_line = key.map(pack) == Some(self.line_end);
        self.step_on();
        let pause = pacing.char_delay + if ends_line { pacing.line_delay } else { Duration::ZERO };
        if !pause.is_zero() {
            self.not_before = taken.sent_at + pause;
        } else if self.progress.typed.is_multiple_of(BURST.0) {
            self.not_before = taken.now + BURST.1;
        }
        match key {
            _ if pacing.prompt.is_none() => {}
            Some(Keystroke::Character(character)) => self.prompt.note_typed(character),
            _ if ends_line && taken.is_sent => self.prompt.begin_waiting(taken.now),
            _ => {}
        }
        match key {
            _ if !pacing.awaits_echo || !taken.is_keystroke => self.echo = EchoWatch::default(),
            Some(Keystroke::Character(character)) => self.echo.note_typed(character),
            _ if ends_line => self.echo.begin_waiting(taken.sent_at),
            _ => {}
        }
    }

    fn is_stopped(&self) -> bool {
        matches!(self.obstacle, Some(Obstacle::Stopped(_)))
    }

    fn add(&mut self, keystroke: Keystroke) {
        self.keys.push(pack(keystroke));
        self.progress.left += 1;
    }

    fn step_on(&mut self) {
        let Some(key) = self.keys[self.next..].chars().next() else { return };
        let PasteProgress { typed, left, line, .. } = &mut self.progress;
        *typed += 1;
        *left -= 1;
        *line += usize::from(key == self.line_end);
        self.next += key.len_utf8();
    }

    fn step_back(&mut self) {
        let Some(key) = self.keys[..self.next].chars().next_back() else { return };
        let PasteProgress { typed, left, line, .. } = &mut self.progress;
        *typed -= 1;
        *left += 1;
        *line -= usize::from(key == self.line_end);
        self.next -= key.len_utf8();
    }
}

/// The pastes of every display, the latest last. Only a display's latest can be moving: a new one
/// is put over one that has stopped, so that a log-on can be pasted before the rest is resumed.
pub(super) struct PasteQueue {
    pastes: Vec<Paste>,
    pub(super) pacing: Pacing,
    pub(super) cancelled: usize,
}

impl PasteQueue {
    pub(super) fn new(pacing: Pacing) -> Self {
        Self { pastes: Vec::new(), pacing, cancelled: 0 }
    }

    pub(super) fn size(&self) -> usize {
        self.pastes.iter().map(|paste| paste.progress.typed + paste.progress.left).sum()
    }

    /// Looks in what the host has sent for the echo and the prompt.
    pub(super) fn hear(&mut self, now: Time, bytes: &[u8]) {
        self.pastes.iter_mut().for_each(|paste| paste.echo.hear(now, bytes));
        if let Some(prompt) = &self.pacing.prompt {
            self.pastes.iter_mut().for_each(|paste| paste.prompt.hear(bytes, prompt));
        }
    }

    /// When a wait for the host next changes through time alone.
    pub(super) fn next_overdue(&self, now: Time) -> Option<Time> {
        self.pastes
            .iter()
            .flat_map(|paste| paste.echo.deadlines().into_iter().chain([paste.prompt.overdue_at]))
            .flatten()
            .filter(|&due| due > now)
            .min()
    }

    pub(super) fn at(&self, station: Station) -> Option<&Paste> {
        self.pastes.iter().rfind(|paste| paste.station == station)
    }

    fn at_mut(&mut self, station: Station) -> Option<&mut Paste> {
        self.pastes.iter_mut().rfind(|paste| paste.station == station)
    }

    /// The earliest turn of each paste that has not stopped.
    pub(super) fn turns(&self) -> impl Iterator<Item = (Time, Station)> {
        let moving = self.pastes.iter().filter(|paste| paste.obstacle.is_none());
        moving.map(|paste| (paste.not_before, paste.station))
    }

    /// Queues text, less the characters that have no keystroke.
    pub(super) fn add_text(
        &mut self,
        station: Station,
        text: &str,
        keys: PasteKeys,
        terminal: &dyn Terminal,
    ) {
        if self.at(station).is_none_or(Paste::is_stopped) {
            self.pastes.push(Paste {
                station,
                keys: String::with_capacity(text.len()),
                line_end: pack(Keystroke::Key(keys.line_end)),
                next: 0,
                progress: PasteProgress { typed: 0, left: 0, line: 1, obstacle: None },
                not_before: Time::START,
                prompt: PromptWatch::default(),
                echo: EchoWatch::default(),
                obstacle: None,
                is_latest_sender: false,
            });
        }
        let is_first_of_two = |&(at, _): &(usize, char)| text[at..].starts_with("\r\n");
        let characters = text.char_indices().filter(|it| !is_first_of_two(it)).map(|(_, it)| it);
        if let Some(paste) = self.at_mut(station) {
            characters.filter_map(|it| keys.keystroke(it, terminal)).for_each(|key| paste.add(key));
        }
        self.pastes.retain(|paste| paste.progress.left > 0);
    }

    pub(super) fn add_key(&mut self, station: Station, key: Keystroke) {
        if let Some(paste) = self.at_mut(station) {
            paste.add(key);
        }
    }

    /// The operator has pressed a key, which may have cleared a refusal.
    pub(super) fn note_key(&mut self, station: Station) {
        if let Some(paste) = self.at_mut(station) {
            paste.obstacle.take_if(|obstacle| matches!(obstacle, Obstacle::Refused(_)));
            paste.is_latest_sender = false;
        }
    }

    /// Notes what came of trying the next key.
    pub(super) fn conclude_key(
        &mut self,
        station: Station,
        taken: Option<TakenKey>,
        obstacle: Option<Obstacle>,
    ) {
        let Some(paste) = self.pastes.iter_mut().rfind(|it| it.station == station) else { return };
        paste.obstacle = obstacle;
        paste.is_latest_sender = true;
        if let Some(taken) = taken {
            paste.pass_key(taken, &self.pacing);
        }
        self.pastes.retain(|paste| paste.progress.left > 0);
    }

    /// Counts the last keys as not typed, since the line has lost them.
    pub(super) fn take_back(&mut self, lost: usize) {
        if let Some(paste) = self.pastes.last_mut().filter(|paste| paste.is_latest_sender) {
            (0..lost).for_each(|_| paste.step_back());
        }
    }

    pub(super) fn stop(&mut self, why: Stop, is_concerned: impl Fn(Station) -> bool) {
        for paste in
            self.pastes.iter_mut().filter(|it| !it.is_stopped() && is_concerned(it.station))
        {
            paste.obstacle = Some(Obstacle::Stopped(why));
        }
    }

    /// Stops every paste. One whose display has gone moves to the last that is left.
    pub(super) fn restart(&mut self, stations: usize) {
        self.stop(Stop::Restarted, |_| true);
        self.pastes
            .iter_mut()
            .for_each(|paste| paste.station = paste.station.min(Station(stations - 1)));
    }

    pub(super) fn resume(&mut self, station: Station) {
        if let Some(paste) = self.at_mut(station) {
            paste.obstacle = None;
            paste.prompt = PromptWatch::default();
            paste.echo = EchoWatch::default();
        }
    }

    pub(super) fn cancel(&mut self, station: Station) {
        if let Some(latest) = self.pastes.iter().rposition(|paste| paste.station == station) {
            self.pastes.remove(latest);
            self.cancelled += 1;
        }
    }
}
