//! `glasshouse [PROFILE]`: running a terminal.

use std::io::{self, IsTerminal};
use std::process::ExitCode;

use anyhow::anyhow;
use clap::{Args, ValueHint};

use super::kiosk::{self, KioskArguments};
use super::overrides::Overrides;
use super::plan::{FileArguments, Plan};
use super::status::{FAILED, OrUsage, exit_code};
use crate::config::{ATTRACT, Folders, IDLE_RESET, Listed, Profile};
use crate::line::FarLines;
use crate::platform::SystemEvents;
use crate::run::{self, Access, Exit, say, say_to_owner};
use crate::script::{Control, Headless, Tour};
use crate::ui::{self, Console, Driver, Offer, Picked, Seats, Share, TerminalUi};

const OUT_OF_ORDER: &str =
    "this exhibit is out of order. Its owner can see why by sending standard error to a file";

const HEADLESS: &str = "or with no UI: glasshouse PROFILE --headless --script FILE";

#[derive(Debug, Args)]
pub(super) struct TerminalArguments {
    /// A built-in or saved profile, or a TOML file; without one, a picker opens
    #[arg(value_hint = ValueHint::FilePath)]
    profile: Option<String>,

    #[command(flatten)]
    overrides: Overrides,

    /// Start with the model's guided tour, on the demo
    #[arg(long, conflicts_with_all = ["headless", "control", "script", "share"])]
    tour: bool,

    /// Save the resulting settings as a profile
    #[arg(long, value_name = "NAME")]
    save: Option<String>,

    #[command(flatten)]
    files: FileArguments,

    /// Show no UI, and end with the script
    #[arg(long, requires = "profile")]
    headless: bool,

    /// Show no UI; do a script step from each line of standard input, and answer each in JSON
    #[arg(long, requires = "profile", conflicts_with = "script")]
    control: bool,

    /// Let your other consoles join this run, with `glasshouse attach NAME`
    #[arg(long, value_name = "NAME")]
    share: Option<String>,

    #[command(flatten)]
    kiosk: KioskArguments,

    /// A profile for a kiosk's picker; give one for each [default: the four machines]
    #[arg(long, value_name = "PROFILE", requires = "kiosk", conflicts_with = "profile")]
    offer: Vec<String>,
}

impl TerminalArguments {
    fn is_attended(&self) -> bool {
        !self.headless && !self.control
    }

    fn plan(&self, profile: Profile, folders: &Folders) -> anyhow::Result<Plan> {
        let mut plan =
            Plan::new(profile, &self.overrides, &self.files, folders, self.kiosk.is_on())
                .or_usage()?;
        if self.kiosk.is_on() && !self.overrides.names_line() {
            kiosk::check_line(&plan.profile).or_usage()?;
        }
        if !self.kiosk.is_on()
            && !plan.profile.settings.get(&IDLE_RESET).is_zero()
            && self.save.is_none()
        {
            say("warning: `idle-reset` does nothing without --kiosk");
        }
        if let Some(name) = &self.save {
            plan.save(name, folders).or_usage()?;
        }
        Ok(plan)
    }
}

pub(super) fn run(arguments: TerminalArguments) -> anyhow::Result<ExitCode> {
    if arguments.tour && arguments.overrides.leaves_demo() {
        return Err(anyhow!("the tour runs on the demo; leave out --line or --tour")).or_usage();
    }
    let folders = Folders::of_user();
    let named = arguments.profile.as_ref().map(|name| {
        Profile::find(name, &folders).or_usage().and_then(|it| arguments.plan(it, &folders))
    });
    let named = named.transpose()?;
    if arguments.is_attended()
        && let Some(why) = Console::why_absent(arguments.files.reads_standard_input())
    {
        // Saving a profile is worth doing by itself, from a set-up script.
        let is_done = arguments.save.is_some() && named.is_some_and(|plan| !plan.has_script());
        return if is_done {
            Ok(ExitCode::SUCCESS)
        } else {
            Err(anyhow!("{why}, {HEADLESS}")).or_usage()
        };
    }
    // A visitor must never meet a fault in a profile, so all are checked first.
    let is_kiosk = arguments.kiosk.is_on();
    let offered = match named.is_none() && is_kiosk {
        true => kiosk::offered(&arguments.offer, &folders).or_usage()?,
        false => Vec::new(),
    };
    let offered = offered.into_iter().map(|profile| arguments.plan(profile, &folders));
    let offered = offered.collect::<anyhow::Result<_>>()?;

    let seats = Seats::default();
    let system = SystemEvents::catch()?;
    let mut rounds = Rounds {
        arguments,
        folders,
        offered,
        seats,
        system,
        console: None,
        program: None,
        has_started: false,
        has_failed: false,
        tours_played: 0,
    };
    let exit = rounds.run(named);
    let has_failed = rounds.has_failed;
    drop(rounds);
    match exit {
        Err(_) if is_kiosk && io::stderr().is_terminal() => Err(anyhow!(OUT_OF_ORDER)),
        Ok(Exit::Finished) if has_failed => Ok(ExitCode::from(FAILED)),
        exit => exit.map(exit_code),
    }
}

/// What outlasts a terminal that is started afresh, or put away for another.
struct Rounds {
    arguments: TerminalArguments,
    folders: Folders,
    /// What a kiosk's picker offers.
    offered: Vec<Plan>,
    seats: Seats,
    system: SystemEvents,
    /// A kiosk holds on to it, so that there is no moment at which a key could send a signal.
    console: Option<Console>,
    /// A kiosk's `app:` program keeps running from one visitor to the next.
    program: Option<FarLines>,
    /// Whether a terminal has run, or a picker been shown. A visitor may be there from then on.
    has_started: bool,
    has_failed: bool,
    tours_played: usize,
}

impl Rounds {
    fn run(&mut self, mut fixed: Option<Plan>) -> anyhow::Result<Exit> {
        loop {
            let (plan, wants_tour) = match fixed.clone() {
                Some(plan) => (plan, false),
                None => match self.pick()? {
                    Ok(picked) => picked,
                    Err(Exit::StartAfresh) => continue,
                    Err(exit) => return Ok(exit),
                },
            };
            let may_pick = fixed.is_none() && self.arguments.share.is_none();
            fixed = (!may_pick).then(|| plan.clone());
            let access = Access { may_pick, ..self.arguments.kiosk.access() };
            // Not before the picker has closed, since nobody could be seated.
            if let (Some(name), None) = (&self.arguments.share, &self.seats.share) {
                self.seats.share = Some(Share::open(name, &self.folders)?);
            }
            let mut exit = match wants_tour || self.arguments.tour {
                true => Exit::StartTour,
                false => self.run_terminal(&plan, access)?,
            };
            while exit == Exit::StartTour {
                exit = self.run_terminal(&plan.for_tour()?, access)?;
            }
            if exit != Exit::StartAfresh {
                return Ok(exit);
            }
        }
    }

    /// Plays the tour of each family on offer in turn, until someone comes.
    fn attract(&mut self) -> anyhow::Result<Exit> {
        let family = |plan: &Plan| plan.profile.model.introduction.profile;
        let mut plans: Vec<Plan> = Vec::new();
        for plan in &self.offered {
            if plans.iter().all(|earlier| family(earlier) != family(plan)) {
                plans.push(plan.for_attract()?);
            }
        }
        loop {
            let plan = &plans[self.tours_played % plans.len()];
            self.tours_played += 1;
            match self.run_terminal(plan, self.arguments.kiosk.access())? {
                Exit::StartTour => {}
                exit => return Ok(exit),
            }
        }
    }

    fn take_console(&mut self) -> anyhow::Result<Console> {
        self.console.take().map_or_else(Console::enter, Ok)
    }

    /// What the user chose and whether they want its tour, or how the picker ended.
    fn pick(&mut self) -> anyhow::Result<Result<(Plan, bool), Exit>> {
        let access = self.arguments.kiosk.access();
        let listed = |plan: &Plan| Listed {
            name: plan.profile.name.clone(),
            profile: Ok(plan.profile.clone()),
        };
        let mut profiles: Vec<_> = match access.is_visitor {
            true => self.offered.iter().map(listed).collect(),
            false => Profile::list(&self.folders),
        };
        let mut console = self.take_console()?;
        self.has_started = true;
        let overrides = &self.arguments.overrides;
        // The picker shows and saves these too. One that does not suit is refused once it is chosen.
        for profile in profiles.iter_mut().filter_map(|listed| listed.profile.as_mut().ok()) {
            _ = overrides.set_switches(profile);
        }
        let attract = self.offered.first().map(|plan| plan.profile.settings.get(&ATTRACT));
        let offer = Offer {
            profiles: &profiles,
            access,
            has_line: overrides.names_line() || self.arguments.tour,
            has_tours: self.arguments.share.is_none(),
            attract: attract.filter(|patience| !patience.is_zero()),
            folders: &self.folders,
        };
        let picked = ui::pick(&mut console, offer, &mut self.system)?;
        self.console = Some(console).filter(|_| access.is_visitor);
        Ok(match picked {
            Picked::Nothing(exit) => Err(exit),
            Picked::Idle => Err(self.attract()?),
            Picked::Profile { profile, wants_tour, mut notices } => {
                notices.take().iter().for_each(|notice| say(&notice.text));
                match self.offered.iter().find(|it| it.profile.name == profile.name) {
                    Some(plan) => Ok((plan.clone(), wants_tour)),
                    None => Ok((self.arguments.plan(*profile, &self.folders)?, wants_tour)),
                }
            }
        })
    }

    fn run_terminal(&mut self, plan: &Plan, access: Access) -> anyhow::Result<Exit> {
        let guide =
            plan.guide.map(|guide| Tour::new(&plan.profile.setup()).map(guide)).transpose()?;
        let outlives_files = access.is_visitor && self.has_started;
        let (mut runtime, script) = plan.start(&self.folders, access.is_visitor, outlives_files)?;
        if let Some(program) = self.program.take() {
            runtime.inherit_program(program);
        }
        if self.seats.share.is_some() {
            runtime.make_public();
        }
        self.has_started = true;
        let driver = match &self.arguments {
            arguments if arguments.control => Driver::Control(Control::new(runtime.operate())?),
            arguments if arguments.headless => Driver::Headless(Headless::new(script)),
            _ => {
                runtime.warn_of_switches();
                Driver::Attended(script)
            }
        };
        let mut ui = TerminalUi::new(runtime, std::mem::take(&mut self.seats), driver);
        let console = self.arguments.is_attended().then(|| self.take_console()).transpose();
        let exit = console.and_then(|console| {
            ui.begin(console.map(|console| (console, access)), plan.keymap.clone());
            if let Some(guide) = guide {
                ui.start_tour(guide);
            }
            run::drive(&mut ui, &mut self.system)
        });

        let TerminalUi { mut runtime, mut seats, report, .. } = ui;
        let goes_on = access.is_visitor && matches!(exit, Ok(Exit::StartAfresh | Exit::StartTour));
        self.console = seats.take_own().filter(|_| goes_on);
        self.seats = seats;
        self.program = runtime.release_program().filter(|_| goes_on);
        report.failed_files.iter().for_each(|failure| say_to_owner(failure, access.is_visitor));
        self.has_failed |= runtime.shut_down();
        if goes_on {
            return exit;
        }
        // A console that has hung up is no reason to hide how the run ended.
        _ = run::streams::write_output(&report.shown);
        report.failed_step.map_or(exit, |failure| Err(failure.into()))
    }
}
