//! The terminal's own screen, or as much of it as there is room for.

use std::ops::Range;

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Position, Rect};
use ratatui::widgets::{Block, BorderType, Widget};

use crate::terminal::{self, ALL_ROWS, Screen};
use crate::ui::console::Caret;
use crate::ui::state::Viewport;
use crate::ui::theme::{FAINT, Theme};

pub(in crate::ui) struct Tube<'a> {
    pub(in crate::ui) screen: &'a Screen,
    pub(in crate::ui) viewport: Viewport,
    pub(in crate::ui) glass: Rect,
    pub(in crate::ui) theme: &'a Theme,
}

/// Whether a new screen can be shown in the same place and through the same viewport as the last.
pub(super) fn is_steady(screen: &Screen, shown: &Screen, viewport: Viewport, glass: Rect) -> bool {
    screen.is_sized_as(shown)
        && viewport.following(screen, glass.height.into(), glass.width.into()) == viewport
}

impl Tube<'_> {
    pub(in crate::ui) fn draw(&self, frame: &mut Buffer) {
        frame.set_style(self.glass, self.theme.tube);
        let mut blank = Screen::default();
        blank.reset(self.screen.rows(), self.screen.columns());
        self.draw_changes(&blank, ALL_ROWS, |position, cell| {
            if let Some(place) = frame.cell_mut(position) {
                place.clone_from(cell);
            }
        });
    }

    /// Draws each cell in view, in these rows, that is not as it is on `before`.
    pub(super) fn draw_changes(
        &self,
        before: &Screen,
        rows: Range<usize>,
        mut put: impl FnMut(Position, &Cell),
    ) {
        let in_view = (self.glass.top()..self.glass.bottom()).zip(self.viewport.top..rows.end);
        for (y, row) in in_view.skip(rows.start.saturating_sub(self.viewport.top)) {
            let written = self.screen.written(row).max(before.written(row));
            let [cells, old] = [self.screen, before]
                .map(|it| it.row(row))
                .map(|it| it.get(..written).unwrap_or(it));
            if cells == old {
                continue;
            }
            let in_view = cells.iter().enumerate().skip(self.viewport.left);
            for (x, (column, cell)) in (self.glass.left()..self.glass.right()).zip(in_view) {
                if old.get(column) != Some(cell) {
                    put(Position::new(x, y), &self.cell(*cell));
                }
            }
        }
    }

    fn cell(&self, terminal::Cell { glyph, style }: terminal::Cell) -> Cell {
        let mut cell = Cell::EMPTY;
        cell.set_char(glyph).set_style(self.theme.cell(style));
        cell
    }

    pub(super) fn caret(&self) -> Option<Caret> {
        let cursor = self.screen.cursor?;
        let along = |start: u16, index: usize, first: usize| {
            start.checked_add(u16::try_from(index.checked_sub(first)?).ok()?)
        };
        let x = along(self.glass.x, cursor.column, self.viewport.left)?;
        let position = Position::new(x, along(self.glass.y, cursor.row, self.viewport.top)?);
        self.glass.contains(position).then_some(Caret { position, shape: cursor.shape })
    }

    /// An arrow for each side on which the view hides something.
    pub(super) fn hidden_sides(&self) -> String {
        let Viewport { top, left, .. } = self.viewport;
        let bottom = top + usize::from(self.glass.height);
        let right = left + usize::from(self.glass.width);
        let rows = self.screen.rows();
        let columns = self.screen.columns();
        let sides = [
            ('←', top..bottom, 0..left),
            ('↑', 0..top, 0..columns),
            ('↓', bottom..rows, 0..columns),
            ('→', top..bottom, right..columns),
        ];
        let hides_something = |rows: Range<usize>, columns: Range<usize>| {
            let mut cells = rows
                .filter_map(|row| {
                    self.screen
                        .row(row)
                        .get(columns.start..columns.end.min(self.screen.written(row)))
                })
                .flatten();
            !columns.is_empty() && cells.any(|&cell| cell != terminal::Cell::BLANK)
        };
        sides
            .into_iter()
            .filter_map(|(arrow, rows, columns)| hides_something(rows, columns).then_some(arrow))
            .collect()
    }

    pub(in crate::ui) fn draw_bezel(&self, area: Rect, frame: &mut Buffer, title: &str) {
        let bezel = Block::bordered().border_type(BorderType::Rounded).title(format!(" {title} "));
        bezel.border_style(self.theme.tube.patch(FAINT)).render(area, frame);
    }
}
