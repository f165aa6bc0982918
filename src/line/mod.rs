//! Where a terminal is plugged in: ports, sockets and programs. No call here waits for the
//! far end, but ending a program waits briefly for it to go.
//!
//! A [`Line`] makes and remakes a `Connection`, which drives a `Device` of any kind.
//! Bytes are carried as they are; the engine does parity and pacing.

mod adapter;
mod backoff;
mod carrier;
mod connection;
mod device;
mod dial;
mod exec;
mod far_lines;
mod lifecycle;
mod loopback;
mod marks;
mod restarts;
mod serial;
mod socket;
mod spec;
mod switches;
mod tap;
mod telnet;
mod terminal_type;
#[cfg(test)]
mod tests;
mod transfer;
mod transmitter;
mod utf8;
mod warnings;

use std::fmt;

pub(crate) use carrier::Carrier;
pub(crate) use far_lines::FarLines;
pub(crate) use lifecycle::Line;
pub(crate) use loopback::{Stopped, check_port};
pub(crate) use spec::{Address, LineSpec};
use switches::RtsCts;
pub(crate) use switches::SWITCHES;
pub(crate) use tap::Tap;
#[cfg(fuzzing)]
pub(crate) use telnet::check_any_split as fuzz_telnet;
pub(crate) use transfer::{TransferEnd, TransferProgress};
pub(crate) use warnings::switch_warnings;

use crate::engine::Setup;
use crate::platform::Discipline;
use crate::terminal::ascii::DEL;
use crate::terminal::{LineFormat, Timing};
use terminal_type::TerminalType;

/// How a line is to be set up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct LineOptions {
    pub(crate) format: LineFormat,
    pub(crate) carrier: Carrier,
    pub(crate) rts_cts: RtsCts,
    /// With `columns`, the size that an `exec:` program or a telnet host is told.
    pub(crate) rows: usize,
    pub(crate) columns: usize,
    /// What an `exec:` program's pty does.
    pub(crate) discipline: Discipline,
    pub(crate) terminal_type: TerminalType,
}

impl LineOptions {
    pub(crate) fn new(setup: &Setup, rows: usize, columns: usize) -> Self {
        let format = setup.format();
        let settings = &setup.settings;
        let carrier = settings.get(&switches::CARRIER);
        let rts_cts = settings.get(&switches::RTS_CTS);
        let terminal_type = settings.get(&switches::TERMINAL_TYPE);
        Self { carrier, rts_cts, rows, columns, terminal_type, ..Self::plain(format) }
    }

    /// With no heed to the modem lines, and no size.
    const fn plain(format: LineFormat) -> Self {
        Self {
            format,
            carrier: Carrier::Ignore,
            rts_cts: RtsCts::Off,
            rows: 0,
            columns: 0,
            discipline: Discipline::Cooked { erase: DEL },
            terminal_type: TerminalType::DUMB,
        }
    }

    fn keys_modem(&self) -> bool {
        self.rts_cts == RtsCts::Keying
    }

    fn has_flow_control(&self) -> bool {
        self.rts_cts == RtsCts::FlowControl
    }

    /// An ordinary port has no clock lines, so it carries a synchronous format with one.
    fn stop_bits(&self) -> u8 {
        match self.format.timing {
            Timing::Asynchronous { stop_bits } => stop_bits,
            Timing::Synchronous => 1,
        }
    }
}

/// What the status line says of the line. Its text is safe to show.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum LineStatus {
    /// The first attempt is under way.
    Connecting,
    /// All is well at this end, which waits for a caller or a modem.
    Waiting(String),
    Open,
    /// Why there is no line, and the cure. It stays so during further attempts.
    Down(String),
    /// This end hung up on purpose.
    HungUp,
}

impl fmt::Display for LineStatus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Connecting => "connecting",
            Self::Open => "connected",
            Self::HungUp => "hung up",
            Self::Waiting(text) | Self::Down(text) => text,
        })
    }
}
