//! Reading and checking all that a terminal needs, before anything is written or called.

use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use clap::Args;

use super::overrides::Overrides;
use crate::config::{ConsoleKey, Folders, Keymap, Profile, Tape};
use crate::media::{Register, Use, text_file};
use crate::run::{self, Notices, RunOptions, Runtime, say};
use crate::script::{self, LiveScript, Script, Tour};
use crate::ui::Guide;

#[derive(Debug, Args)]
pub(super) struct FileArguments {
    /// Record the printer: a PDF if FILE ends in .pdf, else UTF-8 text
    #[arg(long, value_name = "FILE")]
    printer: Option<PathBuf>,

    /// Record what the screen shows, as UTF-8 text
    #[arg(long, value_name = "FILE")]
    log: Option<PathBuf>,

    /// Record every byte that the host sends, as it came
    #[arg(long, value_name = "FILE", conflicts_with = "kiosk")]
    capture: Option<PathBuf>,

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
}

impl FileArguments {
    pub(super) fn reads_standard_input(&self) -> bool {
        self.script.as_deref() == Some(Path::new("-"))
    }

    fn apply(&self, profile: &mut Profile) {
        profile.printer = self.printer.clone().or(profile.printer.take());
        profile.log = self.log.clone().or(profile.log.take());
        profile.cards = self.cards.clone().or(profile.cards.take());
        for (tape, image) in profile.tapes.iter_mut().zip([&self.tape1, &self.tape2]) {
            if let Some(image) = image {
                *tape = Tape::Image(image.clone());
            }
        }
    }

    fn read_script(&self, profile: &Profile) -> anyhow::Result<Option<Script>> {
        let Some(path) = &self.script else { return Ok(None) };
        let (name, text) = if self.reads_standard_input() {
            let name = "standard input".to_owned();
            let text = text_file::read_from(&name, io::stdin())?;
            (name, text)
        } else {
            (path.display().to_string(), text_file::read(path)?)
        };
        script::parse_live(&name, &text, &profile.setup()).map(Some)
    }
}

/// A terminal that is ready to be started, any number of times.
#[derive(Clone)]
pub(super) struct Plan {
    pub(super) profile: Profile,
    pub(super) keymap: Rc<Keymap>,
    register: Register,
    script: Option<Script>,
    trace: Option<PathBuf>,
    capture: Option<PathBuf>,
    /// Who makes the moves, if it starts with the tour.
    pub(super) guide: Option<fn(Tour) -> Guide>,
}

impl Plan {
    pub(super) fn new(
        mut profile: Profile,
        overrides: &Overrides,
        files: &FileArguments,
        folders: &Folders,
        is_kiosk: bool,
    ) -> anyhow::Result<Self> {
        files.apply(&mut profile);
        let mut register = overrides.apply(&mut profile, folders)?;
        let keymap = Keymap::load(&profile, folders)?;
        for (_, bound) in keymap.bound_macros() {
            let steps = script::parse_macro(bound, &profile.setup())?;
            if steps.reaches_this_machine() {
                profile.check_macro_trust(bound, folders)?;
            }
        }
        register.claim_each(
            Use::Script,
            files.script.iter().filter(|_| !files.reads_standard_input()),
        )?;
        register.claim_each(Use::Keymap, &keymap.files)?;
        let (checked, _) = with_usable_records(&profile, is_kiosk);
        run::claim_media(&checked, files.trace.as_deref(), folders, &mut register)?;
        if let Some(path) = &files.capture {
            run::claim_capture(path, &mut register)?;
        }
        let script = files.read_script(&profile)?;
        keymap.doubts.iter().for_each(|doubt| say(doubt));
        Ok(Self {
            profile,
            keymap: keymap.into(),
            register,
            script,
            trace: files.trace.clone(),
            capture: files.capture.clone(),
            guide: None,
        })
    }

    /// The same console, at the machine of its model's tour.
    pub(super) fn for_tour(&self) -> anyhow::Result<Self> {
        let profile = self.profile.for_tour()?;
        let guide = Guide::for_visitor;
        Ok(Self { profile, script: None, guide: Some(guide), ..self.clone() })
    }

    /// The tour playing by itself. It may do so all night, and so records nothing.
    pub(super) fn for_attract(&self) -> anyhow::Result<Self> {
        let mut plan =
            Self { trace: None, capture: None, guide: Some(Guide::playing), ..self.for_tour()? };
        plan.profile.printer = None;
        plan.profile.log = None;
        Ok(plan)
    }

    pub(super) fn has_script(&self) -> bool {
        self.script.is_some()
    }

    pub(super) fn save(&mut self, name: &str, folders: &Folders) -> anyhow::Result<()> {
        let mut notices = Notices::default();
        let (path, _) =
            run::save_profile(&mut self.profile, name, folders, &self.register, &mut notices)?;
        say(&format!("saved {}", path.display()));
        notices.take().iter().for_each(|notice| say(&notice.text));
        Ok(())
    }

    pub(super) fn start(
        &self,
        folders: &Folders,
        is_kiosk: bool,
        outlives_files: bool,
    ) -> anyhow::Result<(Runtime, Option<LiveScript>)> {
        let backspace = self.keymap.key_under(ConsoleKey::Backspace);
        let options = RunOptions {
            trace: self.trace.as_deref(),
            capture: self.capture.as_deref(),
            paste_keys: Some(self.keymap.paste_keys()),
            is_kiosk,
            is_tour: self.guide.is_some(),
            outlives_files,
            backspace,
        };
        let (profile, news) = with_usable_records(&self.profile, is_kiosk);
        news.iter().for_each(|news| run::say_to_owner(news, is_kiosk));
        let mut runtime = Runtime::start(profile, folders.clone(), self.register.clone(), options)?;
        let script = self.script.clone().map(|script| LiveScript::new(script, runtime.operate()));
        Ok((runtime, script))
    }
}

/// The profile to start, and what its owner should be told of any change to it.
fn with_usable_records(profile: &Profile, is_kiosk: bool) -> (Profile, Vec<String>) {
    let mut profile = profile.clone();
    let news = if is_kiosk { run::avoid_lookalikes(&mut profile) } else { Vec::new() };
    (profile, news)
}
