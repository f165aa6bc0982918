//! What `socket2` leaves to the system.

use std::io;

use rustix::io::Errno;

use super::wait::Handle;

/// Whether an error from `connect` means only that the call is under way.
pub(crate) fn is_under_way(error: &io::Error) -> bool {
    Errno::from_io_error(error) == Some(Errno::INPROGRESS)
}

/// How many bytes have been written to a TCP socket that its far end has not acknowledged.
#[cfg(target_os = "linux")]
#[allow(unsafe_code, reason = "no safe crate asks a socket this")]
pub(crate) fn unacknowledged(socket: &Handle) -> usize {
    use rustix::ioctl::{Getter, Opcode, ioctl};
    // SAFETY: this request, which on a socket is SIOCOUTQ, writes one `int` and changes nothing.
    let count =
        unsafe { ioctl(socket, Getter::<{ libc::TIOCOUTQ as Opcode }, libc::c_int>::new()) };
    count.ok().and_then(|count| count.try_into().ok()).unwrap_or(0)
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn unacknowledged(_socket: &Handle) -> usize {
    0
}
