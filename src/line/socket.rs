//! TCP connections, and listening for them.

use std::io::{self, ErrorKind};
use std::net::{SocketAddr, TcpListener};
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::time::Duration;

use socket2::{SockRef, TcpKeepalive};

use super::device::{Device, Fault, in_words};
use crate::wait::is_momentary;

/// The kernel asks after a silent far end, so that one that has vanished is noticed.
const KEEPALIVE: TcpKeepalive = TcpKeepalive::new()
    .with_time(Duration::from_secs(30))
    .with_interval(Duration::from_secs(10))
    .with_retries(3);

/// The most unread input that is cleared away before closing.
const UNREAD_LIMIT: usize = 1024 * 1024;

/// A TCP connection that carries bytes as they are.
pub(super) struct Socket {
    descriptor: OwnedFd,
    peer: String,
}

impl Socket {
    pub(super) fn new(descriptor: impl Into<OwnedFd>, peer: String) -> io::Result<Self> {
        let descriptor = descriptor.into();
        let options = SockRef::from(&descriptor);
        options.set_nonblocking(true)?;
        options.set_tcp_nodelay(true)?;
        options.set_tcp_keepalive(&KEEPALIVE)?;
        // Or else a telnet Synch would lose a byte of its command.
        options.set_out_of_band_inline(true)?;
        Ok(Self { descriptor, peer })
    }
}

impl Device for Socket {
    fn descriptor(&self) -> &OwnedFd {
        &self.descriptor
    }

    fn explain_end(&self, error: Option<&io::Error>) -> Fault {
        let peer = &self.peer;
        Fault::passing(match error.filter(|error| error.kind() != ErrorKind::BrokenPipe) {
            None => format!("{peer} closed the connection; calling again"),
            Some(error) => format!("lost {peer}: {}; calling again", in_words(error)),
        })
    }
}

impl Drop for Socket {
    /// Closing with input unread resets the connection, and loses what was last written.
    fn drop(&mut self) {
        let mut unread = [0; 4096];
        for _ in 0..UNREAD_LIMIT / unread.len() {
            if !matches!(self.read(&mut unread), Ok(1..)) {
                break;
            }
        }
    }
}

pub(super) struct Listener {
    socket: TcpListener,
    address: SocketAddr,
}

impl Listener {
    pub(super) fn bind(address: SocketAddr) -> Result<Self, Fault> {
        let bind = || {
            let socket = TcpListener::bind(address)?;
            socket.set_nonblocking(true)?;
            Ok(Self { address: socket.local_addr()?, socket })
        };
        bind().map_err(|error| cannot_listen(address, &error))
    }

    /// The address with its real port, which the system chooses if asked for port 0.
    pub(super) fn address(&self) -> SocketAddr {
        self.address
    }

    pub(super) fn accept(&self) -> Result<Option<Socket>, Fault> {
        match self.socket.accept() {
            Ok((stream, caller)) => Ok(Socket::new(stream, caller.to_string()).ok()),
            Err(error) if is_momentary(&error) => Ok(None),
            Err(error) if error.kind() == ErrorKind::ConnectionAborted => Ok(None),
            Err(error) => Err(cannot_listen(self.address, &error)),
        }
    }
}

impl AsFd for Listener {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.socket.as_fd()
    }
}

fn cannot_listen(address: SocketAddr, error: &io::Error) -> Fault {
    Fault::passing(match error.kind() {
        ErrorKind::AddrInUse => {
            format!("{address} is in use; stop the program that has it, or choose another port")
        }
        ErrorKind::PermissionDenied => {
            format!("no permission to listen on {address}; choose a port above 1023")
        }
        ErrorKind::AddrNotAvailable => {
            format!("{} is not this machine's address; give the port alone", address.ip())
        }
        _ => format!("cannot listen on {address}: {}", in_words(error)),
    })
}
