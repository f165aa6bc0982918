//! Wiring a terminal to its line and media, and driving it by the real or a simulated clock.
//!
//! Everything inside a [`Session`] happens at an exact moment of its own, however late the
//! event loop wakes. So a live run and its replay on the simulated clock are the same run.

mod cassettes;
mod clock;
mod connection;
mod end;
mod event_loop;
mod headless;
mod installation;
mod local_host;
pub(crate) mod monitor;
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
pub(crate) use headless::{Headless, say};
pub(crate) use installation::Installation;
pub(crate) use serve::Server;
pub(crate) use session::{Counts, Session, Setup};
pub(crate) use signals::{Signal, Signals};
