//! The command line: its arguments, and the exit status for each way of ending.

mod arguments;
mod host;
mod lists;
mod tape;
mod terminal;
mod test;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;

use self::arguments::{Arguments, Subcommand};
use crate::run::Ending;
use crate::terminal::notation::printable;

const FAULT: u8 = 1;
const BAD_USAGE: u8 = 2;

/// Bad usage, or a bad profile or script, as against a fault while running.
#[derive(Debug, thiserror::Error)]
#[error("{0:#}")]
struct Usage(anyhow::Error);

trait OrUsage<T> {
    /// Marks the error as the user's to put right before anything can run.
    fn or_usage(self) -> anyhow::Result<T>;
}

impl<T, E: Into<anyhow::Error>> OrUsage<T> for Result<T, E> {
    fn or_usage(self) -> anyhow::Result<T> {
        self.map_err(|error| Usage(error.into()).into())
    }
}

pub(crate) fn main() -> ExitCode {
    let arguments = match Arguments::try_parse() {
        Ok(arguments) => arguments,
        Err(error) if error.use_stderr() => {
            complain(&error.to_string());
            return ExitCode::from(BAD_USAGE);
        }
        Err(help) => help.exit(),
    };
    dispatch(arguments).unwrap_or_else(|error| {
        let cause = error.root_cause().downcast_ref::<io::Error>();
        if error.chain().count() == 1
            && cause.is_some_and(|e| e.kind() == io::ErrorKind::BrokenPipe)
        {
            return ExitCode::SUCCESS;
        }
        complain(&format!("glasshouse: {error:#}"));
        ExitCode::from(if error.is::<Usage>() { BAD_USAGE } else { FAULT })
    })
}

fn dispatch(arguments: Arguments) -> anyhow::Result<ExitCode> {
    let done = |()| ExitCode::SUCCESS;
    match arguments.subcommand {
        None => terminal::run(arguments.terminal),
        Some(Subcommand::Host(arguments)) => host::run(arguments),
        Some(Subcommand::Test { paths }) => test::run(&paths),
        Some(Subcommand::Tape(command)) => tape::run(command).map(done),
        Some(Subcommand::Ports) => lists::ports().map(done),
        Some(Subcommand::Profiles) => lists::profiles().map(done),
        Some(Subcommand::Keys { profile }) => lists::keys(&profile).map(done),
        Some(Subcommand::Switches { profile }) => lists::switches(&profile).map(done),
        Some(Subcommand::Completions { shell }) => lists::completions(shell).map(done),
        Some(Subcommand::Man) => lists::man_page().map(done),
    }
}

/// A run that a signal ended dies of that signal, now that it has tidied up.
fn exit_code(ending: Ending) -> ExitCode {
    if let Ending::Signalled(signal) = ending {
        _ = signal_hook::low_level::emulate_default_handler(signal);
        return ExitCode::from(FAULT);
    }
    ExitCode::SUCCESS
}

/// Writes to standard error. The text may quote a file or its name, so it is made safe.
fn complain(text: &str) {
    _ = write_lines(&mut io::stderr(), text);
}

fn write_lines(to: &mut impl Write, text: &str) -> io::Result<()> {
    text.split_terminator('\n').try_for_each(|line| writeln!(to, "{}", printable(line)))
}
