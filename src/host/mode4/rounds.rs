//! When to poll, and whom.

use std::collections::VecDeque;
use std::time::Duration;

use super::request::Request;
use crate::protocol::mode4::DeviceAddress;
use crate::protocol::mode4::status::Flag;
use crate::terminal::Time;

const IDLE_PERIOD: Duration = Duration::from_millis(200);
const ACTIVE_PERIOD: Duration = Duration::from_millis(40);

/// How long polling stays frequent after a device has taken something.
const ACTIVE_TIME: Duration = Duration::from_millis(600);

/// A round is a poll of the site. That always reads the lowest address, so when it finds
/// something the round goes on: a status request, and a poll of each device that is waiting.
#[derive(Debug, Default)]
pub(super) struct Rounds {
    rest_of_round: VecDeque<Request>,
    next_round: Time,
    active_until: Time,
}

impl Rounds {
    pub(super) fn next_round(&self) -> Time {
        self.next_round
    }

    pub(super) fn next_request(&mut self, now: Time) -> Option<Request> {
        if self.rest_of_round.is_empty() && self.next_round <= now {
            self.next_round =
                now + if now < self.active_until { ACTIVE_PERIOD } else { IDLE_PERIOD };
            return Some(Request::poll(DeviceAddress::CONTROLLER));
        }
        self.rest_of_round.pop_front()
    }

    pub(super) fn ask_who_else_waits(&mut self) {
        self.rest_of_round.push_back(Request::status(DeviceAddress::CONTROLLER));
    }

    /// Takes the site's status: its own word, and then one for each device.
    pub(super) fn take_status(&mut self, words: &[u8]) {
        let devices = DeviceAddress::all().zip(words.iter().skip(1));
        let waiting = devices.filter(|&(_, &word)| Flag::READ_REQUEST.is_set_in(word));
        self.rest_of_round.extend(waiting.map(|(device, _)| Request::poll(device)));
    }

    pub(super) fn poll_again(&mut self) {
        self.next_round = Time::START;
    }

    pub(super) fn note_activity(&mut self, now: Time) {
        self.active_until = now + ACTIVE_TIME;
        self.next_round = self.next_round.min(now + ACTIVE_PERIOD);
    }
}
