//! Standard output and standard error. What a reader has yet to take waits here, and the event
//! loop passes it on, so that no reader can hold up a line.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::{self, ErrorKind};

use crate::platform::{StandardStream, Waits};
use crate::terminal::notation::counted;

/// With this much unread on standard output, a script waits before its next step.
const OUTPUT_AHEAD: usize = 64 << 10;

/// Messages cannot be made to wait. Beyond this much they are left out, and counted.
const MOST_MESSAGES: usize = 8 << 20;

thread_local! {
    static OUTPUT: RefCell<Queue> = RefCell::new(Queue::new(StandardStream::output));
    static ERROR: RefCell<Queue> = RefCell::new(Queue::new(StandardStream::error));
}

struct Queue {
    open: fn() -> io::Result<StandardStream>,
    /// It is opened when it is first needed.
    stream: Option<StandardStream>,
    unread: VecDeque<u8>,
    lines_left_out: usize,
}

impl Queue {
    fn new(open: fn() -> io::Result<StandardStream>) -> Self {
        Self { open, stream: None, unread: VecDeque::new(), lines_left_out: 0 }
    }

    fn add(&mut self, text: &str) -> io::Result<()> {
        self.unread.extend(text.as_bytes());
        self.pass_on()
    }

    /// What a stream has refused is dropped, and the next text finds the fault again.
    fn pass_on(&mut self) -> io::Result<()> {
        self.write().inspect_err(|_| self.unread.clear())
    }

    fn write(&mut self) -> io::Result<()> {
        while !self.unread.is_empty() {
            let stream = match &self.stream {
                Some(stream) => stream,
                None => self.stream.insert((self.open)()?),
            };
            match stream.write(self.unread.as_slices().0)? {
                0 => break,
                count => drop(self.unread.drain(..count)),
            }
            if self.lines_left_out > 0 && self.unread.len() < MOST_MESSAGES / 2 {
                let lines = counted(std::mem::take(&mut self.lines_left_out), "line");
                self.unread.extend(format!("glasshouse: {lines} left out here, unread\n").bytes());
            }
        }
        Ok(())
    }
}

/// Writes on standard output, and says whether it still has a reader.
pub(crate) fn write_output(text: &str) -> io::Result<bool> {
    match OUTPUT.with_borrow_mut(|output| output.add(text)) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(false),
        written => written.map(|()| true),
    }
}

/// Whether more may be written on standard output. The event loop wakes when that changes.
pub(crate) fn output_has_room() -> bool {
    OUTPUT.with_borrow(|output| output.unread.len() < OUTPUT_AHEAD)
}

/// Writes a line on standard error, which may have gone.
pub(crate) fn write_error(line: &str) {
    ERROR.with_borrow_mut(|error| {
        if error.lines_left_out > 0 || error.unread.len() >= MOST_MESSAGES {
            error.lines_left_out += 1;
        } else {
            _ = error.add(&format!("{line}\n"));
        }
    });
}

pub(super) fn watch(waits: &mut Waits) {
    for queue in [&OUTPUT, &ERROR] {
        queue.with_borrow(|queue| match &queue.stream {
            Some(stream) if !queue.unread.is_empty() => stream.watch(waits),
            _ => {}
        });
    }
}

pub(super) fn pass_on() {
    for queue in [&OUTPUT, &ERROR] {
        _ = queue.with_borrow_mut(Queue::pass_on);
    }
}

pub(super) fn is_all_written() -> bool {
    let is_busy = |queue: &Queue| {
        !queue.unread.is_empty() || queue.stream.as_ref().is_some_and(StandardStream::is_busy)
    };
    !OUTPUT.with_borrow(is_busy) && !ERROR.with_borrow(is_busy)
}
