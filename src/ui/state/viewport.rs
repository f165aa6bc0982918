//! Which part of a screen is shown on a console that is too small for it.

use crate::terminal::Screen;

/// How much is kept in view beyond the cursor, sideways, so that typing scrolls in jumps.
const LOOK_AHEAD: usize = 8;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::ui) struct Viewport {
    pub(in crate::ui) top: usize,
    pub(in crate::ui) left: usize,
    /// The operator has scrolled away, and the view stays there until they press a key.
    is_detached: bool,
}

impl Viewport {
    pub(super) fn scroll(&mut self, rows: isize, columns: isize) {
        self.top = self.top.saturating_add_signed(rows);
        self.left = self.left.saturating_add_signed(columns);
        self.is_detached = true;
    }

    pub(super) fn follow_again(&mut self) {
        self.is_detached = false;
    }

    /// The least move of a view of this size that shows the cursor and stays on the screen.
    pub(in crate::ui) fn following(mut self, screen: &Screen, rows: usize, columns: usize) -> Self {
        if let Some(cursor) = screen.cursor.filter(|_| !self.is_detached) {
            self.top = self.top.min(cursor.row).max((cursor.row + 1).saturating_sub(rows));
            let is_in_view = (self.left..self.left + columns).contains(&cursor.column);
            let wanted =
                (cursor.column + 1 + LOOK_AHEAD).saturating_sub(columns).min(cursor.column);
            // The start of a line comes back into view as soon as there is room for it.
            if !is_in_view || wanted == 0 {
                self.left = wanted;
            }
        }
        self.top = self.top.min(screen.rows().saturating_sub(rows));
        self.left = self.left.min(screen.columns().saturating_sub(columns));
        self
    }
}
