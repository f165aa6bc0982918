//! Signals, turned into something that the event loop can wait on.

use std::os::unix::net::UnixStream;
use std::{io, mem, ptr};

use libc::c_int;
use rustix::process::{Signal, getpgrp, getsid, kill_current_process_group};
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH, SIGXFSZ};
use signal_hook::iterator::backend::SignalDelivery;
use signal_hook::iterator::exfiltrator::SignalOnly;

use super::wait::{Handle, Ready, Waits};
use crate::platform::{SystemEvent, Termination};

/// The signals that end or stop a process, which `nohup` or a shell may have it ignore.
const IGNORABLE: [c_int; 5] = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP];

impl Termination {
    /// The console has gone, whether or not the system has said so.
    pub(crate) const HANG_UP: Self = Self(SIGHUP);

    /// Ends the process as it would have ended, had it not stayed to tidy up.
    pub(crate) fn comply(self) {
        _ = signal_hook::low_level::emulate_default_handler(self.0);
    }
}

pub(crate) struct SystemEvents {
    delivery: SignalDelivery<UnixStream, SignalOnly>,
    handle: Handle,
}

impl SystemEvents {
    pub(crate) fn catch() -> io::Result<Self> {
        let heeded = IGNORABLE.into_iter().filter(|&signal| !is_ignored(signal));
        let caught = heeded.chain([SIGWINCH, SIGCONT]);
        let (read, write) = UnixStream::pair()?;
        let handle = Handle::new(read.try_clone()?);
        Ok(Self { delivery: SignalDelivery::with_pipe(read, write, SignalOnly, caught)?, handle })
    }

    /// Makes a file-size limit a failed write, like a full disk, and not the end of the process.
    pub(crate) fn survive_size_limit() -> io::Result<()> {
        signal_hook::flag::register(SIGXFSZ, std::sync::Arc::default()).map(drop)
    }

    /// Asks for this job to be suspended, as Ctrl-Z would. Says whether a shell could resume it.
    pub(crate) fn ask_to_suspend() -> bool {
        // A shell with job control puts each job in a group other than its session's first.
        getsid(None).is_ok_and(|session| session != getpgrp())
            && !is_ignored(SIGTSTP)
            && kill_current_process_group(Signal::TSTP).is_ok()
    }

    /// Stops until the process is continued.
    pub(crate) fn stop() {
        _ = signal_hook::low_level::emulate_default_handler(SIGTSTP);
    }

    pub(crate) fn watch(&self, waits: &mut Waits) {
        waits.read(&self.handle);
    }

    /// The gravest event that has come.
    pub(crate) fn take(&mut self, ready: &Ready) -> Option<SystemEvent> {
        let signals = ready.can_read(&self.handle).then(|| self.delivery.pending())?;
        let events = signals.map(|number| match number {
            SIGWINCH => SystemEvent::Resized,
            SIGTSTP => SystemEvent::Suspended,
            SIGCONT => SystemEvent::Continued,
            _ => SystemEvent::Terminated(Termination(number)),
        });
        events.min()
    }
}

#[allow(unsafe_code, reason = "no safe crate asks for a signal's action")]
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: zeros are a valid action, and with no new one the call only writes the old.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

/// Keeps a program from inheriting what this process ignores, since its own break and hang-up must
/// reach it. It is for a forked child, and makes only a call that such a child may.
#[allow(unsafe_code, reason = "no safe crate sets a signal's action")]
pub(super) fn restore_defaults() -> io::Result<()> {
    for signal in IGNORABLE {
        // SAFETY: the default action runs none of this program's code.
        unsafe { libc::signal(signal, libc::SIG_DFL) };
    }
    Ok(())
}
