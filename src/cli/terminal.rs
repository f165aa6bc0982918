//! `glasshouse [PROFILE]`: running a terminal.

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use anyhow::anyhow;

use super::arguments::TerminalArguments;
use super::{FAULT, OrUsage, exit_code};
use crate::config::{Folders, Keymap, Profile, Tape};
use crate::media::{Register, Use, text_file};
use crate::run::{self, Ending, Headless, Installation, Notices, Setup, Signals, say};
use crate::script::{self, Runner, Script};
use crate::ui::{self, App, Console, Picked};

const NO_CONSOLE: &str = "standard input and output are not a console. Run this in a terminal \
    (with ssh, add -t), or with no UI: glasshouse PROFILE --headless --script FILE";

pub(super) fn run(arguments: TerminalArguments) -> anyhow::Result<ExitCode> {
    let folders = Folders::of_user();
    let has_console = Console::is_present(arguments.script.as_deref() == Some(Path::new("-")));
    let mut profile = match &arguments.profile {
        Some(name) => Profile::find(name, &folders).or_usage()?,
        None if has_console => match ui::pick(&Profile::list(&folders), &mut Signals::catch()?)? {
            Picked::Profile(profile) => *profile,
            Picked::Nothing(ending) => return Ok(exit_code(ending)),
        },
        None => return Err(anyhow!(NO_CONSOLE)).or_usage(),
    };
    apply(&arguments, &mut profile, &folders).or_usage()?;
    let keymap = Keymap::load(&profile, &folders).or_usage()?;
    let mut register = Register::default();
    let mut read =
        [(Use::Profile, profile.file.as_deref()), (Use::Port, profile.line.port())].to_vec();
    read.push((Use::Script, arguments.script.as_deref().filter(|path| *path != Path::new("-"))));
    read.extend(keymap.files.iter().map(|path| (Use::Keymap, Some(path.as_path()))));
    for (purpose, path) in read {
        path.into_iter().try_for_each(|path| register.claim(purpose.clone(), path)).or_usage()?;
    }
    run::claim_media(&profile, arguments.trace.as_deref(), &folders, &mut register).or_usage()?;
    let script = arguments.script.as_deref().map(|path| read_script(path, &profile));
    let script = script.transpose().or_usage()?;
    if let Some(name) = &arguments.save {
        let mut notices = Notices::default();
        let (path, _) =
            run::save_profile(&mut profile, name, &folders, &register, &mut notices).or_usage()?;
        say(&format!("saved {}", path.display()));
        notices.take().iter().for_each(|notice| say(&notice.text));
    }
    keymap.doubts.iter().for_each(|doubt| say(doubt));
    if !arguments.headless && !has_console {
        // Saving a profile is worth doing by itself, from a set-up script.
        let is_done = arguments.save.is_some() && script.is_none();
        return if is_done { Ok(ExitCode::SUCCESS) } else { Err(anyhow!(NO_CONSOLE)).or_usage() };
    }

    let mut signals = Signals::catch()?;
    let mut installation =
        Installation::start(profile, folders, register, arguments.trace.as_deref())?;
    let script = script.map(|script| Runner::live(script, &installation.session));
    let ending = if arguments.headless {
        run::operate(&mut installation, &mut Headless::new(script), &mut signals)
    } else {
        operate_at_console(&mut installation, keymap, script, &mut signals)
    };
    let has_faulted = installation.shut_down();
    Ok(match ending? {
        Ending::Finished if has_faulted => ExitCode::from(FAULT),
        ending => exit_code(ending),
    })
}

fn operate_at_console(
    installation: &mut Installation,
    keymap: Keymap,
    script: Option<Runner>,
    signals: &mut Signals,
) -> anyhow::Result<Ending> {
    let mut app = App::new(Console::enter()?, keymap, script);
    let ending = run::operate(installation, &mut app, signals);
    let parting = app.leave();
    parting.faults.iter().for_each(|fault| say(fault));
    // A console that has hung up is no reason to hide how the run ended.
    _ = io::stdout().write_all(parting.shown.as_bytes());
    parting.failure.map_or(ending, |failure| Err(failure.into()))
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
