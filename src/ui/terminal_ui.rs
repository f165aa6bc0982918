//! The front end of a running terminal: its consoles, if any, and whatever else works it.

use std::rc::Rc;

use super::console::Console;
use super::seats::Seats;
use super::state::Guide;
use crate::config::{IDLE_RESET, Keymap};
use crate::engine::Clocked;
use crate::platform::{Ready, Waits};
use crate::run::{Access, Exit, Frontend, Runtime, say};
use crate::script::{Control, Failure, Headless, LiveScript};
use crate::terminal::{Time, earliest};

/// What works a terminal besides its consoles.
pub(crate) enum Driver {
    /// The process has a console of its own. A script that ends or fails leaves it to the user.
    Attended(Option<LiveScript>),
    Headless(Headless),
    Control(Control),
}

pub(crate) struct TerminalUi {
    pub(crate) runtime: Runtime,
    pub(crate) seats: Seats,
    driver: Driver,
    pub(crate) report: ExitReport,
}

/// What has to wait until the console is the user's again.
#[derive(Default)]
pub(crate) struct ExitReport {
    /// What the script's `show screen` wrote.
    pub(crate) shown: String,
    pub(crate) failed_step: Option<Failure>,
    pub(crate) failed_files: Vec<String>,
}

impl TerminalUi {
    pub(crate) fn new(runtime: Runtime, seats: Seats, driver: Driver) -> Self {
        Self { runtime, seats, driver, report: ExitReport::default() }
    }

    /// Shows the terminal on this process's own console, if it has one, and on those attached.
    pub(crate) fn begin(&mut self, own: Option<(Console, Access)>, keymap: Rc<Keymap>) {
        // Someone who has just chosen it may walk away without another key.
        let was_picked = own.as_ref().is_some_and(|(_, access)| access.may_pick);
        self.seats.begin(own, keymap, &self.runtime);
        self.seats.last_key_at = was_picked.then_some(Time::START);
    }

    /// Puts a tour on this process's own console.
    pub(crate) fn start_tour(&mut self, guide: Guide) {
        if let Some(seat) = self.seats.own() {
            seat.state.guide = Some(guide);
        }
    }

    /// Says whether the run is over.
    fn advance_driver(&mut self, ready: &Ready) -> anyhow::Result<bool> {
        let slot = match &mut self.driver {
            Driver::Headless(headless) => return headless.advance(&mut self.runtime),
            Driver::Control(control) => return control.advance(&mut self.runtime, ready),
            Driver::Attended(script) => script,
        };
        let Some(script) = slot else { return Ok(false) };
        let outcome = script.run(&mut self.runtime);
        self.report.shown += &script.take_shown();
        slot.take_if(|_| !matches!(outcome, Ok(false)));
        if let Err(failure) = outcome {
            self.seats.tell(&failure.headline());
            self.report.failed_step = Some(failure);
        }
        Ok(false)
    }

    fn pass_on_notices(&mut self) {
        for notice in self.runtime.flush() {
            self.seats.tell(&notice.text);
            if !matches!(self.driver, Driver::Attended(_)) {
                say(&notice.text);
            } else if notice.is_failure && !self.report.failed_files.contains(&notice.text) {
                self.report.failed_files.push(notice.text);
            }
        }
    }

    /// A machine that nobody has touched is fresh already, and is left alone.
    fn reset_at(&self) -> Option<Time> {
        let last_key_at = self.seats.last_key_at.filter(|_| self.runtime.is_kiosk())?;
        let patience = self.runtime.engine.setup().settings.get(&IDLE_RESET);
        (!patience.is_zero()).then(|| last_key_at + patience)
    }
}

impl Frontend for TerminalUi {
    fn watch(&self, waits: &mut Waits) {
        self.runtime.watch(waits);
        self.seats.watch(waits);
        if let Driver::Control(control) = &self.driver {
            control.watch(waits);
        }
    }

    fn deadline(&self) -> Option<Time> {
        let now = self.runtime.engine.now();
        let driver = match &self.driver {
            Driver::Attended(script) => script.as_ref().and_then(LiveScript::deadline),
            Driver::Headless(headless) => headless.deadline(now),
            Driver::Control(control) => control.deadline(now),
        };
        earliest([self.runtime.deadline(), self.seats.deadline(), driver, self.reset_at()])
    }

    fn tick(&mut self, now: Time, ready: &Ready) -> anyhow::Result<Option<Exit>> {
        self.runtime.serve(now, ready);
        if let Some(exit) = self.seats.read(now, ready, &mut self.runtime) {
            return Ok(Some(exit));
        }
        if self.reset_at().is_some_and(|due| due <= now) {
            return Ok(Some(Exit::StartAfresh));
        }
        let guide = self.seats.own().and_then(|seat| seat.state.guide.as_ref());
        if guide.is_some_and(|guide| guide.has_played_out(now)) {
            return Ok(Some(Exit::StartTour));
        }
        let is_over = self.advance_driver(ready)?;
        self.pass_on_notices();
        self.seats.show(&self.runtime);
        Ok(is_over.then_some(Exit::Finished))
    }

    fn suspend(&mut self) {
        if let Some(seat) = self.seats.own() {
            seat.console.suspend();
        }
    }

    fn console_changed(&mut self) {
        if let Some(seat) = self.seats.own() {
            seat.redraw();
        }
    }
}
