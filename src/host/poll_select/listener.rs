//! Making whole replies out of the characters that a terminal sends.

use std::fmt;
use std::time::Duration;

use crate::protocol::poll_select::{Address, Deframer, Fault, Frame, Token};
use crate::terminal::Time;
use crate::terminal::ascii::{ACK, DEL, ENQ, NAK, NUL};

/// Twice the longest message, which is 1018 bytes and a CR for each new line.
const LONGEST_REPLY: usize = 2100;

/// A pause after which what comes is a new transmission.
const GAP: Duration = Duration::from_secs(1);

/// What came back. An optional address is the signature that it bore.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Heard {
    Eot,
    Ack(Option<Address>),
    Nak(Option<Address>),
    Bid(Option<Address>),
    Block(Option<Address>, Vec<u8>),
    Garbled(Flaw),
    Nothing,
}

/// What is wrong with a reply.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum Flaw {
    #[error(transparent)]
    Damaged(#[from] Fault),
    #[error("garbled reply")]
    Malformed,
    #[error("reply with a wrong or missing address: compare `address` and `identification`")]
    Signature,
}

impl Heard {
    /// Turns a reply that the wrong screen has signed into a garbled one.
    pub(super) fn checked_against(self, wanted: Option<Address>) -> Self {
        match self {
            Self::Ack(signature) | Self::Nak(signature) | Self::Block(signature, _)
                if signature != wanted =>
            {
                Self::Garbled(Flaw::Signature)
            }
            _ => self,
        }
    }
}

impl fmt::Display for Heard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Eot => Frame::Eot.fmt(f),
            Self::Ack(signature) => Frame::Ack(signature).fmt(f),
            Self::Nak(signature) => Frame::Nak(signature).fmt(f),
            Self::Bid(signature) => Frame::Bid(signature).fmt(f),
            Self::Block(signature, ref text) => Frame::Block(signature, text).fmt(f),
            Self::Garbled(flaw) => flaw.fmt(f),
            Self::Nothing => f.write_str("no reply"),
        }
    }
}

/// The reply that is coming in.
#[derive(Debug, Default)]
struct Partial {
    /// What came before the text or the closing control: nothing, or an address.
    signature: Vec<u8>,
    text: Vec<u8>,
    flaw: Option<Flaw>,
    length: usize,
}

impl Partial {
    fn signature(&self) -> Result<Option<Address>, Flaw> {
        match (self.flaw, &self.signature[..]) {
            (Some(flaw), _) => Err(flaw),
            (None, []) => Ok(None),
            (None, &[first, second]) => Ok(Some(Address([first, second]))),
            (None, _) => Err(Flaw::Malformed),
        }
    }

    fn spoil(&mut self, flaw: Flaw) {
        self.flaw.get_or_insert(flaw);
    }
}

/// The host's receiver.
///
/// After damage it obeys no control until the block or the transmission is over, since the
/// check character of a block whose start was lost may look like any of them.
#[derive(Debug)]
pub(super) struct Listener {
    deframer: Deframer,
    partial: Partial,
    heard_at: Time,
}

impl Listener {
    pub(super) fn new(has_block_check: bool) -> Self {
        let deframer = Deframer::new(has_block_check);
        Self { deframer, partial: Partial::default(), heard_at: Time::START }
    }

    pub(super) fn reset(&mut self) {
        self.deframer.reset();
        self.partial = Partial::default();
    }

    /// Whether something has begun to arrive that may still come to an end.
    pub(super) fn is_under_way(&self) -> bool {
        (1..=LONGEST_REPLY).contains(&self.partial.length)
    }

    /// What to make of the reply, now that time is up.
    pub(super) fn give_up(&mut self) -> Heard {
        let Partial { flaw, length, .. } = self.partial;
        self.reset();
        if length == 0 { Heard::Nothing } else { Heard::Garbled(flaw.unwrap_or(Flaw::Malformed)) }
    }

    /// Takes a character, which is `None` if it had bad parity, and gives any reply that it ends.
    pub(super) fn push(&mut self, now: Time, code: Option<u8>) -> Option<Heard> {
        if now - std::mem::replace(&mut self.heard_at, now) > GAP {
            self.reset();
        }
        let token = match code {
            Some(code) => self.deframer.push(code)?,
            None => self.deframer.push_damaged(),
        };
        let token = if token == Token::Unchecked { self.deframer.close() } else { token };
        if self.partial.length == 0 && matches!(token, Token::Code(NUL | DEL)) {
            return None;
        }
        let heard = self.take(token)?;
        self.reset();
        Some(heard)
    }

    fn take(&mut self, token: Token) -> Option<Heard> {
        let partial = &mut self.partial;
        partial.length = partial.length.saturating_add(1);
        match (token, partial.signature()) {
            (Token::End(check), signature) => {
                let text = std::mem::take(&mut partial.text);
                let signature = check.map_err(Flaw::from).and(signature);
                return Some(signature.map_or_else(Heard::Garbled, |by| Heard::Block(by, text)));
            }
            (Token::Eot { .. }, Ok(None)) if partial.length == 1 => return Some(Heard::Eot),
            (Token::Code(ACK), Ok(signature)) => return Some(Heard::Ack(signature)),
            (Token::Code(NAK), Ok(signature)) => return Some(Heard::Nak(signature)),
            (Token::Code(ENQ), Ok(signature)) => return Some(Heard::Bid(signature)),
            _ if partial.length > LONGEST_REPLY => partial.spoil(Flaw::Malformed),
            (Token::Code(code) | Token::Header(code), _) => partial.signature.push(code),
            (Token::Text(code), _) => partial.text.push(code),
            (Token::HeaderStart | Token::TextStart, _) => {}
            (Token::Noise | Token::DamagedText, _) => partial.spoil(Fault::Parity.into()),
            (Token::Eot { .. } | Token::Unchecked, _) => partial.spoil(Flaw::Malformed),
        }
        None
    }
}
