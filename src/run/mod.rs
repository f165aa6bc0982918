//! Joining an engine to its line, its files and a front end, on the real clock.

mod access;
mod built_in_host;
mod clock;
mod controls;
mod counterpart;
mod event_loop;
mod files;
mod host_server;
mod line_check;
mod log;
mod lookalikes;
mod media;
mod notices;
mod operation;
mod printers;
mod recorded;
mod recorders;
mod runtime;
#[cfg(any(test, fuzzing))]
pub(crate) mod simulation;
pub(crate) mod streams;
mod trace;
mod typing;
mod unattended;
mod warnings;

pub(crate) use access::{Access, VISITOR_TEXT_LIMIT};
pub(crate) use built_in_host::BuiltInHost;
pub(crate) use controls::{Controls, NOT_FOR_VISITORS, PASTE_LIMIT};
pub(crate) use event_loop::{Exit, Frontend, await_readers, drive};
pub(crate) use files::{claim_media, save_profile};
pub(crate) use host_server::HostServer;
pub(crate) use line_check::check_host;
pub(crate) use lookalikes::avoid_lookalikes;
pub(crate) use notices::{Notices, say, say_to_owner};
pub(crate) use operation::Operation;
pub(crate) use recorded::Recorded;
pub(crate) use recorders::{Counts, Recorders};
pub(crate) use runtime::{RunOptions, Runtime};
pub(crate) use trace::{TRACE_CASE_NAME, TRACE_FORMAT};
pub(crate) use unattended::{DrainTimeout, LineWatch};
pub(crate) use warnings::switch_warnings;
