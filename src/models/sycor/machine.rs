//! The hardware that every job works with (Equipment Description).

use super::alert::Alert;
use super::device_codes::RecorderId;
use super::devices::Devices;
use super::display::Display;
use super::format::Accumulators;
use super::link::Link;
use super::selection::Selection;
use super::switches::{self, DISPLAY_BLOCKS, OperatorSwitches, Options};
use crate::terminal::{Settings, SwitchError};

pub(super) struct Machine {
    pub(super) options: Options,
    pub(super) switches: OperatorSwitches,
    /// The mode and devices that the status line names.
    pub(super) selection: Selection,
    pub(super) display: Display,
    pub(super) accumulators: Accumulators,
    pub(super) devices: Devices,
    /// The recorder that the cassette keys work.
    pub(super) addressed: RecorderId,
    pub(super) link: Link,
    pub(super) alert: Option<Alert>,
}

impl Machine {
    pub(super) fn new(settings: &Settings) -> Result<Self, SwitchError> {
        Ok(Self {
            options: Options::read(settings)?,
            switches: OperatorSwitches::read(settings),
            selection: Selection::at_power_on(),
            display: Display::new(settings.get(&DISPLAY_BLOCKS) as usize),
            accumulators: Accumulators::default(),
            devices: Devices::new(settings),
            addressed: RecorderId::One,
            link: Link::new(switches::dialect(settings)),
            alert: None,
        })
    }

    /// Puts up the message, if something ended in one.
    pub(super) fn report(&mut self, outcome: Result<(), Alert>) {
        self.alert = outcome.err().or(self.alert);
    }
}
