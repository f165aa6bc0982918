//! The hardware that every job works with (Equipment Description).

use super::alert::Alert;
use super::device_codes::RecorderId;
use super::devices::Devices;
use super::display::{COLUMNS, Display};
use super::format::Accumulators;
use super::link::Link;
use super::selection::Selection;
use super::switches::{self, DISPLAY_BLOCKS, OperatorSwitches, Options};
use crate::terminal::{Io, Settings, SwitchError};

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
    pub(super) fn report(&mut self, io: &mut Io, outcome: Result<(), Alert>) {
        if let Err(Alert::Format(fault)) = outcome {
            io.warn(format_args!(
                "FMT at row {}, column {} of the form: {}. Turn PROG CTL off to edit the page",
                fault.position / COLUMNS + 1,
                fault.position % COLUMNS + 1,
                fault.explanation()
            ));
        }
        self.alert = outcome.err().or(self.alert);
    }
}
