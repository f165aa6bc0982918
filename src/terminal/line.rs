//! The line as a peer sees it: parity is already checked, and characters arrive at its rate.

use std::time::Duration;

/// Something that happened on the line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LineEvent {
    /// The last bit of a good character arrived: seven bits, or eight on an EBCDIC line.
    Received(u8),
    /// A character arrived with bad parity. These are its seven bits, for what they are worth.
    ParityError(u8),
    /// The far end sent a long space.
    Break,
    /// That long space is over. Few lines can tell.
    BreakEnded,
    /// The last bit of all that this end had queued has left.
    Drained,
    /// The line opened, or carrier came up.
    Connected,
    /// The line closed, whichever end hung up. What is sent meanwhile goes nowhere.
    Disconnected,
}

/// What bit 8 of a seven-bit code carries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Parity {
    /// Sent clear, and ignored on receipt.
    None,
    Even,
    Odd,
    Mark,
    Space,
}

impl Parity {
    /// The parity that a switch's position names.
    pub(crate) fn named(position: &str) -> Option<Self> {
        match position {
            "none" => Some(Self::None),
            "even" => Some(Self::Even),
            "odd" => Some(Self::Odd),
            "mark" => Some(Self::Mark),
            "space" => Some(Self::Space),
            _ => None,
        }
    }
}

/// The eight-bit code that stands for each ASCII code.
pub(crate) type CodePage = [u8; 128];

/// The character code of a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Code {
    /// Seven bits and parity.
    Ascii(Parity),
    /// Eight bits, which reach the peer untranslated. The page is for scripts and the monitor.
    Ebcdic(&'static CodePage),
}

/// How characters are delimited.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Timing {
    /// A start bit, eight bits, and one or two stop bits.
    Asynchronous { stop_bits: u8 },
    /// Eight bits a character, back to back.
    Synchronous,
}

/// How a terminal's switches set up its line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct LineFormat {
    pub(crate) baud: u32,
    pub(crate) code: Code,
    pub(crate) timing: Timing,
}

impl LineFormat {
    /// How long one character occupies the line.
    pub(crate) fn character_time(&self) -> Duration {
        let bits = match self.timing {
            Timing::Asynchronous { stop_bits } => 9 + u64::from(stop_bits),
            Timing::Synchronous => 8,
        };
        Duration::from_secs(bits) / self.baud.max(1)
    }
}
