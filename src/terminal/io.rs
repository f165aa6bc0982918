//! How a pure machine asks for things to be done.

use std::fmt::{self, Display};
use std::time::Duration;

use super::{Announcement, Movement, PageWrite, PrintOp, Station, Time};

/// Whether the line, printers and tapes keep their real speed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Pace {
    #[default]
    Real,
    /// They take no time. Protocol time-outs still hold.
    Fast,
}

impl Pace {
    /// How long something takes that took the real machine `real`.
    pub(crate) fn of(self, real: Duration) -> Duration {
        match self {
            Self::Real => real,
            Self::Fast => Duration::ZERO,
        }
    }
}

/// Something that a peer wants done.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Effect {
    Send(Vec<u8>),
    CancelSend,
    Break(Duration),
    HangUp,
    Dial,
    FarCallEnded(Station),
    Print { printer: usize, op: PrintOp },
    Page(Station, PageWrite),
    Entry(Station, String),
    Announce(Station, Announcement),
    Alarm,
    Click,
    Note(Note),
    Warn(String),
    Report(Report),
    Finish(Result<String, String>),
}

/// Which way a message went, seen from the peer that notes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Received,
    Sent,
}

impl Display for Direction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Received => "received",
            Self::Sent => "sent",
        })
    }
}

/// How the line monitor treats a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NoteKind {
    /// A poll that found nothing to do, or its answer. A run of these is folded.
    Idle,
    Message,
    /// Damaged, illegal or missing. Counted.
    Error,
    /// A repetition, or a request for one. Counted.
    Retry,
}

/// A protocol message by name, for the line monitor and the trace.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Note {
    pub(crate) direction: Direction,
    pub(crate) kind: NoteKind,
    pub(crate) text: String,
}

/// Something about a host's program, for its author.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Report {
    pub(crate) kind: NoteKind,
    pub(crate) heading: &'static str,
    /// It may quote the program, and so name a path.
    pub(crate) detail: String,
}

impl Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.heading, self.detail)
    }
}

/// The time, and a list of the effects that a peer has asked for.
#[derive(Debug, Default)]
pub(crate) struct Io {
    now: Time,
    pace: Pace,
    effects: Vec<Effect>,
    /// Graphics and [`Movement`]s. They are no effects, so that a flood is not cut up at each line.
    shown: Vec<u8>,
}

/// The peer's side.
impl Io {
    pub(crate) fn now(&self) -> Time {
        self.now
    }

    pub(crate) fn pace(&self) -> Pace {
        self.pace
    }

    /// When a mechanical action that starts now, and really took `real`, is over.
    /// With `--fast` that is at once, so protocol time-outs add to [`Self::now`] instead.
    pub(crate) fn after(&self, real: Duration) -> Time {
        self.now + self.pace.of(real)
    }

    /// Queues codes for the line, which adds parity. `LineEvent::Drained` follows the last.
    pub(crate) fn send(&mut self, codes: impl Into<Vec<u8>>) {
        self.effects.push(Effect::Send(codes.into()));
    }

    /// Drops the codes that are still queued; the one on the line is finished.
    pub(crate) fn cancel_send(&mut self) {
        self.effects.push(Effect::CancelSend);
    }

    /// Queues a long space.
    pub(crate) fn send_break(&mut self, length: Duration) {
        self.effects.push(Effect::Break(length));
    }

    /// Drops the line on purpose, once what is queued has gone.
    pub(crate) fn hang_up(&mut self) {
        self.effects.push(Effect::HangUp);
    }

    /// Asks for a dropped line to be opened again.
    pub(crate) fn dial(&mut self) {
        self.effects.push(Effect::Dial);
    }

    /// Tells that the program or teletype host behind a display has gone, though the terminal's
    /// own line stays up.
    pub(crate) fn end_far_call(&mut self, display: Station) {
        self.effects.push(Effect::FarCallEnded(display));
    }

    /// Puts an operation on paper now; keeping to the printer's speed is the caller's part.
    pub(crate) fn print(&mut self, printer: usize, op: PrintOp) {
        self.effects.push(Effect::Print { printer, op });
    }

    /// Tells of ASCII graphics that a scrolling terminal has put on its screen.
    pub(crate) fn show(&mut self, graphics: &[u8]) {
        self.shown.extend_from_slice(graphics);
    }

    pub(crate) fn show_movement(&mut self, movement: Movement) {
        self.shown.push(movement as u8);
    }

    /// Tells that the host has finished a write that cleared a block-mode display, or brought text.
    pub(crate) fn show_page(&mut self, station: Station, write: PageWrite) {
        self.effects.push(Effect::Page(station, write));
    }

    /// Tells of the text, as the screen shows it, that an operator has just sent.
    pub(crate) fn show_entry(&mut self, station: Station, text: String) {
        self.effects.push(Effect::Entry(station, text));
    }

    /// Tells a terminal in the same process about the next write to one of its displays.
    /// No other write to that display may come between.
    pub(crate) fn announce(&mut self, station: Station, announcement: Announcement) {
        self.effects.push(Effect::Announce(station, announcement));
    }

    /// Sounds the audible alarm once.
    pub(crate) fn alarm(&mut self) {
        self.effects.push(Effect::Alarm);
    }

    /// Sounds the key click.
    pub(crate) fn click(&mut self) {
        self.effects.push(Effect::Click);
    }

    /// Names a message that has arrived, or failed to.
    pub(crate) fn note_received(&mut self, kind: NoteKind, text: impl Display) {
        self.note(Direction::Received, kind, text.to_string());
    }

    /// Names a message that is being sent.
    pub(crate) fn note_sent(&mut self, kind: NoteKind, text: impl Display) {
        self.note(Direction::Sent, kind, text.to_string());
    }

    fn note(&mut self, direction: Direction, kind: NoteKind, text: String) {
        self.effects.push(Effect::Note(Note { direction, kind, text }));
    }

    /// Tells the user of trouble that the real machine had no words for, such as a full disk.
    pub(crate) fn warn(&mut self, text: impl Display) {
        self.effects.push(Effect::Warn(text.to_string()));
    }

    /// Tells the user, and the line monitor of a terminal in the same process.
    pub(crate) fn report(&mut self, report: Report) {
        self.effects.push(Effect::Report(report));
    }

    /// Ends a host that had one job to do, with a summary or the reason that it failed.
    pub(crate) fn finish(&mut self, outcome: Result<String, String>) {
        self.effects.push(Effect::Finish(outcome));
    }
}

/// The driver's side.
impl Io {
    pub(crate) fn new(now: Time, pace: Pace) -> Self {
        Self { now, pace, ..Self::default() }
    }

    /// Changes the pace, and gives what it was.
    pub(crate) fn replace_pace(&mut self, pace: Pace) -> Pace {
        std::mem::replace(&mut self.pace, pace)
    }

    /// Hands over what has been shown since this was last called, if anything has.
    pub(crate) fn drain_shown(&mut self, take: impl FnOnce(&[u8])) {
        if !self.shown.is_empty() {
            take(&self.shown);
            self.shown.clear();
        }
    }

    /// Moves the clock on; it never goes back.
    pub(crate) fn advance(&mut self, now: Time) {
        self.now = self.now.max(now);
    }

    pub(crate) fn has_effects(&self) -> bool {
        !self.effects.is_empty()
    }

    pub(crate) fn drain_effects(&mut self) -> impl Iterator<Item = Effect> + '_ {
        self.effects.drain(..)
    }
}
