//! The operator at the console: each turn reads keys, then paints at most one frame.

use std::time::Duration;

use super::console::Console;
use super::desk::{Desk, Request};
use super::theme::Abilities;
use super::view::View;
use crate::config::{KEY_CLICK, Keymap};
use crate::run::{Clocked, Counts, Ending, Installation, Operator};
use crate::script::{Failure, Progress, Runner};
use crate::terminal::{Time, earliest};
use crate::wait::{Ready, Waits};

/// A change after a quiet spell is painted at once; a flood, only this often.
const FRAME: Duration = Duration::from_millis(16);

/// Drawing waits this long after a key is sent, so that the kernel has the core to deliver it.
const HEAD_START: Duration = Duration::from_micros(500);

pub(crate) struct App {
    console: Console,
    desk: Desk,
    view: View,
    script: Option<(Runner, Time)>,
    parting: Parting,
    heard: Counts,
    next_frame_at: Time,
    is_frame_owed: bool,
}

/// What has to wait until the console is the user's again.
#[derive(Default)]
pub(crate) struct Parting {
    /// What the script's `show screen` wrote.
    pub(crate) shown: String,
    pub(crate) failure: Option<Failure>,
    pub(crate) faults: Vec<String>,
}

impl App {
    pub(crate) fn new(console: Console, keymap: Keymap, script: Option<Runner>) -> Self {
        Self {
            console,
            desk: Desk::new(keymap),
            view: View::new(Abilities::of_environment()),
            script: script.map(|script| (script, Time::START)),
            parting: Parting::default(),
            heard: Counts::default(),
            next_frame_at: Time::START,
            is_frame_owed: false,
        }
    }

    /// Gives the console back.
    pub(crate) fn leave(self) -> Parting {
        self.parting
    }

    /// A script that ends or fails leaves the terminal to the user.
    fn run_script(&mut self, installation: &mut Installation) {
        let Some((script, wake_at)) = &mut self.script else { return };
        if installation.is_connecting() {
            *wake_at = Time::NEVER;
            return;
        }
        let progress = installation.run_script(script);
        self.parting.shown += &script.take_shown();
        match progress {
            Ok(Progress::Waiting(latest)) => return *wake_at = latest,
            Ok(Progress::Finished) => {}
            Err(failure) => {
                self.desk.tell(failure.to_string().lines().take(2).collect::<String>());
                self.parting.failure = Some(failure);
            }
        }
        self.script = None;
    }

    fn show(&mut self, installation: &Installation) {
        if self.console.is_behind() {
            self.console.flush();
        }
        let now = installation.session.now();
        self.is_frame_owed = now < self.next_frame_at;
        if self.is_frame_owed || self.console.is_behind() {
            return;
        }
        let (painter, settings) =
            (&mut self.console.painter, &installation.session.setup().settings);
        self.view.paint(&mut self.desk, installation, painter);

        let counts = installation.session.counts();
        if counts.alarms > self.heard.alarms
            || counts.clicks > self.heard.clicks && settings.get(&KEY_CLICK)
        {
            painter.ring_bell();
        }
        self.heard = counts;
        if self.console.has_unwritten() {
            self.next_frame_at = now + FRAME;
            self.console.flush();
        }
    }
}

impl Operator for App {
    fn watch<'a>(&'a self, waits: &mut Waits<'a>) {
        self.console.watch(waits);
    }

    fn deadline(&self) -> Option<Time> {
        earliest([
            self.console.deadline(),
            self.desk.deadline(),
            self.script.as_ref().map(|&(_, wake_at)| wake_at),
            self.is_frame_owed.then_some(self.next_frame_at),
        ])
    }

    fn attend(
        &mut self,
        installation: &mut Installation,
        ready: &Ready,
    ) -> anyhow::Result<Option<Ending>> {
        let Some(inputs) = self.console.read(installation.session.now(), ready) else {
            return Ok(Some(Ending::HUNG_UP));
        };
        let sent_before = installation.session.monitor().sent.count;
        for input in inputs {
            let request = self.desk.handle(input, installation);
            installation.transmit();
            match request {
                Some(Request::Quit) => return Ok(Some(Ending::Finished)),
                Some(Request::Redraw) => self.console_changed(),
                None => {}
            }
        }
        if installation.session.monitor().sent.count > sent_before {
            self.next_frame_at = self.next_frame_at.max(installation.session.now() + HEAD_START);
        }
        self.desk.type_ahead(installation);
        self.run_script(installation);

        installation.flush_files();
        for notice in installation.session.notices.take() {
            self.desk.tell(&notice.text);
            if notice.is_failure && !self.parting.faults.contains(&notice.text) {
                self.parting.faults.push(notice.text);
            }
        }
        self.show(installation);
        Ok(None)
    }

    fn console_changed(&mut self) {
        self.console.reset();
        self.desk.is_stale = true;
    }
}
