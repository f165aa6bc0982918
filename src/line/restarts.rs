//! Who may start a line's program again, once it has ended.

use std::collections::BTreeSet;

use crate::terminal::Station;

#[derive(Default)]
pub(super) struct Restarts {
    started: BTreeSet<Station>,
    forbidden: BTreeSet<Station>,
}

impl Restarts {
    pub(super) fn permit(&mut self, display: Station, is_permitted: bool) {
        if is_permitted {
            self.forbidden.remove(&display);
        } else {
            self.forbidden.insert(display);
        }
    }

    pub(super) fn is_permitted(&self, display: Station) -> bool {
        !self.forbidden.contains(&display)
    }

    /// Whether a display's copy may start now. The first always may: the owner named the line.
    pub(super) fn admit(&mut self, display: Station) -> bool {
        self.started.insert(display) || self.is_permitted(display)
    }
}
