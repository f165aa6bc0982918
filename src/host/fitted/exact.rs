//! An exact screen on a display that can show one. Only the stand-ins need any fitting.

use super::stand_in::{KEY_FIELD_WIDTH, StandIn, StandIns};
use crate::host::application::{DisplayLimits, Entry, Key, Keys};
use crate::host::form::{Screen, ScreenField};

#[derive(Clone)]
pub(super) struct ExactScreen {
    stand_ins: StandIns,
    screen: Screen,
    /// How many of its fields are the application's. One more may follow, for stand-ins.
    own_fields: usize,
}

impl ExactScreen {
    pub(super) fn new(screen: &Screen, limits: &DisplayLimits, keys: Keys) -> Self {
        let stand_ins = StandIns::of_screen(keys);
        let mut this = Self { stand_ins, screen: screen.clone(), own_fields: screen.fields.len() };
        let hint = stand_ins.hint(limits);
        if !hint.is_empty() {
            this.add_hint(&limits.spell(&format!("Or type in a field: {hint}")));
        }
        this
    }

    /// It goes in the lowest row that is unused, with a field if the screen has none wide enough.
    fn add_hint(&mut self, hint: &str) {
        let Screen { cells, fields, .. } = &mut self.screen;
        let mut is_used: Vec<_> = cells.iter().map(|&cell| cell != b' ').collect();
        for cell in fields.iter().flat_map(ScreenField::cells) {
            is_used[cell] = true;
        }
        let unused = is_used.chunks(Screen::COLUMNS).rposition(|row| !row.contains(&true));
        // The cell at each end may be the mark of a field in the next row.
        let has_room = hint.len() + KEY_FIELD_WIDTH + 4 <= Screen::COLUMNS;
        let Some(row) = unused.filter(|_| has_room) else { return };
        let start = row * Screen::COLUMNS + 1;
        cells[start..start + hint.len()].copy_from_slice(hint.as_bytes());
        if fields.iter().all(|field| field.width < KEY_FIELD_WIDTH) {
            let start = start + hint.len() + 1;
            fields.push(ScreenField { start, width: KEY_FIELD_WIDTH, is_secret: false });
        }
    }

    pub(super) fn draw(&self) -> Screen {
        self.screen.clone()
    }

    pub(super) fn take(&mut self, mut key: Key, entry: Entry) -> Option<(Key, Entry)> {
        let mut values = self.screen.values();
        let (typed, cursor) = match entry {
            Entry::Fields { values, cursor } => (values, cursor),
            Entry::Text(_) if key == Key::Cancel => (Vec::new(), None),
            Entry::Text(_) => return None,
        };
        for (value, typed) in values.iter_mut().zip(&typed) {
            let (stand_in, kept) = self.stand_ins.read_field(value, typed);
            *value = kept;
            if let Some(StandIn::Key(typed_key)) = stand_in {
                key = typed_key;
            }
        }
        values.truncate(self.own_fields);
        self.keep(&values);
        Some((key, Entry::Fields { values, cursor }))
    }

    /// If there is no answer, the screen is drawn again with what was typed, but for secrets.
    fn keep(&mut self, values: &[String]) {
        let Screen { cells, fields, .. } = &mut self.screen;
        for (field, value) in fields.iter().zip(values).filter(|(field, _)| !field.is_secret) {
            let value = DisplayLimits::PLAIN.spell(value);
            for (cell, byte) in field.cells().zip(value.bytes().chain(std::iter::repeat(b' '))) {
                cells[cell] = byte;
            }
        }
    }
}
