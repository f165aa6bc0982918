//! The options that every command with a line shares.

use anyhow::Context;
use clap::Args;

use crate::config::{Folders, Profile};
use crate::line::LineSpec;
use crate::media::{Register, TRANSLITERATE, Use};
use crate::run::{say, switch_warnings};
use crate::terminal::{BAUD, Pace};

#[derive(Debug, Args)]
pub(super) struct Overrides {
    /// Where the terminal is plugged in [default: the profile's, else demo]
    #[arg(long)]
    line: Option<LineSpec>,

    /// Set a switch for this run; `glasshouse switches PROFILE` lists them
    #[arg(long = "set", value_name = "NAME=VALUE")]
    switches: Vec<String>,

    /// The line's rate, from 50 to 921600; the same as --set baud=N
    #[arg(long, value_name = "N")]
    baud: Option<String>,

    /// Do not pace the line, printer or tape; protocol time-outs still hold
    #[arg(long)]
    fast: bool,

    /// Take accents and curly quotes in a text file as ASCII; the same as --set transliterate=on
    #[arg(long)]
    transliterate: bool,
}

impl Overrides {
    pub(super) fn names_line(&self) -> bool {
        self.line.is_some()
    }

    pub(super) fn leaves_demo(&self) -> bool {
        self.line.as_ref().is_some_and(|line| *line != LineSpec::Demo)
    }

    pub(super) fn set_switches(&self, profile: &mut Profile) -> anyhow::Result<()> {
        for switch in &self.switches {
            let (name, value) = switch
                .split_once('=')
                .with_context(|| format!("--set {switch}: write NAME=VALUE"))?;
            profile.settings.set(name, value).context("--set")?;
        }
        if let Some(rate) = &self.baud {
            profile.settings.set(BAUD.spec.name, rate).context("--baud")?;
        }
        if self.transliterate {
            profile.settings.set(TRANSLITERATE.spec.name, "on")?;
        }
        Ok(())
    }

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
        self.set_switches(profile)?;
        if self.fast {
            profile.pace = Pace::Fast;
        }
        // Each switch is legal alone; only the model knows whether they are together.
        let place =
            profile.file.as_ref().map_or(profile.name.clone(), |file| file.display().to_string());
        profile.setup().terminal().context(place)?;
        switch_warnings(profile).iter().for_each(|warning| say(&format!("warning: {warning}")));

        let mut register = Register::default();
        register.claim_each(Use::Profile, &profile.file)?;
        register.claim_each(Use::Port, profile.line.port())?;
        Ok(register)
    }
}
