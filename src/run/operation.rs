//! Everything that the person at a console can do to a run.

use std::path::Path;

use crate::engine::PasteKeys;
use crate::line::LineSpec;
use crate::terminal::{Keystroke, Station, SwitchSpec};

#[derive(Debug)]
pub(crate) enum Operation<'a> {
    Key(Station, Keystroke),
    Paste(Station, &'a str, PasteKeys),
    ResumePaste(Station),
    CancelPaste(Station),
    Switch(Station, &'static SwitchSpec, &'a str),
    Reconnect,
    Suspend,
    SetLine(LineSpec),
    /// Gives the text of a file that is to be typed.
    ReadText(&'a Path),
    SaveScreen(Station, &'a Path),
    SavePaper {
        printer: usize,
        path: &'a Path,
    },
    SaveProfile(&'a str),
    SetPrinterFile(Option<&'a Path>),
    SetLog(Option<&'a Path>),
    SetCapture(Option<&'a Path>),
    Transfer {
        station: Station,
        command: &'a str,
        /// A script waits for it, and reports a failure itself.
        is_awaited: bool,
    },
    CancelTransfer,
    Mount(usize, &'a Path),
    Create(usize, &'a Path),
    Eject(usize),
    LoadCards(&'a Path),
}

impl Operation<'_> {
    /// The display whose keys or switches it works, if it does.
    pub(super) fn display(&self) -> Option<Station> {
        match *self {
            Self::Key(at, _)
            | Self::Paste(at, ..)
            | Self::ResumePaste(at)
            | Self::Switch(at, ..) => Some(at),
            _ => None,
        }
    }
}
