//! `glasshouse submit`: a deck up and its listing down, through a Sycor with `rje=on`.

mod operator;
mod punch;

use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Context, ensure};
use clap::{Args, ValueHint};

use self::operator::{Operator, Patience};
use self::punch::Punch;
use super::overrides::Overrides;
use super::status::{FAILED, OrUsage, exit_code};
use crate::config::{Folders, Profile, Tape};
use crate::line::LineSpec;
use crate::media::{Register, TRANSLITERATE, Use, cards, name_of};
use crate::models::WorkStation;
use crate::platform::SystemEvents;
use crate::protocol::bisync::jes2::{Deck, OutputClass, SignOn};
use crate::run::{self, Exit, RunOptions, Runtime, say};
use crate::terminal::notation::counted;
use crate::terminal::{Pace, duration};

const JOB_FAILED: u8 = 3;
const ENDING_UNKNOWN: u8 = 4;

/// What output is named after when no file holds the deck.
const NO_DECK: &str = "jobs";

const STATUSES: &str = "\
Try it with no mainframe: glasshouse submit hello.jcl --line demo

For form feeds between the pages of a text listing: --set form-feeds=on

Exit status: 0 every job's listing came, and shows no failure; 1 a failure of the line or a file, or \
a listing that did not come; 2 bad usage or deck; 3 a job failed, or has a condition code over \
--max-cc; 4 with --strict, a listing does not say how its job ended.";

/// JES2 looks for more output only when a read of three seconds has timed out.
const LINGER: Duration = Duration::from_secs(8);

/// The built-in host bids again at once.
const DEMO_LINGER: Duration = Duration::from_millis(300);

#[derive(Debug, Args)]
#[command(after_help = STATUSES, mut_arg("fast", |fast| fast.hide(true)))]
pub(super) struct SubmitArguments {
    /// A text file of JCL, a line a card, with jobs or /*$ commands; - for standard input
    #[arg(required_unless_present = "collect")]
    deck: Option<PathBuf>,

    /// Send no deck, and take the output that is waiting
    #[arg(long, conflicts_with_all = ["deck", "msgclass"])]
    collect: bool,

    /// A Sycor's profile, for its line and switches
    #[arg(long, default_value = "sycor340-jes2", value_hint = ValueHint::FilePath)]
    profile: String,

    #[command(flatten)]
    overrides: Overrides,

    /// A PDF if FILE ends in .pdf, else text, which is appended [default: the deck's name, as .lst]
    #[arg(long, alias = "printer", value_name = "FILE")]
    listing: Option<PathBuf>,

    /// Where punched cards are appended: text, or a .tap image [default: the deck's name, as .pch]
    #[arg(long, value_name = "FILE")]
    punch: Option<PathBuf>,

    /// Sign on first, as a work station such as RMT1, or with a whole /*SIGNON card
    #[arg(long, alias = "signon", value_name = "NAME")]
    sign_on: Option<SignOn>,

    /// The highest condition code that is no failure
    #[arg(long, value_name = "N", default_value_t = 4)]
    max_cc: u16,

    /// Exit 4 if a listing does not say how its job ended
    #[arg(long)]
    strict: bool,

    /// Set MSGCLASS on each JOB card, so that the job's messages come to this printer
    #[arg(long, value_name = "C")]
    msgclass: Option<OutputClass>,

    /// Give up when nothing has moved for this long
    #[arg(long, value_name = "TIME", default_value = "10m", value_parser = duration::parse)]
    timeout: Duration,

    /// How long to wait for more output after the last job's listing [default: 8s]
    #[arg(long, value_name = "TIME", value_parser = duration::parse)]
    linger: Option<Duration>,

    /// Record the run as a script that `glasshouse test` replays
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
}

impl SubmitArguments {
    fn deck_file(&self) -> Option<&Path> {
        self.deck.as_deref().filter(|path| path.as_os_str() != "-")
    }

    /// The file that was given, or one in this folder that is named after the deck.
    fn file(&self, given: &Option<PathBuf>, extension: &str) -> PathBuf {
        let deck =
            Path::new(self.deck_file().and_then(Path::file_name).unwrap_or(NO_DECK.as_ref()));
        given.clone().unwrap_or_else(|| deck.with_extension(extension))
    }
}

pub(super) fn run(arguments: SubmitArguments) -> anyhow::Result<ExitCode> {
    let folders = Folders::of_user();
    let (mut profile, controls, mut register) = work_station(&arguments, &folders).or_usage()?;
    let deck = read_deck(&arguments, &profile, &mut register).or_usage()?;
    (controls.suit_deck)(&mut profile.settings, &deck.cards)?;
    let punch_file = arguments.file(&arguments.punch, "pch");
    profile.printer = Some(arguments.file(&arguments.listing, "lst"));
    register.claim(Use::Received, &punch_file).or_usage()?;
    run::claim_media(&profile, arguments.trace.as_deref(), &folders, &mut register).or_usage()?;
    let mut punch = Punch::new(punch_file.clone());
    if arguments.punch.is_some() {
        punch.open()?;
    }
    let usual_linger = if profile.line == LineSpec::Demo { DEMO_LINGER } else { LINGER };
    let timeout = arguments.timeout;
    let linger = arguments.linger.unwrap_or(usual_linger);
    let patience =
        Patience { timeout, linger, first_output: linger.max(usual_linger.min(timeout)) };
    deck.warnings().iter().for_each(|warning| say(&format!("warning: {warning}")));

    let mut system = SystemEvents::catch()?;
    let options = RunOptions { trace: arguments.trace.as_deref(), ..RunOptions::default() };
    let runtime = Runtime::start(profile, folders, register, options)?;
    let mut operator = Operator::new(runtime, controls, deck, punch, patience)?;
    let exit = run::drive(&mut operator, &mut system);
    let listing_file = operator.listing_file();
    let punched = operator.cards_punched();
    let Operator { runtime, results, .. } = operator;
    let has_lost_output = runtime.shut_down();
    results.report().for_each(|line| say(&line));
    if matches!(exit, Ok(Exit::Finished)) && results.is_unanswered() && punched == 0 {
        say(if arguments.collect { "no output was waiting" } else { "no answer came from JES2" });
    }
    if let Some(path) = listing_file.filter(|_| !has_lost_output) {
        say(&format!("the listing is in {}", name_of(&path)));
    }
    if punched > 0 {
        say(&format!("{} punched to {}", counted(punched, "card"), name_of(&punch_file)));
    }
    Ok(match exit? {
        Exit::Finished if has_lost_output => ExitCode::from(FAILED),
        Exit::Finished if results.has_failure(arguments.max_cc) => ExitCode::from(JOB_FAILED),
        Exit::Finished if arguments.strict && results.has_unknown_ending() => {
            ExitCode::from(ENDING_UNKNOWN)
        }
        exit => exit_code(exit),
    })
}

/// The profile, with no media of its own and no waiting for mechanisms.
fn work_station(
    arguments: &SubmitArguments,
    folders: &Folders,
) -> anyhow::Result<(Profile, &'static WorkStation, Register)> {
    let mut profile = Profile::find(&arguments.profile, folders)?;
    let register = arguments.overrides.apply(&mut profile, folders)?;
    let controls = profile.model.work_station.with_context(|| {
        format!("the {} cannot submit jobs; use --profile sycor340-jes2", profile.model.title)
    })?;
    (controls.prepare)(&mut profile.settings)?;
    ensure!(
        !matches!(
            profile.line,
            LineSpec::None | LineSpec::Run(_) | LineSpec::App(_) | LineSpec::Via(_)
        ),
        "no job can go to `{}`; try --line tcp://localhost:3780, or --line demo",
        profile.line
    );
    profile.pace = Pace::Fast;
    profile.cards = None;
    profile.tapes = [Tape::Empty, Tape::Empty];
    Ok((profile, controls, register))
}

fn read_deck(
    arguments: &SubmitArguments,
    profile: &Profile,
    register: &mut Register,
) -> anyhow::Result<Deck> {
    let alphabet = profile.model.alphabet(&profile.settings);
    let lacking = profile.settings.get(&TRANSLITERATE);
    let name = arguments.deck_file().map_or("standard input".to_owned(), name_of);
    let cards = match arguments.deck_file() {
        _ if arguments.collect => None,
        Some(path) => {
            register.claim(Use::Cards, path)?;
            Some(cards::read(path, alphabet, lacking, say)?)
        }
        None => Some(cards::read_from(&name, io::stdin(), alphabet, lacking, say)?),
    };
    let mut deck = cards.as_ref().map_or(Ok(Deck::default()), Deck::new).context(name.clone())?;
    if let Some(class) = arguments.msgclass {
        deck.set_message_class(class).context(name)?;
    }
    if let Some(card) = &arguments.sign_on {
        deck.sign_on_with(card.clone());
    }
    Ok(deck)
}
