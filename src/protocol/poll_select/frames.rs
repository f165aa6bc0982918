//! Everything that either end transmits, as codes and by name (§II Select, Polling).

use std::fmt;

use super::calls::{POLL, SELECT, SEQUENTIAL};
use super::{Address, LineRules, Procedure};
use crate::terminal::ascii::{ACK, ENQ, EOT, ETX, NAK, SOH, STX, SYN};
use crate::terminal::{Io, NoteKind};

/// Opens every synchronous transmission (§I System Interface).
const SYNC_LEADER: [u8; 4] = [SYN; 4];

/// One transmission. An optional address is the [`LineRules::identification`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Frame<'a> {
    Eot,
    Ack(Option<Address>),
    Nak(Option<Address>),
    /// A request to send on a point-to-point line.
    Bid(Option<Address>),
    /// A request to be polled, on a multipoint line in contention (§II Contention Mode).
    PollRequest(Address),
    Block(Option<Address>, &'a [u8]),
    Poll(Address),
    Select(Address),
    /// A sequential select that lists the screen that answers it, so forcing it to receive
    /// (§II Sequential Select).
    ForcedSelect(Address),
}

impl Frame<'_> {
    pub(crate) fn codes(self, rules: &LineRules) -> Vec<u8> {
        let leader: &[u8] = if rules.is_synchronous { &SYNC_LEADER } else { &[] };
        let join = |body: &[u8]| [leader, body].concat();
        let identified = |address, code| match address {
            Some(Address([first, second])) => join(&[first, second, code]),
            None => join(&[code]),
        };
        match self {
            Self::Eot => join(&[EOT]),
            Self::Ack(address) => identified(address, ACK),
            Self::Nak(address) => identified(address, NAK),
            Self::Bid(address) => identified(address, ENQ),
            Self::PollRequest(Address([first, second])) => join(&[first, second, POLL, ENQ]),
            Self::Block(address, text) => join(&block(address, text, rules.has_block_check)),
            Self::Poll(Address([first, second])) => join(&[EOT, first, second, POLL, ENQ]),
            Self::Select(address @ Address([first, second])) => match rules.procedure {
                Procedure::Multipoint => join(&[EOT, first, second, SELECT, ENQ]),
                Procedure::Addressed => identified(Some(address), ENQ),
                Procedure::PointToPoint => identified(None, ENQ),
            },
            Self::ForcedSelect(Address([first, second])) => {
                join(&[EOT, first, second, SEQUENTIAL, first, second, SELECT, ENQ])
            }
        }
    }

    /// Names the frame and queues it. Returns its length in characters.
    pub(crate) fn send(self, io: &mut Io, rules: &LineRules, kind: NoteKind) -> usize {
        let codes = self.codes(rules);
        let length = codes.len();
        io.note_sent(kind, self);
        io.send(codes);
        length
    }
}

fn block(address: Option<Address>, text: &[u8], has_check: bool) -> Vec<u8> {
    let mut codes = match address {
        Some(Address([first, second])) => [&[SOH, first, second, STX], text, &[ETX]].concat(),
        None => [&[STX], text, &[ETX]].concat(),
    };
    if has_check {
        let summed = codes.iter().skip(1).filter(|&&code| code != SYN);
        codes.push(summed.fold(0, |check, code| check ^ code));
    }
    codes
}

impl fmt::Display for Frame<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, address) = match *self {
            Self::Eot => ("EOT", None),
            Self::Ack(address) => ("ACK", address),
            Self::Nak(address) => ("NAK", address),
            Self::Bid(address) => ("bid", address),
            Self::PollRequest(address) => ("request to poll", Some(address)),
            Self::Block(address, _) => ("block", address),
            Self::Poll(address) => ("poll", Some(address)),
            Self::Select(address) => ("select", Some(address)),
            Self::ForcedSelect(address) => ("sequential select", Some(address)),
        };
        f.write_str(name)?;
        if let Some(address) = address {
            write!(f, " {address}")?;
        }
        if let Self::Block(_, text) = self {
            write!(f, ", {} characters", text.len())?;
        }
        Ok(())
    }
}
