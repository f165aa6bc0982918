//! A parsed script. Every name in it has been checked against its terminal.

use std::path::PathBuf;
use std::rc::Rc;
use std::time::Duration;

use crate::engine::Setup;
use crate::terminal::{Block, KeyId, LampId, Station, Style, SwitchSpec};

/// The steps for one terminal, each with its line number.
#[derive(Clone, Debug, Default)]
pub(crate) struct Script {
    /// The file, for messages.
    pub(super) source: String,
    pub(super) steps: Rc<Vec<(usize, Step)>>,
}

impl Script {
    pub(super) fn has_keys(&self) -> bool {
        self.steps.iter().any(|(_, step)| {
            matches!(step, Step::Type(_) | Step::Key { .. } | Step::Live(LiveStep::TypeFile(_)))
        })
    }

    /// Whether it starts a command, or reads or writes a file.
    pub(crate) fn reaches_this_machine(&self) -> bool {
        self.steps.iter().any(|(_, step)| matches!(step, Step::Live(_)))
    }
}

/// A case for `glasshouse test`: one or more terminals, each with its steps.
#[derive(Debug)]
pub(crate) struct Case {
    pub(crate) name: String,
    pub(super) scenes: Vec<Scene>,
}

#[derive(Debug)]
pub(super) struct Scene {
    pub(super) setup: Setup,
    pub(super) timing: Timing,
    pub(super) script: Script,
}

/// How long the steps themselves take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Timing {
    /// On the real clock, keys follow each other as fast as the line takes them.
    Live,
    /// On the simulated clock, keys and the host's pauses take as long as a person's.
    Simulated,
    /// In a recording only `wait` takes time.
    Replay,
}

#[derive(Clone, Debug)]
pub(super) enum Step {
    Type(String),
    Key { key: KeyId, count: usize },
    Switch(&'static SwitchSpec, String),
    Station(Station),
    LoadBlock { drive: usize, block: Block },
    LoadCard(Vec<u8>),
    Mount { drive: usize, write_protected: bool },
    Eject { drive: usize },
    Wait(Duration),
    Timeout(Duration),
    ShowScreen,
    CatchUp,
    Host(HostStep),
    Live(LiveStep),
    Expect(Expectation),
}

/// What it does with this machine's files and programs. With no path, a recording stops.
#[derive(Clone, Debug)]
pub(super) enum LiveStep {
    TypeFile(PathBuf),
    Log(Option<PathBuf>),
    Capture(Option<PathBuf>),
    Transfer(String),
}

/// What the script does as the host.
#[derive(Clone, Debug)]
pub(super) enum HostStep {
    /// Bytes as they are on the wire.
    Send(Vec<u8>),
    Break,
    BreakEnd,
    HangUp,
    Connect,
}

/// Rows, columns and records count from 0 here.
#[derive(Clone, Debug)]
pub(super) enum Expectation {
    Row { row: usize, text: String },
    Text(String),
    New(String),
    Cursor { row: usize, column: usize },
    Style { row: usize, column: usize, style: Style },
    Lamp { lamp: LampId, is_lit: bool },
    Alarm,
    Printed(String),
    Record { drive: usize, index: usize, block: Block },
    Records { drive: usize, count: usize },
    Line(LineExpectation),
}

impl Expectation {
    pub(super) fn is_of_screen(&self) -> bool {
        use Expectation::{Cursor, New, Row, Style, Text};
        matches!(self, Row { .. } | Text(_) | New(_) | Cursor { .. } | Style { .. })
    }
}

/// What the script expects as the host.
#[derive(Clone, Debug)]
pub(super) enum LineExpectation {
    Sent(Vec<u8>),
    Frame(Vec<u8>),
    Silence(Duration),
    Break,
    HangUp,
}

/// How an expectation stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    Holds,
    NotYet,
    /// No amount of waiting would help.
    Never,
}

impl From<bool> for Verdict {
    fn from(holds: bool) -> Self {
        if holds { Self::Holds } else { Self::NotYet }
    }
}

pub(super) const STYLES: [(&str, Style); 4] = [
    ("plain", Style::Plain),
    ("inverse", Style::Inverse),
    ("blink", Style::Blink),
    ("underline", Style::Underline),
];
