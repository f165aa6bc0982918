//! Standard output and standard error, each written by a thread that waits for its reader.

use std::io::{self, Write};
use std::time::Duration;

use super::stream::{CAPACITY, Stream};
use super::wait::{Handle, Waits};

/// A reader that keeps up takes a write within this, and so gets both streams in their order.
const MOMENT: Duration = Duration::from_millis(10);

pub(crate) struct StandardStream(Handle);

impl StandardStream {
    pub(crate) fn output() -> io::Result<Self> {
        Ok(Self::new(io::stdout()))
    }

    pub(crate) fn error() -> io::Result<Self> {
        Ok(Self::new(io::stderr()))
    }

    fn new(mut stream: impl Write + Send + 'static) -> Self {
        let write = move |bytes: &[u8]| stream.write_all(bytes).and_then(|()| stream.flush());
        Self(Handle::new(Stream::default().drained_by(write)))
    }

    /// Writes some of the first bytes if there is room, and says how many.
    pub(crate) fn write(&self, bytes: &[u8]) -> io::Result<usize> {
        let keeps_up = !self.is_busy();
        let count = self.0.write_some(&mut bytes[..bytes.len().min(CAPACITY)].to_vec())?;
        if let Some(stream) = self.0.stream().filter(|_| keeps_up) {
            stream.await_sent(MOMENT);
        }
        Ok(count)
    }

    pub(crate) fn watch(&self, waits: &mut Waits) {
        waits.write(&self.0);
    }

    /// Whether bytes that it has taken would be lost if the process ended now.
    pub(crate) fn is_busy(&self) -> bool {
        self.0.stream().is_some_and(|stream| stream.unsent() > 0)
    }
}
