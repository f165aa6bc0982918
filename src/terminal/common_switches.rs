//! The switches that every model has.

use super::Parity;
use super::switches::{Switch, Values};

/// Every model has this switch, with [positions of its own](Switch::with_positions).
pub(crate) const BAUD: Switch<u32> =
    Switch::number("baud", Values::Rates(&[]), "9600", "The line's rate");

/// Every model has this switch, with positions of its own. `auto` reads as `None`.
pub(crate) const PARITY: Switch<Option<Parity>> = Switch::new(
    "parity",
    Values::OneOf(&["auto", "none", "even", "odd", "mark", "space"]),
    "auto",
    "What bit 8 carries",
    Parity::named,
);
