//! The line's own switches, where they cannot work.

use super::Carrier;
use super::spec::LineSpec;
use super::switches::{CARRIER, RTS_CTS, RtsCts};
use crate::terminal::{Settings, SwitchWarning};

pub(crate) fn switch_warnings(settings: &Settings, line: &LineSpec) -> Vec<SwitchWarning> {
    const NO_MODEM: &str = "does nothing on this line; it needs a serial port or rfc2217://";
    let has_no_modem = line.is_byte_stream()
        || matches!(line, LineSpec::Demo | LineSpec::Run(_) | LineSpec::App(_));
    let follows = settings.get(&CARRIER) == Carrier::Follow;
    let problems = [
        (RTS_CTS.spec, has_no_modem, NO_MODEM),
        (CARRIER.spec, follows && has_no_modem, NO_MODEM),
        (
            CARRIER.spec,
            follows && settings.get(&RTS_CTS) == RtsCts::Keying,
            "does nothing with rts-cts=on, since a half-duplex modem drops carrier; set it to auto",
        ),
    ];
    SwitchWarning::for_moved(settings, problems)
}
