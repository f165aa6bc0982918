//! The command line.

mod arguments;
mod attach;
mod host;
mod kiosk;
mod lists;
mod overrides;
mod plan;
mod ports;
mod slips;
mod status;
mod submit;
mod table;
mod tape;
mod terminal;
mod test;

use std::io;
use std::process::ExitCode;

use clap::Parser;

use self::arguments::{Arguments, Subcommand};
use self::status::{BAD_USAGE, FAILED, Usage, complain};
use crate::platform::SystemEvents;
use crate::run::{self, Exit};

pub(crate) fn main() -> ExitCode {
    let status = obey();
    match run::await_readers() {
        Ok(exit @ Exit::Terminated(_)) => status::exit_code(exit),
        _ => status,
    }
}

fn obey() -> ExitCode {
    let arguments = match Arguments::try_parse() {
        Ok(arguments) => arguments,
        Err(error) if error.use_stderr() => {
            // clap takes a word too many for a subcommand, which only confuses.
            complain(&advice().map_or_else(
                || error.to_string(),
                |advice| format!("glasshouse: cannot read this command line\n{advice}"),
            ));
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
        if !error.is::<Usage>() {
            return ExitCode::from(FAILED);
        }
        if let Some(advice) = advice() {
            complain(&advice);
        }
        ExitCode::from(BAD_USAGE)
    })
}

fn advice() -> Option<String> {
    let words = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned());
    slips::advice(&Vec::from_iter(words))
}

fn dispatch(arguments: Arguments) -> anyhow::Result<ExitCode> {
    SystemEvents::survive_size_limit()?;
    let done = |()| ExitCode::SUCCESS;
    match arguments.subcommand {
        None => terminal::run(arguments.terminal),
        Some(Subcommand::Attach(arguments)) => attach::run(arguments),
        Some(Subcommand::Host(arguments)) => host::run(arguments),
        Some(Subcommand::Submit(arguments)) => submit::run(arguments),
        Some(Subcommand::Test { paths }) => test::run(&paths),
        Some(Subcommand::Tape(command)) => tape::run(command).map(done),
        Some(Subcommand::Ports(arguments)) => ports::run(arguments).map(done),
        Some(Subcommand::Profiles) => lists::profiles().map(done),
        Some(Subcommand::Keys { profile }) => lists::keys(&profile).map(done),
        Some(Subcommand::Switches { profile }) => lists::switches(&profile).map(done),
        Some(Subcommand::Completions { shell }) => lists::completions(shell).map(done),
        Some(Subcommand::Man) => lists::man_page().map(done),
    }
}
