//! How far down a screen is in use, on a console so low that the rest has to take turns with it.

use crate::terminal::Screen;

#[derive(Default)]
pub(super) struct RowsInUse {
    pub(super) count: u16,
    /// What the terminal shows at power-on, such as a self-test, does not count. A newcomer has
    /// to see the status line first.
    has_begun: bool,
}

impl RowsInUse {
    /// Gives no row up while the screen is changing, unless the terminal `is_at_rest`. Otherwise
    /// the status line would flicker with every page of a flood.
    pub(super) fn follow(
        &mut self,
        screen: &Screen,
        shown: &Screen,
        is_changing: bool,
        is_at_rest: bool,
    ) {
        self.has_begun |= is_at_rest || is_changing && shown.rows() > 0;
        if self.has_begun {
            let count = u16::try_from(screen.rows_in_use()).unwrap_or(u16::MAX);
            self.count = if is_changing && !is_at_rest { count.max(self.count) } else { count };
        }
    }
}
