//! A program as the far end of a line.

use std::io;

use super::LineOptions;
use super::device::{Device, LineError, Signal};
use crate::platform::{Handle, Process, Ready, Waits};

pub(super) struct Exec(Process);

impl Exec {
    pub(super) fn start(command: &str, options: &LineOptions) -> Result<Self, LineError> {
        Process::start(command, options.discipline, options.rows, options.columns)
            .map(Self)
            .map_err(LineError::lasting)
    }
}

impl Device for Exec {
    fn handle(&self) -> &Handle {
        self.0.input()
    }

    fn standard_error(&self) -> Option<&Handle> {
        self.0.errors()
    }

    fn explain_end(&self, _error: Option<&io::Error>) -> LineError {
        LineError::lasting(self.0.ending()).cured_by("reconnect to run it again")
    }

    fn watch_input(&self, waits: &mut Waits) {
        self.0.watch_output(waits);
    }

    fn has_input(&self, ready: &Ready) -> bool {
        self.0.has_output(ready)
    }

    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }

    fn signal(&mut self, signal: Signal, _wire: &mut Vec<u8>) {
        if signal == Signal::Break(true) {
            self.0.interrupt();
        }
    }
}
