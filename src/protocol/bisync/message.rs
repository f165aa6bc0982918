//! What the stations say to each other (Link Control). All text here is ASCII, whatever the line's
//! code.

use std::fmt;

use crate::terminal::{Alphabet, Block, FILE_MARK, ascii, notation};

/// What came off the line.
pub(crate) type Received = Result<Message, Damage>;

/// One transmission, less its synchronizing characters, checks and pad.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Message {
    /// A bid for the line, or a request to repeat the last reply.
    Enq,
    /// A multipoint poll with a capital address, or selection with a small one (Multipoint
    /// Communications).
    Call {
        address: u8,
        selector: u8,
    },
    Ack(Ack),
    /// The receiver has the block, and needs time.
    Wack,
    Nak,
    /// The sender keeps the line, and needs time.
    Ttd,
    Eot,
    /// DLE EOT: hang up.
    Disconnect,
    Text(Text),
}

/// The two acknowledgements, which alternate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ack {
    Even,
    Odd,
}

impl Ack {
    pub(crate) fn other(self) -> Self {
        match self {
            Self::Even => Self::Odd,
            Self::Odd => Self::Even,
        }
    }
}

/// A transmission block.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Text {
    pub(crate) opening: Opening,
    /// The tape blocks that it carries, which ITB separates (inferred).
    pub(crate) parts: Vec<Block>,
    pub(crate) ending: Ending,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Opening {
    Stx,
    Soh,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    Etb,
    Etx,
}

impl Text {
    /// A tape block on its way. The last of a transmission ends in ETX.
    pub(crate) fn data(block: Block, is_last: bool) -> Self {
        let ending = if is_last { Ending::Etx } else { Ending::Etb };
        Self { opening: Opening::Stx, parts: vec![block], ending }
    }

    /// The ID record, which names an unattended terminal and one of its devices (Initiation
    /// of Transmission).
    pub(crate) fn identification(address: u8, selector: Selector) -> Self {
        Self {
            opening: Opening::Soh,
            parts: vec![vec![address, selector.code()]],
            ending: Ending::Etb,
        }
    }

    /// Whether it holds a code that would not arrive as data, since there is no transparent text.
    pub(super) fn has_unsendable_code(&self, alphabet: Alphabet) -> bool {
        use ascii::{DLE, ENQ, EOT, ETB, ETX, STX, SYN, US};
        let mut codes = self.parts.iter().flatten();
        codes.any(|&code| {
            matches!(code, STX | ETX | EOT | ENQ | DLE | SYN | ETB | US | 0x80..)
                && !alphabet.has(code)
        })
    }

    pub(crate) fn ends_in_file_mark(&self) -> bool {
        self.parts.last().is_some_and(|part| part == FILE_MARK)
    }
}

/// What a device selection code asks of an unattended terminal (Transmission from Terminal,
/// Transmission to Terminal).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Selector {
    FromCards,
    FromKeyboard,
    FromCassette1,
    FromCassette2,
    ToPrinterAndScreen,
    ToCassette1,
    ToCassette2,
}

impl Selector {
    const ALL: [Self; 7] = [
        Self::FromCards,
        Self::FromKeyboard,
        Self::FromCassette1,
        Self::FromCassette2,
        Self::ToPrinterAndScreen,
        Self::ToCassette1,
        Self::ToCassette2,
    ];

    pub(crate) fn code(self) -> u8 {
        match self {
            Self::FromCards => b'0',
            Self::FromKeyboard => b'5',
            Self::FromCassette1 => b'6',
            Self::FromCassette2 => b'7',
            Self::ToPrinterAndScreen => ascii::DC1,
            Self::ToCassette1 => ascii::DC2,
            Self::ToCassette2 => ascii::DC3,
        }
    }

    pub(crate) fn from_code(code: u8) -> Option<Self> {
        Self::ALL.into_iter().find(|selector| selector.code() == code)
    }

    /// Whether the terminal is to send.
    pub(crate) fn is_source(self) -> bool {
        self.code().is_ascii_digit()
    }

    /// The multipoint poll or selection for this device of the station at `address`.
    pub(crate) fn call(self, address: u8) -> Message {
        let address = if self.is_source() { address } else { address.to_ascii_lowercase() };
        Message::Call { address, selector: self.code() }
    }
}

/// Something that was not a good message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Damage {
    /// A block that came to its end, and deserves NAK.
    Block(Opening, Defect),
    /// EOT came inside a block.
    CutShort,
    /// A block's ending came with no beginning.
    Headless,
    /// DLE and a byte that means nothing here, such as IBM's RVI.
    UnknownReply(u8),
    /// A long run of characters outside any block.
    Noise,
}

/// What is wrong with a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Defect {
    Check { got: u16, want: u16 },
    Parity,
    TooLong { length: usize, limit: usize },
    EndedByEnq,
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Enq => "ENQ",
            Self::Ack(Ack::Even) => "ACK0",
            Self::Ack(Ack::Odd) => "ACK1",
            Self::Wack => "WACK",
            Self::Nak => "NAK",
            Self::Ttd => "TTD",
            Self::Eot => "EOT",
            Self::Disconnect => "DLE EOT",
            Self::Text(text) => return text.fmt(f),
            Self::Call { address, selector } => {
                let kind = if address.is_ascii_lowercase() { "select" } else { "poll" };
                return write!(f, "{kind} {}", notation::codes(&[*address, *selector]));
            }
        })
    }
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const LONGEST_ID: usize = 20;
        let length: usize = self.parts.iter().map(Vec::len).sum();
        match self.parts.as_slice() {
            [id] if self.opening == Opening::Soh && length <= LONGEST_ID => {
                write!(f, "SOH {}", notation::codes(id))?;
            }
            [part] if part == FILE_MARK => f.write_str("file mark")?,
            [] | [_] => write!(f, "block of {length}")?,
            parts => write!(f, "block of {length} in {} parts", parts.len())?,
        }
        f.write_str(match self.ending {
            Ending::Etb => ", ETB",
            Ending::Etx => ", ETX",
        })
    }
}

impl fmt::Display for Damage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Block(_, Defect::Check { got, want }) => {
                write!(f, "bad check: got {got:02X}, want {want:02X}")
            }
            Self::Block(_, Defect::Parity) => f.write_str("block with bad parity"),
            Self::Block(_, Defect::TooLong { length, limit }) => {
                write!(f, "block of {length} characters; this terminal takes {limit}")
            }
            Self::Block(_, Defect::EndedByEnq) => f.write_str("block ended by ENQ"),
            Self::CutShort => f.write_str("block cut short by EOT"),
            Self::Headless => f.write_str("block without STX"),
            Self::UnknownReply(byte) => write!(f, "unknown reply DLE {byte:02X}"),
            Self::Noise => f.write_str("stray characters: do both ends use the same code?"),
        }
    }
}
