//! `--kiosk`, for a terminal and for `attach`.

use anyhow::ensure;
use clap::Args;

use crate::config::{Folders, Profile};
use crate::models;
use crate::run::Access;

#[derive(Debug, Args)]
pub(super) struct KioskArguments {
    /// For strangers: the keyboard reaches no command, line setting or file
    #[arg(long)]
    kiosk: bool,

    /// Give a kiosk's visitors no way to quit
    #[arg(long, requires = "kiosk")]
    no_quit: bool,
}

impl KioskArguments {
    pub(super) fn is_on(&self) -> bool {
        self.kiosk
    }

    pub(super) fn access(&self) -> Access {
        Access { is_visitor: self.kiosk, may_quit: !self.no_quit, ..Access::default() }
    }
}

/// The profiles that the owner has listed, or else the one that stands for each family.
pub(super) fn offered(names: &[String], folders: &Folders) -> anyhow::Result<Vec<Profile>> {
    if !names.is_empty() {
        return names.iter().map(|name| Profile::find(name, folders)).collect();
    }
    let machines = models::all().filter(|model| model.name == model.introduction.profile);
    machines.map(|model| Profile::built_in(model.name)).collect()
}

/// Refuses a shell that the owner has only inherited from a built-in profile.
pub(super) fn check_line(profile: &Profile) -> anyhow::Result<()> {
    ensure!(
        !(profile.line.starts_command() && profile.has_built_in_line()),
        "`{}` would give every visitor a shell; name the kiosk's line with --line",
        profile.name
    );
    Ok(())
}
