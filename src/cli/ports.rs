//! `glasshouse ports`.

use std::io::{self, Write};

use anyhow::{Context, anyhow, bail};
use clap::{Args, ValueHint};

use super::status::OrUsage;
use super::table::table;
use crate::line::{self, Address, LineSpec, Stopped};
use crate::platform::{ListedPort, SystemEvents, port};
use crate::run::say;
use crate::terminal::BAUD;

#[derive(Debug, Args)]
pub(super) struct PortsArguments {
    /// Test a port that has a loop-back plug: its data, true rate, BREAK and modem lines
    #[arg(long, value_name = "PORT", value_hint = ValueHint::FilePath)]
    check: Option<String>,

    /// The rate to test at, from 50 to 921600
    #[arg(long, value_name = "N", default_value = "9600", requires = "check")]
    baud: String,
}

pub(super) fn run(arguments: PortsArguments) -> anyhow::Result<()> {
    let Some(port) = arguments.check else { return list() };
    let baud = BAUD.spec.check(&arguments.baud).context("--baud").or_usage()?.parse()?;
    check(&path_of(port).or_usage()?, baud)
}

fn list() -> anyhow::Result<()> {
    let ports = port::list().context("cannot list the serial ports")?;
    if ports.is_empty() {
        say("no serial ports found; plug in an adapter, or give a pty's path to --line");
    }
    table(ports.into_iter().map(|ListedPort { name, driver, description, holder }| {
        let state = holder.map(|holder| format!("in use by {holder}"));
        [name, driver.unwrap_or_default(), description, state.unwrap_or_default()]
    }))
}

/// A port may be named as for `--line`, or by any path.
fn path_of(port: String) -> anyhow::Result<String> {
    match port.parse() {
        Ok(LineSpec::Outside(Address::Serial(path))) => Ok(path),
        Ok(_) => {
            bail!("--check {port}: give a port of this machine; `glasshouse ports` lists them")
        }
        Err(_) => Ok(port),
    }
}

fn check(path: &str, baud: u32) -> anyhow::Result<()> {
    let report = match line::check_port(path, baud, SystemEvents::catch()?) {
        Ok(report) => report,
        Err(Stopped::Failed(why)) => bail!("cannot check the port: {why}"),
        Err(Stopped::Terminated(termination)) => {
            termination.comply();
            bail!("the check was interrupted")
        }
    };
    table(report.findings.into_iter().map(|(trial, result)| [trial.to_owned(), result]))?;
    let advice = report.verdict.map_err(|fault| anyhow!("{path}: {fault}"))?;
    Ok(writeln!(io::stdout(), "\n{advice}")?)
}
