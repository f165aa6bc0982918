//! What comes out of the engine.

use std::ops::Range;

use super::{Incoming, Outgoing, Page, Setup};
use crate::terminal::{
    Announcement, Block, Cards, Keystroke, Note, PageWrite, PrintOp, PrinterSpec, ScratchCassette,
    Screen, Settings, Station, SwitchSpec,
};

/// Something that a terminal has been given, or has done. It holds all that is needed to record
/// it, since the terminal may have moved on by then.
pub(crate) enum Output {
    PoweredOn(Box<PowerOn>),
    /// With what each display showed.
    PoweredOff(Vec<Screen>),
    /// A key that has reached the terminal. A paste comes as its keys, each at its moment.
    Key {
        station: Station,
        key: Keystroke,
        is_interrupt: bool,
    },
    /// One of the operator's switches has been moved, and all now stand so.
    Switched(Station, &'static SwitchSpec, Settings),
    /// Only if the engine [copies media](super::Engine::copies_media).
    Medium(Medium),
    /// Bytes with their parity, and whether they join a queue that has not run dry.
    Received {
        bytes: Vec<u8>,
        follow_on: bool,
    },
    /// Anything else from the line.
    Signal(Incoming<'static>),
    CaughtUp,
    Announced(Station, Announcement),
    Sent(Outgoing),
    /// These rows of a display may look different, and its cursor may have moved. No picture
    /// changes without this, or [`Self::PoweredOn`].
    Changed(Station, Range<usize>),
    /// Graphics that a scrolling terminal has shown, with its `Movement`s between them.
    Text(Vec<u8>),
    /// A block-mode display, as the host has just left it.
    Page(Station, PageWrite, Page),
    /// The text that an operator has just sent from one, and the screen that it came from.
    Entry(Station, String, Page),
    Print {
        printer: usize,
        ops: Vec<PrintOp>,
    },
    Note(Note),
    Alarm,
    Click,
    Warning(String),
}

pub(crate) struct PowerOn {
    pub(crate) setup: Setup,
    pub(crate) display_names: Vec<String>,
    pub(crate) printers: Vec<PrinterSpec>,
}

/// A copy of what has been put in a drive or in the hopper.
pub(crate) enum Medium {
    Cassette(usize, Option<ScratchCassette>),
    Block(usize, Block),
    Cards(Cards),
}
