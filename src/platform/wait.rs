//! Waiting on the console, the line, programs and signals together.

use std::io;
use std::rc::{Rc, Weak};
use std::time::Duration;

use super::errors::is_momentary;

/// What a system has behind a [`Handle`].
pub(crate) trait Source: Sized {
    fn read(&self, buffer: &mut [u8]) -> io::Result<usize>;

    fn write(&self, bytes: &[u8]) -> io::Result<usize>;

    /// Sleeps until a source is as wanted or has closed, and tells of each that is.
    fn sleep(
        wanted: &[(Handle<Self>, State)],
        longest: Option<Duration>,
        tell: impl FnMut(&Handle<Self>, State),
    ) -> io::Result<()>;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum State {
    Readable,
    Writable,
    /// Its far end has gone, so neither reading nor writing would wait.
    Closed,
}

/// A port, socket, pipe or console that can be waited on. Clones are the same one.
pub(crate) struct Handle<S>(pub(super) Rc<S>);

impl<S> Clone for Handle<S> {
    fn clone(&self) -> Self {
        Self(Rc::clone(&self.0))
    }
}

impl<S: Source> Handle<S> {
    pub(crate) fn new(source: impl Into<S>) -> Self {
        Self(Rc::new(source.into()))
    }

    /// Reads what has arrived; nothing means the end.
    pub(crate) fn read(&self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }

    /// Writes as much of `outbox` as is taken now, leaves the rest, and says how much went.
    pub(crate) fn write_some(&self, outbox: &mut Vec<u8>) -> io::Result<usize> {
        if outbox.is_empty() {
            return Ok(0);
        }
        match self.0.write(outbox) {
            Ok(count) => Ok(outbox.drain(..count).len()),
            Err(error) if is_momentary(&error) => Ok(0),
            Err(error) => Err(error),
        }
    }

    /// Waits for room to write, outside the event loop. Says whether it came within `patience`.
    pub(crate) fn await_room(&self, patience: Duration) -> bool {
        let mut waits = Waits::default();
        waits.write(self);
        waits.sleep(Some(patience)).is_ok_and(|ready| ready.can_write(self))
    }
}

/// The handles that one turn of the event loop waits on.
pub(crate) struct Waits<S>(Vec<(Handle<S>, State)>);

impl<S> Default for Waits<S> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<S: Source> Waits<S> {
    /// Wakes when `source` can be read, or has closed.
    pub(crate) fn read(&mut self, source: &Handle<S>) {
        self.0.push((source.clone(), State::Readable));
    }

    /// Wakes when `sink` can be written, or has closed.
    pub(crate) fn write(&mut self, sink: &Handle<S>) {
        self.0.push((sink.clone(), State::Writable));
    }

    /// Sleeps until something is ready, a signal comes, or the time is up.
    pub(crate) fn sleep(&self, longest: Option<Duration>) -> io::Result<Ready<S>> {
        let mut woken = Vec::new();
        S::sleep(&self.0, longest, |handle, state| woken.push((Rc::downgrade(&handle.0), state)))?;
        Ok(Ready(woken))
    }
}

/// What woke the event loop. It keeps no handle open.
pub(crate) struct Ready<S>(Vec<(Weak<S>, State)>);

impl<S> Default for Ready<S> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<S> Ready<S> {
    /// Whether reading `source` gives data, its end or an error without blocking.
    pub(crate) fn can_read(&self, source: &Handle<S>) -> bool {
        self.has(source, State::Readable)
    }

    /// Whether writing to `sink` makes progress or fails without blocking.
    pub(crate) fn can_write(&self, sink: &Handle<S>) -> bool {
        self.has(sink, State::Writable)
    }

    /// Whether the far end of a handle that was waited on has gone.
    pub(crate) fn has_closed(&self, handle: &Handle<S>) -> bool {
        self.has(handle, State::Closed)
    }

    /// Whether it was only the time or a signal.
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn has(&self, handle: &Handle<S>, wanted: State) -> bool {
        let mut same = self.0.iter().filter(|(woken, _)| woken.as_ptr() == Rc::as_ptr(&handle.0));
        same.any(|&(_, state)| state == wanted || state == State::Closed)
    }
}
