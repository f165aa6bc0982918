//! The grammar of the command line. Its comments are the help and the man page.

use std::path::PathBuf;

use clap::Parser;

use super::attach::AttachArguments;
use super::host::HostArguments;
use super::ports::PortsArguments;
use super::submit::SubmitArguments;
use super::terminal::TerminalArguments;
use crate::line::LineSpec;

const CLOSING: &str = "\
Ctrl-] or F12 opens the menu; then q quits.

Exit status: 0 success; 1 a failed expect, or a failure while running; 2 bad usage, profile or script.";

fn after_help() -> String {
    const WIDTH: usize = 23;
    let row = |(form, meaning): (&str, &str)| match form.len() {
        ..=WIDTH => format!("  {form:WIDTH$}  {meaning}\n"),
        _ => format!("  {form}\n  {:WIDTH$}  {meaning}\n", ""),
    };
    format!("Lines:\n{}\n{CLOSING}", LineSpec::kinds().map(row).collect::<String>())
}

/// Turns this console into an SDS 7550/7555, CDC 65190/65191, Burroughs B9353 or Sycor 340
#[derive(Debug, Parser)]
#[command(name = "glasshouse", version, args_conflicts_with_subcommands = true, after_help = after_help())]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub(super) subcommand: Option<Subcommand>,

    #[command(flatten)]
    pub(super) terminal: TerminalArguments,
}

#[derive(Debug, clap::Subcommand)]
pub(super) enum Subcommand {
    /// Sit at a display of a run that was started with --share
    Attach(AttachArguments),
    /// Play the computer's end of a terminal's line
    Host(HostArguments),
    /// Send a deck of JCL to JES2 from a Sycor 340, and wait for its listing
    Submit(SubmitArguments),
    /// Run the cases in scripts, on a simulated line and clock
    Test {
        /// Script files, or folders to search for .script files
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
    },
    /// Make, inspect, import and export cassette images
    #[command(subcommand)]
    Tape(super::tape::TapeCommand),
    /// List the serial ports, or test one
    Ports(PortsArguments),
    /// List the built-in and saved profiles
    Profiles,
    /// List a profile's keys and their bindings
    Keys {
        /// A built-in or saved profile, or a TOML file
        profile: String,
    },
    /// List a profile's switches, with their positions and legal values
    Switches {
        /// A built-in or saved profile, or a TOML file
        profile: String,
    },
    /// Write a shell's completion script
    Completions { shell: clap_complete::Shell },
    /// Write the man page
    Man,
}
