//! When to poll, and whom.

use std::collections::VecDeque;
use std::time::Duration;

use crate::protocol::mode4::Device;
use crate::terminal::Time;

const IDLE_PERIOD: Duration = Duration::from_millis(200);
const BRISK_PERIOD: Duration = Duration::from_millis(40);

/// How long polling stays brisk after a device has taken something.
const BRISK_SPELL: Duration = Duration::from_millis(600);

/// A round is a poll of the site, and then of any devices that were added to it.
#[derive(Debug, Default)]
pub(super) struct Rounds {
    rest_of_round: VecDeque<Device>,
    next_round: Time,
    brisk_until: Time,
}

impl Rounds {
    pub(super) fn next_round(&self) -> Time {
        self.next_round
    }

    pub(super) fn next_poll(&mut self, now: Time) -> Option<Device> {
        if self.rest_of_round.is_empty() && self.next_round <= now {
            self.next_round = now + if now < self.brisk_until { BRISK_PERIOD } else { IDLE_PERIOD };
            return Some(Device::CONTROLLER);
        }
        self.rest_of_round.pop_front()
    }

    pub(super) fn add_polls(&mut self, devices: impl IntoIterator<Item = Device>) {
        self.rest_of_round.extend(devices);
    }

    pub(super) fn poll_again(&mut self) {
        self.next_round = Time::START;
    }

    pub(super) fn note_activity(&mut self, now: Time) {
        self.brisk_until = now + BRISK_SPELL;
        self.next_round = self.next_round.min(now + BRISK_PERIOD);
    }
}
