//! What a host has to be told about a Sycor.

use super::Dialect;

/// How the terminal's line is set up, and its address.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Equipment {
    pub(crate) dialect: Dialect,
    pub(crate) address: u8,
}
