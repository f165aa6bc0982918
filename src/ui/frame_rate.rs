//! When a console may be painted.
//!
//! Each frame uses up a turn, so that a flood costs the console little. A frame may come up to one
//! turn early once things have paused, so that neither an echo nor the end of a flood is kept waiting.

use std::time::Duration;

use crate::terminal::Time;

const TURN: Duration = Duration::from_millis(16);

/// Changes that follow one another more closely than this are a flood.
const PAUSE: Duration = Duration::from_millis(1);

#[derive(Default)]
pub(super) struct FrameRate {
    next_turn: Time,
    last_asked: Time,
}

impl FrameRate {
    /// When a frame is allowed, unless one is asked for before then.
    pub(super) fn next_at(&self) -> Time {
        (self.last_asked + PAUSE).clamp(self.next_turn - TURN, self.next_turn)
    }

    pub(super) fn allows(&mut self, now: Time) -> bool {
        let is_allowed = now >= self.next_at();
        self.last_asked = now;
        is_allowed
    }

    /// Notes that a frame has been painted.
    pub(super) fn count(&mut self, now: Time) {
        self.next_turn = self.next_turn.max(now) + TURN;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// When frames are painted, in microseconds, for changes at these times.
    fn frames(changes: impl IntoIterator<Item = u64>) -> Vec<u128> {
        let changes = changes.into_iter().map(|it| Time::START + Duration::from_micros(it));
        let mut changes = changes.peekable();
        let mut rate = FrameRate::default();
        let mut painted = Vec::new();
        let mut owed_at = None;
        while let Some(now) = changes.next_if(|&it| owed_at.is_none_or(|due| it <= due)).or(owed_at)
        {
            let is_allowed = rate.allows(now);
            owed_at = (!is_allowed).then(|| rate.next_at());
            if is_allowed {
                rate.count(now);
                painted.push((now - Time::START).as_micros());
            }
        }
        painted
    }

    #[test]
    fn a_change_after_a_pause_is_painted_at_once_and_its_echo_soon_after() {
        assert_eq!(frames([0, 50_000, 50_200, 100_000]), [0, 50_000, 51_200, 100_000]);
    }

    #[test]
    fn a_flood_is_painted_once_a_turn_and_as_soon_as_it_ends() {
        assert_eq!(frames((0..=40_000).step_by(50)), [0, 16_000, 32_000, 41_000]);
    }

    #[test]
    fn no_spacing_of_changes_gets_more_than_one_frame_ahead() {
        for gap in [100, 999, 1000, 1500, 4000, 15_000] {
            let count = frames((0..1_600_000).step_by(gap)).len();
            assert!((100..=102).contains(&count), "{count} frames for a gap of {gap}");
        }
    }
}
