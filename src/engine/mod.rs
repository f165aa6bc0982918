//! A terminal or a host behind the pacing and parity of its line. It does no I/O and reads no clock.
//!
//! Everything that can happen to a terminal is an [`Input`], and goes through [`Engine::handle`].
//! What comes of it waits as [`Output`]s, for [`Engine::poll_output`].
//! Each thing happens at an exact moment of its own, however late the engine is told the time.
//! So a live run and its replay on the simulated clock are the same run.

pub(crate) mod cable;
mod clock;
mod input;
mod line_end;
mod output;
mod paced_peer;
mod pacer;
mod page;
pub(crate) mod parity;
mod paste;
mod paste_echo;
mod paste_pacing;
mod queue;
mod setup;
mod terminal;
mod traffic;

pub(crate) use clock::Clocked;
pub(crate) use input::{Input, Refused};
pub(crate) use line_end::LineEnd;
pub(crate) use output::{Medium, Output, PowerOn};
pub(crate) use paced_peer::PacedPeer;
pub(crate) use pacer::Pacer;
pub(crate) use page::Page;
pub(crate) use paste::{Obstacle, PasteKeys, PasteProgress, Stop};
pub(crate) use paste_pacing::{PASTE_PROMPT, SWITCHES};
pub(crate) use setup::Setup;
pub(crate) use terminal::Engine;
pub(crate) use traffic::{Incoming, LineLoad, Outgoing};
