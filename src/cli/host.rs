//! `glasshouse host`: playing the computer's end of a line.

use std::process::ExitCode;

use anyhow::anyhow;

use super::arguments::HostArguments;
use super::{OrUsage, exit_code};
use crate::config::{Folders, Profile};
use crate::host::{HostError, Service};
use crate::line::{LineSpec, ProgramPool};
use crate::media::{Register, Use, records};
use crate::run::{Server, Setup, Signals, say};

pub(super) fn run(arguments: HostArguments) -> anyhow::Result<ExitCode> {
    let folders = Folders::of_user();
    let mut profile = Profile::find(&arguments.profile, &folders).or_usage()?;
    arguments.overrides.apply(&mut profile, &folders).or_usage()?;
    let LineSpec::Outside(address) = profile.line.clone() else {
        let line = &profile.line;
        return Err(anyhow!("a host cannot serve `{line}`; try --line listen://2000, or a port"))
            .or_usage();
    };
    exposure_warning(&profile.line, arguments.run.as_deref())
        .into_iter()
        .for_each(|text| say(&text));

    let mut register = Register::default();
    for (purpose, path) in [
        (Use::Profile, profile.file.as_deref()),
        (Use::Port, profile.line.port()),
        (Use::Sent, arguments.send.as_deref()),
        (Use::Received, arguments.receive.as_deref()),
    ] {
        path.into_iter().try_for_each(|path| register.claim(purpose.clone(), path)).or_usage()?;
    }

    let setup = Setup::of(&profile);
    let programs = arguments.run.as_ref().map(|command| ProgramPool::new(command, &setup.settings));
    let service = match &programs {
        Some(programs) => Service::Programs(Box::new(programs.clone())),
        None if arguments.send.is_none() && arguments.receive.is_none() => Service::Demo,
        None => batch(&arguments, &setup)?,
    };
    let server = Server::new(&setup, service, programs, arguments.verbose).or_usage()?;
    server.serve(address, &mut Signals::catch()?).map(exit_code)
}

fn batch(arguments: &HostArguments, setup: &Setup) -> anyhow::Result<Service> {
    // Asked before any file is made: a terminal without drives has no batches.
    if (setup.model.power_on)(&setup.settings)?.drives().is_empty() {
        return Err(HostError::NoBatches).or_usage();
    }
    Ok(Service::Batch {
        send: arguments.send.as_deref().map(records::read).transpose()?,
        receive: arguments
            .receive
            .as_deref()
            .map(|path| records::create_sink(path, say))
            .transpose()?,
    })
}

fn exposure_warning(line: &LineSpec, command: Option<&str>) -> Option<String> {
    let command = command.filter(|_| line.is_exposed())?;
    Some(format!(
        "warning: anyone who can reach {line} can use `{command}` as you, with no password; \
         leave the address out to listen on loopback only"
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_program_on_more_than_loopback_is_warned_of() {
        let warns =
            |line: &str, command| exposure_warning(&line.parse().unwrap(), command).is_some();
        assert!(
            warns("listen://0.0.0.0:2000", Some("sh")) && warns("listen://[::]:2000", Some("sh"))
        );
        assert!(!warns("listen://2000", Some("sh")) && !warns("listen://[::1]:2000", Some("sh")));
        assert!(!warns("listen://0.0.0.0:2000", None));
    }
}
