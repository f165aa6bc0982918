//! Queues between the event loop, which never blocks, and threads that do.

use std::collections::VecDeque;
use std::io::{self, ErrorKind, Read};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{mem, thread};

use super::calls::{Event, lock};
use crate::platform::wait::State;

/// With this much waiting in either direction, its sender has to wait too.
pub(super) const CAPACITY: usize = 16 * 1024;

/// How long closing waits for what has been written to go.
const LINGER: Duration = Duration::from_millis(100);

#[derive(Default)]
struct Queues {
    inbox: VecDeque<u8>,
    /// Why no more will come. An error is told once.
    end: Option<io::Result<()>>,
    outbox: Vec<u8>,
    /// How many bytes have left the outbox, and are being written.
    in_flight: usize,
    write_error: Option<ErrorKind>,
    /// Nothing more will be written.
    is_output_ended: bool,
    is_closed: bool,
    threads: usize,
    /// Set on every change, once an event loop has asked after this stream.
    wake: Option<Arc<Event>>,
}

impl Queues {
    fn unsent(&self) -> usize {
        self.outbox.len() + self.in_flight
    }
}

/// The threads' side of a [`Stream`].
#[derive(Default)]
pub(super) struct Shared {
    queues: Mutex<Queues>,
    changed: Condvar,
}

impl Shared {
    /// Adds input once there is room. Says whether anybody still wants it.
    pub(super) fn feed(&self, bytes: &[u8]) -> bool {
        let mut queues = self.when(|it| it.is_closed || it.inbox.len() < CAPACITY);
        let is_wanted = !queues.is_closed;
        if is_wanted {
            queues.inbox.extend(bytes);
            self.announce(&queues);
        }
        is_wanted
    }

    /// Feeds it all that `source` gives.
    pub(super) fn feed_from(&self, mut source: impl Read) -> io::Result<()> {
        let mut buffer = [0; CAPACITY];
        while let count @ 1.. = source.read(&mut buffer)?
            && self.feed(&buffer[..count])
        {}
        Ok(())
    }

    fn drain(&self, mut write: impl FnMut(&[u8]) -> io::Result<()>) -> io::Result<()> {
        loop {
            let mut queues =
                self.when(|it| it.is_closed || it.is_output_ended || !it.outbox.is_empty());
            if queues.is_closed || queues.outbox.is_empty() {
                return Ok(());
            }
            let bytes = mem::take(&mut queues.outbox);
            queues.in_flight = bytes.len();
            drop(queues);
            write(&bytes)?;
            self.change(|it| it.in_flight = 0);
        }
    }

    fn change(&self, change: impl FnOnce(&mut Queues)) {
        let mut queues = lock(&self.queues);
        change(&mut queues);
        self.announce(&queues);
    }

    fn announce(&self, queues: &Queues) {
        self.changed.notify_all();
        if let Some(wake) = &queues.wake {
            wake.set();
        }
    }

    fn when(&self, holds: impl Fn(&Queues) -> bool) -> MutexGuard<'_, Queues> {
        let waited = self.changed.wait_while(lock(&self.queues), |it| !holds(it));
        waited.unwrap_or_else(PoisonError::into_inner)
    }

    fn await_until(&self, patience: Duration, holds: impl Fn(&Queues) -> bool) {
        drop(self.changed.wait_timeout_while(lock(&self.queues), patience, |it| !holds(it)));
    }
}

/// The event loop's side, which behaves as a socket that never blocks.
#[derive(Default)]
pub(crate) struct Stream {
    shared: Arc<Shared>,
    stop: Option<Arc<Event>>,
}

impl Stream {
    /// Closing it sets `stop`, for threads that are waiting in the system.
    pub(super) fn stopped_by(stop: &Arc<Event>) -> Self {
        Self { shared: Arc::default(), stop: Some(Arc::clone(stop)) }
    }

    pub(super) fn shared(&self) -> Arc<Shared> {
        Arc::clone(&self.shared)
    }

    /// Starts a thread that gives it input. The input ends when `work` returns.
    pub(super) fn fed_by(
        self,
        work: impl FnOnce(&Shared) -> io::Result<()> + Send + 'static,
    ) -> Self {
        self.with_thread(work, |queues, outcome| _ = queues.end.get_or_insert(outcome))
    }

    /// Starts a thread that takes its output.
    pub(super) fn drained_by(
        self,
        write: impl FnMut(&[u8]) -> io::Result<()> + Send + 'static,
    ) -> Self {
        self.with_thread(
            |shared| shared.drain(write),
            |queues, outcome| {
                queues.write_error = outcome.err().map(|error| error.kind());
                queues.outbox = Vec::new();
                queues.in_flight = 0;
            },
        )
    }

    /// Starts a thread that may add to its input, and whose end ends nothing.
    pub(super) fn helped_by(
        self,
        work: impl FnOnce(&Shared) -> io::Result<()> + Send + 'static,
    ) -> Self {
        self.with_thread(work, |_, _| {})
    }

    fn with_thread(
        self,
        work: impl FnOnce(&Shared) -> io::Result<()> + Send + 'static,
        conclude: fn(&mut Queues, io::Result<()>),
    ) -> Self {
        let finish = move |shared: &Shared, outcome| {
            shared.change(|queues| {
                queues.threads -= 1;
                conclude(queues, outcome);
            });
        };
        let shared = self.shared();
        shared.change(|queues| queues.threads += 1);
        if let Err(error) = thread::Builder::new().spawn(move || finish(&shared, work(&shared))) {
            finish(&self.shared, Err(error));
        }
        self
    }

    pub(super) fn read(&self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut queues = lock(&self.shared.queues);
        if queues.inbox.is_empty() {
            let end = queues.end.as_mut().ok_or(ErrorKind::WouldBlock)?;
            return mem::replace(end, Ok(())).map(|()| 0);
        }
        self.shared.changed.notify_all();
        queues.inbox.make_contiguous();
        queues.inbox.read(buffer)
    }

    pub(super) fn write(&self, bytes: &[u8]) -> io::Result<usize> {
        let mut queues = lock(&self.shared.queues);
        match (queues.write_error, CAPACITY.saturating_sub(queues.unsent()).min(bytes.len())) {
            (Some(kind), _) => Err(kind.into()),
            (None, 0) => Err(ErrorKind::WouldBlock.into()),
            (None, count) => {
                queues.outbox.extend_from_slice(&bytes[..count]);
                self.shared.changed.notify_all();
                Ok(count)
            }
        }
    }

    /// Its state, if that is as wanted or it has closed. Any later change sets `wake`.
    pub(super) fn state(&self, wanted: State, wake: &Arc<Event>) -> Option<State> {
        let mut queues = lock(&self.shared.queues);
        queues.wake = Some(Arc::clone(wake));
        match wanted {
            _ if queues.inbox.is_empty() && queues.end.is_some() => Some(State::Closed),
            State::Writable => (queues.unsent() < CAPACITY).then_some(wanted),
            _ => (!queues.inbox.is_empty()).then_some(wanted),
        }
    }

    /// How many bytes it has taken that the system has not finished with.
    pub(super) fn unsent(&self) -> usize {
        lock(&self.shared.queues).unsent()
    }

    pub(super) fn await_sent(&self, patience: Duration) {
        self.shared.await_until(patience, |queues| queues.unsent() == 0);
    }

    /// Ends the thread that takes its output, once that has all gone.
    pub(super) fn end_output(&self) {
        self.shared.change(|queues| queues.is_output_ended = true);
    }

    /// Tells its threads to end.
    pub(super) fn close(&self) {
        self.shared.await_until(LINGER, |queues| queues.is_closed || queues.unsent() == 0);
        self.shared.change(|queues| queues.is_closed = true);
        if let Some(stop) = &self.stop {
            stop.set();
        }
    }

    /// Waits for its threads to let go of all that they held.
    pub(super) fn await_threads(&self, patience: Duration) {
        self.shared.await_until(patience, |queues| queues.threads == 0);
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        self.close();
    }
}
