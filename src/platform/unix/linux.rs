//! What Linux does in its own way. `bsd` has the same names.

use std::fs;
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::process::Child;
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::{Pid, PidfdFlags, Uid, pidfd_open};

use super::wait::Handle;

/// How many bytes have been written to a TCP socket that its far end has not acknowledged.
#[allow(unsafe_code, reason = "no safe crate asks a socket this")]
pub(crate) fn unacknowledged(socket: &Handle) -> usize {
    use rustix::ioctl::{Getter, Opcode, ioctl};
    // SAFETY: this request, which on a socket is SIOCOUTQ, writes one `int` and changes nothing.
    let count =
        unsafe { ioctl(socket, Getter::<{ libc::TIOCOUTQ as Opcode }, libc::c_int>::new()) };
    count.ok().and_then(|count| count.try_into().ok()).unwrap_or(0)
}

/// Readies the system for looking up a host's name.
///
/// A static program would load the machine's name services, which are made for another glibc and
/// may crash it. So it keeps to the two that are built in.
#[allow(unsafe_code, reason = "no crate makes this call")]
pub(crate) fn prepare_look_up() {
    #[cfg(all(target_env = "gnu", target_feature = "crt-static"))]
    {
        use std::ffi::{c_char, c_int};
        unsafe extern "C" {
            fn __nss_configure_lookup(database: *const c_char, services: *const c_char) -> c_int;
        }
        static CHOICE: std::sync::Once = std::sync::Once::new();
        // SAFETY: both strings end in NUL, and no look-up starts until this has returned.
        CHOICE.call_once(|| {
            _ = unsafe { __nss_configure_lookup(c"hosts".as_ptr(), c"files dns".as_ptr()) }
        });
    }
}

pub(super) fn user_of(caller: &UnixStream) -> Option<Uid> {
    rustix::net::sockopt::socket_peercred(caller).ok().map(|peer| peer.uid)
}

/// Readable once the child has ended.
pub(super) fn exit_descriptor(child: &Child) -> Option<OwnedFd> {
    pidfd_open(Pid::from_child(child), PidfdFlags::empty()).ok()
}

/// The group of each process in a session.
pub(super) fn groups_in_session(leader: Pid) -> impl Iterator<Item = Pid> {
    let listed = fs::read_dir("/proc").into_iter().flatten().flatten();
    listed.filter_map(move |entry| {
        let stat = fs::read_to_string(entry.path().join("stat")).ok()?;
        // After the name come the state, the parent, the group and the session.
        let fields = stat.rsplit_once(')')?.1.split_whitespace().skip(2);
        let mut numbers =
            fields.map(|field| Pid::from_raw(field.parse().ok().filter(|&number| number > 0)?));
        let group = numbers.next()??;
        let session = numbers.next()??;
        (session == leader).then_some(group)
    })
}

/// Waits for the last process to let go of a pty, which then hangs up.
pub(super) fn await_let_go(pty: &Handle, patience: Duration) {
    let mut let_go = [PollFd::new(pty, PollFlags::empty())];
    _ = poll(&mut let_go, Timespec::try_from(patience).ok().as_ref());
}

/// Waits for a child that has been killed.
pub(super) fn reap(child: &mut Child, _pty: &Handle) {
    _ = child.wait();
}
