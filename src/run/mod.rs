//! Joining an engine to its line, its files and a front end, on the real clock.

mod clock;
mod counterpart;
mod event_loop;
mod files;
mod host_server;
mod media;
mod notices;
mod observers;
mod printers;
mod runtime;
#[cfg(any(test, fuzzing))]
pub(crate) mod simulation;
mod trace;
mod unattended;
mod warnings;

pub(crate) use counterpart::BuiltInHost;
pub(crate) use event_loop::{Exit, Frontend, drive};
pub(crate) use files::{claim_media, save_profile};
pub(crate) use host_server::HostServer;
pub(crate) use notices::{Notices, say};
pub(crate) use observers::{Counts, Engine, Observers};
pub(crate) use runtime::Runtime;
pub(crate) use unattended::{DrainTimeout, LineWatch};
pub(crate) use warnings::switch_warnings;
