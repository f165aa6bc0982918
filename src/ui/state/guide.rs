//! Leading a visitor through a tour, or playing it to an empty room.
//!
//! A key that the tour has no place for is held back, so that the machine is always where the next
//! caption says it is.

use std::time::Duration;

use crate::engine::Clocked;
use crate::run::Runtime;
use crate::script::{Move, Tour};
use crate::terminal::{Keystroke, Station, Time, earliest};

/// How a tour that plays itself is paced: for each character of a caption, for one that is typed,
/// for any other move, and for a look at the result.
const READING: Duration = Duration::from_millis(45);
const TYPING: Duration = Duration::from_millis(130);
const REACHING: Duration = Duration::from_millis(700);
const LAST_LOOK: Duration = Duration::from_secs(3);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::ui) enum Standing {
    Following,
    /// The visitor's last key was held back.
    Strayed,
    /// The machine did not do as the tour expects, so its keys are free again.
    Lost,
}

pub(crate) struct Guide {
    pub(in crate::ui) tour: Tour,
    pub(in crate::ui) standing: Standing,
    /// It makes the moves itself.
    pub(in crate::ui) is_playing: bool,
    /// When it may make its next move. There is no such time while it is the machine's turn.
    move_at: Option<Time>,
    /// How many captions it has left time to read.
    captions_read: usize,
    last_move: Option<Move>,
}

impl Guide {
    pub(crate) fn for_visitor(tour: Tour) -> Self {
        Self {
            tour,
            standing: Standing::Following,
            is_playing: false,
            move_at: None,
            captions_read: 0,
            last_move: None,
        }
    }

    pub(crate) fn playing(tour: Tour) -> Self {
        Self { is_playing: true, ..Self::for_visitor(tour) }
    }

    /// Whether it still says which keys may be pressed.
    pub(in crate::ui) fn is_leading(&self) -> bool {
        !self.tour.is_over() && self.standing != Standing::Lost
    }

    pub(in crate::ui) fn due(&self, seat: Station, runtime: &Runtime) -> Option<Move> {
        self.tour.due(seat, runtime).filter(|_| self.is_leading())
    }

    /// The move as it is to be made, unless it is held back.
    pub(super) fn admit(&mut self, made: Move, seat: Station, runtime: &Runtime) -> Option<Move> {
        if !self.is_leading() {
            return Some(made);
        }
        let admitted = self.tour.accept(made, seat, runtime);
        if admitted.is_some() {
            self.standing = Standing::Following;
            self.last_move = admitted;
        } else if self.last_move != Some(made)
            || !matches!(made, Move::Strike(Keystroke::Character(_)))
        {
            // A letter that is held down a little too long is no mistake.
            self.standing = Standing::Strayed;
        }
        admitted
    }

    /// Follows the machine, and says whether there is anything new to show.
    pub(in crate::ui) fn follow(&mut self, seat: Station, runtime: &mut Runtime) -> bool {
        if !self.is_leading() {
            return false;
        }
        self.standing = match self.tour.suits(runtime).then(|| self.tour.advance(seat, runtime)) {
            Some(Ok(false)) => return false,
            Some(Ok(true)) => Standing::Following,
            Some(Err(_)) | None => Standing::Lost,
        };
        true
    }

    /// The move that it makes by itself now, if it is time for one.
    pub(in crate::ui) fn play(&mut self, seat: Station, runtime: &Runtime) -> Option<Move> {
        if !self.is_playing {
            return None;
        }
        let due = self.due(seat, runtime);
        let pause = match due {
            Some(Move::Strike(Keystroke::Character(_))) => TYPING,
            Some(_) => REACHING,
            None if !self.is_leading() => LAST_LOOK,
            None => {
                self.move_at = None;
                return None;
            }
        };
        let now = runtime.engine.now();
        if self.move_at.is_none() {
            self.move_at = Some(now + self.reading_time() + pause);
        }
        let due = due?;
        self.move_at.take_if(|at| *at <= now).map(|_| due)
    }

    /// The time to leave for the present caption, if none has been left yet.
    fn reading_time(&mut self) -> Duration {
        let is_read = self.captions_read > self.tour.stage();
        self.captions_read = self.tour.stage() + 1;
        if is_read { Duration::ZERO } else { READING * self.tour.caption().len() as u32 }
    }

    pub(in crate::ui) fn has_played_out(&self, now: Time) -> bool {
        !self.is_leading() && self.move_at.is_some_and(|at| at <= now)
    }

    pub(in crate::ui) fn deadline(&self) -> Option<Time> {
        earliest([self.tour.deadline().filter(|_| self.is_leading()), self.move_at])
    }
}
