//! `glasshouse [PROFILE]`: running a terminal.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::anyhow;
use clap::{Args, ValueHint};

use super::overrides::Overrides;
use super::status::{FAILED, OrUsage, exit_code};
use crate::config::{Folders, Keymap, Profile, Tape};
use crate::media::{Register, Use, text_file};
use crate::platform::SystemEvents;
use crate::run::{self, Exit, Notices, Runtime, say};
use crate::script::{self, Headless, LiveScript, Script};
use crate::ui::{self, Console, ConsoleUi, Picked};

const NO_CONSOLE: &str = "standard input and output are not a console. Run this in a terminal \
    (with ssh, add -t), or with no UI: glasshouse PROFILE --headless --script FILE";

#[derive(Debug, Args)]
pub(super) struct TerminalArguments {
    /// A built-in or saved profile, or a TOML file; without one, a picker opens
    #[arg(value_hint = ValueHint::FilePath)]
    profile: Option<String>,

    #[command(flatten)]
    overrides: Overrides,

    /// Save the resulting settings as a profile
    #[arg(long, value_name = "NAME")]
    save: Option<String>,

    /// Record the printer: a PDF if FILE ends in .pdf, else UTF-8 text
    #[arg(long, value_name = "FILE")]
    printer: Option<PathBuf>,

    /// The cassette image for the Sycor's first drive
    #[arg(long, value_name = "FILE")]
    tape1: Option<PathBuf>,

    /// The cassette image for the Sycor's second drive
    #[arg(long, value_name = "FILE")]
    tape2: Option<PathBuf>,

    /// A text file for the Sycor's card reader, a line a card
    #[arg(long, value_name = "FILE")]
    cards: Option<PathBuf>,

    /// Record the run as a script that `glasshouse test` replays
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,

    /// Run a script; - is standard input
    #[arg(long, value_name = "FILE")]
    script: Option<PathBuf>,

    /// Show no UI, and end with the script
    #[arg(long, requires = "profile")]
    headless: bool,
}

pub(super) fn run(arguments: TerminalArguments) -> anyhow::Result<ExitCode> {
    let folders = Folders::of_user();
    let has_console = Console::is_present(arguments.script.as_deref() == Some(Path::new("-")));
    let mut profile = match &arguments.profile {
        Some(name) => Profile::find(name, &folders).or_usage()?,
        None if has_console => {
            match ui::pick(Profile::list(&folders), &mut SystemEvents::catch()?)? {
                Picked::Profile(profile) => *profile,
                Picked::Nothing(exit) => return Ok(exit_code(exit)),
            }
        }
        None => return Err(anyhow!(NO_CONSOLE)).or_usage(),
    };
    let mut register = apply(&arguments, &mut profile, &folders).or_usage()?;
    let keymap = Keymap::load(&profile, &folders).or_usage()?;
    let script_file = arguments.script.iter().filter(|path| *path != Path::new("-"));
    register.claim_each(Use::Script, script_file).or_usage()?;
    register.claim_each(Use::Keymap, &keymap.files).or_usage()?;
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

    let mut system = SystemEvents::catch()?;
    let runtime = Runtime::start(profile, folders, register, arguments.trace.as_deref())?;
    let script = script.map(|script| LiveScript::new(script, &runtime.engine));
    let (exit, runtime) = if arguments.headless {
        let mut headless = Headless::new(runtime, script);
        (run::drive(&mut headless, &mut system), headless.runtime)
    } else {
        run_at_console(runtime, keymap, script, &mut system)
    };
    let has_failed = runtime.shut_down();
    Ok(match exit? {
        Exit::Finished if has_failed => ExitCode::from(FAILED),
        exit => exit_code(exit),
    })
}

fn run_at_console(
    mut runtime: Runtime,
    keymap: Keymap,
    script: Option<LiveScript>,
    system: &mut SystemEvents,
) -> (anyhow::Result<Exit>, Runtime) {
    runtime.warn_of_switches();
    let mut ui = match Console::enter() {
        Ok(console) => ConsoleUi::new(runtime, console, keymap, script),
        Err(error) => return (Err(error), runtime),
    };
    let exit = run::drive(&mut ui, system);
    let (runtime, report) = ui.leave();
    report.failed_files.iter().for_each(|failure| say(failure));
    // A console that has hung up is no reason to hide how the run ended.
    _ = io::stdout().write_all(report.shown.as_bytes());
    (report.failed_step.map_or(exit, |failure| Err(failure.into())), runtime)
}

fn apply(
    arguments: &TerminalArguments,
    profile: &mut Profile,
    folders: &Folders,
) -> anyhow::Result<Register> {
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
    script::parse_live(&name, &text, &profile.setup())
}
