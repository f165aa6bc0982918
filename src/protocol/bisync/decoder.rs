//! Finding messages in the bytes of a line (Text, Data Mode). Unlike the real adapter it needs no
//! SYN, since bytes come framed.

use std::mem;

use super::message::Defect;
use super::rje::Component;
use super::{Damage, Dialect, Ending, Message, Opening, Received, Text, compression};
use crate::terminal::ascii::{self, DLE, ENQ, EOT, ETB, ETX, NAK, RS, SOH, STX, SUB, SYN, US};
use crate::terminal::{BLOCK_SIZE, Block, CARD_COLUMNS};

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

impl LineByte {
    /// Whether it is all ones: a pad, or a line that idles at mark and so may fail parity.
    pub(super) fn is_mark(self, dialect: Dialect) -> bool {
        let (Self::Good(byte) | Self::BadParity(byte)) = self;
        byte == dialect.pad()
    }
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
    /// After DLE STX, only what follows a DLE is a control character.
    InTransparentText {
        is_after_dle: bool,
    },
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
    /// How many more of them there was no room for.
    dropped: usize,
    is_transparent: bool,
    defect: Option<Defect>,
}

impl Decoder {
    pub(super) fn new(dialect: Dialect) -> Self {
        let block = PartialBlock::new(Opening::Stx);
        Self { dialect, state: State::Hunting, strays: Strays::default(), block }
    }

    pub(super) fn is_in_block(&self) -> bool {
        matches!(
            self.state,
            State::InText | State::InTransparentText { .. } | State::InCheck { .. }
        )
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
            (State::InTransparentText { is_after_dle }, LineByte::Good(byte)) => {
                self.take_transparent(byte, is_after_dle)
            }
            (State::InTransparentText { .. }, LineByte::BadParity(_)) => {
                self.block.note_defect(Defect::Parity);
                None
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
            (State::Hunting, _) if line_byte.is_mark(self.dialect) => None,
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
            (None, STX) if self.dialect.is_rje => {
                self.block =
                    PartialBlock { is_transparent: true, ..PartialBlock::new(Opening::Stx) };
                self.state = State::InTransparentText { is_after_dle: false };
                None
            }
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

    fn take_transparent(&mut self, byte: u8, is_after_dle: bool) -> Option<Received> {
        let is_dle = byte == self.dialect.byte(DLE);
        self.state = State::InTransparentText { is_after_dle: is_dle && !is_after_dle };
        match (is_after_dle, is_dle) {
            (true, false) => return self.take_text(byte),
            (false, true) => {}
            (true, true) | (false, false) => self.block.keep(byte),
        }
        None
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
        let received = self.block.finish(self.dialect, ending?);
        self.found(received)
    }

    fn found(&mut self, received: Received) -> Option<Received> {
        self.reset();
        Some(received)
    }
}

impl PartialBlock {
    fn new(opening: Opening) -> Self {
        Self {
            opening,
            parts: Vec::new(),
            length: 0,
            covered: Vec::new(),
            dropped: 0,
            is_transparent: false,
            defect: None,
        }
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
            self.dropped = self.dropped.saturating_add(1);
        }
    }

    fn close_part(&mut self, dialect: Dialect, got: u16) {
        let want = dialect.check(&self.covered);
        if got != want && !dialect.is_bare {
            self.note_defect(Defect::Check { got, want });
        }
        self.covered.pop();
        let mut part = if self.is_transparent {
            punched_cards(dialect, &self.covered)
        } else {
            compression::unpack(dialect, &self.covered)
        };
        // An STX after a heading or an ITB counts in the check, but is no data (inferred).
        part.retain(|&code| code != STX);
        // A 2770 expands blanks as it prints, and the Sycor as it receives.
        let as_sent = self.covered.len().saturating_add(self.dropped);
        let length = if dialect.is_rje || self.dropped > 0 { as_sent } else { part.len() };
        self.length = self.length.saturating_add(length);
        if self.length <= dialect.longest_block() && !part.is_empty() {
            self.parts.push(part);
        }
        self.covered.clear();
        self.dropped = 0;
        self.is_transparent = false;
    }

    /// NAK for a block that is too long is inferred.
    fn finish(&mut self, dialect: Dialect, ending: Ending) -> Received {
        let opening = self.opening;
        let parts = mem::take(&mut self.parts);
        let length = self.length;
        let limit = dialect.longest_block();
        match (length > limit).then_some(Defect::TooLong { length, limit }).or(self.defect) {
            Some(defect) => Err(Damage::Block(opening, defect)),
            None => Ok(Message::Text(Text { opening, parts, ending })),
        }
    }
}

/// Transparent text as an ordinary block. JES2 sends only punched cards so, whole and end to end.
fn punched_cards(dialect: Dialect, line: &[u8]) -> Block {
    let text =
        |&byte| Some(dialect.code(byte)).filter(|&it| dialect.alphabet().has(it)).unwrap_or(SUB);
    let mut block = vec![Component::Punch.code()];
    for card in line.chunks(CARD_COLUMNS) {
        let card: Vec<u8> = card.iter().map(text).collect();
        block.extend(card.trim_ascii_end().iter().chain(&[RS]));
    }
    block
}
