//! `--kiosk`, for a terminal and for `attach`.

use anyhow::ensure;
use clap::Args;

use crate::config::{Folders, Profile};
use crate::line::LineSpec;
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

/// The profiles that the owner has listed, or else the built-in demos.
pub(super) fn offered(names: &[String], folders: &Folders) -> anyhow::Result<Vec<Profile>> {
    if !names.is_empty() {
        return names.iter().map(|name| Profile::find(name, folders)).collect();
    }
    let built_in =
        models::all().flat_map(|model| model.profiles).map(|(name, _)| Profile::built_in(name));
    built_in.filter(|it| !it.as_ref().is_ok_and(|profile| profile.line != LineSpec::Demo)).collect()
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
