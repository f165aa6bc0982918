//! Everything outside the tube that can change by itself, gathered cheaply for comparing.

use super::cassettes;
use crate::config::Command;
use crate::engine::{Clocked, LineEnd};
use crate::line::{LineSpec, LineStatus};
use crate::run::{Access, Runtime};
use crate::terminal::notation::not_sent;
use crate::terminal::{DriveView, LampId, Light, Station};
use crate::ui::console::ConsoleKind;
use crate::ui::state::{Message, Pane, UiState};
use crate::ui::theme::Theme;

#[derive(Debug, PartialEq)]
pub(super) struct Indicators {
    pub(super) theme: Theme,
    pub(super) lamps: Vec<Light>,
    pub(super) is_locked: bool,
    /// The other displays that want attention.
    pub(super) calling: Vec<Station>,
    pub(super) drives: Vec<DriveView>,
    /// How far the reels have turned, while any does.
    pub(super) reel_step: Option<u32>,
    /// The key or switch to light.
    pub(super) wanted: Option<Command>,
    pub(super) line: Option<LineStatus>,
    access: Access,
    pub(super) is_connected: bool,
    pub(super) is_line_stuck: bool,
    /// Why things seem not to work.
    pub(super) advice: Option<String>,
    pub(super) is_logging: bool,
    pub(super) is_capturing: bool,
    pub(super) message: Option<Message>,
    pub(super) typing: Option<String>,
    /// What has lately gone nowhere, or waits for a line that is down.
    pub(super) unsent: Option<String>,
    /// The open pane, and a count that moves whenever its contents do.
    pub(super) pane: Option<(Pane, u64)>,
    /// Likewise for the switches, which a script can move.
    switches_moved: u64,
}

impl Indicators {
    pub(super) fn take(
        state: &UiState,
        runtime: &Runtime,
        console: &ConsoleKind,
        last: Option<&Self>,
    ) -> Self {
        let engine = &runtime.engine;
        let setup = engine.setup();
        let terminal = engine.terminal();
        let monitor = &runtime.recorders.monitor;
        let others =
            (0..terminal.station_count()).map(Station).filter(|&other| other != state.station);
        let is_visitor = state.access.is_visitor;
        let mut drives = terminal.drives();
        for label in
            drives.iter_mut().filter_map(|drive| drive.label.as_mut()).filter(|_| is_visitor)
        {
            "cassette".clone_into(label);
        }
        Self {
            theme: match last {
                Some(last) if last.switches_moved == runtime.recorders.counts.switches => {
                    last.theme
                }
                _ => Theme::new(&setup.settings, console),
            },
            lamps: (0..setup.model.lamps.len())
                .map(|lamp| terminal.lamp(state.station, LampId(lamp)))
                .collect(),
            is_locked: terminal.is_keyboard_locked(state.station),
            calling: others.filter(|&other| terminal.wants_attention(other)).collect(),
            reel_step: cassettes::reel_step(&drives, engine.now()),
            wanted: state.wanted_command(runtime),
            drives,
            line: runtime.line().map(|line| match line.status() {
                // The reasons name ports and programs.
                LineStatus::Down(_) if is_visitor => LineStatus::Down("The line is down".into()),
                LineStatus::Waiting(_) if is_visitor => {
                    LineStatus::Waiting("There is no call".into())
                }
                status => status.clone(),
            }),
            access: state.access,
            is_connected: engine.paced().is_connected(),
            is_line_stuck: engine.paced().is_sending() && engine.paced().load.is_stuck(),
            advice: terminal.advice().map(str::to_owned).or_else(|| {
                let warning = runtime.line().and_then(|line| line.warning());
                warning.or_else(|| monitor.parity_hint()).filter(|_| !is_visitor)
            }),
            is_logging: runtime.recorders.log_file().is_some(),
            is_capturing: runtime.is_capturing(),
            message: state.message.clone(),
            typing: state.describe_transfer(runtime).or_else(|| match state.is_macro_running {
                true => Some("A macro is running. Esc stops it".into()),
                false => {
                    engine.paste(state.station).map(|paste| state.describe_paste(paste, runtime))
                }
            }),
            unsent: match engine.unsent() - state.unsent_seen {
                0 if engine.paced().is_connected() || *runtime.line_spec() == LineSpec::None => {
                    None
                }
                0 => terminal
                    .has_unsent_message(state.station)
                    .then(|| "The message has not been sent".into()),
                count => Some(not_sent(count)),
            },
            pane: Self::pane(state, runtime),
            switches_moved: runtime.recorders.counts.switches,
        }
    }

    pub(super) fn pane(state: &UiState, runtime: &Runtime) -> Option<(Pane, u64)> {
        let monitor = &runtime.recorders.monitor;
        let counts = runtime.recorders.counts;
        state.pane.map(|pane| match pane {
            Pane::Paper => (pane, counts.print_ops),
            Pane::Monitor => (pane, monitor.sent.count + monitor.received.count + counts.notes),
        })
    }
}
