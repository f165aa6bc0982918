//! What a console's keys do while a tour is on.

use super::UiState;
use super::guide::Standing;
use crate::config::{Action, Chord, Command};
use crate::run::{Controls, Runtime};
use crate::script::Move;
use crate::terminal::Keystroke;

impl UiState {
    /// The move as it is to be made, unless a tour holds it back.
    pub(super) fn admit(&mut self, made: Move, runtime: &Runtime) -> Option<Move> {
        let Some(guide) = &mut self.guide else { return Some(made) };
        self.is_stale = true;
        guide.admit(made, self.station, runtime)
    }

    /// Holds back what no tour has a place for, such as a paste, and says whether it did.
    pub(super) fn strays(&mut self) -> bool {
        let Some(guide) = self.guide.as_mut().filter(|it| it.is_leading()) else { return false };
        guide.standing = Standing::Strayed;
        self.is_stale = true;
        true
    }

    /// Esc ends a tour, but asks first, since on some keyboards it is a key that the tour teaches.
    /// Says whether that has used it up.
    pub(super) fn escapes_tour(&mut self, esc: Chord, runtime: &Runtime) -> bool {
        let Some(guide) = &self.guide else { return false };
        let lit = self.lit_command(runtime);
        if lit.is_some() && lit == self.keymap.command(esc) {
            return false;
        }
        if guide.is_leading() && guide.standing == Standing::Following {
            return self.strays();
        }
        self.guide = None;
        self.is_stale = true;
        true
    }

    /// The key or switch that the tour is waiting for.
    pub(in crate::ui) fn lit_command(&self, runtime: &Runtime) -> Option<Command> {
        match self.guide.as_ref()?.due(self.station, runtime)? {
            Move::Strike(Keystroke::Character(_)) => None,
            Move::Strike(Keystroke::Key(key)) => Some(Command::Key(key)),
            Move::Switch(switch) => Some(Command::Switch(switch)),
            Move::Sit(station) if station < self.station => {
                Some(Command::Action(Action::PreviousDisplay))
            }
            Move::Sit(_) => Some(Command::Action(Action::NextDisplay)),
        }
    }

    /// Lets the tour follow the machine, and make any move of its own.
    pub(in crate::ui) fn follow_tour(&mut self, runtime: &mut Runtime) {
        while let Some(guide) = &mut self.guide {
            self.is_stale |= guide.follow(self.station, runtime);
            // Only now, since the tour must be looking before a quick host can answer.
            runtime.transmit();
            let Some(own) = guide.play(self.station, runtime) else { return };
            let controls = &mut Controls::new(runtime, self.access);
            match own {
                Move::Strike(keystroke) => self.strike(keystroke, controls),
                Move::Switch(switch) => _ = self.perform(Command::Switch(switch), controls),
                Move::Sit(station) => self.sit_at(station),
            }
            self.message = None;
            self.is_stale = true;
        }
    }

    pub(in crate::ui) fn is_playing_tour(&self) -> bool {
        self.guide.as_ref().is_some_and(|guide| guide.is_playing)
    }
}
