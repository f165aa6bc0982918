//! Waiting on the console, the line, programs and signals together.

use std::io;
use std::os::fd::{AsFd, AsRawFd, OwnedFd, RawFd};
use std::rc::Rc;
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};

/// The descriptors that one turn of the event loop waits on.
#[derive(Default)]
pub(crate) struct Waits<'fd> {
    borrowed: Vec<PollFd<'fd>>,
    shared: Vec<(Rc<OwnedFd>, PollFlags)>,
}

impl<'fd> Waits<'fd> {
    /// Wakes when `source` can be read, or has closed.
    pub(crate) fn read(&mut self, source: &'fd impl AsFd) {
        self.borrowed.push(PollFd::new(source, PollFlags::IN));
    }

    /// Wakes when `sink` can be written, or has closed.
    pub(crate) fn write(&mut self, sink: &'fd impl AsFd) {
        self.borrowed.push(PollFd::new(sink, PollFlags::OUT));
    }

    /// Like [`Self::read`], for a descriptor that cannot be borrowed for so long.
    pub(crate) fn read_shared(&mut self, source: &Rc<OwnedFd>) {
        self.shared.push((Rc::clone(source), PollFlags::IN));
    }

    /// Like [`Self::write`], for a descriptor that cannot be borrowed for so long.
    pub(crate) fn write_shared(&mut self, sink: &Rc<OwnedFd>) {
        self.shared.push((Rc::clone(sink), PollFlags::OUT));
    }

    /// Sleeps until something is ready, a signal comes, or the time is up.
    pub(crate) fn sleep(self, longest: Option<Duration>) -> io::Result<Ready> {
        let shared = self.shared;
        let mut waits = self.borrowed;
        waits.extend(shared.iter().map(|(descriptor, flags)| PollFd::new(descriptor, *flags)));
        let longest = longest.and_then(|span| Timespec::try_from(span).ok());
        match poll(&mut waits, longest.as_ref()) {
            Ok(_) | Err(rustix::io::Errno::INTR) => {}
            Err(error) => return Err(error.into()),
        }
        let woken = waits.iter().filter(|wait| !wait.revents().is_empty());
        Ok(Ready(woken.map(|wait| (wait.as_fd().as_raw_fd(), wait.revents())).collect()))
    }
}

/// What woke the event loop.
#[derive(Debug, Default)]
pub(crate) struct Ready(Vec<(RawFd, PollFlags)>);

impl Ready {
    /// Whether reading `source` gives data, its end or an error without blocking.
    pub(crate) fn can_read(&self, source: &impl AsFd) -> bool {
        self.has(source, PollFlags::IN)
    }

    /// Whether writing to `sink` makes progress or fails without blocking.
    pub(crate) fn can_write(&self, sink: &impl AsFd) -> bool {
        self.has(sink, PollFlags::OUT)
    }

    /// Whether the far end of a descriptor that was waited on has gone.
    pub(crate) fn has_closed(&self, descriptor: &impl AsFd) -> bool {
        self.has(descriptor, PollFlags::empty())
    }

    /// Whether it was only the time or a signal.
    #[cfg(test)]
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn has(&self, descriptor: &impl AsFd, wanted: PollFlags) -> bool {
        let wanted = wanted | PollFlags::HUP | PollFlags::ERR | PollFlags::NVAL;
        let raw = descriptor.as_fd().as_raw_fd();
        self.0.iter().any(|&(woken, events)| woken == raw && events.intersects(wanted))
    }
}

/// Whether an error from a descriptor that never blocks means no more than "not now".
pub(crate) fn is_momentary(error: &io::Error) -> bool {
    matches!(error.kind(), io::ErrorKind::WouldBlock | io::ErrorKind::Interrupted)
}
