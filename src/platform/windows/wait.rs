//! Waiting on sockets and streams together, to a fraction of a millisecond.

use std::cell::OnceCell;
use std::io::{self, PipeReader, Read};
use std::net::{TcpListener, TcpStream};
use std::os::windows::io::{AsHandle, AsRawHandle, OwnedHandle};
use std::ptr;
use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, Instant};

use socket2::Socket;
use windows_sys::Win32::Foundation::FALSE;
use windows_sys::Win32::System::Threading::{
    CREATE_WAITABLE_TIMER_HIGH_RESOLUTION, CreateWaitableTimerExW, SetWaitableTimer,
    TIMER_ALL_ACCESS,
};

use super::calls::{Event, await_any, check, own};
use super::stream::Stream;
use super::winsock;
use crate::platform::wait::{self, Source, State};

pub(crate) type Handle = wait::Handle<Channel>;
pub(crate) type Waits = wait::Waits<Channel>;
pub(crate) type Ready = wait::Ready<Channel>;

pub(crate) enum Channel {
    Socket(Socket),
    Stream(Stream),
}

impl From<Socket> for Channel {
    fn from(socket: Socket) -> Self {
        Self::Socket(socket)
    }
}

impl From<TcpListener> for Channel {
    fn from(listener: TcpListener) -> Self {
        Self::Socket(listener.into())
    }
}

impl From<TcpStream> for Channel {
    fn from(stream: TcpStream) -> Self {
        Self::Socket(stream.into())
    }
}

impl From<Stream> for Channel {
    fn from(stream: Stream) -> Self {
        Self::Stream(stream)
    }
}

impl From<PipeReader> for Channel {
    fn from(pipe: PipeReader) -> Self {
        Stream::default().fed_by(|shared| shared.feed_from(pipe)).into()
    }
}

impl Handle {
    pub(super) fn stream(&self) -> Option<&Stream> {
        if let Channel::Stream(stream) = &*self.0 { Some(stream) } else { None }
    }
}

impl Source for Channel {
    fn read(&self, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::Socket(socket) => Read::read(&mut &*socket, buffer),
            Self::Stream(stream) => stream.read(buffer),
        }
    }

    fn write(&self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Socket(socket) => socket.send(bytes),
            Self::Stream(stream) => stream.write(bytes),
        }
    }

    fn sleep(
        wanted: &[(Handle, State)],
        longest: Option<Duration>,
        mut tell: impl FnMut(&Handle, State),
    ) -> io::Result<()> {
        let sleeper = Sleeper::of_this_thread()?;
        let start = Instant::now();
        for (handle, _) in wanted {
            if let Self::Socket(socket) = &*handle.0 {
                let same = wanted.iter().filter(|(other, _)| Rc::ptr_eq(&other.0, &handle.0));
                winsock::wake_on(socket, same.map(|&(_, state)| state), &sleeper.wake)?;
            }
        }
        loop {
            let mut has_news = false;
            for (handle, state) in wanted {
                let found = match &*handle.0 {
                    Self::Socket(socket) => winsock::state(socket, *state),
                    Self::Stream(stream) => stream.state(*state, &sleeper.wake),
                };
                has_news |= found.map(|state| tell(handle, state)).is_some();
            }
            let left = longest.map(|span| span.saturating_sub(start.elapsed()));
            if has_news || left == Some(Duration::ZERO) {
                return Ok(());
            }
            sleeper.sleep(left)?;
        }
    }
}

/// What a thread sleeps on.
struct Sleeper {
    wake: Arc<Event>,
    /// A wait's own time-out is good only to 16 ms, too coarse for pacing.
    timer: OwnedHandle,
}

impl Sleeper {
    fn of_this_thread() -> io::Result<Rc<Self>> {
        thread_local!(static OWN: OnceCell<Rc<Sleeper>> = const { OnceCell::new() });
        if let Some(sleeper) = OWN.with(|own| own.get().cloned()) {
            return Ok(sleeper);
        }
        // SAFETY: the pointers are optional, and the handle is new.
        let timer = unsafe {
            let precise = CREATE_WAITABLE_TIMER_HIGH_RESOLUTION;
            own(CreateWaitableTimerExW(ptr::null(), ptr::null(), precise, TIMER_ALL_ACCESS))?
        };
        let sleeper = Rc::new(Self { wake: Arc::new(Event::passing()?), timer });
        Ok(OWN.with(|own| Rc::clone(own.get_or_init(|| sleeper))))
    }

    fn sleep(&self, longest: Option<Duration>) -> io::Result<()> {
        let Some(span) = longest else { return await_any([self.wake.as_handle()], None).map(drop) };
        // In tenths of a microsecond. Negative means from now.
        let due = -i64::try_from(span.as_nanos().div_ceil(100)).unwrap_or(i64::MAX);
        let timer = self.timer.as_raw_handle();
        // SAFETY: the timer is open, and is given no routine to call.
        check(unsafe { SetWaitableTimer(timer, &due, 0, None, ptr::null(), FALSE) })?;
        await_any([self.wake.as_handle(), self.timer.as_handle()], None).map(drop)
    }
}
