//! Finds the blocks in a stream of characters, and checks them (§I Block Check). It stores nothing.

use crate::terminal::ascii::{DLE, EOT, ETB, ETX, SOH, STX, SYN};

/// What a character means, given what came before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token {
    /// A character outside any block.
    Code(u8),
    /// Bad parity outside any text.
    Noise,
    /// It also abandons an open block.
    Eot {
        follows_dle: bool,
    },
    HeaderStart,
    Header(u8),
    TextStart,
    Text(u8),
    DamagedText,
    /// ETX or ETB on a line with no block check. One more character is taken as an unwanted
    /// check, unless [`Deframer::close`] is called first.
    Unchecked,
    BlockEnd(Result<(), BlockError>),
}

/// Why a block cannot be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum BlockError {
    #[error("bad parity")]
    Parity,
    #[error("bad check: got {got:02X}, want {want:02X}")]
    Check { got: u8, want: u8 },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Within {
    Nothing,
    Header,
    Text,
    Check,
}

/// Turns characters into tokens.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Deframer {
    has_block_check: bool,
    within: Within,
    /// The check of the block so far. That it is an exclusive OR is inferred.
    sum: u8,
    error: Option<BlockError>,
    follows_dle: bool,
}

impl Deframer {
    pub(crate) fn new(has_block_check: bool) -> Self {
        Self { has_block_check, within: Within::Nothing, sum: 0, error: None, follows_dle: false }
    }

    /// Takes a character with good parity. SYN gives nothing, except as a block check, which is
    /// never obeyed as a control (§I System Interface; §II Select).
    pub(crate) fn push(&mut self, code: u8) -> Option<Token> {
        if self.within == Within::Check {
            if self.has_block_check && code != self.sum {
                self.error.get_or_insert(BlockError::Check { got: code, want: self.sum });
            }
            return Some(self.close());
        }
        if code == SYN {
            return None;
        }
        let follows_dle = std::mem::replace(&mut self.follows_dle, code == DLE);
        if self.within != Within::Nothing {
            self.sum ^= code;
        }
        let (within, token) = match (self.within, code) {
            (_, EOT) => {
                self.reset();
                return Some(Token::Eot { follows_dle });
            }
            (Within::Nothing, SOH) => (Within::Header, Some(Token::HeaderStart)),
            (Within::Nothing | Within::Header, STX) => (Within::Text, Some(Token::TextStart)),
            (Within::Nothing, _) => (Within::Nothing, Some(Token::Code(code))),
            (_, ETX | ETB) => (Within::Check, (!self.has_block_check).then_some(Token::Unchecked)),
            (Within::Header, _) => (Within::Header, Some(Token::Header(code))),
            _ => (Within::Text, Some(Token::Text(code))),
        };
        self.within = within;
        token
    }

    /// Takes a character of an escape sequence in text, where no control is obeyed but SYN.
    pub(crate) fn push_escaped(&mut self, code: u8) -> Option<Token> {
        (code != SYN).then(|| {
            self.sum ^= code;
            Token::Text(code)
        })
    }

    /// Takes a character with bad parity, which is never obeyed as a control.
    pub(crate) fn push_damaged(&mut self) -> Token {
        self.follows_dle = false;
        match self.within {
            Within::Nothing => return Token::Noise,
            Within::Check if !self.has_block_check => return self.close(),
            _ => self.error = Some(BlockError::Parity),
        }
        match self.within {
            Within::Text => Token::DamagedText,
            Within::Check => self.close(),
            _ => Token::Noise,
        }
    }

    /// Ends the open block.
    pub(crate) fn close(&mut self) -> Token {
        let verdict = self.error.map_or(Ok(()), Err);
        self.reset();
        Token::BlockEnd(verdict)
    }

    /// Forgets the open block.
    pub(crate) fn reset(&mut self) {
        *self = Self::new(self.has_block_check);
    }

    /// Whether the last character was the ETX or ETB of a block.
    pub(crate) fn awaits_check(&self) -> bool {
        self.within == Within::Check
    }

    pub(crate) fn is_in_block(&self) -> bool {
        self.within != Within::Nothing
    }
}
