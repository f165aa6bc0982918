//! What is remembered of a terminal's outputs, for people and scripts to look back at.
//! It does no I/O and reads no clock.

mod changes;
mod lines;
pub(crate) mod monitor;
mod news;
mod open_line;
mod pages;
mod recent;
mod scrollback;
#[cfg(test)]
mod tests;

pub(crate) use changes::{Changes, LastLook};
pub(crate) use lines::ShownLines;
pub(crate) use news::News;
pub(crate) use recent::Recent;
