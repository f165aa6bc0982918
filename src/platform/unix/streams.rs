//! Standard output and standard error, written without waiting for their readers.
//!
//! They are shared with other processes, and so must stay blocking. A pipe or a socket that says
//! it has room takes a short write at once.

use std::io::{self, IsTerminal};
use std::os::fd::AsFd;
use std::time::Duration;

use rustix::termios;

use super::files;
use super::wait::{Handle, Waits};

/// The least `PIPE_BUF` that POSIX allows.
const SHORT_WRITE: usize = 512;

pub(crate) struct StandardStream(Handle);

impl StandardStream {
    pub(crate) fn output() -> io::Result<Self> {
        Self::new(io::stdout())
    }

    pub(crate) fn error() -> io::Result<Self> {
        Self::new(io::stderr())
    }

    /// A tty may have room for a single byte, so it is opened anew where that is allowed.
    fn new(stream: impl AsFd + IsTerminal) -> io::Result<Self> {
        let name = stream.is_terminal().then(|| termios::ttyname(&stream, Vec::new()).ok());
        let name = name.flatten().and_then(|name| name.into_string().ok());
        // Opening a pty's master by its name would make another pty.
        let name = name.filter(|name| !name.ends_with("ptmx"));
        Ok(Self(match name.and_then(|name| files::without_waiting().write(true).open(name).ok()) {
            Some(tty) => Handle::new(tty),
            None => Handle::new(stream.as_fd().try_clone_to_owned()?),
        }))
    }

    /// Writes some of the first bytes if there is room, and says how many.
    pub(crate) fn write(&self, bytes: &[u8]) -> io::Result<usize> {
        if !self.0.await_room(Duration::ZERO) {
            return Ok(0);
        }
        self.0.write_some(&mut bytes[..bytes.len().min(SHORT_WRITE)].to_vec())
    }

    pub(crate) fn watch(&self, waits: &mut Waits) {
        waits.write(&self.0);
    }

    /// Whether bytes that it has taken would be lost if the process ended now.
    pub(crate) fn is_busy(&self) -> bool {
        false
    }
}
