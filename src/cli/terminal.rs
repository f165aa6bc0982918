//! `glasshouse [PROFILE]`: running a terminal.

use std::io;
use std::path::Path;
use std::process::ExitCode;

use super::arguments::TerminalArguments;
use super::{FAULT, OrUsage, exit_code};
use crate::config::{Folders, Profile, Tape};
use crate::media::text_file;
use crate::run::{self, Ending, Headless, Installation, Setup, Signals, say};
use crate::script::{self, Runner, Script};

pub(super) fn run(arguments: TerminalArguments) -> anyhow::Result<ExitCode> {
    let folders = Folders::of_user();
    let name = arguments.profile.clone().unwrap_or_default();
    let mut profile = Profile::find(&name, &folders).or_usage()?;
    apply(&arguments, &mut profile, &folders).or_usage()?;
    let script = arguments.script.as_deref().map(|path| read_script(path, &profile));
    let script = script.transpose().or_usage()?;
    if let Some(name) = &arguments.save {
        say(&format!("saved {}", profile.save_as(name, &folders).or_usage()?.display()));
    }

    let mut signals = Signals::catch()?;
    let mut installation = Installation::start(profile, folders, arguments.trace.as_deref())?;
    let script = script.map(|script| Runner::live(script, &installation.session));
    let ending = run::operate(&mut installation, &mut Headless::new(script), &mut signals);
    installation.shut_down();
    installation.take_notices().iter().for_each(|notice| say(&notice.text));
    let has_faulted = installation.has_faulted();
    drop(installation);
    Ok(match ending? {
        Ending::Finished if has_faulted => ExitCode::from(FAULT),
        ending => exit_code(ending),
    })
}

fn apply(
    arguments: &TerminalArguments,
    profile: &mut Profile,
    folders: &Folders,
) -> anyhow::Result<()> {
    profile.printer = arguments.printer.clone().or(profile.printer.take());
    profile.cards = arguments.cards.clone().or(profile.cards.take());
    for (tape, image) in profile.tapes.iter_mut().zip([&arguments.tape1, &arguments.tape2]) {
        if let Some(image) = image {
            *tape = Tape::Image(image.clone());
        }
    }
    arguments.overrides.apply(profile, folders)
}

fn read_script(path: &Path, profile: &Profile) -> anyhow::Result<Script> {
    let (name, text) = if path == Path::new("-") {
        let name = "standard input".to_owned();
        let text = text_file::read_from(&name, io::stdin())?;
        (name, text)
    } else {
        (path.display().to_string(), text_file::read(path)?)
    };
    script::parse_live(&name, &text, &Setup::of(profile))
}
