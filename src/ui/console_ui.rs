//! The front end with a console: each tick reads keys, then paints at most one frame.

use std::time::Duration;

use super::console::Console;
use super::state::{Request, UiState};
use super::theme::Abilities;
use super::view::View;
use crate::config::{KEY_CLICK, Keymap};
use crate::engine::Clocked;
use crate::platform::{Ready, Termination, Waits};
use crate::run::{Counts, Exit, Frontend, Runtime};
use crate::script::{Failure, LiveScript};
use crate::terminal::{Time, earliest};

/// A change after a quiet spell is painted at once; a flood, only this often.
const FRAME: Duration = Duration::from_millis(16);

/// Drawing waits this long after a key is sent, so that the kernel has the core to deliver it.
const HEAD_START: Duration = Duration::from_micros(500);

pub(crate) struct ConsoleUi {
    pub(super) runtime: Runtime,
    console: Console,
    pub(super) state: UiState,
    pub(super) view: View,
    script: Option<LiveScript>,
    report: ExitReport,
    heard: Counts,
    next_frame_at: Time,
    pub(super) is_frame_owed: bool,
}

/// What has to wait until the console is the user's again.
#[derive(Default)]
pub(crate) struct ExitReport {
    /// What the script's `show screen` wrote.
    pub(crate) shown: String,
    pub(crate) failed_step: Option<Failure>,
    pub(crate) failed_files: Vec<String>,
}

impl ConsoleUi {
    pub(crate) fn new(
        runtime: Runtime,
        console: Console,
        keymap: Keymap,
        script: Option<LiveScript>,
    ) -> Self {
        Self {
            runtime,
            console,
            state: UiState::new(keymap),
            view: View::new(Abilities::of_environment()),
            script,
            report: ExitReport::default(),
            heard: Counts::default(),
            next_frame_at: Time::START,
            is_frame_owed: false,
        }
    }

    /// Gives the console back.
    pub(crate) fn leave(self) -> (Runtime, ExitReport) {
        (self.runtime, self.report)
    }

    fn read_keys(&mut self, now: Time, ready: &Ready) -> Option<Exit> {
        let Some(events) = self.console.read(now, ready) else {
            return Some(Exit::Terminated(Termination::HANG_UP));
        };
        let sent_before = self.runtime.engine.observer.monitor.sent.count;
        for event in events {
            let request = self.state.handle(event, &mut self.runtime);
            self.runtime.transmit();
            match request {
                Some(Request::Quit) => return Some(Exit::Finished),
                Some(Request::Redraw) => self.console_changed(),
                None => {}
            }
        }
        if self.runtime.engine.observer.monitor.sent.count > sent_before {
            self.next_frame_at = self.next_frame_at.max(now + HEAD_START);
        }
        None
    }

    /// A script that ends or fails leaves the terminal to the user.
    fn run_script(&mut self) {
        let Some(script) = &mut self.script else { return };
        let is_finished = script.run(&mut self.runtime);
        self.report.shown += &script.take_shown();
        match is_finished {
            Ok(false) => return,
            Ok(true) => {}
            Err(failure) => {
                self.state.tell(failure.to_string().lines().take(2).collect::<String>());
                self.report.failed_step = Some(failure);
            }
        }
        self.script = None;
    }

    fn show(&mut self) {
        if self.console.is_behind() {
            self.console.flush();
        }
        let engine = &self.runtime.engine;
        self.is_frame_owed = engine.now() < self.next_frame_at;
        if self.is_frame_owed || self.console.is_behind() {
            return;
        }
        self.view.paint(&mut self.state, &self.runtime, &mut self.console.painter);

        let counts = engine.observer.counts;
        if counts.alarms > self.heard.alarms
            || counts.clicks > self.heard.clicks && engine.setup().settings.get(&KEY_CLICK)
        {
            self.console.painter.ring_bell();
        }
        self.heard = counts;
        if self.console.has_unwritten() {
            self.next_frame_at = engine.now() + FRAME;
            self.console.flush();
        }
    }
}

impl Frontend for ConsoleUi {
    fn watch(&self, waits: &mut Waits) {
        self.runtime.watch(waits);
        self.console.watch(waits);
    }

    fn deadline(&self) -> Option<Time> {
        earliest([
            self.runtime.deadline(),
            self.console.deadline(),
            self.script.as_ref().and_then(LiveScript::deadline),
            self.is_frame_owed.then_some(self.next_frame_at),
        ])
    }

    fn tick(&mut self, now: Time, ready: &Ready) -> anyhow::Result<Option<Exit>> {
        self.runtime.serve(now, ready);
        if let Some(exit) = self.read_keys(now, ready) {
            return Ok(Some(exit));
        }
        self.run_script();
        for notice in self.runtime.flush() {
            self.state.tell(&notice.text);
            if notice.is_failure && !self.report.failed_files.contains(&notice.text) {
                self.report.failed_files.push(notice.text);
            }
        }
        self.show();
        Ok(None)
    }

    fn console_changed(&mut self) {
        self.console.reset();
        (self.state.is_stale, self.next_frame_at) = (true, Time::START);
    }
}
