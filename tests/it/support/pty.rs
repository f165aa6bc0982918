//! Ptys that stand in for serial ports.

use std::fs::File;
use std::io::Write;
use std::os::fd::{AsFd, OwnedFd};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{Mode, OFlags};
use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
use rustix::termios::{OptionalActions, tcgetattr, tcsetattr};

use super::eventually;

/// The far end of a port. Dropping it unplugs the port.
pub(crate) struct Pty {
    pub(crate) far_end: File,
    /// What to give to `--line`.
    pub(crate) path: String,
    /// Kept open, so that the port stays raw and reading it never fails.
    pub(crate) port: OwnedFd,
}

impl Pty {
    pub(crate) fn new() -> Self {
        let far_end = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
        rustix::io::fcntl_setfd(&far_end, rustix::io::FdFlags::CLOEXEC).unwrap();
        grantpt(&far_end).unwrap();
        unlockpt(&far_end).unwrap();
        let path = ptsname(&far_end, Vec::new()).unwrap().into_string().unwrap();
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        let port = rustix::fs::open(&path, flags, Mode::empty()).unwrap();
        let mut modes = tcgetattr(&port).unwrap();
        modes.make_raw();
        tcsetattr(&port, OptionalActions::Now, &modes).unwrap();
        Self { far_end: far_end.into(), path, port }
    }

    pub(crate) fn send(&self, bytes: &[u8]) {
        (&self.far_end).write_all(bytes).unwrap();
    }

    pub(crate) fn take(&self, most: usize) -> Vec<u8> {
        take_from(&self.far_end, most)
    }

    /// Waits for the program to send `count` bytes.
    #[track_caller]
    pub(crate) fn receive(&self, count: usize) -> Vec<u8> {
        let mut bytes = Vec::new();
        eventually("bytes on the line", || {
            bytes.extend(self.take(count - bytes.len()));
            (bytes.len() == count).then_some(())
        });
        bytes
    }
}

/// Up to `most` bytes that the program has written to a pty, after the briefest wait.
pub(super) fn take_from(far_end: &impl AsFd, most: usize) -> Vec<u8> {
    let mut waits = [PollFd::new(far_end, PollFlags::IN)];
    let moment = Timespec { tv_sec: 0, tv_nsec: 2_000_000 };
    let mut bytes = vec![0; most];
    let count = match poll(&mut waits, Some(&moment)) {
        Ok(1) => rustix::io::read(far_end, &mut bytes).unwrap_or(0),
        _ => 0,
    };
    bytes.truncate(count);
    bytes
}

/// Two ports joined by a null-modem cable.
pub(crate) struct Cable {
    /// What to give to `--line` at each end.
    pub(crate) ends: [String; 2],
    is_cut: Arc<AtomicBool>,
    copier: Option<JoinHandle<()>>,
}

impl Cable {
    pub(crate) fn new() -> Self {
        let a = Pty::new();
        let b = Pty::new();
        let ends = [a.path.clone(), b.path.clone()];
        let is_cut = Arc::new(AtomicBool::new(false));
        let cut = Arc::clone(&is_cut);
        let copier = thread::spawn(move || {
            while !cut.load(Ordering::Relaxed) {
                b.send(&a.take(4096));
                a.send(&b.take(4096));
            }
        });
        Self { ends, is_cut, copier: Some(copier) }
    }
}

impl Drop for Cable {
    fn drop(&mut self) {
        self.is_cut.store(true, Ordering::Relaxed);
        _ = self.copier.take().map(JoinHandle::join);
    }
}
