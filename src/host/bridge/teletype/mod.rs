//! A teletype host at the end of a line, served to the displays as if it were a program.
//!
//! The terminal's host holds the [`Calls`] as its [`Programs`](crate::terminal::Programs).
//! Whoever has the far lines carries out their [`Order`]s, and tells them the [`News`].

mod answer;
mod backlog;
mod call;
mod calls;
mod echo;
mod options;
mod prompt;
mod relay;
#[cfg(test)]
mod tests;
mod transcript;

pub(crate) use call::{News, Order};
pub(crate) use calls::Calls;
pub(crate) use options::{CallOptions, EchoRule};
pub(crate) use relay::HangUpRelay;
