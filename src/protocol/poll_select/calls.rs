//! The short sequences with which a host opens an exchange (§I Communication Options; Fig. I-2).

use std::fmt;
use std::ops::RangeInclusive;

use super::{Address, Procedure};
use crate::terminal::ascii::{self, BEL, ENQ};
use crate::terminal::notation;

pub(super) const POLL: u8 = b'p';
pub(super) const SELECT: u8 = b'q';
pub(super) const SEQUENTIAL: u8 = b'r';
const FAST: u8 = b's';
const BROADCAST: u8 = b't';

/// The characters that may name a group of screens (Fig. I-2).
pub(crate) const GROUP_CODES: RangeInclusive<u8> = 0x20..=0x6F;

/// What a host asks of a unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Call {
    Poll(Address),
    Select(Address),
    /// One screen in the list of a sequential select, which ends in a `Select`.
    Listed(Address),
    Fast(Address),
    /// The address is that of the screen that answers for all.
    Broadcast(Address),
    Group(Address, u8),
    /// `EOT NUL NUL BEL`, inferred from Table I-3 and §II Contention Mode, where the scan is
    /// damaged.
    Contention,
    /// The bare ENQ of a point-to-point line (§II Point to Point Receive).
    Enquiry,
    Illegal,
}

impl fmt::Display for Call {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Poll(address) => write!(f, "poll {address}"),
            Self::Select(address) => write!(f, "select {address}"),
            Self::Listed(address) => write!(f, "sequential select {address}"),
            Self::Fast(address) => write!(f, "fast select {address}"),
            Self::Broadcast(address) => write!(f, "broadcast {address}"),
            Self::Group(address, group) => {
                write!(f, "group {} select {address}", notation::codes(&[*group]))
            }
            Self::Contention => f.write_str("contention"),
            Self::Enquiry => f.write_str("ENQ"),
            Self::Illegal => f.write_str("illegal call"),
        }
    }
}

/// Gathers the characters that follow EOT into a call.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum CallReader {
    #[default]
    Empty,
    HalfAddress(u8),
    Addressed(Address),
    /// A poll or select that lacks only its ENQ.
    Unconfirmed(Call),
}

impl CallReader {
    /// Takes one character, and gives the call that it completes.
    pub(crate) fn push(&mut self, procedure: Procedure, code: u8) -> Option<Call> {
        use Procedure::{Addressed, Multipoint, PointToPoint};
        *self = match (procedure, std::mem::take(self), code) {
            (PointToPoint, _, _) => return (code == ENQ).then_some(Call::Enquiry),
            (_, Self::Unconfirmed(call), ENQ) => return Some(call),
            (Addressed, Self::Addressed(address), ENQ) => return Some(Call::Select(address)),
            (_, _, ENQ) => return Some(Call::Illegal),
            (Addressed, Self::Empty, _) if !ascii::is_graphic(code) => Self::Empty,
            (_, Self::Empty, _) => Self::HalfAddress(code),
            (_, Self::HalfAddress(first), _) => Self::Addressed(Address([first, code])),
            (Multipoint, Self::Addressed(address), POLL) => Self::Unconfirmed(Call::Poll(address)),
            (Multipoint, Self::Addressed(address), SELECT) => {
                Self::Unconfirmed(Call::Select(address))
            }
            (Multipoint, Self::Addressed(address), _) => return Some(without_enq(address, code)),
            _ => return Some(Call::Illegal),
        };
        None
    }
}

/// The calls that are complete at their third character.
fn without_enq(address: Address, code: u8) -> Call {
    match code {
        SEQUENTIAL => Call::Listed(address),
        FAST => Call::Fast(address),
        BROADCAST => Call::Broadcast(address),
        BEL => Call::Contention,
        _ if GROUP_CODES.contains(&code) => Call::Group(address, code),
        _ => Call::Illegal,
    }
}
