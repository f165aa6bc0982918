//! A whole message, and how it goes on the line (3.8.2).

use std::fmt;

use super::{DeviceAddress, Mode, Sequence, SiteAddress};
use crate::terminal::ascii::{
    ACK, BEL, CAN, DC1, DC2, DC3, DC4, DEL, EM, ENQ, ETB, ETX, FF, FS, NAK, SOH, SYN,
};
use crate::terminal::notation::counted;

const PREAMBLE: [u8; 4] = [SYN; 4];

/// What the message parity character starts from, so that each column of bits is odd (3.8.1.1.16).
pub(super) const ODD_COLUMNS: u8 = 0o177;

/// What a write does before it stores its data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum WriteKind {
    Plain,
    Reset,
    Clear,
    /// A reset write that is answered by a read of what it stored.
    Diagnostic,
}

/// The kind of a message (3.8.1.1).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Control {
    Poll,
    Alert,
    Write(WriteKind),
    Status(Mode),
    Configuration,
    Acknowledge,
    Reject,
    Error,
    Read,
}

impl Control {
    pub(super) const ALL: [Self; 13] = [
        Self::Poll,
        Self::Alert,
        Self::Write(WriteKind::Plain),
        Self::Write(WriteKind::Reset),
        Self::Write(WriteKind::Clear),
        Self::Write(WriteKind::Diagnostic),
        Self::Status(Mode::B),
        Self::Status(Mode::C),
        Self::Configuration,
        Self::Acknowledge,
        Self::Reject,
        Self::Error,
        Self::Read,
    ];

    pub(super) fn from_line(code: u8) -> Option<Self> {
        Self::ALL.into_iter().find(|control| control.code_and_name().0 == code)
    }

    pub(crate) fn name(self) -> &'static str {
        self.code_and_name().1
    }

    fn code_and_name(self) -> (u8, &'static str) {
        match self {
            Self::Poll => (ENQ, "poll"),
            Self::Alert => (BEL, "alert"),
            Self::Write(WriteKind::Plain) => (DC1, "write"),
            Self::Write(WriteKind::Reset) => (FF, "reset write"),
            Self::Write(WriteKind::Clear) => (DC2, "clear write"),
            Self::Write(WriteKind::Diagnostic) => (DC4, "diagnostic write"),
            Self::Status(Mode::B) => (ETB, "4B status request"),
            Self::Status(Mode::C) => (FS, "4C status request"),
            Self::Configuration => (EM, "configuration request"),
            Self::Acknowledge => (ACK, "acknowledge"),
            Self::Reject => (CAN, "reject"),
            Self::Error => (NAK, "error"),
            Self::Read => (DC3, "read"),
        }
    }
}

/// A message in either direction.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Frame {
    pub(crate) site: SiteAddress,
    pub(crate) device: DeviceAddress,
    pub(crate) sequence: Sequence,
    pub(crate) control: Control,
    /// Seven-bit codes other than SYN and ETX.
    pub(crate) data: Vec<u8>,
}

impl Frame {
    /// The codes to send, from the first SYN to the pad.
    pub(crate) fn encode(&self) -> Vec<u8> {
        let mut codes = self.encode_unpadded();
        codes.push(pad_after(&codes));
        codes
    }

    /// The same, as far as the message parity.
    pub(crate) fn encode_unpadded(&self) -> Vec<u8> {
        let address = self.device.to_line(self.sequence);
        let header = [SOH, self.site.0, address, self.control.code_and_name().0];
        let checked = header.iter().chain(&self.data).chain(&[ETX]);
        let check = checked.fold(ODD_COLUMNS, |check, code| check ^ code);
        [&PREAMBLE[..], &header, &self.data, &[ETX, check]].concat()
    }
}

/// The code that follows a message: SYN after a reject or an error (3.8.2.4.2, 3.8.2.4.3).
/// The text of 3.8.2 has SYN after the others too, but their layouts have 177.
pub(crate) fn pad_after(message: &[u8]) -> u8 {
    if matches!(message, [.., SOH, _, _, CAN | NAK, ETX, _]) { SYN } else { DEL }
}

/// Names it for the line monitor, as in `write 160/161, 12 codes`.
impl fmt::Display for Frame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let address = self.device.to_line(self.sequence);
        write!(f, "{} {}/{address:03o}", self.control.name(), self.site)?;
        match self.data.len() {
            0 => Ok(()),
            count => write!(f, ", {}", counted(count, "code")),
        }
    }
}
