//! A form that is being filled in, and the entry that comes of it.

use std::rc::Rc;

use crate::host::application::{DisplayLimits, Entry, Key};
use crate::host::form::{FlowingScreen, Form, Part, Place, Screen};

/// A cell of a field.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct FieldCell {
    pub(super) field: usize,
    pub(super) offset: usize,
}

#[derive(Clone)]
pub(super) struct Filling {
    pub(super) form: Rc<Form>,
    /// What each field holds by now.
    pub(super) values: Vec<String>,
    /// The exact screen that the form stands for, if it does.
    screen: Option<Rc<FlowingScreen>>,
}

impl Filling {
    pub(super) fn of_form(form: &Form) -> Self {
        let value = |value| DisplayLimits::PLAIN.spell(value).trim_end().to_owned();
        let values = form.fields().map(|field| value(field.value)).collect();
        Self { form: Rc::new(form.clone()), values, screen: None }
    }

    pub(super) fn of_screen(screen: &Screen) -> Self {
        let flowing = screen.flowing(Screen::COLUMNS);
        let mut form = flowing.form.clone();
        while form.rows.pop_if(|row| is_blank(row)).is_some() {}
        Self { screen: Some(Rc::new(flowing)), ..Self::of_form(&form) }
    }

    pub(super) fn is_screen(&self) -> bool {
        self.screen.is_some()
    }

    /// Where the operator begins: at the cursor, or in the next field after it.
    pub(super) fn start(&self) -> FieldCell {
        let cursor = self.form.cursor.unwrap_or_default();
        let start = self.form.fields().enumerate().find_map(|(field, it)| {
            let offset = it.offset_of(cursor).or((it.place > cursor).then_some(0))?;
            Some(FieldCell { field, offset })
        });
        start.unwrap_or_default()
    }

    /// Secrets are forgotten, since the form may be drawn again.
    pub(super) fn finish(&mut self, key: Key, cursor: Option<FieldCell>) -> (Key, Entry) {
        let mut values = self.values.clone();
        let mut cursor = cursor.and_then(|FieldCell { field, offset }| {
            let place = self.form.fields().nth(field)?.place;
            Some(Place { column: place.column + offset, ..place })
        });
        if let Some(screen) = &self.screen {
            values = screen.screen_values(&values);
            cursor = cursor.map(|place| screen.screen_place(place));
        }
        for (value, field) in self.values.iter_mut().zip(self.form.fields()) {
            if field.is_secret {
                value.clear();
            }
        }
        (key, Entry::Fields { values, cursor })
    }
}

pub(super) fn is_blank(row: &[Part]) -> bool {
    row.iter().all(|part| matches!(part, Part::Label(label) if label.trim().is_empty()))
}
