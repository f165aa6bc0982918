//! What any system can tell of its serial ports.

use std::path::PathBuf;
use std::{fmt, io};

/// A serial port of this machine.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ListedPort {
    /// What to give to `--line`.
    pub(crate) name: String,
    pub(crate) driver: Option<String>,
    /// What it says of itself, which may be nothing, and is not yet safe to show.
    pub(crate) description: String,
    pub(crate) holder: Option<Holder>,
}

/// A process that has a port.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Holder {
    pub(crate) process: u32,
    pub(crate) program: Option<String>,
    /// The lock file that names it, if that is how it is known.
    pub(crate) lock_file: Option<PathBuf>,
}

impl fmt::Display for Holder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.program {
            Some(program) => write!(f, "{program} (process {})", self.process),
            None => write!(f, "process {}", self.process),
        }
    }
}

/// Why a serial port did not open.
#[derive(Debug)]
pub(crate) enum PortError {
    Missing,
    Busy(Option<Holder>),
    Forbidden,
    NotAPort,
    Other(io::Error),
}
