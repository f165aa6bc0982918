//! Windows 10, from version 1809, and later.
//!
//! Only a socket can be asked there whether it is ready. Everything else is served by threads
//! that block, behind a `Stream`, and that wake the event loop.

#![allow(unsafe_code, reason = "no safe crate makes these calls")]

mod access;
mod calls;
pub(crate) mod console;
pub(crate) mod files;
pub(crate) mod local;
mod logoff;
mod overlapped;
pub(crate) mod port;
pub(super) mod process;
pub(super) mod signals;
pub(crate) mod socket;
mod stream;
pub(super) mod streams;
pub(super) mod wait;
mod winsock;
