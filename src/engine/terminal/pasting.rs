//! Typing pasted text: when each key's turn has come, and what came of it.

use super::Engine;
use crate::engine::paste::TakenKey;
use crate::engine::{Clocked, Input, Obstacle, Outgoing, PasteProgress, Stop};
use crate::terminal::{Fit, Station, Time};

/// How far a paste may get ahead of a line that is slow to take it.
const PASTE_AHEAD: usize = 1024;

impl Engine {
    /// How far the latest paste at a display has got.
    pub(crate) fn paste(&self, station: Station) -> Option<PasteProgress> {
        let paste = self.pastes.at(station)?;
        Some(paste.progress(self.obstacle(station)))
    }

    fn obstacle(&self, station: Station) -> Option<Obstacle> {
        let paste = self.pastes.at(station)?;
        let terminal = self.terminal();
        let untaken: usize = self.outgoing.iter().map(Outgoing::length).sum();
        paste.obstacle.or_else(|| paste.awaited_answer(self.now())).or(
            if !self.has_call() && terminal.sends_keystrokes(station) {
                Some(Obstacle::OffLine)
            } else if self.paced.load.backlog + untaken >= PASTE_AHEAD {
                Some(Obstacle::Backlog)
            } else {
                terminal.is_keyboard_locked(station).then_some(Obstacle::Locked)
            },
        )
    }

    pub(super) fn holds_back_keys(&self, station: Station) -> bool {
        self.pastes.at(station).is_some()
            && matches!(
                self.obstacle(station),
                None | Some(
                    Obstacle::Backlog
                        | Obstacle::Prompt { is_late: false }
                        | Obstacle::Echo { is_late: false }
                )
            )
    }

    /// When a pasted key is next due, and where.
    pub(super) fn next_paste(&self) -> Option<(Time, Station)> {
        let free = self.pastes.turns().filter(|&(_, station)| self.obstacle(station).is_none());
        free.min().map(|(turn, station)| (turn.max(self.paced.next_key_at()), station))
    }

    pub(super) fn type_pasted_key(&mut self, station: Station) {
        let Some(key) = self.pastes.at(station).and_then(|paste| paste.next_key()) else { return };
        let (is_taken, obstacle) = match self.terminal().fit(station, key) {
            Fit::Full => (false, Some(Obstacle::Stopped(Stop::Full))),
            fit => {
                self.note(&Input::Key(station, key));
                match self.strike(station, key) {
                    Ok(()) => (true, (fit == Fit::Last).then_some(Obstacle::Stopped(Stop::Full))),
                    Err(it) if it.was_taken => (true, Some(Obstacle::Stopped(Stop::Objection(it)))),
                    Err(refusal) => (false, Some(Obstacle::Refused(refusal))),
                }
            }
        };
        let terminal = self.terminal();
        let is_keystroke = terminal.sends_keystrokes(station);
        let is_sent = is_keystroke || terminal.has_unsent_message(station);
        // A pause begins when its character has left.
        let sent_at = self.paced.sending_until(usize::MAX).max(self.now());
        let taken =
            is_taken.then_some(TakenKey { now: self.now(), sent_at, is_sent, is_keystroke });
        self.pastes.conclude_key(station, taken, obstacle);
    }
}
