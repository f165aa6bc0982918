//! Writing without waiting.

use std::io;
use std::os::fd::AsFd;

use crate::wait::is_momentary;

/// Writes as much of `outbox` as `sink` takes now, and leaves the rest.
pub(super) fn write_some(sink: impl AsFd, outbox: &mut Vec<u8>) -> io::Result<usize> {
    if outbox.is_empty() {
        return Ok(0);
    }
    match rustix::io::write(sink, outbox).map_err(io::Error::from) {
        Ok(count) => Ok(outbox.drain(..count).len()),
        Err(error) if is_momentary(&error) => Ok(0),
        Err(error) => Err(error),
    }
}
