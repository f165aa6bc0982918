//! `glasshouse host`: playing the computer's end of a line.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{anyhow, bail};
use clap::{Args, ValueHint};

use super::overrides::Overrides;
use super::status::{OrUsage, exit_code};
use crate::config::{Folders, Profile};
use crate::engine::Setup;
use crate::host::{HostError, Service};
use crate::line::{Address, LineSpec, LineStatus};
use crate::media::{TRANSLITERATE, Use, records};
use crate::platform::SystemEvents;
use crate::run::{self, BuiltInHost, HostServer, say};
use crate::terminal::Time;

#[derive(Debug, Args)]
#[command(mut_arg("line", |line| line.required(true).help("The line to serve")))]
pub(super) struct HostArguments {
    /// The profile of the terminal at the other end
    #[arg(value_hint = ValueHint::FilePath)]
    profile: String,

    #[command(flatten)]
    overrides: Overrides,

    /// Serve a line-oriented program, and not the demo
    #[arg(long, value_name = "COMMAND", conflicts_with_all = ["send", "receive"])]
    run: Option<String>,

    /// Serve a program that writes pages and forms in JSON, and not the demo
    #[arg(long, value_name = "COMMAND", conflicts_with_all = ["run", "via", "send", "receive"])]
    app: Option<String>,

    /// Serve the host on this line, such as telnet://HOST or tn3270://HOST, and not the demo
    #[arg(long, value_name = "LINE", conflicts_with_all = ["run", "send", "receive"])]
    via: Option<Address>,

    /// Send a Sycor this file: text, a line a record, or a .tap image
    #[arg(long, value_name = "FILE")]
    send: Option<PathBuf>,

    /// Receive a batch from a Sycor into this file: text, or a .tap image
    #[arg(long, value_name = "FILE")]
    receive: Option<PathBuf>,

    /// Name each message on standard error, idle polls aside
    #[arg(long)]
    verbose: bool,
}

pub(super) fn run(arguments: HostArguments) -> anyhow::Result<ExitCode> {
    let folders = Folders::of_user();
    let mut profile = Profile::find(&arguments.profile, &folders).or_usage()?;
    let mut register = arguments.overrides.apply(&mut profile, &folders).or_usage()?;
    let LineSpec::Outside(address) = profile.line.clone() else {
        let line = &profile.line;
        let with = match line {
            LineSpec::Via(far) => &format!(", with --via {far}"),
            LineSpec::Run(_) => ", with --run COMMAND",
            LineSpec::App(_) => ", with --app COMMAND",
            _ => "",
        };
        return Err(anyhow!(
            "a host cannot serve `{line}`; try --line listen://2000, or a port{with}"
        ))
        .or_usage();
    };
    let far = arguments.via.as_ref();
    let served = arguments.run.clone().or(arguments.app.clone()).or(far.map(Address::to_string));
    if let Some(warning) = exposure_warning(&profile.line, served.as_deref()) {
        say(&warning);
    }

    if let Some(far) = far.filter(|&far| far.port().is_some() && *far == address) {
        return Err(anyhow!("--line and --via are both {far}; each needs its own port")).or_usage();
    }
    register.claim_each(Use::Sent, &arguments.send).or_usage()?;
    register.claim_each(Use::Received, &arguments.receive).or_usage()?;

    let setup = profile.setup();
    let host = match &arguments {
        HostArguments { via: Some(far), .. } => {
            BuiltInHost::via(&setup, far.clone(), true, Time::START)
        }
        HostArguments { run: Some(command), .. } => {
            BuiltInHost::running(&setup, command, Time::START)
        }
        HostArguments { app: Some(command), .. } => BuiltInHost::app(&setup, command, Time::START),
        HostArguments { send: None, receive: None, .. } => {
            BuiltInHost::new(&setup, Service::Demo, Time::START)
        }
        _ => BuiltInHost::new(&setup, batch(&arguments, &setup)?, Time::START),
    };
    let host = host.or_usage()?;
    if let Some(line) = host.far_line()
        && let LineStatus::Down(why) = line.status()
    {
        bail!("cannot open {}: {why}", line.address);
    }
    let mut system = SystemEvents::catch()?;
    let mut server = HostServer::new(host, address, &setup, arguments.verbose);
    let exit = run::drive(&mut server, &mut system);
    drop(server);
    exit.map(exit_code)
}

fn batch(arguments: &HostArguments, setup: &Setup) -> anyhow::Result<Service> {
    // Asked before any file is made: a terminal without drives has no batches.
    if setup.terminal()?.drives().is_empty() {
        return Err(HostError::NoBatches).or_usage();
    }
    let lacking = setup.settings.get(&TRANSLITERATE);
    Ok(Service::Batch {
        send: arguments.send.as_deref().map(|it| records::read(it, lacking, say)).transpose()?,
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
