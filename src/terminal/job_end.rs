//! Finding the end of a print job.

use std::time::Duration;

use super::io::Io;
use super::printer::PrintOp;
use super::time::Time;

/// Ends a print job once the printer has stood still for a while, for a host that marks no end.
#[derive(Debug, Default)]
pub(crate) struct JobEnd(Option<Time>);

impl JobEnd {
    /// Notes that the printer has moved. `--fast` does not shorten the pause, which is the host's.
    pub(crate) fn put_off(&mut self, io: &Io, pause: Duration) {
        self.0 = Some(io.now() + pause);
    }

    /// `None` between jobs.
    pub(crate) fn deadline(&self) -> Option<Time> {
        self.0
    }

    /// Marks the end if the pause is over.
    pub(crate) fn mark_if_due(&mut self, io: &mut Io, printer: usize) {
        if self.0.is_some_and(|due| due <= io.now()) {
            self.mark(io, printer);
        }
    }

    /// Marks the end now, if there is a job.
    pub(crate) fn mark(&mut self, io: &mut Io, printer: usize) {
        if self.0.take().is_some() {
            io.print(printer, PrintOp::EndOfJob);
        }
    }
}
