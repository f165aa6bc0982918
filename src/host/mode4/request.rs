//! What the host can ask, which replies answer it, and how soon to ask again.

use std::time::Duration;

use crate::protocol::mode4::{Code, Codes, Control, DeviceAddress, Frame, Mode, WriteKind};
use crate::terminal::Time;

/// How many failures in a row are tried again at once.
const PROMPT_RETRIES: u32 = 3;
const DELAY_AFTER_FAILURES: Duration = Duration::from_secs(1);
const DELAY_WHILE_BUSY: Duration = Duration::from_millis(500);

/// A message for the link to address, number and see through.
#[derive(Clone, Debug)]
pub(super) struct Request {
    pub(super) device: DeviceAddress,
    pub(super) control: Control,
    pub(super) data: Vec<u8>,
}

/// What came of a request.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Answer {
    Acknowledged,
    /// A poll found nothing, or a write found the device busy.
    Rejected,
    Read(DeviceAddress, Vec<u8>),
    /// Nothing usable came back. A write that has failed was certainly not done.
    Failed,
    /// The sequence bit has changed by itself, so the master has been restarted.
    Restarted,
}

impl Request {
    pub(super) fn bare(device: DeviceAddress, control: Control) -> Self {
        Self { device, control, data: Vec::new() }
    }

    pub(super) fn poll(device: DeviceAddress) -> Self {
        Self::bare(device, Control::Poll)
    }

    /// The link puts in the mode that the terminal is found to want.
    pub(super) fn status(device: DeviceAddress) -> Self {
        Self::bare(device, Control::Status(Mode::C))
    }

    /// Spelt as Mode 4B has it, which both modes understand.
    pub(super) fn write(
        device: DeviceAddress,
        kind: WriteKind,
        codes: impl IntoIterator<Item = Code>,
    ) -> Self {
        Self { device, control: Control::Write(kind), data: Code::spell(codes, Mode::B) }
    }

    pub(super) fn is_write(&self) -> bool {
        matches!(self.control, Control::Write(_))
    }

    /// Whether it is a write that only locks or unlocks.
    pub(super) fn is_only_for_keyboard(&self) -> bool {
        Codes::new(&self.data).all(|code| matches!(code, Code::LOCK | Code::UNLOCK))
    }

    /// Whether a frame can be the reply to this, rather than a late one to something earlier.
    pub(super) fn is_answered_by(&self, reply: &Frame) -> bool {
        let is_for_site = self.device == DeviceAddress::CONTROLLER;
        let from_site = reply.device == DeviceAddress::CONTROLLER;
        let from_device = reply.device == self.device;
        let length = reply.data.len();
        match (self.control, reply.control) {
            (_, Control::Error) => from_device || from_site,
            (Control::Poll, Control::Reject) => from_site,
            // A read for a poll has at least its E code.
            (Control::Poll, Control::Read) => {
                !from_site && (is_for_site || from_device) && length >= 2
            }
            (Control::Write(WriteKind::Diagnostic), Control::Read) => from_device && length >= 2,
            (Control::Alert | Control::Write(_), Control::Acknowledge)
            | (Control::Write(_), Control::Reject) => from_device,
            (Control::Configuration, Control::Read) => from_site && length == DeviceAddress::COUNT,
            (Control::Status(_), Control::Read) => {
                from_device && length == if is_for_site { 1 + DeviceAddress::COUNT } else { 1 }
            }
            _ => false,
        }
    }
}

/// Keeps a device that is busy or away from taking up the line.
#[derive(Debug, Default)]
pub(super) struct Backoff {
    failures: u32,
    until: Time,
}

impl Backoff {
    pub(super) fn is_delaying(&self, now: Time) -> bool {
        now < self.until
    }

    pub(super) fn note(&mut self, now: Time, request: &Request, answer: &Answer) {
        match answer {
            Answer::Failed => {
                self.failures = self.failures.saturating_add(1);
                if self.failures > PROMPT_RETRIES {
                    self.until = now + DELAY_AFTER_FAILURES;
                }
            }
            Answer::Rejected if request.is_write() => self.until = now + DELAY_WHILE_BUSY,
            // A poll that goes well says nothing of a write that never does.
            Answer::Rejected => {}
            _ => self.failures = 0,
        }
    }
}
