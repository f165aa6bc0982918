//! Wiring a terminal to its line and media, and driving it by the real or a simulated clock.
//!
//! Everything inside a [`Session`] happens at an exact moment of its own, however late the
//! event loop wakes. So a live run and its replay on the simulated clock are the same run.

mod clock;
mod connection;
mod end;
mod event_loop;
mod files;
mod headless;
mod installation;
mod local_host;
mod media;
pub(crate) mod monitor;
mod notices;
mod pacer;
pub(crate) mod parity;
mod printers;
#[cfg(test)]
pub(crate) mod rig;
mod serve;
mod session;
mod signals;

pub(crate) use clock::{Clocked, WallClock};
pub(crate) use end::Outgoing;
pub(crate) use event_loop::{Ending, Operator, operate};
pub(crate) use files::{claim_media, save_profile};
pub(crate) use headless::Headless;
pub(crate) use installation::Installation;
pub(crate) use notices::{Notices, say};
pub(crate) use serve::Server;
pub(crate) use session::{Counts, Session, Setup};
pub(crate) use signals::{Signal, Signals};
