//! CDC's Mode 4B and 4C, as the 65190's engineering specification gives them.
//!
//! The host speaks first and the terminal answers, one message each. Codes and
//! addresses are written in octal throughout, as CDC wrote them.

mod address;
mod code;
mod equipment;
mod frame;
mod receiver;
pub(crate) mod status;
#[cfg(test)]
mod tests;

use std::time::Duration;

pub(crate) use address::{DeviceAddress, DeviceSet, Sequence, SiteAddress};
pub(crate) use code::{Code, Codes};
pub(crate) use equipment::Equipment;
pub(crate) use frame::{Control, Frame, WriteKind, pad_after};
pub(crate) use receiver::{Arrival, Damaged, Receiver};

/// The width of every display.
pub(crate) const COLUMNS: usize = 80;

/// A pause this long within a message stands for a lost carrier (inferred).
pub(crate) const LONGEST_PAUSE: Duration = Duration::from_secs(1);

/// The dialect, which decides the status request's code and how a terminal sends controls.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    B,
    C,
}

impl Mode {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::B => "4B",
            Self::C => "4C",
        }
    }

    pub(crate) fn other(self) -> Self {
        match self {
            Self::B => Self::C,
            Self::C => Self::B,
        }
    }
}
