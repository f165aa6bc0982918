//! What `socket2` leaves to the system.

use std::io;

use rustix::io::Errno;
use socket2::SockRef;

pub(crate) use super::kernel::{prepare_look_up, unacknowledged};
use super::wait::Handle;

/// The socket behind a handle, for its options and addresses.
pub(crate) fn behind(handle: &Handle) -> io::Result<SockRef<'_>> {
    Ok(handle.into())
}

/// Whether an error from `connect` means only that the call is under way.
pub(crate) fn is_under_way(error: &io::Error) -> bool {
    Errno::from_io_error(error) == Some(Errno::INPROGRESS)
}
