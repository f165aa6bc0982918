//! A batch job between local devices.

use std::slice;

use super::delivery::Delivery;
use super::feed::{Feed, Source, Supply};
use super::job::{Job, Keyboard};
use crate::models::sycor::alert::{Alert, Fault};
use crate::models::sycor::device_codes::Input;
use crate::models::sycor::machine::Machine;
use crate::terminal::{Io, Time};

pub(super) struct CopyJob {
    feed: Feed,
    delivery: Delivery,
    state: State,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    Stopped,
    Copying(Time),
    /// The closing file mark is being written.
    Finishing(Time),
}

impl CopyJob {
    pub(super) fn new(input: Input) -> Self {
        let feed = Feed::new(Source::Device(input));
        Self { feed, delivery: Delivery::default(), state: State::Stopped }
    }

    fn step(&mut self, io: &mut Io, machine: &mut Machine) -> Result<State, Alert> {
        let hand = match self.feed.next(io, machine)? {
            Supply::ComingAt(time) => return Ok(State::Copying(time)),
            Supply::Ready(hand) => hand,
        };
        if let Some(time) = self.delivery.advance(io, machine, slice::from_ref(&hand.block))? {
            return Ok(State::Copying(time));
        }
        let is_last = self.feed.take().is_some_and(|hand| hand.is_last);
        let done_at = machine.devices.output_done_at().max(io.now());
        Ok(if is_last { State::Finishing(done_at) } else { State::Copying(done_at) })
    }
}

impl Job for CopyJob {
    fn keyboard(&self, _machine: &Machine) -> Keyboard {
        Keyboard::dead_if(self.state != State::Stopped)
    }

    fn begin(&mut self, io: &mut Io, machine: &mut Machine) -> Result<(), Alert> {
        self.feed.start(io.now());
        self.state = self.step(io, machine)?;
        Ok(())
    }

    fn enter(&mut self, io: &mut Io, machine: &mut Machine) -> Result<(), Fault> {
        Ok(self.begin(io, machine)?)
    }

    fn tape_moved(&mut self) {
        self.feed.forget();
        self.delivery = Delivery::default();
    }

    fn deadline(&self, _machine: &Machine) -> Option<Time> {
        match self.state {
            State::Stopped => None,
            State::Copying(due) | State::Finishing(due) => Some(due),
        }
    }

    fn handle_timeout(&mut self, io: &mut Io, machine: &mut Machine) -> Result<(), Alert> {
        if let State::Finishing(_) = std::mem::replace(&mut self.state, State::Stopped) {
            return Err(Alert::EndOfFile);
        }
        self.state = self.step(io, machine)?;
        Ok(())
    }
}
