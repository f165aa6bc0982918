//! `glasshouse submit`: a deck up and its listing down, through a Sycor with `rje=on`.

mod deck;
mod operator;
mod punch;
mod results;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Context, ensure};
use clap::{Args, ValueHint};

use self::deck::{Deck, SignOn};
use self::operator::{Operator, Patience};
use self::punch::Punch;
use super::overrides::Overrides;
use super::status::{FAILED, OrUsage, exit_code};
use crate::config::{Folders, Profile, Tape};
use crate::line::LineSpec;
use crate::media::{Register, TRANSLITERATE, Use, cards, name_of};
use crate::platform::SystemEvents;
use crate::run::{self, Exit, RunOptions, Runtime, say};
use crate::terminal::notation::counted;
use crate::terminal::{Pace, duration};

const JOB_FAILED: u8 = 3;

const STATUSES: &str = "\
Try it with no mainframe: glasshouse submit hello.jcl --line demo

Exit status: 0 every job's listing came, and shows no failure; 1 a failure of the line or a file, or \
a listing that did not come; 2 bad usage or deck; 3 a JCL error, an abend or a condition code over \
--max-cc.";

/// JES2 looks for more output only when a read of three seconds has timed out.
const LINGER: Duration = Duration::from_secs(8);

/// The built-in host bids again at once.
const DEMO_LINGER: Duration = Duration::from_millis(300);

/// How the terminal must stand, whatever its profile says.
const SWITCHES: &[(&str, &str)] = &[
    ("rje", "on"),
    ("auto-operation", "off"),
    ("printer", "on"),
    ("paper", "loaded"),
    ("second-cassette", "on"),
    ("recorder-1", "operate"),
    ("recorder-2", "operate"),
    ("tape-capacity", "10000000"),
    ("tape-flaw", "0"),
];

#[derive(Debug, Args)]
#[command(after_help = STATUSES, mut_arg("fast", |fast| fast.hide(true)))]
pub(super) struct SubmitArguments {
    /// A text file of JCL, a line a card, with one job or more
    deck: PathBuf,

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
    /// The file that was given, or one in this folder that is named after the deck.
    fn file(&self, given: &Option<PathBuf>, extension: &str) -> PathBuf {
        let deck = Path::new(self.deck.file_name().unwrap_or_default());
        given.clone().unwrap_or_else(|| deck.with_extension(extension))
    }
}

pub(super) fn run(arguments: SubmitArguments) -> anyhow::Result<ExitCode> {
    let folders = Folders::of_user();
    let (mut profile, mut register) = work_station(&arguments, &folders).or_usage()?;
    let deck = read_deck(&arguments, &profile, &mut register).or_usage()?;
    let punch_file = arguments.file(&arguments.punch, "pch");
    profile.printer = Some(arguments.file(&arguments.listing, "lst"));
    register.claim(Use::Received, &punch_file).or_usage()?;
    run::claim_media(&profile, arguments.trace.as_deref(), &folders, &mut register).or_usage()?;
    let mut punch = Punch::new(punch_file.clone());
    if arguments.punch.is_some() {
        punch.open()?;
    }
    let usual_linger = if profile.line == LineSpec::Demo { DEMO_LINGER } else { LINGER };
    let patience =
        Patience { timeout: arguments.timeout, linger: arguments.linger.unwrap_or(usual_linger) };

    let mut system = SystemEvents::catch()?;
    let options = RunOptions { trace: arguments.trace.as_deref(), ..RunOptions::default() };
    let runtime = Runtime::start(profile, folders, register, options)?;
    let mut operator = Operator::new(runtime, deck, punch, patience)?;
    let exit = run::drive(&mut operator, &mut system);
    let (listing_file, punched) = (operator.listing_file(), operator.cards_punched());
    let Operator { runtime, results, .. } = operator;
    let has_lost_output = runtime.shut_down();
    results.report().for_each(|line| say(&line));
    if let Some(path) = listing_file.filter(|_| !has_lost_output) {
        say(&format!("the listing is in {}", name_of(&path)));
    }
    if punched > 0 {
        say(&format!("{} punched to {}", counted(punched, "card"), name_of(&punch_file)));
    }
    Ok(match exit? {
        Exit::Finished if has_lost_output => ExitCode::from(FAILED),
        Exit::Finished if results.has_failure(arguments.max_cc) => ExitCode::from(JOB_FAILED),
        exit => exit_code(exit),
    })
}

/// The profile, with no media of its own and no waiting for mechanisms.
fn work_station(
    arguments: &SubmitArguments,
    folders: &Folders,
) -> anyhow::Result<(Profile, Register)> {
    let mut profile = Profile::find(&arguments.profile, folders)?;
    let register = arguments.overrides.apply(&mut profile, folders)?;
    for (name, position) in SWITCHES {
        profile.settings.set(name, position).ok().with_context(|| {
            format!("the {} cannot submit jobs; use --profile sycor340-jes2", profile.model.title)
        })?;
    }
    ensure!(
        !matches!(profile.line, LineSpec::None | LineSpec::Run(_) | LineSpec::Via(_)),
        "no job can go to `{}`; try --line tcp://localhost:3780, or --line demo",
        profile.line
    );
    (profile.pace, profile.cards, profile.tapes) = (Pace::Fast, None, [Tape::Empty, Tape::Empty]);
    Ok((profile, register))
}

fn read_deck(
    arguments: &SubmitArguments,
    profile: &Profile,
    register: &mut Register,
) -> anyhow::Result<Deck> {
    register.claim(Use::Cards, &arguments.deck)?;
    let cards = cards::read(&arguments.deck, profile.settings.get(&TRANSLITERATE), say)?;
    Deck::new(&cards, arguments.sign_on.clone()).with_context(|| name_of(&arguments.deck))
}
