//! Making a TCP call without waiting for it.

use std::io::{self, ErrorKind};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, ToSocketAddrs};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use socket2::{Domain, Type};

use super::device::LineError;
use super::socket::Socket;
use super::spec::Endpoint;
use crate::platform::in_words;
use crate::platform::{Handle, Ready, Waits, socket};
use crate::terminal::Time;

/// How long each of a host's addresses has to answer.
const ANSWER_TIME: Duration = Duration::from_secs(5);

/// Long enough for the system to try a second name server.
const LOOKUP_TIME: Duration = Duration::from_secs(20);

enum Stage {
    /// A thread is asking, as the system has no way that does not block.
    /// It closes its end of the pipe when it has answered.
    LookingUp {
        answer: Receiver<Vec<SocketAddr>>,
        finished: Handle,
    },
    Calling(Handle),
}

/// One attempt to reach a host, by each of its addresses in turn.
pub(super) struct Dialler {
    endpoint: Endpoint,
    stage: Stage,
    untried: std::vec::IntoIter<SocketAddr>,
    deadline: Time,
}

impl Dialler {
    pub(super) fn start(now: Time, endpoint: &Endpoint) -> Result<Self, LineError> {
        let mut untried = known_addresses(endpoint).into_iter();
        let (stage, allowed) = match untried.len() {
            0 => (look_up(endpoint), LOOKUP_TIME),
            _ => (call_next(&mut untried, None), ANSWER_TIME),
        };
        let stage = stage.map_err(|error| explain(endpoint, &error))?;
        Ok(Self { endpoint: endpoint.clone(), stage, untried, deadline: now + allowed })
    }

    pub(super) fn watch(&self, waits: &mut Waits) {
        match &self.stage {
            Stage::LookingUp { finished, .. } => waits.read(finished),
            Stage::Calling(socket) => waits.write(socket),
        }
    }

    pub(super) fn deadline(&self) -> Time {
        self.deadline
    }

    /// Returns the connection once it is made.
    pub(super) fn advance(
        &mut self,
        now: Time,
        ready: &Ready,
    ) -> Result<Option<Socket>, LineError> {
        self.try_advance(now, ready).map_err(|error| explain(&self.endpoint, &error))
    }

    fn try_advance(&mut self, now: Time, ready: &Ready) -> io::Result<Option<Socket>> {
        loop {
            let is_late = self.deadline <= now;
            let failure = match &self.stage {
                Stage::LookingUp { answer, finished } if is_late || ready.can_read(finished) => {
                    self.untried = answer.try_recv().unwrap_or_default().into_iter();
                    None
                }
                Stage::LookingUp { .. } => return Ok(None),
                Stage::Calling(socket) => match is_answered(socket) {
                    Ok(true) => {
                        let peer = self.endpoint.to_string();
                        return Socket::new(socket.clone(), peer).map(Some);
                    }
                    Ok(false) if is_late => Some(ErrorKind::TimedOut.into()),
                    Ok(false) => return Ok(None),
                    Err(error) => Some(error),
                },
            };
            self.stage = call_next(&mut self.untried, failure)?;
            self.deadline = now + ANSWER_TIME;
        }
    }
}

/// The addresses of a host that needs no looking up.
fn known_addresses(endpoint: &Endpoint) -> Vec<SocketAddr> {
    let addresses: Vec<IpAddr> = if endpoint.host.eq_ignore_ascii_case("localhost") {
        vec![Ipv4Addr::LOCALHOST.into(), Ipv6Addr::LOCALHOST.into()]
    } else {
        endpoint.host.parse().into_iter().collect()
    };
    addresses.into_iter().map(|address| SocketAddr::new(address, endpoint.port)).collect()
}

fn look_up(endpoint: &Endpoint) -> io::Result<Stage> {
    socket::prepare_look_up();
    let (finished, running) = io::pipe()?;
    let (reply, answer) = mpsc::channel();
    let name = (endpoint.host.clone(), endpoint.port);
    thread::Builder::new().spawn(move || {
        // The line may have been closed meanwhile, and then nobody wants to know.
        let _ = reply.send(name.to_socket_addrs().map(Vec::from_iter).unwrap_or_default());
        drop(running);
    })?;
    Ok(Stage::LookingUp { answer, finished: Handle::new(finished) })
}

/// Calls the next address that can be called. If none can, the earliest failure says
/// the most: the later ones tend to be of a family that the machine lacks.
fn call_next(
    untried: impl Iterator<Item = SocketAddr>,
    mut failure: Option<io::Error>,
) -> io::Result<Stage> {
    for address in untried {
        match call(address) {
            Ok(socket) => return Ok(Stage::Calling(Handle::new(socket))),
            Err(error) => failure = failure.or(Some(error)),
        }
    }
    Err(failure.unwrap_or_else(|| ErrorKind::NotFound.into()))
}

fn call(address: SocketAddr) -> io::Result<socket2::Socket> {
    let socket = socket2::Socket::new(Domain::for_address(address), Type::STREAM, None)?;
    socket.set_nonblocking(true)?;
    match socket.connect(&address.into()) {
        Err(error) if !socket::is_under_way(&error) => Err(error),
        _ => Ok(socket),
    }
}

fn is_answered(socket: &Handle) -> io::Result<bool> {
    // Windows names the peer while it is still calling.
    if !socket.await_room(Duration::ZERO) {
        return Ok(false);
    }
    let socket = socket::behind(socket)?;
    if let Some(error) = socket.take_error()? {
        return Err(error);
    }
    // Calling a free port on this machine can be given that very port to call from.
    let is_itself = socket.peer_addr()? == socket.local_addr()?;
    if is_itself { Err(ErrorKind::ConnectionRefused.into()) } else { Ok(true) }
}

fn explain(endpoint: &Endpoint, error: &io::Error) -> LineError {
    LineError::passing(match error.kind() {
        ErrorKind::NotFound => {
            format!("cannot find the host {}; check its name and the network", endpoint.host)
        }
        ErrorKind::ConnectionRefused => {
            format!("{endpoint} refused the call; start the host, or check the port")
        }
        ErrorKind::TimedOut => {
            format!("{endpoint} does not answer; check the address and any firewall")
        }
        _ => format!("cannot reach {endpoint}: {}; check the network", in_words(error)),
    })
}
