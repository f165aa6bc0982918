//! Forms: those that flow, to which a host adds its own marks, and exact screens.

use std::ops::Range;

use crate::terminal::{Announcement, Secret};

/// A cell of a [`Form`] or a [`Screen`], in its own rows and columns, counted from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Place {
    pub(crate) row: usize,
    pub(crate) column: usize,
}

/// Rows for a cleared screen, protected but for their fields.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Form {
    pub(crate) rows: Vec<Vec<Part>>,
    /// Where the operator begins, if not in the first field.
    pub(crate) cursor: Option<Place>,
}

/// A piece of one row of a form.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Label(String),
    /// It takes its width, and a cell for a mark on each side.
    Field {
        width: usize,
        value: String,
        is_secret: bool,
    },
}

impl Part {
    /// A field that is no secret.
    pub(crate) fn field(width: usize, value: impl Into<String>) -> Self {
        Self::Field { width, value: value.into(), is_secret: false }
    }

    /// How many cells of its row it takes.
    pub(crate) fn columns(&self) -> usize {
        match self {
            Self::Label(label) => label.len(),
            Self::Field { width, .. } => width + 2,
        }
    }
}

/// A field of a [`Form`], and where it lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Field<'a> {
    /// Its first cell, which follows the mark.
    pub(crate) place: Place,
    pub(crate) width: usize,
    pub(crate) value: &'a str,
    pub(crate) is_secret: bool,
}

impl Field<'_> {
    pub(crate) fn columns(&self) -> Range<usize> {
        self.place.column..self.place.column + self.width
    }

    /// How far into the field a place is, if it is in it.
    pub(crate) fn offset_of(&self, place: Place) -> Option<usize> {
        let is_inside = place.row == self.place.row && self.columns().contains(&place.column);
        is_inside.then(|| place.column - self.place.column)
    }
}

impl Form {
    pub(crate) fn of(rows: Vec<Vec<Part>>) -> Self {
        Self { rows, cursor: None }
    }

    /// Its fields, in the order of an entry's values.
    pub(crate) fn fields(&self) -> impl Iterator<Item = Field<'_>> {
        self.rows.iter().enumerate().flat_map(|(row, parts)| {
            let mut next_column = 0;
            parts.iter().filter_map(move |part| {
                let place = Place { row, column: next_column + 1 };
                next_column += part.columns();
                let &Part::Field { width, ref value, is_secret } = part else { return None };
                Some(Field { place, width, value, is_secret })
            })
        })
    }

    /// What the terminal's log is to be told of it, when its first row is the screen's row `top`.
    pub(crate) fn announcement(&self, top: usize) -> Announcement {
        let secrets = self.fields().filter(|field| field.is_secret);
        let fields = secrets.map(|field| (top + field.place.row, field.columns())).collect();
        Announcement {
            new_rows: top..top + self.rows.len(),
            secret: Secret { is_whole_reply: false, fields },
            ..Announcement::default()
        }
    }
}

/// A form on which every character has its own row and column, as on a 3270.
///
/// Cells count from the top left, row by row, and the first follows the last.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Screen {
    /// [`Self::CELLS`] ASCII graphics, the fields' values among them. The cell on each side of a
    /// field is a blank for its mark, which two fields may share.
    pub(crate) cells: Vec<u8>,
    /// What may be typed in, in the order of an entry's values. None is empty. A screen with no
    /// marks is one field of every cell.
    pub(crate) fields: Vec<ScreenField>,
    pub(crate) cursor: Place,
}

/// A field of a [`Screen`]. It may wrap from row to row, and from the last cell to the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ScreenField {
    /// Its first cell, which follows the mark.
    pub(crate) start: usize,
    pub(crate) width: usize,
    pub(crate) is_secret: bool,
}

impl ScreenField {
    pub(crate) fn cells(&self) -> impl Iterator<Item = usize> + use<> {
        (self.start..self.start + self.width).map(|cell| cell % Screen::CELLS)
    }
}

impl Screen {
    pub(crate) const ROWS: usize = 24;
    pub(crate) const COLUMNS: usize = 80;
    pub(crate) const CELLS: usize = Self::ROWS * Self::COLUMNS;

    pub(crate) fn place_of(cell: usize) -> Place {
        Place { row: cell / Self::COLUMNS, column: cell % Self::COLUMNS }
    }

    pub(crate) fn cell_at(place: Place) -> usize {
        (place.row * Self::COLUMNS + place.column) % Self::CELLS
    }

    /// What each field holds, without trailing blanks.
    pub(crate) fn values(&self) -> Vec<String> {
        let value = |field: &ScreenField| {
            let value: String = field.cells().map(|cell| char::from(self.cells[cell])).collect();
            value.trim_end().to_owned()
        };
        self.fields.iter().map(value).collect()
    }

    /// It as a flowing form with the same rows, for a display that cannot show it exactly.
    ///
    /// A field is cut at the end of a row, and wherever it would be wider than `widest_field`.
    /// Each piece has two marks of its own, so a row may come out wider than it was.
    pub(crate) fn flowing(&self, widest_field: usize) -> FlowingScreen {
        let mut owners = vec![None; Self::CELLS];
        for field in &self.fields {
            field.cells().for_each(|cell| owners[cell] = Some(field));
        }
        let text = |cells: &[usize]| -> String {
            cells.iter().map(|&cell| char::from(self.cells[cell])).collect()
        };
        let mut starts = Vec::new();
        let mut rows = Vec::new();
        for row in Vec::from_iter(0..Self::CELLS).chunks(Self::COLUMNS) {
            let mut parts = Vec::new();
            for run in row.chunk_by(|&left, &right| owners[left] == owners[right]) {
                if let Some(&ScreenField { is_secret, .. }) = owners[run[0]] {
                    for piece in run.chunks(widest_field.max(1)) {
                        let value = text(piece).trim_end().to_owned();
                        parts.push(Part::Field { width: piece.len(), value, is_secret });
                        starts.push(piece[0]);
                    }
                    continue;
                }
                // The fields on each side take their marks' cells.
                let label = text(&run[usize::from(run.first() != row.first())..]);
                let label = match label.strip_suffix(' ') {
                    Some(label) if run.last() != row.last() => label,
                    _ => label.trim_end(),
                };
                parts.extend((!label.is_empty()).then(|| Part::Label(label.to_owned())));
            }
            rows.push(parts);
        }
        let mut form = Form::of(rows);
        let cursor = Self::cell_at(self.cursor);
        let in_field = form.fields().zip(&starts).find_map(|(field, &start)| {
            let offset = cursor.checked_sub(start).filter(|&offset| offset < field.width)?;
            Some(Place { column: field.place.column + offset, ..field.place })
        });
        form.cursor = Some(in_field.unwrap_or(self.cursor));
        FlowingScreen { form, screen: self.clone(), starts }
    }
}

/// A [`Screen`] as a flowing form, and the way back.
#[derive(Clone, Debug)]
pub(crate) struct FlowingScreen {
    pub(crate) form: Form,
    screen: Screen,
    /// The screen's cell at which each of the form's fields begins.
    starts: Vec<usize>,
}

impl FlowingScreen {
    /// The screen's values, given the form's.
    pub(crate) fn screen_values(&self, values: &[String]) -> Vec<String> {
        let mut screen = self.screen.clone();
        for ((field, &start), value) in self.form.fields().zip(&self.starts).zip(values) {
            let padded = value.bytes().chain(std::iter::repeat(b' '));
            for (cell, byte) in screen.cells[start..start + field.width].iter_mut().zip(padded) {
                *cell = byte;
            }
        }
        screen.values()
    }

    /// The screen's place, given the form's.
    pub(crate) fn screen_place(&self, place: Place) -> Place {
        let mut fields = self.form.fields().zip(&self.starts);
        let cell = fields.find_map(|(field, start)| Some(start + field.offset_of(place)?));
        let nearest = Place { column: place.column.min(Screen::COLUMNS - 1), ..place };
        cell.map_or(nearest, Screen::place_of)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_screen_flows_into_a_form_and_back() {
        let mut cells = vec![b' '; Screen::CELLS];
        cells[..15].copy_from_slice(b"cd NAME ab x  !");
        cells[Screen::CELLS - 2..].copy_from_slice(b"a ");
        let field = |start, width| ScreenField { start, width, is_secret: start == 11 };
        let fields = vec![field(8, 2), field(11, 2), field(Screen::CELLS - 2, 4)];
        let screen = Screen { cells, fields, cursor: Place { row: 0, column: 12 } };
        assert_eq!(screen.values(), ["ab", "x", "a cd"]);

        let flowing = screen.flowing(78);
        let secret = Part::Field { width: 2, value: "x".to_owned(), is_secret: true };
        let label = |text: &str| Part::Label(text.to_owned());
        let top = [Part::field(2, "cd"), label("NAME"), Part::field(2, "ab"), secret, label("!")];
        assert_eq!(flowing.form.rows[0], top);
        assert_eq!(flowing.form.rows[23], [label(&" ".repeat(77)), Part::field(2, "a")]);
        assert_eq!(flowing.form.announcement(1).secret.fields, [(1, 13..15)]);
        assert_eq!(flowing.form.cursor, Some(Place { row: 0, column: 14 }));
        assert_eq!(flowing.screen_place(Place { row: 0, column: 14 }), screen.cursor);
        let typed = ["3", "", "yz", "1"].map(String::from);
        assert_eq!(flowing.screen_values(&typed), ["", "yz", "1 3"]);
    }
}
