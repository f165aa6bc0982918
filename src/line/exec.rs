//! A program as the far end of a line.

use std::io;
use std::os::fd::OwnedFd;

use super::LineOptions;
use super::device::{Device, Fault, Signal};
use super::process::{Discipline, Process};
use crate::wait::{Ready, Waits};

pub(super) struct Exec(Process);

impl Exec {
    pub(super) fn start(command: &str, options: &LineOptions) -> Result<Self, Fault> {
        Process::start(command, Discipline::Cooked, options.rows, options.columns)
            .map(Self)
            .map_err(Fault::lasting)
    }
}

impl Device for Exec {
    fn descriptor(&self) -> &OwnedFd {
        self.0.pty()
    }

    fn explain_end(&self, _error: Option<&io::Error>) -> Fault {
        Fault::lasting(format!("{}; reconnect to run it again", self.0.ending()))
    }

    fn watch_input<'a>(&'a self, waits: &mut Waits<'a>) {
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
