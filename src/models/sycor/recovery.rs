//! The way on from RD and PRT: the operator reads a record onto the screen, and ENTER starts with
//! that record (Display Status and Error Messages). After any other message, ENTER starts with the
//! next one on the tape (General Error Recovery Procedure).

use super::alert::Alert;
use super::devices::Reading;
use super::display::Display;
use crate::terminal::FILE_MARK;

#[derive(Debug, Default)]
pub(super) enum Recovery {
    #[default]
    None,
    /// RD or PRT has been reset.
    Begun,
    /// The last cassette key since then read this from the job's input.
    Read(Vec<u8>),
}

impl Recovery {
    pub(super) fn error_reset(&mut self, alert: Alert) {
        if matches!((&self, alert), (Self::None, Alert::Read | Alert::Printer)) {
            *self = Self::Begun;
        }
    }

    /// A cassette key has set to work. `reading` is what it brings from the job's input.
    pub(super) fn tape_moved(&mut self, reading: Option<&Reading>) {
        if matches!(self, Self::None) {
            return;
        }
        // A file mark is being passed over, unless it is the very block that reads badly.
        let reading = reading.filter(|it| it.data().is_ok() || it.alert == Some(Alert::Read));
        *self = reading.map_or(Self::Begun, |reading| Self::Read(reading.text.clone()));
    }

    /// The record to start with: as it was read, or as the operator has corrected it. Clearing the
    /// screen gives it up (inferred).
    pub(super) fn into_record(self, display: &Display) -> Option<Vec<u8>> {
        let Self::Read(text) = self else { return None };
        if text == FILE_MARK || display.holds_only(&text) {
            Some(text)
        } else {
            (!display.is_blank()).then(|| display.record())
        }
    }
}
