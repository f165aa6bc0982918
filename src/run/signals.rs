//! Signals, turned into something that the event loop can wait on.

use std::io;
use std::os::unix::net::UnixStream;

use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGWINCH, SIGXFSZ};
use signal_hook::iterator::backend::SignalDelivery;
use signal_hook::iterator::exfiltrator::SignalOnly;

use crate::wait::{Ready, Waits};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Signal {
    /// The run must end.
    Stop(i32),
    /// The process was stopped, and the console may have been someone else's meanwhile.
    Continued,
    Resized,
}

pub(crate) struct Signals(SignalDelivery<UnixStream, SignalOnly>);

impl Signals {
    pub(crate) fn catch() -> io::Result<Self> {
        // Catching SIGXFSZ makes a file-size limit a failed write, like a full disk.
        let caught = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGWINCH, SIGCONT, SIGXFSZ];
        let (read, write) = UnixStream::pair()?;
        SignalDelivery::with_pipe(read, write, SignalOnly, caught).map(Self)
    }

    pub(crate) fn watch<'a>(&'a self, waits: &mut Waits<'a>) {
        waits.read(self.0.get_read());
    }

    /// The gravest signal that has come.
    pub(crate) fn take(&mut self, ready: &Ready) -> Option<Signal> {
        if !ready.can_read(self.0.get_read()) {
            return None;
        }
        let signals = self.0.pending().filter_map(|number| match number {
            SIGXFSZ => None,
            SIGWINCH => Some(Signal::Resized),
            SIGCONT => Some(Signal::Continued),
            _ => Some(Signal::Stop(number)),
        });
        signals.min()
    }
}
