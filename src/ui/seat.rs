//! One console at a terminal: each tick it reads keys, then paints at most one frame.

use std::rc::Rc;

use super::console::{Console, ConsoleEvent};
use super::frame_rate::FrameRate;
use super::state::{Guide, Request, UiState};
use super::view::View;
use crate::config::{ESC_WAIT, KEY_CLICK, Keymap};
use crate::engine::Clocked;
use crate::run::{Access, Controls, Counts, PASTE_LIMIT, Runtime, VISITOR_TEXT_LIMIT};
use crate::script::{self, LiveScript};
use crate::terminal::{Station, Time, earliest};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum SeatId {
    /// This process's own console.
    Own,
    Attached(u64),
}

pub(super) struct Seat {
    pub(super) console: Console,
    pub(super) id: SeatId,
    pub(super) state: UiState,
    view: View,
    running_macro: Option<LiveScript>,
    heard: Counts,
    frames: FrameRate,
    pub(super) is_frame_owed: bool,
}

impl Seat {
    pub(super) fn new(
        mut console: Console,
        id: SeatId,
        access: Access,
        station: Station,
        keymap: Rc<Keymap>,
        runtime: &Runtime,
    ) -> Self {
        console.begin_use(if access.is_visitor { VISITOR_TEXT_LIMIT } else { PASTE_LIMIT });
        console.decoder.esc_wait = runtime.engine.setup().settings.get(&ESC_WAIT);
        Self {
            view: View::new(console.kind.clone()),
            console,
            id,
            state: UiState::new(keymap, access, station),
            running_macro: None,
            heard: runtime.recorders.counts,
            frames: FrameRate::default(),
            is_frame_owed: false,
        }
    }

    pub(super) fn is_own(&self) -> bool {
        self.id == SeatId::Own
    }

    pub(super) fn deadline(&self) -> Option<Time> {
        earliest([
            self.console.deadline(),
            self.running_macro.as_ref().and_then(LiveScript::deadline),
            self.state.guide.as_ref().and_then(Guide::deadline),
            self.is_frame_owed.then(|| self.frames.next_at()),
            self.view.deadline().filter(|_| !self.is_frame_owed && !self.console.is_behind()),
        ])
    }

    /// Acts on a key or a click, and passes on what concerns more than this seat.
    pub(super) fn handle(&mut self, event: ConsoleEvent, runtime: &mut Runtime) -> Option<Request> {
        let request = self.state.handle(event, &mut Controls::new(runtime, self.state.access));
        self.state.follow_tour(runtime);
        runtime.transmit();
        match request? {
            Request::Redraw => self.redraw(),
            Request::RunMacro(index) => self.start_macro(index, runtime),
            Request::StopMacro => self.end_macro(Some("The macro was stopped")),
            request => return Some(request),
        }
        self.run_macro(runtime);
        None
    }

    fn start_macro(&mut self, index: usize, runtime: &mut Runtime) {
        if self.running_macro.is_some() {
            return;
        }
        match script::parse_macro(&self.state.keymap.macros[index], runtime.engine.setup()) {
            Ok(steps) => {
                self.running_macro = Some(LiveScript::joining(steps, self.state.station, runtime));
                self.state.is_macro_running = true;
            }
            Err(error) => self.fail_macro(&error.to_string()),
        }
    }

    pub(super) fn run_macro(&mut self, runtime: &mut Runtime) {
        let Some(steps) = &mut self.running_macro else { return };
        let access = self.state.access;
        match (!access.is_watching).then(|| steps.run_through(&mut Controls::new(runtime, access)))
        {
            Some(Ok(false)) => {}
            Some(Ok(true)) | None => self.end_macro(None),
            Some(Err(failure)) => self.fail_macro(&failure.headline()),
        }
    }

    /// The reason names the macro's file, and may quote its password.
    fn fail_macro(&mut self, why: &str) {
        self.end_macro(Some(if self.state.access.is_visitor { "The macro failed" } else { why }));
    }

    fn end_macro(&mut self, news: Option<&str>) {
        self.running_macro = None;
        self.state.is_macro_running = false;
        if let Some(news) = news {
            self.state.tell(news);
        }
    }

    pub(super) fn show(&mut self, runtime: &Runtime) {
        if self.console.is_behind() {
            self.console.flush();
        }
        let engine = &runtime.engine;
        self.is_frame_owed = !self.frames.allows(engine.now());
        if self.is_frame_owed || self.console.is_behind() {
            return;
        }
        let change = self.view.paint_tube(&self.state, runtime, &mut self.console.painter);
        let is_echo = change.is_echo();
        if is_echo {
            // It need not wait until the rest has been looked at.
            self.console.flush();
        }
        self.view.paint_rest(change, &mut self.state, runtime, &mut self.console.painter);

        let counts = runtime.recorders.counts;
        let has_sounded = counts.alarms > self.heard.alarms
            || counts.clicks > self.heard.clicks && engine.setup().settings.get(&KEY_CLICK);
        if has_sounded && !self.state.is_playing_tour() {
            self.console.painter.ring_bell();
        }
        if counts.switches != self.heard.switches {
            self.console.decoder.esc_wait = engine.setup().settings.get(&ESC_WAIT);
        }
        self.heard = counts;
        if is_echo || self.console.has_unwritten() {
            self.frames.count(engine.now());
            self.console.flush();
        }
    }

    pub(super) fn redraw(&mut self) {
        self.console.reset();
        self.state.is_stale = true;
        self.frames = FrameRate::default();
    }
}
