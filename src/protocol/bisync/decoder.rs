//! Finding messages in the bytes of a line (Text, Data Mode). Unlike the real adapter it needs no
//! SYN, since bytes come framed.

use std::mem;

use super::message::Defect;
use super::{Damage, Dialect, Ending, Message, Opening, Received, Text, compression};
use crate::terminal::ascii::{self, DLE, ENQ, EOT, ETB, ETX, NAK, SOH, STX, SYN, US};
use crate::terminal::{BLOCK_SIZE, Block};

/// The most bytes kept of one part: a full block, even if every space came compressed alone.
const LONGEST_PART: usize = 3 * BLOCK_SIZE + 2;

/// How many stray characters in a row are worth telling the user about.
const NOISE_RUN: usize = 512;

/// A character off the line.
#[derive(Clone, Copy, Debug)]
pub(super) enum LineByte {
    Good(u8),
    BadParity(u8),
}

#[derive(Debug)]
pub(super) struct Decoder {
    dialect: Dialect,
    state: State,
    strays: Strays,
    block: PartialBlock,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    Hunting,
    AfterDle,
    InText,
    /// Reading the check that follows an ending; `None` is ITB.
    InCheck {
        ending: Option<Ending>,
        got: [u8; 2],
        count: usize,
    },
    /// Passing over the check of a headless block, which could look like STX, EOT or ENQ.
    Skipping(usize),
}

/// The characters since the last message, of which a multipoint call is made.
#[derive(Clone, Copy, Debug, Default)]
struct Strays {
    count: usize,
    last_two: [Option<u8>; 2],
}

/// The block that is arriving.
#[derive(Debug)]
struct PartialBlock {
    opening: Opening,
    parts: Vec<Block>,
    /// How many characters `parts` hold.
    length: usize,
    /// The bytes of the present part, as sent.
    covered: Vec<u8>,
    defect: Option<Defect>,
}

impl Decoder {
    pub(super) fn new(dialect: Dialect) -> Self {
        let block = PartialBlock::new(Opening::Stx);
        Self { dialect, state: State::Hunting, strays: Strays::default(), block }
    }

    pub(super) fn is_in_block(&self) -> bool {
        matches!(self.state, State::InText | State::InCheck { .. })
    }

    /// Forgets whatever was arriving.
    pub(super) fn reset(&mut self) {
        self.state = State::Hunting;
        self.strays = Strays::default();
    }

    pub(super) fn push(&mut self, line_byte: LineByte) -> Option<Received> {
        match (self.state, line_byte) {
            (State::InText, LineByte::Good(byte)) => self.take_text(byte),
            (State::InText, LineByte::BadParity(byte)) => {
                self.block.note_defect(Defect::Parity);
                matches!(byte, ETB | ETX | US).then(|| self.take_text(byte))?
            }
            (State::InCheck { ending, mut got, count }, _) => {
                let (LineByte::Good(byte) | LineByte::BadParity(byte)) = line_byte;
                if matches!(line_byte, LineByte::BadParity(_)) {
                    self.block.note_defect(Defect::Parity);
                }
                got[count % 2] = byte;
                self.await_check(ending, got, count + 1)
            }
            (State::Skipping(left), _) => {
                self.skip(left - 1);
                None
            }
            (State::Hunting, LineByte::Good(byte)) => self.hunt(byte),
            (State::AfterDle, LineByte::Good(byte)) => self.follow_dle(byte),
            (State::Hunting | State::AfterDle, LineByte::BadParity(_)) => {
                self.state = State::Hunting;
                self.stray(None)
            }
        }
    }

    fn hunt(&mut self, byte: u8) -> Option<Received> {
        match self.dialect.code(byte) {
            SYN => None,
            _ if byte == self.dialect.pad() => None,
            STX => self.open(Opening::Stx),
            SOH => self.open(Opening::Soh),
            DLE => {
                self.state = State::AfterDle;
                None
            }
            ENQ => self.found(Ok(match self.strays.last_two {
                [Some(address), Some(selector)] if self.dialect.is_multipoint => {
                    Message::Call { address, selector }
                }
                _ => Message::Enq,
            })),
            NAK => self.found(Ok(Message::Nak)),
            EOT => self.found(Ok(Message::Eot)),
            ETB | ETX if self.strays.count > 0 => {
                self.reset();
                self.skip(self.dialect.check_length());
                Some(Err(Damage::Headless))
            }
            US if self.strays.count > 0 => {
                self.skip(self.dialect.check_length());
                None
            }
            code => self.stray(Some(code)),
        }
    }

    fn follow_dle(&mut self, byte: u8) -> Option<Received> {
        self.state = State::Hunting;
        let reply = self.dialect.replies().into_iter().find(|&(second, _)| second == byte);
        match (reply, self.dialect.code(byte)) {
            (Some((_, reply)), _) => self.found(Ok(reply)),
            (None, EOT) => self.found(Ok(Message::Disconnect)),
            (None, code) if ascii::is_graphic(code) => self.found(Err(Damage::UnknownReply(byte))),
            (None, _) => self.hunt(byte),
        }
    }

    fn stray(&mut self, code: Option<u8>) -> Option<Received> {
        let Strays { count, last_two: [_, previous] } = self.strays;
        self.strays = Strays { count: count.wrapping_add(1), last_two: [previous, code] };
        self.strays.count.is_multiple_of(NOISE_RUN).then_some(Err(Damage::Noise))
    }

    fn skip(&mut self, count: usize) {
        self.state = if count == 0 { State::Hunting } else { State::Skipping(count) };
    }

    fn open(&mut self, opening: Opening) -> Option<Received> {
        self.block = PartialBlock::new(opening);
        self.state = State::InText;
        None
    }

    fn take_text(&mut self, byte: u8) -> Option<Received> {
        let block = &mut self.block;
        let ending = match self.dialect.code(byte) {
            SYN => return None,
            EOT if block.covered.last() == Some(&self.dialect.byte(DLE)) => {
                return self.found(Ok(Message::Disconnect));
            }
            EOT => return self.found(Err(Damage::CutShort)),
            ENQ if block.is_bare_stx() => return self.found(Ok(Message::Ttd)),
            ENQ => {
                let damage = Damage::Block(block.opening, Defect::EndedByEnq);
                return self.found(Err(damage));
            }
            ETB => Some(Ending::Etb),
            ETX => Some(Ending::Etx),
            US => None,
            _ => {
                block.keep(byte);
                return None;
            }
        };
        block.keep(byte);
        self.await_check(ending, [0; 2], 0)
    }

    fn await_check(
        &mut self,
        ending: Option<Ending>,
        got: [u8; 2],
        count: usize,
    ) -> Option<Received> {
        if count < self.dialect.check_length() {
            self.state = State::InCheck { ending, got, count };
            return None;
        }
        self.block.close_part(self.dialect, u16::from_le_bytes(got));
        self.state = State::InText;
        let received = self.block.finish(ending?);
        self.found(received)
    }

    fn found(&mut self, received: Received) -> Option<Received> {
        self.reset();
        Some(received)
    }
}

impl PartialBlock {
    fn new(opening: Opening) -> Self {
        Self { opening, parts: Vec::new(), length: 0, covered: Vec::new(), defect: None }
    }

    fn is_bare_stx(&self) -> bool {
        let is_empty = self.covered.is_empty() && self.length == 0;
        self.opening == Opening::Stx && is_empty && self.defect.is_none()
    }

    fn note_defect(&mut self, defect: Defect) {
        self.defect.get_or_insert(defect);
    }

    fn keep(&mut self, byte: u8) {
        if self.covered.len() < LONGEST_PART {
            self.covered.push(byte);
        } else {
            self.note_defect(Defect::TooLong);
        }
    }

    fn close_part(&mut self, dialect: Dialect, got: u16) {
        let want = dialect.check(&self.covered);
        if got != want && !dialect.is_bare {
            self.note_defect(Defect::Check { got, want });
        }
        self.covered.pop();
        let mut part = compression::unpack(dialect, &self.covered);
        self.covered.clear();
        // An STX after a heading or an ITB counts in the check, but is no data (inferred).
        part.retain(|&code| code != STX);
        self.length = self.length.saturating_add(part.len());
        // The buffer holds one tape block (Control Logic); NAK for more is inferred.
        if self.length > BLOCK_SIZE {
            self.note_defect(Defect::TooLong);
        } else if !part.is_empty() {
            self.parts.push(part);
        }
    }

    fn finish(&mut self, ending: Ending) -> Received {
        let (opening, parts) = (self.opening, mem::take(&mut self.parts));
        match self.defect {
            Some(defect) => Err(Damage::Block(opening, defect)),
            None => Ok(Message::Text(Text { opening, parts, ending })),
        }
    }
}
