//! Making whole replies out of the characters that a terminal sends.

use std::fmt;
use std::time::Duration;

use crate::protocol::poll_select::{Address, BlockError, Deframer, Frame, Token};
use crate::terminal::Time;
use crate::terminal::ascii::{ACK, DEL, ENQ, NAK, NUL};

/// Twice the longest message, which is 1018 bytes and a CR for each new line.
const LONGEST_REPLY: usize = 2100;

/// A pause after which what comes is a new transmission.
const GAP: Duration = Duration::from_secs(1);

/// What came back. An optional address is its identification.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Reply {
    Eot,
    Ack(Option<Address>),
    Nak(Option<Address>),
    Bid(Option<Address>),
    Block(Option<Address>, Vec<u8>),
    Garbled(ReplyError),
    Nothing,
}

/// What is wrong with a reply.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum ReplyError {
    #[error(transparent)]
    Damaged(#[from] BlockError),
    #[error("garbled reply")]
    Malformed,
    #[error(
        "reply with a wrong or missing address: compare the address and identification switches"
    )]
    Identification,
}

impl Reply {
    /// Turns a reply from the wrong screen into a garbled one.
    pub(super) fn checked_against(self, wanted: Option<Address>) -> Self {
        match self {
            Self::Ack(identification)
            | Self::Nak(identification)
            | Self::Block(identification, _)
                if identification != wanted =>
            {
                Self::Garbled(ReplyError::Identification)
            }
            _ => self,
        }
    }
}

impl fmt::Display for Reply {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Eot => Frame::Eot.fmt(f),
            Self::Ack(identification) => Frame::Ack(identification).fmt(f),
            Self::Nak(identification) => Frame::Nak(identification).fmt(f),
            Self::Bid(identification) => Frame::Bid(identification).fmt(f),
            Self::Block(identification, ref text) => Frame::Block(identification, text).fmt(f),
            Self::Garbled(error) => error.fmt(f),
            Self::Nothing => f.write_str("no reply"),
        }
    }
}

/// The reply that is coming in.
#[derive(Debug, Default)]
struct PartialReply {
    /// What came before the text or the closing control: nothing, or an address.
    identification: Vec<u8>,
    text: Vec<u8>,
    error: Option<ReplyError>,
    length: usize,
}

impl PartialReply {
    fn identification(&self) -> Result<Option<Address>, ReplyError> {
        match (self.error, &self.identification[..]) {
            (Some(error), _) => Err(error),
            (None, []) => Ok(None),
            (None, &[first, second]) => Ok(Some(Address([first, second]))),
            (None, _) => Err(ReplyError::Malformed),
        }
    }

    fn record(&mut self, error: ReplyError) {
        self.error.get_or_insert(error);
    }
}

/// The host's receiver.
///
/// After damage it obeys no control until the block or the transmission is over, since the
/// check character of a block whose start was lost may look like any of them.
#[derive(Debug)]
pub(super) struct ReplyReader {
    deframer: Deframer,
    partial: PartialReply,
    last_code_at: Time,
}

impl ReplyReader {
    pub(super) fn new(has_block_check: bool) -> Self {
        let deframer = Deframer::new(has_block_check);
        Self { deframer, partial: PartialReply::default(), last_code_at: Time::START }
    }

    pub(super) fn reset(&mut self) {
        self.deframer.reset();
        self.partial = PartialReply::default();
    }

    /// Whether something has begun to arrive that may still come to an end.
    pub(super) fn is_under_way(&self) -> bool {
        (1..=LONGEST_REPLY).contains(&self.partial.length)
    }

    /// What to make of the reply, now that time is up.
    pub(super) fn time_out(&mut self) -> Reply {
        let PartialReply { error, length, .. } = self.partial;
        self.reset();
        if length == 0 {
            Reply::Nothing
        } else {
            Reply::Garbled(error.unwrap_or(ReplyError::Malformed))
        }
    }

    /// Takes a character, which is `None` if it had bad parity, and gives any reply that it ends.
    pub(super) fn push(&mut self, now: Time, code: Option<u8>) -> Option<Reply> {
        if now - std::mem::replace(&mut self.last_code_at, now) > GAP {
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
        let reply = self.take(token)?;
        self.reset();
        Some(reply)
    }

    fn take(&mut self, token: Token) -> Option<Reply> {
        let partial = &mut self.partial;
        partial.length = partial.length.saturating_add(1);
        match (token, partial.identification()) {
            (Token::BlockEnd(check), identification) => {
                let text = std::mem::take(&mut partial.text);
                let identification = check.map_err(ReplyError::from).and(identification);
                return Some(
                    identification.map_or_else(Reply::Garbled, |by| Reply::Block(by, text)),
                );
            }
            (Token::Eot { .. }, Ok(None)) if partial.length == 1 => return Some(Reply::Eot),
            (Token::Code(ACK), Ok(identification)) => return Some(Reply::Ack(identification)),
            (Token::Code(NAK), Ok(identification)) => return Some(Reply::Nak(identification)),
            (Token::Code(ENQ), Ok(identification)) => return Some(Reply::Bid(identification)),
            _ if partial.length > LONGEST_REPLY => partial.record(ReplyError::Malformed),
            (Token::Code(code) | Token::Header(code), _) => partial.identification.push(code),
            (Token::Text(code), _) => partial.text.push(code),
            (Token::HeaderStart | Token::TextStart, _) => {}
            (Token::Noise | Token::DamagedText, _) => partial.record(BlockError::Parity.into()),
            (Token::Eot { .. } | Token::Unchecked, _) => partial.record(ReplyError::Malformed),
        }
        None
    }
}
