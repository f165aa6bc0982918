//! The console UI.
//!
//! `console` owns the user's tty: bytes in, cells out. `state` is what the operator has in
//! front of them and what each key does to it, and `view` draws that. A `seat` joins them
//! for one console, and `terminal_ui` serves all of a terminal's seats.

mod console;
mod dialog;
mod frame_rate;
mod picker;
mod seat;
mod seats;
mod sharing;
mod state;
mod terminal_ui;
#[cfg(test)]
mod tests;
mod theme;
mod view;
mod wrap;

pub(crate) use console::Console;
#[cfg(fuzzing)]
pub(crate) use console::Decoder;
pub(crate) use picker::{Offer, Picked, pick};
pub(crate) use seats::Seats;
pub(crate) use sharing::{Share, SharedRun};
pub(crate) use state::Guide;
pub(crate) use terminal_ui::{Driver, TerminalUi};
