//! Asking whether a socket is ready, and being woken when it is.

use std::os::windows::io::AsRawSocket;
use std::{io, ptr};

use socket2::Socket;
use windows_sys::Win32::Networking::WinSock::{
    FD_ACCEPT, FD_CLOSE, FD_CONNECT, FD_READ, FD_SET, FD_WRITE, SOCKET, SOCKET_ERROR, TIMEVAL,
    WSAEventSelect, select,
};

use super::calls::{Event, check};
use crate::platform::wait::State;

/// Has `wake` set when the socket may have come to one of these states.
pub(super) fn wake_on(
    socket: &Socket,
    wanted: impl Iterator<Item = State>,
    wake: &Event,
) -> io::Result<()> {
    let events = wanted.fold(FD_CLOSE, |events, state| match state {
        State::Writable => events | FD_WRITE | FD_CONNECT,
        _ => events | FD_READ | FD_ACCEPT,
    });
    let socket = socket.as_raw_socket() as SOCKET;
    // SAFETY: both handles are open.
    let status = unsafe { WSAEventSelect(socket, wake.raw() as _, events.cast_signed()) };
    check((status != SOCKET_ERROR).into())
}

/// Its state, if that is as wanted or it has failed. `WSAPoll` would miss a refused call.
pub(super) fn state(socket: &Socket, wanted: State) -> Option<State> {
    let mut asked = FD_SET { fd_count: 1, ..FD_SET::default() };
    asked.fd_array[0] = socket.as_raw_socket() as SOCKET;
    let mut failed = asked;
    let none = ptr::null_mut();
    let at_once = TIMEVAL::default();
    // SAFETY: the sets are whole, and hold an open socket.
    let count = unsafe {
        match wanted {
            State::Writable => select(0, none, &mut asked, &mut failed, &at_once),
            _ => select(0, &mut asked, none, none, &at_once),
        }
    };
    match count {
        0 => None,
        1.. if asked.fd_count > 0 => Some(wanted),
        _ => Some(State::Closed),
    }
}
