//! `--share` and `attach`: more consoles on one run.
//!
//! The run does all the work. `attach` only carries bytes between its console and a local socket.

mod client;
mod protocol;
mod server;

pub(crate) use client::SharedRun;
pub(super) use server::Caller;
pub(crate) use server::Share;
