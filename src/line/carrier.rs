//! Whether a port counts as on line.

/// The `carrier` switch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Carrier {
    /// Ignore it until it has been seen, since a three-wire cable never has any.
    Auto,
    Follow,
    Ignore,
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
