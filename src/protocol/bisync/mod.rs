//! Binary synchronous communication, as the Sycor 340 and its computer speak it.
//!
//! A [`Port`] turns line events into [`Message`]s and back. Whichever end has the
//! line drives it with a [`Sender`]; the other keeps count with [`Replies`].

mod compression;
mod decoder;
mod dialect;
mod ebcdic;
mod equipment;
mod message;
mod port;
mod replies;
mod sender;
#[cfg(test)]
mod tests;

use std::time::Duration;

pub(crate) use dialect::Dialect;
pub(crate) use equipment::Equipment;
pub(crate) use message::{Ack, Damage, Ending, Heard, Message, Opening, Selector, Text};
pub(crate) use port::{Port, PortEvent};
pub(crate) use replies::Replies;
pub(crate) use sender::{Patience, Progress, Sender, Setback};

/// How long a station waits for a reply, or for the next character of a block.
pub(crate) const REPLY_TIMEOUT: Duration = Duration::from_secs(3);

/// How long a station that is not ready keeps silent before it sends WACK or TTD.
pub(crate) const DELAY_INTERVAL: Duration = Duration::from_secs(2);

/// How long a receiver waits for the sender to go on (chart M).
pub(crate) const CONTINUATION_TIMEOUT: Duration = Duration::from_secs(12);
