//! The console UI.
//!
//! `console` owns the user's tty: bytes in, cells out. `state` is what the operator has in
//! front of them and what each key does to it, and `view` draws that. `console_ui` joins them.

mod console;
mod console_ui;
mod dialog;
mod picker;
mod state;
#[cfg(test)]
mod tests;
mod theme;
mod view;

pub(crate) use console::Console;
#[cfg(fuzzing)]
pub(crate) use console::Decoder;
pub(crate) use console_ui::ConsoleUi;
pub(crate) use picker::{Picked, pick};
