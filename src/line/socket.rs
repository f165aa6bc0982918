//! TCP connections, and listening for them.

use std::io::{self, ErrorKind};
use std::net::{SocketAddr, TcpListener};
use std::time::Duration;

use socket2::TcpKeepalive;

use super::device::{Device, Heard, LineError};
use super::spec::Address;
use crate::platform::in_words;
use crate::platform::{Handle, is_momentary, socket};

/// The kernel asks after a silent far end, so that one that has vanished is noticed.
const KEEPALIVE: TcpKeepalive = TcpKeepalive::new()
    .with_time(Duration::from_secs(30))
    .with_interval(Duration::from_secs(10))
    .with_retries(3);

/// The most unread input that is cleared away before closing.
const UNREAD_LIMIT: usize = 1024 * 1024;

/// Telnet's IAC, a verb and an option.
const NEGOTIATION_LENGTH: usize = 3;

/// A TCP connection that carries bytes as they are.
pub(super) struct Socket {
    handle: Handle,
    peer: String,
    /// The first bytes that came, by which a far end that speaks telnet is known.
    opening: Vec<u8>,
    /// The line that would suit such a far end.
    with_telnet: Option<Address>,
}

impl Socket {
    pub(super) fn new(handle: Handle, peer: String) -> io::Result<Self> {
        let options = socket::behind(&handle)?;
        options.set_nonblocking(true)?;
        options.set_tcp_nodelay(true)?;
        // Not every system takes the number of retries, which is set last.
        _ = options.set_tcp_keepalive(&KEEPALIVE);
        // Or else a telnet Synch would lose a byte of its command.
        options.set_out_of_band_inline(true)?;
        Ok(Self { handle, peer, opening: Vec::new(), with_telnet: None })
    }

    /// Makes it suggest this line if the far end turns out to speak telnet.
    pub(super) fn suggesting(mut self, with_telnet: Address) -> Self {
        self.with_telnet = Some(with_telnet);
        self
    }
}

impl Device for Socket {
    fn handle(&self) -> &Handle {
        &self.handle
    }

    fn decode(&mut self, raw: &[u8], _wire: &mut Vec<u8>, hear: &mut dyn FnMut(Heard<'_>)) {
        self.opening.extend(raw.iter().take(NEGOTIATION_LENGTH - self.opening.len()));
        hear(Heard::Data(raw));
    }

    fn warning(&self) -> Option<String> {
        let is_telnet = matches!(*self.opening, [0xFF, 0xFB..=0xFE, _]);
        let line = self.with_telnet.as_ref().filter(|_| is_telnet)?;
        Some(format!("the far end speaks telnet, whose commands come through as text; use {line}"))
    }

    fn unacknowledged(&self) -> usize {
        socket::unacknowledged(&self.handle)
    }

    fn explain_end(&self, error: Option<&io::Error>) -> LineError {
        let peer = &self.peer;
        LineError::passing(match error.filter(|error| error.kind() != ErrorKind::BrokenPipe) {
            None => format!("{peer} closed the connection"),
            Some(error) => format!("lost {peer}: {}", in_words(error)),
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
    pub(super) handle: Handle,
    address: SocketAddr,
}

impl Listener {
    pub(super) fn bind(address: SocketAddr) -> Result<Self, LineError> {
        let bind = || {
            let socket = TcpListener::bind(address)?;
            socket.set_nonblocking(true)?;
            Ok(Self { address: socket.local_addr()?, handle: Handle::new(socket) })
        };
        bind().map_err(|error| cannot_listen(address, &error))
    }

    /// The address with its real port, which the system chooses if asked for port 0.
    pub(super) fn address(&self) -> SocketAddr {
        self.address
    }

    pub(super) fn accept(&self) -> Result<Option<Socket>, LineError> {
        match socket::behind(&self.handle).and_then(|it| it.accept()) {
            Ok((stream, caller)) => {
                let caller = caller.as_socket().map(|it| it.to_string()).unwrap_or_default();
                Ok(Socket::new(Handle::new(stream), caller).ok())
            }
            Err(error) if is_momentary(&error) => Ok(None),
            Err(error) if error.kind() == ErrorKind::ConnectionAborted => Ok(None),
            Err(error) => Err(cannot_listen(self.address, &error)),
        }
    }
}

fn cannot_listen(address: SocketAddr, error: &io::Error) -> LineError {
    LineError::passing(match error.kind() {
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
