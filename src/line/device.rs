//! What differs from one kind of line to the next.

use crate::platform::Handle;
use std::io;

use crate::platform::{Ready, Waits};
use crate::terminal::notation::printable;

/// An open port, socket or program. The defaults suit a plain stream of bytes.
pub(super) trait Device {
    /// Where bytes are written. It never blocks.
    fn handle(&self) -> &Handle;

    /// A program's standard error, if that is apart from its output.
    fn standard_error(&self) -> Option<&Handle> {
        None
    }

    /// Why it ended, given the error if there was one.
    fn explain_end(&self, error: Option<&io::Error>) -> LineError;

    fn watch_input(&self, waits: &mut Waits) {
        waits.read(self.handle());
    }

    fn has_input(&self, ready: &Ready) -> bool {
        ready.can_read(self.handle())
    }

    /// Reads what has arrived; nothing means the end.
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.handle().read(buffer)
    }

    /// Adds to `wire` whatever opens the conversation.
    fn greet(&mut self, _wire: &mut Vec<u8>) {}

    /// Sorts what was read into data and signals, and adds any answers to `wire`.
    fn decode(&mut self, raw: &[u8], _wire: &mut Vec<u8>, hear: &mut dyn FnMut(Heard<'_>)) {
        hear(Heard::Data(raw));
    }

    /// Adds to `wire` the bytes that carry `data`.
    fn encode(&mut self, data: &[u8], wire: &mut Vec<u8>) {
        wire.extend_from_slice(data);
    }

    /// Begins or ends a time in which every byte must pass as it is. Adds to `wire` what says so.
    fn set_transparent(&mut self, _is_transparent: bool, _wire: &mut Vec<u8>) {}

    /// Whether what was last encoded needs padding, unless the right data follows it.
    fn owes_padding(&self) -> bool {
        false
    }

    /// Adds that padding to `wire`, since no data has followed.
    fn pad(&mut self, _wire: &mut Vec<u8>) {}

    /// Gives a signal, directly or by adding to `wire`. One that it lacks goes nowhere.
    fn signal(&mut self, _signal: Signal, _wire: &mut Vec<u8>) {}

    fn wiring(&self) -> Wiring {
        Wiring::None
    }

    /// The modem's lines, if it has any and they are known.
    fn modem_lines(&mut self) -> Option<ModemLines> {
        None
    }

    /// How many bytes a port has been given and has not yet put on the wire, at the most.
    fn unsent(&self) -> usize {
        0
    }

    /// How many bytes a socket has sent that are not yet known to have arrived.
    fn unacknowledged(&self) -> usize {
        0
    }

    /// Whether the far end has asked for no more data for now.
    fn is_suspended(&self) -> bool {
        false
    }

    /// Whether data is held until the far end has answered the call with its terms.
    fn awaits_answer(&self) -> bool {
        false
    }

    /// The answer is overdue, and data must go without it. Adds to `wire` what goes first.
    fn stop_awaiting_answer(&mut self, _wire: &mut Vec<u8>) {}

    /// What is amiss, though it is open, and the cure.
    fn warning(&self) -> Option<String> {
        None
    }

    /// Whether it stays open for the next call after a hang-up.
    fn outlasts_call(&self) -> bool {
        false
    }
}

/// Whether there is a real serial port, on which characters and signals take time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Wiring {
    None,
    /// On this machine. Its modem lines have to be polled.
    Local,
    /// On a server, which reports changes in its modem lines.
    Remote,
}

/// What a device finds among the bytes that it reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Heard<'a> {
    Data(&'a [u8]),
    Break,
    BreakEnded,
    Carrier(bool),
}

/// A change in a line that this end drives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Signal {
    Break(bool),
    Dtr(bool),
    Rts(bool),
}

/// The lines that a modem drives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ModemLines {
    pub(super) carrier: bool,
    pub(super) clear_to_send: bool,
}

/// Why a line is down.
#[derive(Debug)]
pub(super) struct LineError {
    /// Safe to show. It may hold a cure that is good for any line.
    pub(super) cause: String,
    /// What to do about it at a terminal's own line, or what is being done.
    cure: Option<String>,
    pub(super) is_worth_retrying: bool,
}

impl LineError {
    /// An error that may pass.
    pub(super) fn passing(reason: impl AsRef<str>) -> Self {
        Self { cause: printable(reason.as_ref()).into_owned(), cure: None, is_worth_retrying: true }
    }

    /// An error after which only the operator should try again.
    pub(super) fn lasting(reason: impl AsRef<str>) -> Self {
        Self { is_worth_retrying: false, ..Self::passing(reason) }
    }

    pub(super) fn cured_by(self, cure: impl Into<String>) -> Self {
        Self { cure: Some(cure.into()), ..self }
    }

    /// The cause and the cure.
    pub(super) fn reason(&self) -> String {
        self.cure.as_ref().map_or_else(|| self.cause.clone(), |it| format!("{}; {it}", self.cause))
    }
}
