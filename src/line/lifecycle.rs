//! A line through its life: calling, answering, losing the connection and getting it back.

use std::time::Duration;

use super::connection::{Connection, End};
use super::device::{Device, Fault};
use super::dial::Dialler;
use super::exec::Exec;
use super::serial::SerialPort;
use super::socket::{Listener, Socket};
use super::telnet::Telnet;
use super::{Address, Incoming, LineOptions, LineStatus};
use crate::terminal::Time;
use crate::wait::{Ready, Waits};

/// The pause before another attempt doubles from the first to the longest.
const FIRST_PAUSE: Duration = Duration::from_millis(250);
const LONGEST_PAUSE: Duration = Duration::from_secs(4);

enum State {
    Dialling(Dialler),
    Connected {
        connection: Connection,
        since: Time,
    },
    Pausing {
        until: Time,
    },
    /// Waiting for a caller or for the operator.
    Idle,
}

/// A line to the outside, which keeps itself connected as far as it can.
pub(crate) struct Line {
    address: Address,
    options: LineOptions,
    state: State,
    listener: Option<Listener>,
    status: LineStatus,
    pause: Duration,
    /// Connections and disconnections that are yet to be delivered.
    news: Vec<Incoming<'static>>,
}

impl Line {
    /// Starts to open a line. A failure shows in [`Self::status`].
    pub(crate) fn open(address: Address, options: LineOptions, now: Time) -> Self {
        let mut line = Self {
            address,
            options,
            state: State::Idle,
            listener: None,
            status: LineStatus::Connecting,
            pause: FIRST_PAUSE,
            news: Vec::new(),
        };
        line.attempt(now);
        line
    }

    pub(crate) fn status(&self) -> &LineStatus {
        &self.status
    }

    /// How many bytes have been accepted and have not yet left.
    pub(crate) fn backlog(&self) -> usize {
        self.connection().map_or(0, Connection::backlog)
    }

    /// How long each character takes on a real port, near or remote.
    pub(crate) fn port_character_time(&self) -> Option<Duration> {
        self.connection()?.port_character_time()
    }

    pub(crate) fn watch<'a>(&'a self, waits: &mut Waits<'a>, wants_input: bool) {
        // The listener goes first, so that a caller who hangs up and calls again is seen to.
        if let Some(listener) = self.listener.as_ref().filter(|_| self.answers(wants_input)) {
            waits.read(listener);
        }
        match &self.state {
            State::Dialling(dialler) => dialler.watch(waits),
            State::Connected { connection, .. } => connection.watch(waits, wants_input),
            State::Pausing { .. } | State::Idle => {}
        }
    }

    pub(crate) fn deadline(&self) -> Option<Time> {
        match &self.state {
            _ if !self.news.is_empty() => Some(Time::START),
            State::Dialling(dialler) => Some(dialler.deadline()),
            State::Connected { connection, .. } => connection.deadline(),
            State::Pausing { until } => Some(*until),
            State::Idle => None,
        }
    }

    /// Does what is due or ready. Without `wants_input` nothing is read, so the sender waits.
    pub(crate) fn service(
        &mut self,
        now: Time,
        ready: &Ready,
        wants_input: bool,
        deliver: &mut dyn FnMut(Incoming<'_>),
    ) {
        self.news.drain(..).for_each(&mut *deliver);
        match &mut self.state {
            State::Dialling(dialler) => match dialler.advance(now, ready) {
                Ok(Some(socket)) => self.connect_socket(now, socket),
                Ok(None) => {}
                Err(fault) => self.fail(now, fault),
            },
            State::Connected { connection, .. } => {
                match connection.service(now, ready, wants_input, deliver) {
                    Ok(()) => self.status = connection.status(now),
                    Err(end) => self.end_call(now, end),
                }
            }
            State::Pausing { until } if *until <= now => self.attempt(now),
            State::Pausing { .. } | State::Idle => {}
        }
        self.answer(now, ready);
        self.news.drain(..).for_each(deliver);
    }

    /// Writes what it can at once and keeps the rest. With no connection the bytes go nowhere.
    pub(crate) fn send(&mut self, now: Time, bytes: &[u8]) {
        if let State::Connected { connection, .. } = &mut self.state {
            connection.send(now, bytes);
        }
    }

    /// Sends a break after the bytes that are queued.
    pub(crate) fn send_break(&mut self, now: Time, length: Duration) {
        if let State::Connected { connection, .. } = &mut self.state {
            connection.send_break(now, length);
        }
    }

    /// Ends the call, if there is one, after the bytes that are queued. A line that
    /// made the call stays down until [`Self::reconnect`]; any other takes the next.
    pub(crate) fn hang_up(&mut self, now: Time) {
        if let State::Connected { connection, .. } = &mut self.state {
            self.news.extend(connection.is_up().then_some(Incoming::Disconnected));
            connection.hang_up(now);
            self.status = connection.status(now);
        }
    }

    /// Drops any connection, and starts afresh.
    pub(crate) fn reconnect(&mut self, now: Time) {
        self.disconnect();
        self.status = LineStatus::Connecting;
        self.pause = FIRST_PAUSE;
        self.attempt(now);
    }

    fn connection(&self) -> Option<&Connection> {
        match &self.state {
            State::Connected { connection, .. } => Some(connection),
            _ => None,
        }
    }

    fn attempt(&mut self, now: Time) {
        if let Err(fault) = self.try_attempt(now) {
            self.fail(now, fault);
        }
    }

    fn try_attempt(&mut self, now: Time) -> Result<(), Fault> {
        match &self.address {
            Address::Serial(path) => self.connect(now, SerialPort::open(path, &self.options)?),
            Address::Exec(command) => self.connect(now, Exec::start(command, &self.options)?),
            Address::Listen(address) => {
                let listener = self.listener.take().map_or_else(|| Listener::bind(*address), Ok)?;
                self.status = LineStatus::Waiting(format!("listening on {}", listener.address()));
                self.listener = Some(listener);
                self.state = State::Idle;
            }
            Address::Tcp(endpoint) | Address::Telnet(endpoint) | Address::Rfc2217(endpoint) => {
                let mut dialler = Dialler::start(now, endpoint)?;
                // A call within this machine has its answer already.
                match dialler.advance(now, &Ready::default())? {
                    Some(socket) => self.connect_socket(now, socket),
                    None => self.state = State::Dialling(dialler),
                }
            }
        }
        Ok(())
    }

    fn connect_socket(&mut self, now: Time, socket: Socket) {
        match self.address {
            Address::Telnet(_) => self.connect(now, Telnet::plain(socket)),
            Address::Rfc2217(_) => self.connect(now, Telnet::to_port(socket, &self.options)),
            _ => self.connect(now, socket),
        }
    }

    fn connect(&mut self, now: Time, device: impl Device + 'static) {
        let connection = Connection::new(now, Box::new(device), &self.options);
        self.news.extend(connection.is_up().then_some(Incoming::Connected));
        self.status = connection.status(now);
        self.state = State::Connected { connection, since: now };
    }

    fn disconnect(&mut self) {
        if self.connection().is_some_and(Connection::is_up) {
            self.news.push(Incoming::Disconnected);
        }
        self.state = State::Idle;
    }

    fn end_call(&mut self, now: Time, end: End) {
        // A far end that answers and hangs up at once is called no oftener than one that refuses.
        if matches!(self.state, State::Connected { since, .. } if now - since >= LONGEST_PAUSE) {
            self.pause = FIRST_PAUSE;
        }
        self.disconnect();
        match end {
            _ if matches!(self.address, Address::Listen(_)) => self.attempt(now),
            End::HungUp => self.status = LineStatus::HungUp,
            End::Lost(fault) => self.fail(now, fault),
        }
    }

    fn fail(&mut self, now: Time, fault: Fault) {
        self.status = LineStatus::Down(fault.reason);
        self.state = State::Idle;
        if fault.is_worth_retrying {
            self.state = State::Pausing { until: now + self.pause };
            self.pause = LONGEST_PAUSE.min(self.pause * 2);
        }
    }

    /// Whether a new caller can be dealt with: taken, or turned away because the line is busy.
    /// That is not known while the last caller's input, which may hold its end, is unread.
    fn answers(&self, wants_input: bool) -> bool {
        self.connection().is_none_or(|connection| connection.is_up() && wants_input)
    }

    fn answer(&mut self, now: Time, ready: &Ready) {
        let Some(listener) = self.listener.as_ref().filter(|it| ready.can_read(it)) else { return };
        if self.connection().is_some_and(|it| !it.is_up() || it.has_input(ready)) {
            return;
        }
        let is_busy = self.connection().is_some();
        match listener.accept() {
            Ok(Some(caller)) if !is_busy => self.connect(now, caller),
            Ok(_) => {}
            Err(fault) => {
                self.listener = None;
                if !is_busy {
                    self.fail(now, fault);
                }
            }
        }
    }
}
