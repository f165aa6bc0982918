//! Binary synchronous communication, as the Sycor 340 and its computer speak it.
//!
//! A [`Port`] turns line events into [`Message`]s and back. Whichever end has the
//! line drives it with a [`Sender`]; the other keeps count with [`Replies`].
//!
//! Comments cite Sycor's *Model 340 System Reference Manual* of March 1971: its sections by title,
//! and its Communications Charts by letter. "Inferred" marks what it leaves open.

mod compression;
mod decoder;
mod dialect;
mod encoder;
mod equipment;
pub(crate) mod jcl;
pub(crate) mod jes2;
mod message;
pub(crate) mod order_form;
mod port;
mod replies;
pub(crate) mod rje;
mod sender;
#[cfg(test)]
mod tests;
mod timeouts;

pub(crate) use super::ebcdic::RjePage;
pub(crate) use dialect::Dialect;
#[cfg(test)]
pub(crate) use encoder::encode;
pub(crate) use equipment::Equipment;
pub(crate) use message::{Ack, Damage, Ending, Message, Opening, Received, Selector, Text};
pub(crate) use port::{Port, PortEvent};
pub(crate) use replies::Replies;
pub(crate) use sender::{Progress, RetryRules, Sender, Setback};
pub(crate) use timeouts::{CONTINUATION_TIMEOUT, DELAY_INTERVAL, REPLY_TIMEOUT};
