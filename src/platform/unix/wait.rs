//! Waiting on file descriptors.

use std::io;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::time::Duration;

use rustix::event::Timespec;
use rustix::io::Errno;

use crate::platform::wait::{self, Source, State};

pub(crate) type Handle = wait::Handle<OwnedFd>;
pub(crate) type Waits = wait::Waits<OwnedFd>;
pub(crate) type Ready = wait::Ready<OwnedFd>;

impl AsFd for Handle {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}

impl Source for OwnedFd {
    fn read(&self, buffer: &mut [u8]) -> io::Result<usize> {
        Ok(rustix::io::read(self, buffer)?)
    }

    fn write(&self, bytes: &[u8]) -> io::Result<usize> {
        Ok(rustix::io::write(self, bytes)?)
    }

    fn sleep(
        wanted: &[(Handle, State)],
        longest: Option<Duration>,
        tell: impl FnMut(&Handle, State),
    ) -> io::Result<()> {
        let longest = longest.and_then(|span| Timespec::try_from(span).ok());
        #[cfg(not(target_os = "macos"))]
        let slept = with_poll(wanted, longest, tell);
        #[cfg(target_os = "macos")]
        let slept = with_select(wanted, longest, tell);
        match slept {
            Ok(()) | Err(Errno::INTR) => Ok(()),
            Err(error) => Err(error.into()),
        }
    }
}

#[cfg(not(target_os = "macos"))]
fn with_poll(
    wanted: &[(Handle, State)],
    longest: Option<Timespec>,
    mut tell: impl FnMut(&Handle, State),
) -> Result<(), Errno> {
    use rustix::event::{PollFd, PollFlags, poll};
    let flags = |state| if state == State::Writable { PollFlags::OUT } else { PollFlags::IN };
    let mut waits = Vec::from_iter(wanted.iter().map(|(it, state)| PollFd::new(it, flags(*state))));
    poll(&mut waits, longest.as_ref())?;
    for ((handle, state), wait) in wanted.iter().zip(&waits) {
        if wait.revents().intersects(PollFlags::HUP | PollFlags::ERR | PollFlags::NVAL) {
            tell(handle, State::Closed);
        } else if !wait.revents().is_empty() {
            tell(handle, *state);
        }
    }
    Ok(())
}

/// On macOS `poll` answers at once, with `POLLNVAL`, for some terminal devices. `select` does not
/// tell of a closing, but there the next read or write does.
#[cfg(any(target_os = "macos", test))]
#[allow(unsafe_code, reason = "`select` takes bare descriptors")]
fn with_select(
    wanted: &[(Handle, State)],
    longest: Option<Timespec>,
    mut tell: impl FnMut(&Handle, State),
) -> Result<(), Errno> {
    use std::os::fd::AsRawFd;

    use rustix::event::{FdSetElement, FdSetIter, fd_set_insert, fd_set_num_elements, select};

    /// macOS refuses a wait of over three years.
    const DAY: Timespec = Timespec { tv_sec: 24 * 60 * 60, tv_nsec: 0 };

    let bound = wanted.iter().map(|(it, _)| it.0.as_raw_fd() + 1).max().unwrap_or(0);
    let mut reads = vec![FdSetElement::default(); fd_set_num_elements(wanted.len(), bound)];
    let mut writes = reads.clone();
    for (handle, state) in wanted {
        let set = if *state == State::Writable { &mut writes } else { &mut reads };
        fd_set_insert(set, handle.0.as_raw_fd());
    }
    let longest = longest.map(|span| span.min(DAY));
    // SAFETY: `wanted` keeps every descriptor in the sets open.
    unsafe { select(bound, Some(&mut reads), Some(&mut writes), None, longest.as_ref()) }?;
    for (handle, state) in wanted {
        let set = if *state == State::Writable { &writes } else { &reads };
        if FdSetIter::new(set).any(|descriptor| descriptor == handle.0.as_raw_fd()) {
            tell(handle, *state);
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::os::unix::net::UnixStream;

    use super::*;

    #[test]
    fn select_tells_of_room_data_and_the_end_and_of_nothing_else() {
        let (near, far) = UnixStream::pair().unwrap();
        let near = Handle::new(near);
        let far = Handle::new(far);
        let states = |longest| {
            let mut told = Vec::new();
            let wanted = [State::Readable, State::Writable].map(|state| (near.clone(), state));
            with_select(&wanted, longest, |_, state| told.push(state)).unwrap();
            told
        };
        assert_eq!(states(None), [State::Writable]);
        far.write_some(&mut vec![1]).unwrap();
        assert_eq!(states(None), [State::Readable, State::Writable]);
        near.read(&mut [0]).unwrap();
        far.0
            .try_clone()
            .map(UnixStream::from)
            .unwrap()
            .shutdown(std::net::Shutdown::Write)
            .unwrap();
        assert!(states(None).contains(&State::Readable));
        with_select(&[], Some(Timespec::default()), |_, _| panic!()).unwrap();
    }
}
