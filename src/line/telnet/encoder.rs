//! Putting data on the wire, which is mostly a matter of what becomes of CR.

use super::parser::{ERASE_CHARACTER, IAC};
use crate::terminal::ascii::{CR, DEL, LF, NUL};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Encoding {
    Binary,
    /// A CR that no LF follows is padded with NUL, which the far end takes out.
    Characters,
    /// Every CR is padded at once, since a host may take CR LF for one line end.
    Bytes,
    /// For a host that gathers whole lines. CR, LF and the pair each become CR LF, and DEL rubs
    /// out. Only this one loses anything.
    Lines,
}

#[derive(Debug, Default)]
pub(super) struct Encoder {
    /// How the last byte was sent, if it was a CR.
    last_cr: Option<Encoding>,
}

impl Encoder {
    pub(super) fn encode(&mut self, encoding: Encoding, data: &[u8], wire: &mut Vec<u8>) {
        for &byte in data {
            if byte != LF {
                self.pad(wire);
            }
            match (byte, encoding) {
                (LF, _) if self.last_cr == Some(Encoding::Lines) => {}
                (CR | LF, Encoding::Lines) => wire.extend([CR, LF]),
                (DEL, Encoding::Lines) => wire.extend([IAC, ERASE_CHARACTER]),
                (CR, Encoding::Bytes) => wire.extend([CR, NUL]),
                (IAC, _) => wire.extend([IAC, IAC]),
                _ => wire.push(byte),
            }
            self.last_cr = (byte == CR).then_some(encoding);
        }
    }

    /// Whether a CR has gone, and must have NUL after it unless LF comes.
    pub(super) fn owes_padding(&self) -> bool {
        self.last_cr == Some(Encoding::Characters)
    }

    pub(super) fn pad(&mut self, wire: &mut Vec<u8>) {
        if self.owes_padding() {
            wire.push(NUL);
            self.last_cr = None;
        }
    }
}
