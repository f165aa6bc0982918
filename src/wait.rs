//! Waiting on the console, the line, programs and signals together.

use std::io;
use std::os::fd::{AsFd, AsRawFd, RawFd};
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};

/// The descriptors that one turn of the event loop waits on.
#[derive(Default)]
pub(crate) struct Waits<'fd>(Vec<PollFd<'fd>>);

impl<'fd> Waits<'fd> {
    /// Wakes when `source` can be read, or has closed.
    pub(crate) fn read(&mut self, source: &'fd impl AsFd) {
        self.0.push(PollFd::new(source, PollFlags::IN));
    }

    /// Wakes when `sink` can be written, or has closed.
    pub(crate) fn write(&mut self, sink: &'fd impl AsFd) {
        self.0.push(PollFd::new(sink, PollFlags::OUT));
    }

    /// Sleeps until something is ready, a signal comes, or the time is up.
    pub(crate) fn sleep(mut self, longest: Option<Duration>) -> io::Result<Ready> {
        let longest = longest.and_then(|span| Timespec::try_from(span).ok());
        match poll(&mut self.0, longest.as_ref()) {
            Ok(_) | Err(rustix::io::Errno::INTR) => {}
            Err(error) => return Err(error.into()),
        }
        let woken = self.0.iter().filter(|wait| !wait.revents().is_empty());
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

    fn has(&self, descriptor: &impl AsFd, wanted: PollFlags) -> bool {
        let wanted = wanted | PollFlags::HUP | PollFlags::ERR | PollFlags::NVAL;
        let raw = descriptor.as_fd().as_raw_fd();
        self.0.iter().any(|&(woken, events)| woken == raw && events.intersects(wanted))
    }
}
