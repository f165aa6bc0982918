//! Which part of a pane's contents is in view.

use std::ops::Range;

use ratatui::text::Line;

/// How many rows back from the newest, and columns in from the left. Looking keeps it in range.
pub(super) type PaneScroll = (usize, usize);

pub(super) fn rows_in_view(
    (back, _): &mut PaneScroll,
    count: usize,
    height: usize,
) -> Range<usize> {
    *back = count.saturating_sub(height).min(*back);
    (count - *back).saturating_sub(height)..count - *back
}

/// The first column in view, and what the pane's title says about any that lie beyond it.
pub(super) fn columns_in_view(
    (_, left): &mut PaneScroll,
    lines: &[Line<'_>],
    width: u16,
) -> (u16, &'static str) {
    let hidden = lines.iter().map(Line::width).max().unwrap_or(0).saturating_sub(width.into());
    *left = hidden.min(*left);
    (u16::try_from(*left).unwrap_or(0), if hidden > *left { "more → " } else { "" })
}
