//! The exit status for each way of ending, and saying why.

use std::io::{self, Write};
use std::process::ExitCode;

use crate::run::{Exit, streams};
use crate::terminal::notation::printable;

pub(super) const FAILED: u8 = 1;
pub(super) const BAD_USAGE: u8 = 2;

/// Bad usage, or a bad profile or script, as against a failure while running.
#[derive(Debug, thiserror::Error)]
#[error("{0:#}")]
pub(super) struct Usage(anyhow::Error);

pub(super) trait OrUsage<T> {
    /// Marks the error as the user's to put right before anything can run.
    fn or_usage(self) -> anyhow::Result<T>;
}

impl<T, E: Into<anyhow::Error>> OrUsage<T> for Result<T, E> {
    fn or_usage(self) -> anyhow::Result<T> {
        self.map_err(|error| Usage(error.into()).into())
    }
}

/// A run that the system ended dies as it was told to, now that it has tidied up.
pub(super) fn exit_code(exit: Exit) -> ExitCode {
    let Exit::Terminated(termination) = exit else { return ExitCode::SUCCESS };
    termination.comply();
    ExitCode::from(FAILED)
}

/// Writes to standard error. The text may quote a file or its name, so it is made safe.
pub(super) fn complain(text: &str) {
    text.split_terminator('\n').for_each(|line| streams::write_error(&printable(line)));
}

pub(super) fn write_lines(to: &mut impl Write, text: &str) -> io::Result<()> {
    text.split_terminator('\n').try_for_each(|line| writeln!(to, "{}", printable(line)))
}
