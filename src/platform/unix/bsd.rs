//! What macOS and the BSDs do in their own way. `linux` has the same names.

#![allow(unsafe_code, reason = "no safe crate makes these calls")]

use std::os::fd::{AsRawFd, OwnedFd};
use std::os::unix::net::UnixStream;
use std::process::Child;
use std::time::{Duration, Instant};

use rustix::process::{Pid, Uid};

use super::wait::{Handle, Waits};
use crate::platform::is_momentary;

/// How many bytes have been written to a TCP socket that its far end has not acknowledged.
#[cfg(target_os = "macos")]
pub(crate) fn unacknowledged(socket: &Handle) -> usize {
    let mut count: libc::c_int = 0;
    let mut size = size_of_val(&count) as libc::socklen_t;
    let socket = socket.0.as_raw_fd();
    let value = (&raw mut count).cast();
    // SAFETY: `value` has room for `size` bytes. A failure leaves it at 0.
    unsafe { libc::getsockopt(socket, libc::SOL_SOCKET, libc::SO_NWRITE, value, &mut size) };
    count.try_into().unwrap_or(0)
}

/// There is no way to ask that the others share.
#[cfg(not(target_os = "macos"))]
pub(crate) fn unacknowledged(_socket: &Handle) -> usize {
    0
}

/// Looking up a host's name needs nothing first.
pub(crate) fn prepare_look_up() {}

pub(super) fn user_of(caller: &UnixStream) -> Option<Uid> {
    let mut user = 0;
    let mut group = 0;
    // SAFETY: it only writes the two numbers.
    let status = unsafe { libc::getpeereid(caller.as_raw_fd(), &mut user, &mut group) };
    (status == 0).then(|| Uid::from_raw(user))
}

/// There is none that can be waited on with the rest.
pub(super) fn exit_descriptor(_child: &Child) -> Option<OwnedFd> {
    None
}

/// The group of each process in a session.
#[cfg(target_os = "macos")]
pub(super) fn groups_in_session(leader: Pid) -> impl Iterator<Item = Pid> {
    use rustix::process::{getpgid, getsid};
    // SAFETY: with no buffer it only counts, and leaves some to spare.
    let count = unsafe { libc::proc_listallpids(std::ptr::null_mut(), 0) };
    let mut all: Vec<libc::pid_t> = vec![0; count.try_into().unwrap_or(0)];
    // SAFETY: it writes no more bytes than it is told that there is room for.
    unsafe { libc::proc_listallpids(all.as_mut_ptr().cast(), size_of_val(&*all) as libc::c_int) };
    let processes = all.into_iter().filter(|&number| number > 0).map(Pid::from_raw);
    processes.filter(move |&it| getsid(it) == Ok(leader)).filter_map(|it| getpgid(it).ok())
}

/// The others share no way to list them, so it is left to a shell to hang up on its own jobs.
#[cfg(not(target_os = "macos"))]
pub(super) fn groups_in_session(_leader: Pid) -> impl Iterator<Item = Pid> {
    std::iter::empty()
}

/// Waits for a pty to hang up. A process cannot end while its output lies unread.
pub(super) fn await_let_go(pty: &Handle, patience: Duration) {
    let start = Instant::now();
    while let Some(left) = patience.checked_sub(start.elapsed()) {
        let mut waits = Waits::default();
        waits.read(pty);
        match waits.sleep(Some(left)).and_then(|_| pty.read(&mut [0; 4096])) {
            Ok(1..) => {}
            Err(error) if is_momentary(&error) => {}
            Ok(0) | Err(_) => return,
        }
    }
}

/// Waits for a child that has been killed.
pub(super) fn reap(child: &mut Child, pty: &Handle) {
    while matches!(child.try_wait(), Ok(None)) {
        await_let_go(pty, Duration::from_millis(10));
    }
}
