//! Sharing out the console: the screen and the status line first, then whatever fits.

use ratatui::layout::{Margin, Rect};

use super::keypad::{Arrangement, Keypad};
use crate::terminal::Screen;

/// The rows that an open pane gets even at the screen's expense, and those that it would like.
const PANE_LEAST: u16 = 7;
const PANE_WANTED: u16 = 9;

/// The keypad is wider than this, or than the screen, only where it has to be.
const KEYPAD_WANTED: u16 = 100;

/// The notes are centred as if they were all this wide.
const NOTE_WIDTH: u16 = 76;

pub(super) struct Needs<'a> {
    pub(super) screen: &'a Screen,
    /// How many of the screen's rows are in use, from the top.
    pub(super) rows_in_use: u16,
    pub(super) footer_rows: u16,
    /// The status line must be seen, even at the screen's expense.
    pub(super) has_news: bool,
    pub(super) note_rows: usize,
    pub(super) has_pane: bool,
    pub(super) keypad: &'a Keypad,
}

/// A place that there is no room for is empty.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Places {
    /// Where the screen's cells go.
    pub(super) glass: Rect,
    pub(super) bezel: Rect,
    pub(super) notes: Rect,
    pub(super) keypad: Option<(Rect, Arrangement)>,
    pub(super) pane: Rect,
    pub(super) footer: Rect,
    /// Whether a pane could open and take nothing from the screen.
    pub(super) has_room_for_pane: bool,
    /// From this row down, the screen and the rest take turns.
    pub(super) shared_from: Option<u16>,
}

impl Places {
    pub(super) fn new(area: Rect, needs: &Needs<'_>) -> Self {
        let size = |cells: usize| u16::try_from(cells).unwrap_or(u16::MAX - 2);
        let (rows, columns) = (size(needs.screen.rows()), size(needs.screen.columns()));
        let mut rest = area;
        // A screen that just fits gets the status line's row whenever it has a use for it.
        let just_fits = rows == area.height && !needs.has_pane;
        let has_footer = !just_fits || needs.has_news || needs.rows_in_use < rows;
        let footer_rows = if has_footer { needs.footer_rows.min(area.height / 2) } else { 0 };
        let footer = take_bottom(&mut rest, footer_rows);
        let kept_for_pane = if needs.has_pane { PANE_LEAST.min(rest.height / 2) } else { 0 };
        // A message that takes a row or two must not make the bezel come and go.
        let usual_height = area.height.saturating_sub(1 + kept_for_pane);
        let note_rows = size(needs.note_rows);

        let has_bezel = area.width >= columns + 2 && usual_height >= rows + 2 + note_rows;
        let margin = u16::from(has_bezel);
        // The tips may lie over rows that the screen leaves blank.
        let is_crowded = rows + note_rows > usual_height && !needs.has_pane;
        let borrowed = if is_crowded { note_rows.min(rest.height / 4) } else { 0 };
        let kept_for_notes = borrowed.min(rest.height.saturating_sub(needs.rows_in_use));
        let shared_from = (just_fits || borrowed > 0).then(|| usual_height - borrowed);
        let tube_height = (rows + 2 * margin).min(rest.height - kept_for_pane - kept_for_notes);
        let band = take_top(&mut rest, tube_height);
        let mut tube = Rect { width: (columns + 2 * margin).min(band.width), ..band };
        let notes_height = note_rows.min(rest.height - kept_for_pane);
        let mut notes = take_top(&mut rest, notes_height);

        let spare = rest.height.saturating_sub(if needs.has_pane { PANE_WANTED } else { 0 });
        let beside =
            Rect { x: tube.right() + 1, width: band.width.saturating_sub(tube.width + 1), ..band };
        let below = needs.keypad.arrange(tube.width.max(KEYPAD_WANTED), rest.width, spare);
        let aside = needs.keypad.arrange(beside.width, beside.width, beside.height);
        let keypad = if aside.count > below.count {
            (beside, aside)
        } else {
            tube.x += (band.width - tube.width) / 2;
            (take_top(&mut rest, below.height), below)
        };
        let indent = tube.x.min(notes.width.saturating_sub(columns.max(NOTE_WIDTH)) / 2);
        (notes.x, notes.width) = (notes.x + indent, notes.width - indent);

        Self {
            glass: tube.inner(Margin::new(margin, margin)),
            bezel: if has_bezel { tube } else { Rect::ZERO },
            notes,
            keypad: Some(keypad).filter(|(place, _)| !place.is_empty()),
            pane: if needs.has_pane { rest } else { Rect::ZERO },
            footer,
            has_room_for_pane: area.height > rows + PANE_LEAST,
            shared_from,
        }
    }
}

fn take_top(rest: &mut Rect, rows: u16) -> Rect {
    let taken = Rect { height: rows.min(rest.height), ..*rest };
    (rest.y, rest.height) = (taken.bottom(), rest.height - taken.height);
    taken
}

fn take_bottom(rest: &mut Rect, rows: u16) -> Rect {
    let rows = rows.min(rest.height);
    rest.height -= rows;
    Rect { y: rest.bottom(), height: rows, ..*rest }
}
