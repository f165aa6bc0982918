//! Whether a port counts as on line.

use crate::terminal::declare_positions;

declare_positions! {
    pub(crate) enum Carrier {
        /// Ignore it until it has been seen, since a three-wire cable never has any.
        Auto = "auto",
        Follow = "follow",
        Ignore = "ignore",
    }
}

impl Carrier {
    /// Takes note of the state of DCD, and says whether the port is on line.
    pub(super) fn observe(&mut self, is_present: bool) -> bool {
        if is_present && *self == Self::Auto {
            *self = Self::Follow;
        }
        is_present || *self != Self::Follow
    }
}
