//! Waiting on the console, the line, programs and signals together.

use std::io;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::rc::{Rc, Weak};
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};

use crate::platform::is_momentary;

/// A port, socket, pipe or console that can be waited on. Clones are the same one.
#[derive(Clone, Debug)]
pub(crate) struct Handle(Rc<OwnedFd>);

impl Handle {
    pub(crate) fn new(source: impl Into<OwnedFd>) -> Self {
        Self(Rc::new(source.into()))
    }

    /// Reads what has arrived; nothing means the end.
    pub(crate) fn read(&self, buffer: &mut [u8]) -> io::Result<usize> {
        Ok(rustix::io::read(self, buffer)?)
    }

    /// Writes as much of `outbox` as is taken now, leaves the rest, and says how much went.
    pub(crate) fn write_some(&self, outbox: &mut Vec<u8>) -> io::Result<usize> {
        if outbox.is_empty() {
            return Ok(0);
        }
        match rustix::io::write(self, outbox).map_err(io::Error::from) {
            Ok(count) => Ok(outbox.drain(..count).len()),
            Err(error) if is_momentary(&error) => Ok(0),
            Err(error) => Err(error),
        }
    }

    /// Waits for room to write, at the end of a run. Says whether it came within `patience`.
    pub(crate) fn await_room(&self, patience: Duration) -> bool {
        let mut waits = Waits::default();
        waits.write(self);
        waits.sleep(Some(patience)).is_ok_and(|ready| ready.can_write(self))
    }
}

impl AsFd for Handle {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}

/// The handles that one turn of the event loop waits on.
#[derive(Default)]
pub(crate) struct Waits(Vec<(Handle, PollFlags)>);

impl Waits {
    /// Wakes when `source` can be read, or has closed.
    pub(crate) fn read(&mut self, source: &Handle) {
        self.0.push((source.clone(), PollFlags::IN));
    }

    /// Wakes when `sink` can be written, or has closed.
    pub(crate) fn write(&mut self, sink: &Handle) {
        self.0.push((sink.clone(), PollFlags::OUT));
    }

    /// Sleeps until something is ready, a signal comes, or the time is up.
    pub(crate) fn sleep(self, longest: Option<Duration>) -> io::Result<Ready> {
        let mut waits: Vec<_> = self.0.iter().map(|(it, flags)| PollFd::new(it, *flags)).collect();
        let longest = longest.and_then(|span| Timespec::try_from(span).ok());
        match poll(&mut waits, longest.as_ref()) {
            Ok(_) | Err(rustix::io::Errno::INTR) => {}
            Err(error) => return Err(error.into()),
        }
        let woken = self.0.iter().zip(&waits).filter(|(_, wait)| !wait.revents().is_empty());
        Ok(Ready(woken.map(|((it, _), wait)| (Rc::downgrade(&it.0), wait.revents())).collect()))
    }
}

/// What woke the event loop. It keeps no handle open.
#[derive(Debug, Default)]
pub(crate) struct Ready(Vec<(Weak<OwnedFd>, PollFlags)>);

impl Ready {
    /// Whether reading `source` gives data, its end or an error without blocking.
    pub(crate) fn can_read(&self, source: &Handle) -> bool {
        self.has(source, PollFlags::IN)
    }

    /// Whether writing to `sink` makes progress or fails without blocking.
    pub(crate) fn can_write(&self, sink: &Handle) -> bool {
        self.has(sink, PollFlags::OUT)
    }

    /// Whether the far end of a handle that was waited on has gone.
    pub(crate) fn has_closed(&self, handle: &Handle) -> bool {
        self.has(handle, PollFlags::empty())
    }

    /// Whether it was only the time or a signal.
    #[cfg(test)]
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn has(&self, handle: &Handle, wanted: PollFlags) -> bool {
        let wanted = wanted | PollFlags::HUP | PollFlags::ERR | PollFlags::NVAL;
        let mut same = self.0.iter().filter(|(woken, _)| woken.as_ptr() == Rc::as_ptr(&handle.0));
        same.any(|(_, events)| events.intersects(wanted))
    }
}
