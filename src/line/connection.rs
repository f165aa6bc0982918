//! One open device: its traffic both ways, its carrier, and hanging up.

use std::io;
use std::time::Duration;

use super::device::{Device, Heard, LineError, Signal, Wiring};
use super::transmitter::Transmitter;
use super::{Carrier, LineOptions, LineStatus};
use crate::engine::Incoming;
use crate::platform::{Handle, Ready, Waits, is_momentary};
use crate::terminal::notation::printable;
use crate::terminal::{Time, earliest};

/// The most that is read in one turn of the loop. There is one read to a turn: a pty refills while
/// the last piece is worked on, and a second read would only sleep until it had.
const BATCH: usize = 64 * 1024;

/// A port wakes nobody when its carrier changes, or when it has emptied.
const PORT_POLL: Duration = Duration::from_millis(100);
const CTS_POLL: Duration = Duration::from_millis(2);

/// A fast port is looked at this many characters apart, so that it never runs dry while the engine
/// holds back for it.
const CHARACTERS_A_POLL: u32 = 256;

/// How long data is held for a telnet host that may yet open the negotiation, or a terminal
/// server that may yet agree to set up its port.
const ANSWER_PATIENCE: Duration = Duration::from_secs(1);

/// Far longer than any modem takes to turn the line round.
const CTS_OVERDUE: Duration = Duration::from_secs(2);

/// Long enough for a modem to notice.
const DTR_DROP: Duration = Duration::from_millis(500);

/// How long a hang-up waits for a far end that takes nothing.
const HANG_UP_PATIENCE: Duration = Duration::from_secs(5);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum CallState {
    Up,
    NoCarrier,
    /// This end has hung up, and is sending the last of its data.
    Clearing {
        since: Time,
    },
}

/// Why a connection is over.
pub(super) enum Disconnection {
    HungUp,
    Lost(LineError),
}

pub(super) struct Connection {
    device: Box<dyn Device>,
    transmitter: Transmitter,
    call: CallState,
    carrier: Carrier,
    /// When the far end was last asked for its terms.
    asked_at: Time,
    /// When the modem lines are next to be looked at, if they have to be.
    next_poll: Option<Time>,
    /// Why writing failed. What had arrived by then is still read.
    write_error: Option<io::Error>,
    buffer: Box<[u8]>,
}

impl Connection {
    pub(super) fn new(now: Time, mut device: Box<dyn Device>, options: &LineOptions) -> Self {
        // A half-duplex modem drops carrier after every message.
        let mut carrier = if options.keys_modem() { Carrier::Ignore } else { options.carrier };
        let is_up = device.modem_lines().is_none_or(|lines| carrier.observe(lines.carrier));
        let mut connection = Self {
            transmitter: Transmitter::new(now, options, device.as_mut()),
            device,
            call: if is_up { CallState::Up } else { CallState::NoCarrier },
            carrier,
            asked_at: now,
            next_poll: None,
            write_error: None,
            buffer: vec![0; BATCH].into_boxed_slice(),
        };
        connection.transmit(now);
        connection
    }

    pub(super) fn is_up(&self) -> bool {
        self.call == CallState::Up
    }

    pub(super) fn has_input(&self, ready: &Ready) -> bool {
        self.device.has_input(ready)
    }

    pub(super) fn standard_error(&self) -> Option<&Handle> {
        self.device.standard_error()
    }

    pub(super) fn backlog(&self) -> usize {
        // Some drivers overstate it, but a port that has anything has at least a byte.
        let in_port = self.device.unsent().min(self.transmitter.reckoned_unsent().max(1));
        self.transmitter.backlog() + in_port
    }

    pub(super) fn warning(&self) -> Option<String> {
        self.device.warning().map(|warning| printable(&warning).into_owned())
    }

    /// How much data is not yet known to have arrived.
    pub(super) fn in_doubt(&self) -> usize {
        self.transmitter.data_among(self.backlog() + self.device.unacknowledged())
    }

    pub(super) fn take_discarded(&mut self) -> usize {
        self.transmitter.take_discarded()
    }

    pub(super) fn port_character_time(&self) -> Option<Duration> {
        (self.device.wiring() != Wiring::None).then(|| self.transmitter.character_time())
    }

    pub(super) fn status(&self, now: Time) -> LineStatus {
        let waiting = |text: &str| LineStatus::Waiting(text.to_owned());
        match self.call {
            CallState::Clearing { .. } => LineStatus::HungUp,
            CallState::NoCarrier => {
                waiting("no carrier; if the cable has none, set carrier=ignore")
            }
            CallState::Up if self.cts_overdue_at().is_some_and(|overdue| overdue <= now) => {
                waiting("no CTS; if the far end never raises it, set rts-cts=off")
            }
            CallState::Up => LineStatus::Open,
        }
    }

    pub(super) fn watch(&self, waits: &mut Waits, wants_input: bool) {
        if self.reads(wants_input) {
            self.device.watch_input(waits);
        }
        if self.transmitter.awaits_room() {
            waits.write(self.device.handle());
        }
    }

    pub(super) fn deadline(&self) -> Option<Time> {
        let cleared = self.has_cleared().then_some(Time::START);
        earliest([
            self.transmitter.deadline(),
            self.next_poll,
            self.answer_due(),
            self.patience_ends(),
            cleared,
        ])
    }

    /// Says whether there was a call to take it.
    pub(super) fn send(&mut self, now: Time, data: &[u8]) -> bool {
        let is_up = self.is_up();
        if is_up {
            self.transmitter.queue_data(data);
            self.transmit(now);
        }
        is_up
    }

    pub(super) fn send_break(&mut self, now: Time, length: Duration) {
        if self.is_up() {
            self.transmitter.queue_signal(Signal::Break(true), length);
            self.transmitter.queue_signal(Signal::Break(false), Duration::ZERO);
            self.transmit(now);
        }
    }

    pub(super) fn set_transparent(&mut self, now: Time, is_transparent: bool) {
        let mut requests = Vec::new();
        self.device.set_transparent(is_transparent, &mut requests);
        self.transmitter.queue_answers(&requests);
        self.asked_at = now;
        self.transmit(now);
    }

    pub(super) fn discard_unsent(&mut self) {
        self.transmitter.discard_data();
    }

    pub(super) fn hang_up(&mut self, now: Time) {
        if matches!(self.call, CallState::Clearing { .. }) {
            return;
        }
        self.call = CallState::Clearing { since: now };
        self.transmitter.queue_signal(Signal::Dtr(false), DTR_DROP);
        if self.device.outlasts_call() {
            self.transmitter.queue_signal(Signal::Dtr(true), Duration::ZERO);
        }
        self.transmit(now);
    }

    pub(super) fn service(
        &mut self,
        now: Time,
        ready: &Ready,
        wants_input: bool,
        deliver: &mut dyn FnMut(Incoming<'_>),
    ) -> Result<(), Disconnection> {
        let is_poll_due = self.next_poll.is_some_and(|due| due <= now);
        let has_input =
            self.reads(wants_input) && (self.has_input(ready) || self.write_error.is_some());
        // Carrier comes before the first character of a call, and goes after the last.
        if self.call == CallState::NoCarrier && (is_poll_due || has_input) {
            self.poll_carrier(deliver);
        }
        if has_input {
            self.receive(deliver)?;
        }
        if self.is_up() && is_poll_due && (wants_input || self.carrier == Carrier::Auto) {
            self.poll_carrier(deliver);
        }
        if self.answer_due().is_some_and(|due| due <= now) {
            let mut requests = Vec::new();
            self.device.stop_awaiting_answer(&mut requests);
            self.transmitter.queue_answers(&requests);
        }
        if self.patience_ends().is_some_and(|due| due <= now) {
            self.transmitter.discard_data();
            if !self.device.outlasts_call() {
                return Err(Disconnection::HungUp);
            }
        }
        self.transmit(now);
        if self.transmitter.awaits_room() && ready.has_closed(self.device.handle()) {
            // A pty whose far side has closed is always ready, and never takes or refuses a write.
            self.fail_writing(io::ErrorKind::BrokenPipe.into());
        }
        self.finish_clearing(deliver)
    }

    /// A port that has hung up leaves its input for the next call; a socket throws it away.
    fn reads(&self, wants_input: bool) -> bool {
        match self.call {
            CallState::Clearing { .. } => !self.device.outlasts_call(),
            CallState::Up | CallState::NoCarrier => wants_input,
        }
    }

    fn receive(&mut self, deliver: &mut dyn FnMut(Incoming<'_>)) -> Result<(), Disconnection> {
        let error = match self.device.read(&mut self.buffer) {
            Ok(0) => self.write_error.take(),
            Ok(count) => {
                self.decode(count, deliver);
                return Ok(());
            }
            Err(error) if !is_momentary(&error) => Some(error),
            Err(_) if self.write_error.is_some() => self.write_error.take(),
            Err(_) => return Ok(()),
        };
        Err(match self.call {
            CallState::Clearing { .. } => Disconnection::HungUp,
            CallState::Up | CallState::NoCarrier => {
                Disconnection::Lost(self.device.explain_end(error.as_ref()))
            }
        })
    }

    fn decode(&mut self, count: usize, deliver: &mut dyn FnMut(Incoming<'_>)) {
        let Self { device, call, carrier, buffer, .. } = self;
        let mut answers = Vec::new();
        device.decode(&buffer[..count], &mut answers, &mut |heard| match heard {
            Heard::Carrier(is_present) => call.follow(carrier.observe(is_present), deliver),
            _ if *call != CallState::Up => {}
            Heard::Data(data) => deliver(Incoming::Data(data)),
            Heard::Break => deliver(Incoming::Break),
            Heard::BreakEnded => deliver(Incoming::BreakEnded),
        });
        self.transmitter.queue_answers(&answers);
    }

    fn poll_carrier(&mut self, deliver: &mut dyn FnMut(Incoming<'_>)) {
        let lines = self.device.modem_lines();
        self.call.follow(lines.is_none_or(|lines| self.carrier.observe(lines.carrier)), deliver);
    }

    fn transmit(&mut self, now: Time) {
        if self.write_error.is_some() {
            self.transmitter.abandon();
        } else if let Err(error) = self.transmitter.advance(now, self.device.as_mut()) {
            self.fail_writing(error);
        }
        self.schedule_poll(now);
    }

    fn fail_writing(&mut self, error: io::Error) {
        self.write_error = Some(error);
        self.transmitter.abandon();
    }

    fn schedule_poll(&mut self, now: Time) {
        let overdue_at = self.cts_overdue_at();
        let wanted = match (self.device.wiring(), overdue_at) {
            (Wiring::Local, Some(overdue)) if now < overdue => Some(now + CTS_POLL),
            (Wiring::Local, None) if self.backlog() > 0 => {
                Some(now + PORT_POLL.min(self.transmitter.character_time() * CHARACTERS_A_POLL))
            }
            (Wiring::Local, Some(_)) => Some(now + PORT_POLL),
            (Wiring::Local, None) if self.carrier != Carrier::Ignore => Some(now + PORT_POLL),
            // Only so that the status can say so.
            _ => overdue_at.filter(|&overdue| now < overdue),
        };
        let planned = self.next_poll.filter(|&due| now < due);
        self.next_poll = wanted.and(earliest([planned, wanted]));
    }

    fn answer_due(&self) -> Option<Time> {
        self.device.awaits_answer().then(|| self.asked_at + ANSWER_PATIENCE)
    }

    fn cts_overdue_at(&self) -> Option<Time> {
        self.transmitter.awaits_cts_since().map(|since| since + CTS_OVERDUE)
    }

    fn patience_ends(&self) -> Option<Time> {
        let CallState::Clearing { since } = self.call else { return None };
        Some(self.transmitter.stuck_since()?.max(since) + HANG_UP_PATIENCE)
    }

    fn has_cleared(&self) -> bool {
        matches!(self.call, CallState::Clearing { .. }) && self.transmitter.is_finished()
    }

    fn finish_clearing(
        &mut self,
        deliver: &mut dyn FnMut(Incoming<'_>),
    ) -> Result<(), Disconnection> {
        if self.has_cleared() {
            if !self.device.outlasts_call() {
                return Err(Disconnection::HungUp);
            }
            self.call = CallState::NoCarrier;
            self.poll_carrier(deliver);
        }
        Ok(())
    }
}

impl CallState {
    fn follow(&mut self, is_on_line: bool, deliver: &mut dyn FnMut(Incoming<'_>)) {
        let (call, event) = match (*self, is_on_line) {
            (Self::NoCarrier, true) => (Self::Up, Incoming::Connected),
            (Self::Up, false) => (Self::NoCarrier, Incoming::Disconnected),
            _ => return,
        };
        *self = call;
        deliver(event);
    }
}
