//! What a host has to be told about a Sycor.

use super::Dialect;

/// The terminal's way of speaking, and what it answers to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Equipment {
    pub(crate) dialect: Dialect,
    pub(crate) address: u8,
}
