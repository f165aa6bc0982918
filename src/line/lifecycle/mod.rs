//! A line through its life: calling, answering, losing the connection and getting it back.

mod lending;

use std::time::Duration;

use super::backoff::Backoff;
use super::connection::{Connection, Disconnection};
use super::device::{Device, LineError};
use super::dial::Dialler;
use super::exec::Exec;
use super::serial::SerialPort;
use super::socket::{Listener, Socket};
use super::telnet::{Telnet, Tn3270};
use super::transfer::Transfer;
use super::utf8::Utf8Filter;
use super::{Address, LineOptions, LineStatus, Tap};
use crate::engine::{Incoming, LineEnd, LineLoad, Outgoing};
use crate::platform::{Handle, Ready, Waits};
use crate::terminal::{Time, earliest};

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
    pub(crate) address: Address,
    options: LineOptions,
    state: State,
    listener: Option<Listener>,
    status: LineStatus,
    /// Why the last call ended, without the cure that the status gives.
    why_ended: Option<String>,
    backoff: Backoff,
    /// Connections and disconnections that are yet to be delivered.
    news: Vec<Incoming<'static>>,
    /// How many bytes have gone nowhere since the terminal was last told.
    lost: usize,
    /// A call ended in the middle of a transmission, whose rest the next call must not get.
    is_transmission_cut: bool,
    utf8: Utf8Filter,
    transfer: Option<Transfer>,
    /// What the terminal has sent during the transfer.
    held: Vec<Outgoing>,
    /// What a transfer that is over did not read. It comes before the `news`.
    unread: Option<Vec<u8>>,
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
            why_ended: None,
            backoff: Backoff::FRESH,
            news: Vec::new(),
            lost: 0,
            is_transmission_cut: false,
            utf8: Utf8Filter::default(),
            transfer: None,
            held: Vec::new(),
            unread: None,
        };
        line.attempt(now);
        line
    }

    pub(crate) fn status(&self) -> &LineStatus {
        &self.status
    }

    /// Whether it will neither make a call nor take one, until it is told to.
    pub(crate) fn has_stopped(&self) -> bool {
        matches!(self.state, State::Idle) && self.listener.is_none()
    }

    pub(super) fn why_ended(&self) -> &str {
        self.why_ended.as_deref().unwrap_or("the line closed")
    }

    /// A program's standard error, if that is apart from its output.
    pub(super) fn standard_error(&self) -> Option<&Handle> {
        self.connection()?.standard_error()
    }

    /// What is amiss with a line that is open, and the cure. It is safe to show.
    pub(crate) fn warning(&self) -> Option<String> {
        self.connection()?.warning()
    }

    /// How many bytes have been accepted and have not yet left.
    pub(crate) fn backlog(&self) -> usize {
        self.connection().map_or(0, Connection::backlog)
    }

    /// How much data has been accepted and is not yet known to have arrived.
    pub(crate) fn in_doubt(&self) -> usize {
        self.connection().map_or(0, Connection::in_doubt)
    }

    pub(crate) fn watch(&self, waits: &mut Waits, wants_input: bool) {
        let Some(transfer) = &self.transfer else { return self.watch_call(waits, wants_input) };
        if transfer.has_call() {
            self.watch_call(waits, transfer.wants_input());
        }
        transfer.watch(waits);
    }

    fn watch_call(&self, waits: &mut Waits, wants_input: bool) {
        // The listener goes first, so that a caller who hangs up and calls again is seen to.
        if let Some(listener) = self.listener.as_ref().filter(|_| self.answers(wants_input)) {
            waits.read(&listener.handle);
        }
        match &self.state {
            State::Dialling(dialler) => dialler.watch(waits),
            State::Connected { connection, .. } => connection.watch(waits, wants_input),
            State::Pausing { .. } | State::Idle => {}
        }
    }

    pub(crate) fn deadline(&self) -> Option<Time> {
        let Some(transfer) = &self.transfer else { return self.call_deadline() };
        earliest([transfer.deadline(), self.call_deadline().filter(|_| transfer.has_call())])
    }

    fn call_deadline(&self) -> Option<Time> {
        match &self.state {
            _ if !self.news.is_empty() || self.unread.is_some() => Some(Time::START),
            State::Dialling(dialler) => Some(dialler.deadline()),
            State::Connected { connection, .. } => connection.deadline(),
            State::Pausing { until } => Some(*until),
            State::Idle => None,
        }
    }

    /// Brings a terminal or a host up to `now`, and carries what is ready both ways.
    pub(crate) fn serve(
        &mut self,
        end: &mut impl LineEnd,
        now: Time,
        ready: &Ready,
        tap: &mut Tap,
    ) {
        self.transmit(end, now);
        let wants_input = end.paced().wants_input();
        let is_text = matches!(self.address, Address::Exec(_)) && end.paced().takes_plain_text();
        let mut utf8 = std::mem::take(&mut self.utf8);
        let mut is_cut = false;
        self.service(now, ready, wants_input, tap, &mut |incoming| {
            is_cut |= incoming == Incoming::Disconnected && end.paced().is_sending();
            match incoming {
                Incoming::Data(bytes) if is_text => end.accept(Incoming::Data(&utf8.pass(bytes))),
                _ => {
                    utf8 = Utf8Filter::default();
                    end.accept(incoming);
                }
            }
        });
        self.utf8 = utf8;
        self.is_transmission_cut |= is_cut;
        self.transmit(end, now);
    }

    /// Brings a terminal or a host up to `now`, and sends what it has to send.
    pub(crate) fn transmit(&mut self, end: &mut impl LineEnd, now: Time) {
        end.set_load(self.take_load());
        end.advance(now);
        self.pass_on(end.take_outgoing(), now);
        self.is_transmission_cut &= end.paced().is_sending();
        end.set_load(self.take_load());
    }

    pub(crate) fn pass_on(&mut self, sent: Vec<Outgoing>, now: Time) {
        for outgoing in sent {
            match outgoing {
                Outgoing::Data(bytes) if self.is_transmission_cut => self.lost += bytes.len(),
                Outgoing::Data(bytes) => self.send(now, &bytes),
                Outgoing::Break(length) => self.send_break(now, length),
                Outgoing::HangUp => self.hang_up(now),
                Outgoing::Dial => self.dial(now),
            }
        }
    }

    fn take_load(&mut self) -> LineLoad {
        let lost = std::mem::take(&mut self.lost);
        let (State::Connected { connection, .. }, None) = (&mut self.state, &self.transfer) else {
            let backlog = self.held.iter().map(Outgoing::length).sum();
            return LineLoad { backlog, lost, ..LineLoad::default() };
        };
        LineLoad {
            backlog: connection.backlog(),
            lost: lost + connection.take_discarded(),
            character_time: connection.port_character_time().unwrap_or_default(),
        }
    }

    /// Does what is due or ready. Without `wants_input` nothing is read, so the sender waits.
    pub(super) fn service(
        &mut self,
        now: Time,
        ready: &Ready,
        wants_input: bool,
        tap: &mut Tap,
        deliver: &mut dyn FnMut(Incoming<'_>),
    ) {
        if let Some(unread) = self.unread.take() {
            if !unread.is_empty() {
                deliver(Incoming::Data(&unread));
            }
            self.news.drain(..).for_each(deliver);
        } else if let Some(transfer) = self.transfer.take() {
            self.service_lent(transfer, now, ready, tap);
        } else {
            self.service_call(now, ready, wants_input, &mut |incoming| {
                tap.hear(incoming);
                deliver(incoming);
            });
        }
    }

    fn service_call(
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
                Err(error) => self.fail(now, error),
            },
            State::Connected { connection, since } => {
                let length = now - *since;
                match connection.service(now, ready, wants_input, deliver) {
                    Ok(()) => self.status = connection.status(now),
                    Err(why) => self.end_call(now, length, why),
                }
            }
            State::Pausing { until } if *until <= now => self.attempt(now),
            State::Pausing { .. } | State::Idle => {}
        }
        self.answer(now, ready);
        self.news.drain(..).for_each(deliver);
    }

    /// Writes what it can at once and keeps the rest. With no connection the bytes go nowhere.
    pub(super) fn send(&mut self, now: Time, bytes: &[u8]) {
        if self.transfer.is_some() {
            return Outgoing::Data(bytes.to_vec()).join(&mut self.held);
        }
        let is_taken = match &mut self.state {
            State::Connected { connection, .. } => connection.send(now, bytes),
            _ => false,
        };
        if !is_taken {
            self.lost += bytes.len();
        }
    }

    pub(super) fn discard_unsent(&mut self) {
        if self.transfer.is_some() {
            self.held.clear();
        } else if let State::Connected { connection, .. } = &mut self.state {
            connection.discard_unsent();
        }
    }

    /// Sends a break after the bytes that are queued.
    pub(super) fn send_break(&mut self, now: Time, length: Duration) {
        if self.transfer.is_some() {
            self.held.push(Outgoing::Break(length));
        } else if let State::Connected { connection, .. } = &mut self.state {
            connection.send_break(now, length);
        }
    }

    /// Ends the call, if there is one, after the bytes that are queued. A line that
    /// made the call stays down until [`Self::reconnect`]; any other takes the next.
    pub(super) fn hang_up(&mut self, now: Time) {
        if let State::Connected { connection, .. } = &mut self.state {
            self.news.extend(connection.is_up().then_some(Incoming::Disconnected));
            connection.hang_up(now);
            self.status = connection.status(now);
        }
    }

    /// Makes a call, unless one is up or is being tried for: a peer that dials whenever the line
    /// drops must not defeat the pauses.
    pub(super) fn dial(&mut self, now: Time) {
        let is_trying = matches!(self.state, State::Dialling(_) | State::Pausing { .. });
        if !is_trying && self.status != LineStatus::Open {
            self.reconnect(now);
        }
    }

    /// Drops any connection, and starts afresh.
    pub(crate) fn reconnect(&mut self, now: Time) {
        self.disconnect();
        self.status = LineStatus::Connecting;
        self.backoff = Backoff::FRESH;
        self.attempt(now);
    }

    fn connection(&self) -> Option<&Connection> {
        match &self.state {
            State::Connected { connection, .. } => Some(connection),
            _ => None,
        }
    }

    fn attempt(&mut self, now: Time) {
        if let Err(error) = self.try_attempt(now) {
            self.fail(now, error);
        }
    }

    fn try_attempt(&mut self, now: Time) -> Result<(), LineError> {
        match &self.address {
            Address::Serial(path) => self.connect(now, SerialPort::open(path, &self.options)?),
            Address::Exec(command) => self.connect(now, Exec::start(command, &self.options)?),
            Address::Listen(address) | Address::TelnetListen(address) => {
                let listener = self.listener.take().map_or_else(|| Listener::bind(*address), Ok)?;
                self.status = LineStatus::Waiting(format!("listening on {}", listener.address()));
                self.listener = Some(listener);
                self.state = State::Idle;
            }
            Address::Tcp(endpoint)
            | Address::Telnet(endpoint)
            | Address::Rfc2217(endpoint)
            | Address::Tn3270(endpoint) => {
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
            Address::Telnet(_) => self.connect(now, Telnet::client(socket, &self.options)),
            Address::TelnetListen(_) => self.connect(now, Telnet::server(socket)),
            Address::Rfc2217(_) => self.connect(now, Telnet::to_port(socket, &self.options)),
            Address::Tn3270(_) => self.connect(now, Tn3270::new(socket)),
            Address::Listen(at) => {
                self.connect(now, socket.suggesting(Address::TelnetListen(at)));
            }
            Address::Tcp(ref endpoint) => {
                self.connect(now, socket.suggesting(Address::Telnet(endpoint.clone())));
            }
            Address::Serial(_) | Address::Exec(_) => self.connect(now, socket),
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
        if let State::Connected { connection, .. } = &mut self.state {
            self.lost += connection.take_discarded() + connection.in_doubt();
        }
        self.state = State::Idle;
    }

    fn end_call(&mut self, now: Time, length: Duration, why: Disconnection) {
        self.disconnect();
        if let Disconnection::Lost(error) = &why {
            self.why_ended = Some(error.cause.clone());
        }
        match (&self.address, why) {
            (Address::Listen(_) | Address::TelnetListen(_), _) => {
                self.why_ended = Some("the host hung up".to_owned());
                self.attempt(now);
            }
            (_, Disconnection::HungUp) => self.status = LineStatus::HungUp,
            (Address::Serial(_) | Address::Exec(_), Disconnection::Lost(error)) => {
                let pause = self.backoff.after_loss(length);
                self.go_down(error, now + pause);
            }
            (_, Disconnection::Lost(error)) => {
                let pause = self.backoff.after_call(length);
                let cure = match pause.as_secs() {
                    ..2 => "calling again".to_owned(),
                    seconds => format!("calling again after {seconds} s, since no call has lasted"),
                };
                self.go_down(error.cured_by(cure), now + pause);
            }
        }
    }

    fn fail(&mut self, now: Time, error: LineError) {
        let pause = self.backoff.after_failure();
        self.go_down(error, now + pause);
    }

    fn go_down(&mut self, error: LineError, until: Time) {
        self.status = LineStatus::Down(error.reason());
        self.state = if error.is_worth_retrying { State::Pausing { until } } else { State::Idle };
    }

    /// Whether a new caller can be dealt with: taken, or turned away because the line is busy.
    /// That is not known while the last caller's input, which may hold its end, is unread.
    fn answers(&self, wants_input: bool) -> bool {
        self.connection().is_none_or(|connection| connection.is_up() && wants_input)
    }

    fn answer(&mut self, now: Time, ready: &Ready) {
        let Some(listener) = self.listener.as_ref().filter(|it| ready.can_read(&it.handle)) else {
            return;
        };
        if self.connection().is_some_and(|it| !it.is_up() || it.has_input(ready)) {
            return;
        }
        let is_busy = self.connection().is_some();
        match listener.accept() {
            Ok(Some(caller)) if !is_busy => self.connect_socket(now, caller),
            Ok(_) => {}
            Err(error) => {
                self.listener = None;
                if !is_busy {
                    self.fail(now, error);
                }
            }
        }
    }
}
