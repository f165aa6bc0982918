//! One direction of a line: characters that take turns, with marks in between.

use std::collections::VecDeque;
use std::time::Duration;

use crate::terminal::Time;

/// What is at the head of a [`Pacer`].
pub(super) enum Head<'a, Mark> {
    /// One code, or on an unpaced line all that came together.
    Codes(&'a [u8]),
    Mark(Mark),
}

enum Item<Mark> {
    Codes { codes: Vec<u8>, taken: usize },
    Mark(Mark),
}

/// A queue whose turns follow one another exactly, so that its rate never drifts.
pub(crate) struct Pacer<Mark> {
    items: VecDeque<Item<Mark>>,
    backlog: usize,
    character_time: Duration,
    free_at: Time,
}

impl<Mark: Copy> Pacer<Mark> {
    pub(crate) fn new(character_time: Duration) -> Self {
        Self { items: VecDeque::new(), backlog: 0, character_time, free_at: Time::START }
    }

    pub(super) fn character_time(&self) -> Duration {
        self.character_time
    }

    /// Goes on at another rate from `now`.
    pub(super) fn set_character_time(&mut self, now: Time, character_time: Duration) {
        self.character_time = character_time;
        self.free_at = now;
    }

    /// Queues codes, the first of whose turns begins no earlier than `start`.
    pub(crate) fn push_codes(&mut self, start: Time, codes: Vec<u8>) {
        if !codes.is_empty() {
            self.backlog += codes.len();
            self.push(start, Item::Codes { codes, taken: 0 });
        }
    }

    pub(super) fn push_mark(&mut self, now: Time, mark: Mark) {
        self.push(now, Item::Mark(mark));
    }

    fn push(&mut self, start: Time, item: Item<Mark>) {
        if self.items.is_empty() {
            self.idle_until(start);
        }
        self.items.push_back(item);
    }

    /// Gives no turn before `time`.
    pub(crate) fn idle_until(&mut self, time: Time) {
        self.free_at = self.free_at.max(time);
    }

    pub(super) fn head(&self) -> Option<Head<'_, Mark>> {
        Some(match self.items.front()? {
            Item::Mark(mark) => Head::Mark(*mark),
            Item::Codes { codes, taken } if self.character_time.is_zero() => {
                Head::Codes(&codes[*taken..])
            }
            Item::Codes { codes, taken } => Head::Codes(&codes[*taken..=*taken]),
        })
    }

    /// When the last turn ends, and the head's begins.
    pub(crate) fn free_at(&self) -> Time {
        self.free_at
    }

    /// When the head's turn ends. A mark takes no time.
    pub(super) fn head_ends_at(&self) -> Option<Time> {
        Some(match self.items.front()? {
            Item::Mark(_) => self.free_at,
            Item::Codes { .. } => self.free_at + self.character_time,
        })
    }

    /// When up to `count` of the codes queued have had their turns.
    pub(super) fn free_after(&self, count: usize) -> Time {
        self.free_at + self.time_for(self.backlog.min(count))
    }

    /// Removes the head: `count` of its codes, or its mark.
    pub(super) fn pop(&mut self, count: usize) {
        self.free_at += self.time_for(count);
        self.backlog -= count;
        if let Some(Item::Codes { codes, taken }) = self.items.front_mut() {
            *taken += count;
            if *taken < codes.len() {
                return;
            }
        }
        self.items.pop_front();
    }

    /// Removes the codes at the head whose turns have begun.
    pub(crate) fn take_codes_begun_by(&mut self, now: Time) -> Vec<u8> {
        let mut taken = Vec::new();
        while self.free_at <= now
            && let Some(Head::Codes(codes)) = self.head()
        {
            taken.extend(codes);
            self.pop(codes.len());
        }
        taken
    }

    fn time_for(&self, count: usize) -> Duration {
        self.character_time.saturating_mul(u32::try_from(count).unwrap_or(u32::MAX))
    }

    pub(super) fn drop_codes(&mut self) {
        self.items.retain(|item| matches!(item, Item::Mark(_)));
        self.backlog = 0;
    }

    pub(crate) fn clear(&mut self) {
        self.items.clear();
        self.backlog = 0;
    }

    /// How many codes and marks wait.
    pub(crate) fn backlog(&self) -> usize {
        self.backlog.max(self.items.len())
    }
}
