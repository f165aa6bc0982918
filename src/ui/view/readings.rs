//! Everything outside the tube that can change by itself, gathered cheaply for comparing.

use crate::line::LineStatus;
use crate::run::Installation;
use crate::terminal::{DriveView, LampId, Light, Station};
use crate::ui::desk::{Desk, Message, Pane, Pause};
use crate::ui::theme::{Abilities, Theme};

#[derive(Debug, PartialEq)]
pub(super) struct Readings {
    pub(super) theme: Theme,
    pub(super) lamps: Vec<Light>,
    pub(super) is_locked: bool,
    /// The other displays that want attention.
    pub(super) calling: Vec<Station>,
    pub(super) drives: Vec<DriveView>,
    pub(super) line: Option<LineStatus>,
    pub(super) is_connected: bool,
    pub(super) is_line_stuck: bool,
    pub(super) parity_hint: Option<String>,
    pub(super) message: Option<Message>,
    /// How far a paste has got, in percent, and what holds it up.
    pub(super) typing: Option<(usize, Option<Pause>)>,
    /// The open pane, and a count that moves whenever its contents do.
    pane: Option<(Pane, u64)>,
    /// Likewise for the switches, which a script can move.
    switches_moved: u64,
}

impl Readings {
    pub(super) fn take(desk: &Desk, installation: &Installation, abilities: Abilities) -> Self {
        let session = &installation.session;
        let (setup, terminal, monitor) = (session.setup(), session.terminal(), session.monitor());
        let others =
            (0..terminal.station_count()).map(Station).filter(|&other| other != desk.station);
        Self {
            theme: Theme::new(&setup.settings, abilities),
            lamps: (0..setup.model.lamps.len())
                .map(|lamp| terminal.lamp(desk.station, LampId(lamp)))
                .collect(),
            is_locked: terminal.is_keyboard_locked(desk.station),
            calling: others.filter(|&other| terminal.wants_attention(other)).collect(),
            drives: terminal.drives(),
            line: installation.line_status().cloned(),
            is_connected: session.is_connected(),
            is_line_stuck: installation.is_line_stuck(),
            parity_hint: monitor.parity_hint(),
            message: desk.message.clone(),
            typing: desk.typist.as_ref().map(|typist| (typist.percent_done(), typist.obstacle())),
            pane: desk.pane.map(|pane| match pane {
                Pane::Paper => (pane, session.counts().print_ops),
                Pane::Monitor => {
                    (pane, monitor.sent.count + monitor.received.count + session.counts().notes)
                }
            }),
            switches_moved: session.counts().switches,
        }
    }
}
