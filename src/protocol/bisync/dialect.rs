//! The choices on which both ends of a line must agree (Code Set and Data, Error Checking).

use crc::{CRC_16_ARC, Crc};

use super::{Ack, Message, rje};
use crate::protocol::ebcdic::{self, Page, RjePage};
use crate::terminal::ascii::SUB;
use crate::terminal::{Alphabet, BLOCK_SIZE, Code, Parity};

static CRC_16: Crc<u16> = Crc::<u16>::new(&CRC_16_ARC);

/// How messages are put on one line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Dialect {
    pub(crate) is_ebcdic: bool,
    /// No SYN, check or pad: what a simulated line adapter passes to its socket.
    pub(crate) is_bare: bool,
    pub(crate) compresses: bool,
    pub(crate) is_multipoint: bool,
    /// The terminal passes for an IBM 2770, in its code page, blocks and compression.
    pub(crate) is_rje: bool,
    pub(crate) rje_page: RjePage,
}

impl Dialect {
    pub(crate) fn line_code(self) -> Code {
        if self.is_ebcdic {
            Code::Ebcdic(&self.page().ascii_bytes)
        } else {
            Code::Ascii(Parity::Odd)
        }
    }

    /// The graphics that the line carries.
    pub(crate) fn alphabet(self) -> Alphabet {
        let has_more = self.is_ebcdic && self.is_rje && self.rje_page != RjePage::Ascii;
        if has_more { Alphabet::Latin1 } else { Alphabet::Ascii }
    }

    fn page(self) -> &'static Page {
        if self.is_rje { self.rje_page.page() } else { &ebcdic::SYCOR }
    }

    /// The most characters in a received block. The buffer holds one tape block (Control Logic).
    pub(super) fn longest_block(self) -> usize {
        if self.is_rje { rje::LONGEST_BLOCK } else { BLOCK_SIZE }
    }

    /// The line's byte for a code. One that it lacks goes as SUB, lest it pass for ETX or EOT.
    pub(super) fn byte(self, code: u8) -> u8 {
        match code {
            _ if self.is_ebcdic => self.page().byte(code),
            0x80.. => SUB,
            _ => code,
        }
    }

    /// The code for a byte of the line.
    pub(super) fn code(self, byte: u8) -> u8 {
        if self.is_ebcdic { self.page().code(byte) } else { byte & 0x7F }
    }

    pub(super) fn pad(self) -> u8 {
        if self.is_ebcdic { 0xFF } else { 0x7F }
    }

    /// The byte that follows DLE in each two-character reply (in EBCDIC, inferred from IBM's).
    pub(super) fn replies(self) -> [(u8, Message); 3] {
        let [even, odd, wait] = if self.is_ebcdic { [0x70, 0x61, 0x6B] } else { *b"01;" };
        [(even, Message::Ack(Ack::Even)), (odd, Message::Ack(Ack::Odd)), (wait, Message::Wack)]
    }

    /// How many check bytes follow ETB, ETX or ITB.
    pub(super) fn check_length(self) -> usize {
        match (self.is_bare, self.is_ebcdic) {
            (true, _) => 0,
            (false, false) => 1,
            (false, true) => 2,
        }
    }

    /// The CRC or LRC of the bytes after a block's opening, through its ending.
    pub(super) fn check(self, covered: &[u8]) -> u16 {
        if self.is_ebcdic {
            CRC_16.checksum(covered)
        } else {
            covered.iter().fold(0, |sum, &byte| sum ^ u16::from(byte))
        }
    }
}
