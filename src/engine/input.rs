//! What goes into the engine, and what comes out.

use super::{Incoming, LineLoad, Outgoing, PacedPeer, PasteKeys, Setup};
use crate::terminal::{
    Announcement, Cards, Cassette, Effect, Keystroke, PageWrite, Refusal, Station, SwitchError,
    SwitchSpec, Terminal, Time, WriteError,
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

/// Something that a terminal has done.
pub(crate) enum Output<'a> {
    PoweredOn(&'a Setup, &'a dyn Terminal),
    /// One of the operator's switches has been moved.
    Switched(&'a Setup),
    Line(&'a Outgoing),
    /// Graphics that a scrolling terminal has shown, with its `Movement`s between them.
    Text(&'a [u8]),
    /// A block-mode display, as the host has just left it.
    Page(Station, PageWrite, &'a dyn Terminal),
    /// The text that an operator has just sent from one.
    Entry(Station, String, &'a dyn Terminal),
    /// Any other that has nothing to do with the line.
    Effect(Effect),
}

/// Sees all that goes into the engine and comes out, in order. It can change nothing.
pub(crate) trait Observer {
    /// An input has passed its checks, and `terminal` is about to get it.
    /// A paste is seen again as keys, each at its moment.
    fn input(&mut self, terminal: &PacedPeer<dyn Terminal>, input: &Input<'_>);

    fn output(&mut self, now: Time, output: Output<'_>);
}
