//! The subcommands that only write something out.

use std::io::{self, Write};

use clap::CommandFactory;
use clap::builder::PossibleValuesParser;

use super::arguments::Arguments;
use super::status::OrUsage;
use super::table::table;
use crate::config::{Command, Folders, Keymap, Listed, Profile};
use crate::run::say;

pub(super) fn profiles() -> anyhow::Result<()> {
    let folders = Folders::of_user();
    table(Profile::list(&folders).into_iter().map(|Listed { name, profile }| match profile {
        Ok(profile) => {
            let about = profile.file.map_or(profile.description, |file| file.display().to_string());
            [name, profile.line.to_string(), about]
        }
        Err(error) => [name, "(faulty)".to_owned(), format!("{error:#}")],
    }))
}

pub(super) fn keys(profile: &str) -> anyhow::Result<()> {
    let folders = Folders::of_user();
    let profile = Profile::find(profile, &folders).or_usage()?;
    let keymap = Keymap::load(&profile, &folders).or_usage()?;
    keymap.doubts.iter().for_each(|doubt| say(doubt));
    let terminal = profile.setup().terminal().or_usage()?;
    let is_present =
        |(_, it): &(_, Command)| !matches!(*it, Command::Key(key) if !terminal.has_key(key));
    let macros = keymap.bound_macros().map(|(command, _)| ("macro", command));
    table(Command::all(profile.model, &profile.settings).filter(is_present).chain(macros).map(
        |(name, command)| {
            let (legend, help) = command.describe(profile.model);
            let legend = if let Command::Macro(index) = command {
                &keymap.macros[index].title()
            } else {
                legend
            };
            let chords =
                Some(keymap.describe(command, &*terminal)).filter(|chords| !chords.is_empty());
            [
                name.to_owned(),
                chords.unwrap_or("(menu)".to_owned()),
                legend.to_owned(),
                help.to_owned(),
            ]
        },
    ))
}

pub(super) fn switches(profile: &str) -> anyhow::Result<()> {
    let profile = Profile::find(profile, &Folders::of_user()).or_usage()?;
    table(profile.settings.iter().map(|(spec, value)| {
        [
            format!("{}={value}{}", spec.name, spec.values.label(value)),
            format!("{} ({})", spec.describe(), spec.values.describe()),
        ]
    }))
}

pub(super) fn completions(shell: clap_complete::Shell) -> anyhow::Result<()> {
    // Offered for completion only: as a rule for parsing, it would refuse saved profiles.
    let offer_profiles = |command: clap::Command| {
        let names = crate::models::all().flat_map(|model| model.profiles).map(|&(name, _)| name);
        command.mut_arg("profile", |profile| profile.value_parser(PossibleValuesParser::new(names)))
    };
    let mut command = ["host", "keys", "switches"]
        .into_iter()
        .fold(offer_profiles(Arguments::command()), |all, name| {
            all.mut_subcommand(name, offer_profiles)
        });
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "glasshouse", &mut script);
    Ok(io::stdout().write_all(&script)?)
}

pub(super) fn man_page() -> anyhow::Result<()> {
    let mut out = io::stdout().lock();
    let mut command = Arguments::command().disable_help_subcommand(true);
    command.build();
    let page = clap_mangen::Man::new(command.clone());
    page.render_title(&mut out)?;
    page.render_name_section(&mut out)?;
    page.render_synopsis_section(&mut out)?;
    page.render_options_section(&mut out)?;
    // One page holds it all, so the subcommands get their help in full, and no links.
    writeln!(out, ".SH COMMANDS")?;
    for subcommand in command.get_subcommands_mut() {
        writeln!(out, ".SS {}", subcommand.get_name())?;
        verbatim(&mut out, &subcommand.render_help().to_string())?;
    }
    writeln!(out, ".SH NOTES")?;
    Ok(verbatim(&mut out, &command.get_after_help().cloned().unwrap_or_default().to_string())?)
}

/// Writes text for roff to leave as it is.
fn verbatim(out: &mut impl Write, text: &str) -> io::Result<()> {
    writeln!(out, ".nf")?;
    text.lines().try_for_each(|line| writeln!(out, "\\&{}", line.replace('-', "\\-")))?;
    writeln!(out, ".fi")
}
