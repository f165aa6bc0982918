//! The error messages (Display Status and Error Messages), and keys that come to nothing.

use super::device_codes::RecorderId;
use super::format_fault::FormatFault;
use super::keys::Key;
use crate::terminal::Refusal;

/// A message that locks the keyboard until ERROR RESET (inferred).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Alert {
    Mode,
    CheckDigit,
    Tab,
    Overflow,
    Format(FormatFault),
    EndOfFile,
    EndOfTape,
    Recorder(RecorderId),
    Read,
    /// A write that no retry will mend: the cassette's file could not take it.
    Write,
    Printer,
    Incomplete,
}

impl Alert {
    pub(super) fn refusal(self) -> Refusal {
        let reason = match self {
            Self::Mode => "MOD: that key is not allowed here",
            Self::CheckDigit => "CHK: the number's check digit is wrong",
            Self::Tab => "TAB: this field needs more characters",
            Self::Overflow => "OFL: the field, record or accumulator is full",
            Self::Format(fault) => fault.message(),
            Self::EndOfFile => "EOF: the file mark has been reached",
            Self::EndOfTape => "EOT: the cassette has no more blocks, or no more room",
            Self::Recorder(RecorderId::One) => "TP1: recorder 1 is empty, released or protected",
            Self::Recorder(RecorderId::Two) => "TP2: recorder 2 is empty, released or protected",
            Self::Read => "RD: the block may have been misread",
            Self::Write => "WRT: the record could not be written",
            Self::Printer => "PRT: the printer has no paper",
            Self::Incomplete => "INC: the transmission did not finish",
        };
        Refusal::new(reason).cured_by(Key::ErrorReset.id())
    }
}

/// Why a key did not do its work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum KeyError {
    /// The terminal objects on its status line.
    Alert(Alert),
    /// The terminal takes no notice.
    Ignored(Refusal),
}

impl KeyError {
    pub(super) const fn ignored(reason: &'static str) -> Self {
        Self::Ignored(Refusal::new(reason))
    }

    pub(super) const fn ignored_until(reason: &'static str, cure: Key) -> Self {
        Self::Ignored(Refusal::new(reason).cured_by(cure.id()))
    }
}

impl From<Alert> for KeyError {
    fn from(alert: Alert) -> Self {
        Self::Alert(alert)
    }
}
