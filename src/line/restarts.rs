//! Who may start a line's program again, once it has ended.

use std::collections::BTreeSet;

use crate::host::application::FarLineId;

#[derive(Default)]
pub(super) struct Restarts {
    started: BTreeSet<FarLineId>,
    forbidden: BTreeSet<FarLineId>,
}

impl Restarts {
    pub(super) fn permit(&mut self, line: FarLineId, is_permitted: bool) {
        if is_permitted {
            self.forbidden.remove(&line);
        } else {
            self.forbidden.insert(line);
        }
    }

    pub(super) fn is_permitted(&self, line: FarLineId) -> bool {
        !self.forbidden.contains(&line)
    }

    /// Whether a line's copy may start now. The first always may: the owner named the line.
    pub(super) fn admit(&mut self, line: FarLineId) -> bool {
        self.started.insert(line) || self.is_permitted(line)
    }
}
