//! Sharing out the console: the screen and the status line first, then whatever fits.
//!
//! Each thing's place follows from the console's size and the terminal alone. What comes and goes
//! is laid over that afterwards, so that it moves nothing.

use ratatui::layout::{Margin, Rect};

use super::caption::Caption;
use super::cassettes;
use super::keypad::{Arrangement, Keypad};
use crate::terminal::Screen;

/// A pane needs this many rows to have a place of its own, and takes as many of the screen's.
const PANE_ROWS: u16 = 7;

/// With this many rows under the caption, a pane covers the keypad there and not the screen.
const PANE_LEAST: u16 = 4;

/// The rows that the keypad gets before the paper gets a place.
const KEYPAD_LEAST: u16 = 7;
const KEYPAD_WIDEST_BESIDE: u16 = 56;

/// What stays the same during a run.
pub(super) struct Needs<'a> {
    pub(super) screen: &'a Screen,
    pub(super) drives: usize,
    pub(super) caption: &'a Caption,
    pub(super) keypad: &'a Keypad,
    pub(super) has_printer: bool,
}

/// What comes and goes.
pub(super) struct Passing<'a> {
    /// How many of the screen's rows are in use, from the top.
    pub(super) rows_in_use: u16,
    pub(super) caption: &'a Caption,
    /// Those of a message that is too long for the status line.
    pub(super) message_rows: u16,
    /// The status line must be seen, even at the screen's expense.
    pub(super) has_news: bool,
    pub(super) has_pane: bool,
    pub(super) is_pane_unasked: bool,
}

/// A place that there is no room for is empty.
#[derive(Clone, Debug, Default)]
pub(super) struct Places {
    /// Where the screen's cells go.
    pub(super) glass: Rect,
    pub(super) bezel: Rect,
    pub(super) drives: Rect,
    pub(super) shows_reels: bool,
    pub(super) caption: Rect,
    pub(super) keypad: Rect,
    pub(super) arrangement: Arrangement,
    pub(super) pane: Rect,
    /// Whether a pane can be open and cover nothing.
    pub(super) has_room_for_pane: bool,
    pub(super) message: Rect,
    pub(super) status: Rect,
    /// From this row down, the screen and the rest take turns.
    pub(super) shared_from: Option<u16>,
}

impl Places {
    pub(super) fn new(area: Rect, needs: &Needs<'_>) -> Self {
        let size = |cells: usize| u16::try_from(cells).unwrap_or(u16::MAX).min(u16::MAX / 2);
        let rows = size(needs.screen.rows());
        let columns = size(needs.screen.columns());
        let mut rest = area;
        let status = take_bottom(&mut rest, u16::from(area.height > 1));
        let caption_rows = needs.caption.kept_rows;
        let drive_rows = u16::from(needs.drives > 0);
        let has_bezel =
            area.width >= columns + 2 && rest.height >= rows + 2 + caption_rows + drive_rows;
        let margin = u16::from(has_bezel);
        let band = take_top(&mut rest, rows + 2 * margin);
        let mut tube = Rect { width: (columns + 2 * margin).min(band.width), ..band };
        // A screen that just fits gets the status line's row whenever it has a use for it.
        let just_fits = rows == area.height;
        if just_fits {
            tube.height = rows;
        }

        let side = band.width.saturating_sub(tube.width + 1);
        let deck = cassettes::width_in(needs.drives, side, band.height);
        let drive_row = take_top(&mut rest, if deck.is_none() { drive_rows } else { 0 });
        let is_crowded = rest.height < caption_rows;
        let caption = match is_crowded {
            true => take_bottom(&mut rest, caption_rows),
            false => take_top(&mut rest, caption_rows),
        };

        let has_paper_place = needs.has_printer && rest.height >= KEYPAD_LEAST + PANE_ROWS;
        let for_paper = if has_paper_place { PANE_ROWS.max(rest.height * 2 / 5) } else { 0 };
        let desk_width = Caption::width_in(area);
        let keypad_width = deck.map_or(0, |deck| tube.width + 1 + deck).max(desk_width);
        let below = needs.keypad.arrange(keypad_width, rest.height - for_paper);
        let aside_width = if deck.is_some() { 0 } else { side.min(KEYPAD_WIDEST_BESIDE) };
        let aside = needs.keypad.arrange(aside_width, band.height);
        let is_aside = aside.caps().count() >= below.caps().count().max(1);

        // The screen and what stands beside it are centred together.
        let beside_width = deck.or(is_aside.then_some(aside_width)).unwrap_or(0);
        let together = tube.width + u16::from(beside_width > 0) + beside_width;
        tube.x += (band.width - together) / 2;
        let beside = Rect { x: tube.right() + 1, width: beside_width, ..band };
        let under_tube =
            |place: Rect, width: u16| Rect { x: tube.x.min(area.right() - width), width, ..place };
        let under_caption = rest;
        let (keypad, arrangement) = match is_aside {
            true => (beside, aside),
            false => (under_tube(take_top(&mut rest, below.height()), keypad_width), below),
        };
        let gap = u16::from(rest.height > PANE_ROWS + 2);
        take_top(&mut rest, gap);
        let has_room_for_pane = rest.height >= PANE_ROWS && columns <= area.width;
        Self {
            glass: tube.inner(Margin::new(margin, margin)),
            bezel: if has_bezel { tube } else { Rect::ZERO },
            drives: if deck.is_some() { beside } else { under_tube(drive_row, desk_width) },
            shows_reels: deck.is_some(),
            caption: under_tube(caption, desk_width),
            keypad,
            arrangement,
            pane: if rest.height >= PANE_ROWS { rest } else { under_caption },
            has_room_for_pane,
            message: Rect::ZERO,
            status,
            shared_from: (just_fits || is_crowded)
                .then(|| status.y.saturating_sub(caption_rows.min(status.y / 4))),
        }
    }

    /// Lays what has no place of its own over the foot of the screen, which then shows fewer rows.
    pub(super) fn overlay(&mut self, passing: &Passing<'_>) {
        let caption = passing.caption;
        let tube = if self.bezel.is_empty() { self.glass } else { self.bezel };
        let is_status_due = passing.has_news || passing.has_pane || caption.is_pressing;
        if self.glass.intersects(self.status)
            && !is_status_due
            && passing.rows_in_use >= tube.height
        {
            self.status.height = 0;
        }
        // What is left of the console above whatever has been placed.
        let mut free = Rect { y: 0, height: self.status.y, ..self.status };
        free.height += u16::from(self.status.is_empty() && tube.bottom() > free.height);

        if self.caption.height < caption.kept_rows {
            let in_use = if passing.has_pane { tube.height } else { passing.rows_in_use };
            let rows = match caption.is_pressing {
                true => caption.kept_rows.min(free.height / 2),
                false => {
                    caption.rows().min(free.height / 4).min(free.height.saturating_sub(in_use))
                }
            };
            let rows = rows.max(self.caption.height);
            self.caption = Rect { y: free.height - rows, height: rows, ..self.caption };
        }
        if !self.caption.is_empty() && self.caption.bottom() + PANE_LEAST > free.height {
            free.height = self.caption.y;
        }
        let message_rows = passing.message_rows.min(free.height / 2);
        self.message = take_bottom(&mut free, message_rows);

        if !passing.has_pane {
            self.pane = Rect::ZERO;
        } else if self.pane.height < PANE_LEAST {
            let mut rows = PANE_ROWS.min(free.height / 2);
            if passing.is_pane_unasked {
                // It spares the rows in use if it can, so that the view need not scroll.
                let top = (free.height - rows).saturating_sub(self.glass.y);
                self.shared_from = Some(self.shared_from.map_or(top, |from| from.min(top)));
                let blank = free.height.saturating_sub(self.glass.y + passing.rows_in_use);
                rows = rows.min(blank.max(PANE_LEAST));
            }
            let whole = take_bottom(&mut free, rows);
            // What stands beside the screen stays in view, if the paper is wide enough without it.
            let is_wide = tube.width >= 80;
            self.pane =
                if is_wide { Rect { x: tube.x, width: tube.width, ..whole } } else { whole };
        } else {
            self.pane = self.pane.intersection(free);
        }
        self.glass = self.glass.intersection(free);
    }
}

fn take_top(rest: &mut Rect, rows: u16) -> Rect {
    let taken = Rect { height: rows.min(rest.height), ..*rest };
    rest.y = taken.bottom();
    rest.height -= taken.height;
    taken
}

fn take_bottom(rest: &mut Rect, rows: u16) -> Rect {
    let rows = rows.min(rest.height);
    rest.height -= rows;
    Rect { y: rest.bottom(), height: rows, ..*rest }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pressing_caption_keeps_its_three_rows_whatever_else_comes() {
        let caption = &Caption { paragraphs: Vec::new(), kept_rows: 3, is_pressing: true };
        let mut screen = Screen::default();
        let keypad = &Keypad::default();
        for (rows, columns) in [(9, 64), (24, 80), (25, 80), (32, 87)] {
            screen.reset(rows, columns);
            let needs = Needs { screen: &screen, drives: 0, caption, keypad, has_printer: true };
            for height in 8..60 {
                let [calm, busy] = [false, true].map(|is_busy| {
                    let mut places = Places::new(Rect::new(0, 0, 100, height), &needs);
                    places.overlay(&Passing {
                        rows_in_use: rows as u16,
                        caption,
                        message_rows: 3 * u16::from(is_busy),
                        has_news: is_busy,
                        has_pane: is_busy,
                        is_pane_unasked: false,
                    });
                    places
                });
                assert_eq!((calm.caption, calm.caption.height), (busy.caption, 3));
                let others = [calm.glass, busy.glass, busy.pane, busy.message, busy.status];
                let is_covered = |it: &Rect| !it.is_empty() && it.intersects(calm.caption);
                assert!(!others.iter().any(is_covered), "{rows} rows on {height}: {busy:?}");
            }
        }
    }
}
