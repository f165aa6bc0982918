//! A batch job between local devices (Batch Mode).

use std::slice;

use super::block_reader::{BlockReader, NextBlock, Source};
use super::job::{Job, KeyboardState};
use super::output_progress::OutputProgress;
use crate::models::sycor::alert::Alert;
use crate::models::sycor::device_codes::InputDevice;
use crate::models::sycor::machine::Machine;
use crate::terminal::{Io, Time};

pub(super) struct CopyJob {
    reader: BlockReader,
    progress: OutputProgress,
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
    pub(super) fn new(input: InputDevice) -> Self {
        let reader = BlockReader::new(Source::Device(input));
        Self { reader, progress: OutputProgress::default(), state: State::Stopped }
    }

    fn step(&mut self, io: &mut Io, machine: &mut Machine) -> Result<State, Alert> {
        let current = match self.reader.next(io, machine)? {
            NextBlock::ComingAt(time) => return Ok(State::Copying(time)),
            NextBlock::Ready(current) => current,
        };
        if let Some(time) = self.progress.advance(io, machine, slice::from_ref(&current.block))? {
            return Ok(State::Copying(time));
        }
        let is_last = self.reader.take().is_some_and(|current| current.is_last);
        let done_at = machine.devices.output_done_at().max(io.now());
        Ok(if is_last { State::Finishing(done_at) } else { State::Copying(done_at) })
    }
}

impl Job for CopyJob {
    fn keyboard(&self, _machine: &Machine) -> KeyboardState {
        KeyboardState::inactive_if(self.state != State::Stopped)
    }

    fn begin(&mut self, io: &mut Io, machine: &mut Machine) -> Result<(), Alert> {
        self.reader.start(io.now());
        self.state = self.step(io, machine)?;
        Ok(())
    }

    fn tape_moved(&mut self) {
        self.reader.forget();
        self.progress = OutputProgress::default();
    }

    fn start_with(&mut self, _now: Time, record: Vec<u8>) {
        self.reader.start_with(&record);
    }

    fn deadline(&self, _machine: &Machine) -> Option<Time> {
        match self.state {
            State::Stopped => None,
            State::Copying(due) | State::Finishing(due) => Some(due),
        }
    }

    fn handle_timeout(&mut self, io: &mut Io, machine: &mut Machine) -> Result<(), Alert> {
        if let State::Finishing(_) = std::mem::replace(&mut self.state, State::Stopped) {
            machine.devices.end_print_job(io);
            return Err(Alert::EndOfFile);
        }
        self.state = self.step(io, machine)?;
        Ok(())
    }
}
