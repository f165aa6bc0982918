//! What goes into the engine.

use super::{Incoming, LineLoad, PasteKeys, Setup};
use crate::terminal::{
    Announcement, Cards, Cassette, Keystroke, Refusal, Station, SwitchError, SwitchSpec, Time,
    WriteError,
};

/// Something that happens to a terminal. What an operator does names the display.
pub(crate) enum Input<'a> {
    /// It waits its turn behind a paste that is moving, and goes ahead of one that is not.
    Key(Station, Keystroke),
    /// Text to be typed as fast as the terminal and its line take it.
    Paste(Station, &'a str, PasteKeys),
    ResumePaste(Station),
    CancelPaste(Station),
    /// Moves one of the operator's switches.
    Switch(Station, &'static SwitchSpec, &'a str),
    /// Switches off and on. The terminal is then disconnected, and has its cassettes and cards.
    Restart(Setup),
    /// Puts a rewound cassette in a drive, or empties it.
    Mount(usize, Option<Box<dyn Cassette>>),
    /// Goes on with an exact copy of the cassette in a drive, without moving the tape.
    Substitute(usize, Box<dyn Cassette>),
    /// Appends a block to the cassette in a drive, without moving the tape.
    Block(usize, &'a [u8]),
    /// Adds cards to the hopper.
    Cards(Cards),
    Line(Incoming<'a>),
    /// What a host in this process says of the page that it is about to write.
    Announce(Station, Announcement),
    /// The built-in host has lost the program or the call behind a display.
    FarCallEnded(Station),
    /// A simulated host's next character begins only now, and so takes its whole turn.
    StartBit,
    /// The operator has interrupted the host, so its waiting output is shown at once.
    CatchUp,
    Load(LineLoad),
    Time(Time),
}

/// Why the engine did not take an input.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Refused {
    #[error("{}", .0.reason)]
    Key(Refusal),
    #[error("there is no display {}", .0.0 + 1)]
    NoDisplay(Station),
    #[error("`{0}` is read only at power-on")]
    FixedSwitch(&'static str),
    #[error(transparent)]
    Switch(#[from] SwitchError),
    #[error("there is no drive {}", .0 + 1)]
    NoDrive(usize),
    #[error("there is no cassette in drive {}", .0 + 1)]
    NoCassette(usize),
    #[error("that is not a copy of the cassette in drive {}", .0 + 1)]
    NotACopy(usize),
    #[error(transparent)]
    Write(#[from] WriteError),
    #[error("this terminal has no card reader")]
    NoCardReader,
}
