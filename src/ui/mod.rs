//! The console UI.
//!
//! `console` owns the user's tty: bytes in, cells out. `desk` is what the operator has in
//! front of them and what each key does to it. `view` draws the desk. Only `console` does I/O
//! on the tty, so the rest is tested without one.

mod app;
mod console;
mod desk;
mod dialog;
mod picker;
#[cfg(test)]
mod tests;
mod theme;
mod view;

pub(crate) use app::App;
pub(crate) use console::Console;
#[cfg(fuzzing)]
pub(crate) use console::Decoder;
pub(crate) use picker::{Picked, pick};
