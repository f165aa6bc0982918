//! What `socket2` leaves to the system.

use std::io::{self, ErrorKind};

use socket2::SockRef;

use super::wait::{Channel, Handle};

/// The socket behind a handle, for its options and addresses.
pub(crate) fn behind(handle: &Handle) -> io::Result<SockRef<'_>> {
    match &*handle.0 {
        Channel::Socket(socket) => Ok(socket.into()),
        Channel::Stream(_) => Err(ErrorKind::InvalidInput.into()),
    }
}

/// Whether an error from `connect` means only that the call is under way.
pub(crate) fn is_under_way(error: &io::Error) -> bool {
    error.kind() == ErrorKind::WouldBlock
}

/// Windows does not tell how much a socket's far end has yet to acknowledge.
pub(crate) fn unacknowledged(_socket: &Handle) -> usize {
    0
}

/// Looking up a host's name needs nothing first.
pub(crate) fn prepare_look_up() {}
