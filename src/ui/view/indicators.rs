//! Everything outside the tube that can change by itself, gathered cheaply for comparing.

use crate::engine::LineEnd;
use crate::line::{LineSpec, LineStatus};
use crate::run::Runtime;
use crate::terminal::notation::not_sent;
use crate::terminal::{DriveView, LampId, Light, Station};
use crate::ui::state::{Message, Pane, UiState};
use crate::ui::theme::{Abilities, Theme};

#[derive(Debug, PartialEq)]
pub(super) struct Indicators {
    pub(super) theme: Theme,
    pub(super) lamps: Vec<Light>,
    pub(super) is_locked: bool,
    /// The other displays that want attention.
    pub(super) calling: Vec<Station>,
    pub(super) drives: Vec<DriveView>,
    pub(super) line: Option<LineStatus>,
    pub(super) line_warning: Option<String>,
    pub(super) is_connected: bool,
    pub(super) is_line_stuck: bool,
    pub(super) parity_hint: Option<String>,
    pub(super) message: Option<Message>,
    pub(super) typing: Option<String>,
    /// What has lately gone nowhere, or waits for a line that is down.
    pub(super) unsent: Option<String>,
    /// The open pane, and a count that moves whenever its contents do.
    pane: Option<(Pane, u64)>,
    /// Likewise for the switches, which a script can move.
    switches_moved: u64,
}

impl Indicators {
    pub(super) fn take(state: &UiState, runtime: &Runtime, abilities: Abilities) -> Self {
        let engine = &runtime.engine;
        let (setup, terminal, monitor) =
            (engine.setup(), engine.terminal(), &engine.observer.monitor);
        let others =
            (0..terminal.station_count()).map(Station).filter(|&other| other != state.station);
        Self {
            theme: Theme::new(&setup.settings, abilities),
            lamps: (0..setup.model.lamps.len())
                .map(|lamp| terminal.lamp(state.station, LampId(lamp)))
                .collect(),
            is_locked: terminal.is_keyboard_locked(state.station),
            calling: others.filter(|&other| terminal.wants_attention(other)).collect(),
            drives: terminal.drives(),
            line: runtime.line().map(|line| line.status().clone()),
            line_warning: runtime.line().and_then(|line| line.warning()),
            is_connected: engine.paced().is_connected(),
            is_line_stuck: engine.paced().is_sending() && engine.paced().load.is_stuck(),
            parity_hint: monitor.parity_hint(),
            message: state.message.clone(),
            typing: engine.paste(state.station).map(|paste| state.describe_paste(paste, runtime)),
            unsent: match engine.unsent() - state.unsent_seen {
                0 if engine.paced().is_connected() || *runtime.line_spec() == LineSpec::None => {
                    None
                }
                0 => terminal
                    .has_unsent_message(state.station)
                    .then(|| "The message has not been sent".into()),
                count => Some(not_sent(count)),
            },
            pane: state.pane.map(|pane| match pane {
                Pane::Paper => (pane, engine.observer.counts.print_ops),
                Pane::Monitor => (
                    pane,
                    monitor.sent.count + monitor.received.count + engine.observer.counts.notes,
                ),
            }),
            switches_moved: engine.observer.counts.switches,
        }
    }
}
