//! The host's dealings with one display.
//!
//! A display repeats its read until it is written to, and any write ends the read. So each
//! read is followed by a write before another is believed, and a write that the operator
//! did not ask for follows a poll.

use super::request::{Answer, Backoff, Request};
use super::screenful::{Layout, Screenful};
use crate::host::application::{Application, DisplayLimits, Key};
use crate::protocol::mode4::{Code, Codes, Control, DeviceAddress, Sequence, WriteKind};
use crate::terminal::{Io, Station, Time};

/// What is known of the display's read request.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum ReadRequest {
    /// The operator may have pressed SEND.
    Unknown,
    /// There was none a moment ago.
    Clear,
    /// It has been read, and will be offered again until a write ends it.
    Taken,
}

#[derive(Debug)]
pub(super) struct Display {
    pub(super) device: DeviceAddress,
    pub(super) station: Station,
    limits: Option<DisplayLimits>,
    read_request: ReadRequest,
    /// That of the screenful on show.
    layout: Layout,
    /// Whether that screenful is unanswered, so that the operator may be typing a reply to it.
    is_being_answered: bool,
    output: Option<Screenful>,
    pub(super) owes_alert: bool,
    backoff: Backoff,
}

impl Display {
    pub(super) fn new(device: DeviceAddress, station: Station) -> Self {
        let (read_request, layout, backoff) =
            (ReadRequest::Unknown, Layout::default(), Backoff::default());
        Self {
            device,
            station,
            limits: None,
            read_request,
            layout,
            is_being_answered: false,
            output: None,
            owes_alert: false,
            backoff,
        }
    }

    /// Has the application draw the screen, or draw it again.
    pub(super) fn attach(
        &mut self,
        now: Time,
        limits: DisplayLimits,
        application: &mut dyn Application,
    ) {
        self.withdraw_output(application);
        self.limits = Some(limits);
        self.output = None;
        self.is_being_answered = false;
        if self.read_request == ReadRequest::Clear {
            self.read_request = ReadRequest::Unknown;
        }
        application.attach(now, self.station, limits);
    }

    fn withdraw_output(&mut self, application: &mut dyn Application) {
        self.output.take_if(|_| application.withdraw(self.station));
    }

    /// The write that shows the output without disturbing a reply, if one may be under way.
    fn late_codes(&self) -> Option<Vec<Code>> {
        self.output.as_ref().filter(|_| self.is_being_answered)?.codes_over(&self.layout)
    }

    pub(super) fn is_polled(&self) -> bool {
        self.read_request != ReadRequest::Unknown
    }

    pub(super) fn has_output(&self) -> bool {
        self.output.is_some()
    }

    pub(super) fn offer(&mut self, screenful: Screenful) {
        self.output = Some(screenful);
    }

    /// The screenful is about to be written.
    pub(super) fn announce(&self, io: &mut Io) {
        if let Some(announcement) = self.output.as_ref().and_then(|it| it.announcement.clone()) {
            io.announce(self.station, announcement);
        }
    }

    /// A screenful always goes with the sequence bit set, after a write that shows nothing
    /// if need be. The bit thus rests at 1, and a restart shows as a change.
    pub(super) fn next_request(&self, now: Time, sequence: Sequence) -> Option<Request> {
        match (self.read_request, &self.output, sequence) {
            _ if self.backoff.is_delaying(now) => None,
            _ if self.owes_alert => Some(Request::bare(self.device, Control::Alert)),
            (ReadRequest::Unknown | ReadRequest::Clear, None, _) => None,
            (ReadRequest::Unknown, Some(_), _) => Some(Request::poll(self.device)),
            (_, Some(screenful), Sequence::One) => Some(match self.late_codes() {
                Some(codes) => Request::write(self.device, WriteKind::Plain, codes),
                None => Request::write(self.device, WriteKind::Clear, screenful.codes()),
            }),
            // An operator who is typing would lose keys to a lock.
            _ if self.late_codes().is_some() => {
                Some(Request::write(self.device, WriteKind::Plain, [Code::UNLOCK]))
            }
            _ => Some(Request::write(self.device, WriteKind::Plain, [Code::LOCK])),
        }
    }

    pub(super) fn take_read(
        &mut self,
        io: &mut Io,
        data: &[u8],
        application: &mut dyn Application,
    ) {
        if std::mem::replace(&mut self.read_request, ReadRequest::Taken) == ReadRequest::Taken {
            return;
        }
        self.is_being_answered = false;
        if let Some(entry) = self.layout.entry(data) {
            self.withdraw_output(application);
            let function = Codes::new(data).find_map(Code::function_number);
            let key = function.map_or(Key::Send, Key::Function);
            return application.submit(io.now(), self.station, key, entry);
        }
        if Codes::new(data).any(|code| code.character().is_some()) {
            io.warn(format_args!(
                "The host ignored display {}: SEND was outside the place for a reply",
                self.device
            ));
        }
        if let Some(limits) = self.limits {
            self.attach(io.now(), limits, application);
        }
    }

    pub(super) fn conclude(&mut self, now: Time, request: &Request, answer: &Answer) {
        self.backoff.note(now, request, answer);
        if request.control == Control::Alert {
            self.owes_alert = *answer != Answer::Acknowledged;
        }
        let was_taken = self.read_request == ReadRequest::Taken;
        let is_clear = match (request.control, answer) {
            (Control::Write(_), Answer::Acknowledged) if !request.is_only_for_keyboard() => {
                self.is_being_answered = true;
                self.layout = self.output.take().map(|shown| shown.layout).unwrap_or_default();
                false
            }
            (Control::Write(_), Answer::Acknowledged) | (Control::Poll, Answer::Rejected) => true,
            _ if was_taken => return,
            _ => false,
        };
        self.read_request =
            if is_clear && self.has_output() { ReadRequest::Clear } else { ReadRequest::Unknown };
    }
}
