//! Which rows of each display have changed, for any number of viewers that look when they like.

use std::ops::Range;

use crate::engine::Output;
use crate::terminal::{ALL_ROWS, Station};

#[derive(Default)]
pub(crate) struct Changes {
    count: u64,
    displays: Vec<Streak>,
}

/// A display's latest changes, all of which were to the same rows, as an echo's are.
#[derive(Clone)]
struct Streak {
    rows: Range<usize>,
    /// The count at the change before the first of them, and at the last of them.
    after: u64,
    last: u64,
}

/// The display that a viewer last looked at, and when.
#[derive(Default)]
pub(crate) struct LastLook(Option<(Station, u64)>);

impl Changes {
    pub(crate) fn follow(&mut self, output: &Output) {
        match output {
            Output::PoweredOn(power_on) => {
                self.count += 1;
                let streak = Streak { rows: ALL_ROWS, after: 0, last: self.count };
                self.displays = vec![streak; power_on.display_names.len()];
            }
            Output::Changed(station, rows) => {
                let Some(streak) = self.displays.get_mut(station.0) else { return };
                self.count += 1;
                let after = if streak.rows == *rows { streak.after } else { streak.last };
                *streak = Streak { rows: rows.clone(), after, last: self.count };
            }
            _ => {}
        }
    }

    /// The rows that may have changed since a viewer's last look, which this then is.
    /// With none, the cursor has not moved either.
    pub(crate) fn look(&self, station: Station, last: &mut LastLook) -> Option<Range<usize>> {
        let seen = last.0.replace((station, self.count)).filter(|&(at, _)| at == station);
        match (seen, self.displays.get(station.0)) {
            (Some((_, seen)), Some(streak)) if seen >= streak.last => None,
            (Some((_, seen)), Some(streak)) if seen >= streak.after => Some(streak.rows.clone()),
            _ => Some(ALL_ROWS),
        }
    }
}
