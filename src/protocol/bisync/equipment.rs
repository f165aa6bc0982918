//! What a host has to be told about a Sycor.

use super::Dialect;

/// How the terminal's line is set up, and its address.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Equipment {
    pub(crate) dialect: Dialect,
    pub(crate) address: u8,
    pub(crate) has_printer: bool,
    /// The switch, and its position, that keeps job A from using the screen.
    pub(crate) bar_to_conversation: Option<(&'static str, &'static str)>,
}
