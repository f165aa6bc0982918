//! The grammar of the command line. Its comments are the help and the man page.

use std::path::PathBuf;

use anyhow::Context;
use clap::{Args, Parser, ValueHint};

use crate::config::{Folders, Profile};
use crate::line::LineSpec;
use crate::media::{Register, Use};
use crate::terminal::Pace;

const LINES: &str = "\
Lines:
  demo                     The built-in host
  none                     Off line
  /dev/ttyUSB0, serial:PATH
                           A serial port or a pty
  tcp://HOST:PORT          Raw bytes
  listen://[ADDRESS:]PORT  Raw bytes from a caller, on loopback unless an address is given
  telnet://HOST[:PORT]     Telnet
  rfc2217://HOST:PORT      A remote serial port
  exec:COMMAND             A program on a pty, which gets the line's bytes as they are
  run:COMMAND              The built-in host in front of a line-oriented program

Ctrl-] or F12 opens the menu; then q quits.

Exit status: 0 success; 1 a failed expect, or a failure while running; 2 bad usage, profile or script.";

/// Turns this console into an SDS 7550/7555, CDC 65190/65191, Burroughs B9353 or Sycor 340
#[derive(Debug, Parser)]
#[command(name = "glasshouse", version, args_conflicts_with_subcommands = true, after_help = LINES)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub(super) subcommand: Option<Subcommand>,

    #[command(flatten)]
    pub(super) terminal: TerminalArguments,
}

#[derive(Debug, clap::Subcommand)]
pub(super) enum Subcommand {
    /// Play the computer's end of a terminal's line
    Host(HostArguments),
    /// Run the cases in scripts, on a simulated line and clock
    Test {
        /// Script files, or folders to search for .script files
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
    },
    /// Make, inspect, import and export cassette images
    #[command(subcommand)]
    Tape(super::tape::TapeCommand),
    /// List the serial ports
    Ports,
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

#[derive(Debug, Args)]
pub(super) struct TerminalArguments {
    /// A built-in or saved profile, or a TOML file; without one, a picker opens
    #[arg(value_hint = ValueHint::FilePath)]
    pub(super) profile: Option<String>,

    #[command(flatten)]
    pub(super) overrides: Overrides,

    /// Save the resulting settings as a profile
    #[arg(long, value_name = "NAME")]
    pub(super) save: Option<String>,

    /// Record the printer: a PDF if FILE ends in .pdf, else UTF-8 text
    #[arg(long, value_name = "FILE")]
    pub(super) printer: Option<PathBuf>,

    /// The cassette image for the Sycor's first drive
    #[arg(long, value_name = "FILE")]
    pub(super) tape1: Option<PathBuf>,

    /// The cassette image for the Sycor's second drive
    #[arg(long, value_name = "FILE")]
    pub(super) tape2: Option<PathBuf>,

    /// A text file for the Sycor's card reader, a line a card
    #[arg(long, value_name = "FILE")]
    pub(super) cards: Option<PathBuf>,

    /// Record the run as a script that `glasshouse test` replays
    #[arg(long, value_name = "FILE")]
    pub(super) trace: Option<PathBuf>,

    /// Run a script; - is standard input
    #[arg(long, value_name = "FILE")]
    pub(super) script: Option<PathBuf>,

    /// Show no UI, and end with the script
    #[arg(long, requires = "profile")]
    pub(super) headless: bool,
}

#[derive(Debug, Args)]
#[command(mut_arg("line", |line| line.required(true).help("The line to serve")))]
pub(super) struct HostArguments {
    /// The profile of the terminal at the other end
    #[arg(value_hint = ValueHint::FilePath)]
    pub(super) profile: String,

    #[command(flatten)]
    pub(super) overrides: Overrides,

    /// Serve a line-oriented program, and not the demo
    #[arg(long, value_name = "COMMAND", conflicts_with_all = ["send", "receive"])]
    pub(super) run: Option<String>,

    /// Send a Sycor this file: text, a line a record, or a .tap image
    #[arg(long, value_name = "FILE")]
    pub(super) send: Option<PathBuf>,

    /// Receive a batch from a Sycor into this file: text, or a .tap image
    #[arg(long, value_name = "FILE")]
    pub(super) receive: Option<PathBuf>,

    /// Name each message on standard error, idle polls aside
    #[arg(long)]
    pub(super) verbose: bool,
}

/// The options that a terminal and its host share.
#[derive(Debug, Args)]
pub(super) struct Overrides {
    /// Where the terminal is plugged in [default: the profile's, else demo]
    #[arg(long)]
    line: Option<LineSpec>,

    /// Set a switch for this run; `glasshouse switches PROFILE` lists them
    #[arg(long = "set", value_name = "NAME=VALUE")]
    switches: Vec<String>,

    /// Do not pace the line, printer or tape; protocol time-outs still hold
    #[arg(long)]
    fast: bool,
}

impl Overrides {
    /// The one set-up path of a terminal and a host: it patches the profile, checks it, and starts
    /// the run's register of files.
    pub(super) fn apply(
        &self,
        profile: &mut Profile,
        folders: &Folders,
    ) -> anyhow::Result<Register> {
        match &self.line {
            Some(line) => profile.line = line.clone(),
            None => profile.check_trust(folders)?,
        }
        for switch in &self.switches {
            let (name, value) = switch
                .split_once('=')
                .with_context(|| format!("--set {switch}: write NAME=VALUE"))?;
            profile.settings.set(name, value).context("--set")?;
        }
        if self.fast {
            profile.pace = Pace::Fast;
        }
        // Each switch is legal alone; only the model knows whether they are together.
        let place =
            profile.file.as_ref().map_or(profile.name.clone(), |file| file.display().to_string());
        profile.setup().terminal().context(place)?;

        let mut register = Register::default();
        register.claim_each(Use::Profile, &profile.file)?;
        register.claim_each(Use::Port, profile.line.port())?;
        Ok(register)
    }
}
