//! The switches that belong to the cable and not the unit, which every model has.

use super::Carrier;
use crate::terminal::{Switch, SwitchSpec, Values, declare_positions};

pub(crate) const SWITCHES: &[SwitchSpec] = &[CARRIER.spec, RTS_CTS.spec, RUN_CASE.spec];

pub(super) const CARRIER: Switch<Carrier> = Carrier::switch(
    "carrier",
    Carrier::Auto,
    "Whether a serial port is on line only with carrier; auto follows it once it has been seen",
);

pub(super) const RTS_CTS: Switch<bool> = Switch::flag(
    "rts-cts",
    Values::ON_OFF,
    "off",
    "Key a half-duplex modem: raise RTS and wait for CTS before each transmission",
);

pub(super) const RUN_CASE: Switch<RunCase> = RunCase::switch(
    "run-case",
    RunCase::Auto,
    "Give a run: program small letters from a capitals-only keyboard; auto does for a shell",
);

declare_positions! {
    pub(super) enum RunCase {
        Auto = "auto",
        Lower = "lower",
        AsSent = "as-sent",
    }
}
