//! A form of any size on a display that has forms, a screenful at a time.

use std::ops::Range;
use std::rc::Rc;

use super::filling::{FieldCell, Filling};
use super::form_layout::{Span, lay_out};
use super::pages::Window;
use super::stand_in::{KEY_FIELD_WIDTH, StandIn, StandIns};
use crate::host::application::{DisplayLimits, Entry, Key, Keys};
use crate::host::form::{Form, Part, Place};

/// The most memory that a notice and the field for stand-ins need, but for the application's keys.
const FOOTER_COST: usize = 95;
const FOOTER_ROWS: usize = 2;

#[derive(Clone)]
pub(super) struct PagedForm {
    limits: DisplayLimits,
    stand_ins: StandIns,
    filling: Filling,
    rows: Rc<[Vec<Span>]>,
    window: Window,
    /// What was wrong with the last entry.
    complaint: Option<String>,
    /// The last screenful, which may have a field for stand-ins after the form's own.
    drawn: Form,
}

impl PagedForm {
    pub(super) fn new(filling: Filling, limits: DisplayLimits, keys: Keys) -> Self {
        let stand_ins = StandIns::of_form(keys);
        let footer_cost = FOOTER_COST + stand_ins.hint(&limits).len();
        let width = limits.width_beside(footer_cost.saturating_sub(limits.reply_memory));
        let mut rows = lay_out(&filling.form.rows, 0, width, &limits);
        // A screen's empty rows are not worth a second page.
        while filling.is_screen()
            && rows.len() + FOOTER_ROWS > limits.rows + limits.reply_rows
            && let Some(empty) = rows.iter().rposition(Vec::is_empty)
        {
            rows.remove(empty);
        }
        Self {
            limits,
            stand_ins,
            filling,
            rows: rows.into(),
            window: Window::default(),
            complaint: None,
            drawn: Form::default(),
        }
    }

    pub(super) fn draw(&mut self, notice: Option<String>) -> Form {
        let notice = self.complaint.take().or(notice);
        let most = self.limits.rows + self.limits.reply_rows;
        let rest = &self.rows[self.window.rows.start..];
        let mut rows: Vec<_> = rest.iter().take(most).map(|spans| self.parts(spans)).collect();
        let [last_footer, more_footer] = [false, true].map(|it| self.footer(notice.as_deref(), it));
        let room_beside = |footer: &[Vec<Part>]| {
            self.limits.holds_of_form(footer.iter().chain(&rows)).checked_sub(footer.len())
        };
        let fit_last = room_beside(&last_footer) == Some(rest.len());
        let fit_with_more = room_beside(&more_footer).unwrap_or(0);
        let has_more = self.window.cover(self.rows.len(), fit_last, fit_with_more);
        rows.truncate(self.window.rows.len());
        rows.extend(if has_more { more_footer } else { last_footer });
        self.drawn = Form::of(rows);
        self.drawn.cursor =
            self.filling.form.cursor.and_then(|_| self.place_of(self.filling.start()));
        self.drawn.clone()
    }

    fn parts(&self, spans: &[Span]) -> Vec<Part> {
        let part = |span: &Span| match *span {
            Span::Label(ref label) => Part::Label(label.clone()),
            Span::Field { field, ref cells, is_secret } => {
                let value = self.filling.values.get(field).map_or("", |value| piece(value, cells));
                Part::Field { width: cells.len(), value: self.limits.spell(value), is_secret }
            }
        };
        spans.iter().map(part).collect()
    }

    /// A notice, and a field for the keys that the display lacks. A display with function keys
    /// has its own way out of a form.
    fn footer(&self, notice: Option<&str>, has_more: bool) -> Vec<Vec<Part>> {
        let keys = self.stand_ins.hint(&self.limits);
        let words = [
            ("/BACK", self.window.is_turned()),
            ("/SEND", has_more),
            ("/CANCEL", self.limits.function_keys == 0),
            (keys.as_str(), !keys.is_empty()),
        ];
        let words: Vec<_> =
            words.iter().filter(|(_, is_wanted)| *is_wanted).map(|it| it.0).collect();
        let mut rows = Vec::from_iter(notice.map(|notice| vec![Part::Label(notice.to_owned())]));
        if !words.is_empty() {
            let label = match has_more {
                true => format!("-- More: {}, or {}", self.limits.send_key, words.join(" ")),
                false => format!("Or type {} here", words.join(" ")),
            };
            rows.push(vec![Part::Label(label + " "), Part::field(KEY_FIELD_WIDTH, "")]);
        }
        let rows = lay_out(&rows, self.filling.values.len(), self.limits.columns, &self.limits);
        rows.iter().map(|spans| self.parts(spans)).collect()
    }

    /// The pieces of the form's own fields that are on the screen, in order.
    fn pieces(&self) -> Vec<(usize, Range<usize>)> {
        let piece = |span: &Span| match span {
            Span::Field { field, cells, .. } => Some((*field, cells.clone())),
            Span::Label(_) => None,
        };
        self.rows[self.window.rows.clone()].iter().flatten().filter_map(piece).collect()
    }

    fn place_of(&self, cell: FieldCell) -> Option<Place> {
        self.pieces().into_iter().zip(self.drawn.fields()).find_map(|((field, cells), drawn)| {
            let is_here = field == cell.field && cells.contains(&cell.offset);
            is_here.then(|| Place {
                column: drawn.place.column + cell.offset - cells.start,
                ..drawn.place
            })
        })
    }

    fn cell_at(&self, place: Place) -> Option<FieldCell> {
        self.pieces().into_iter().zip(self.drawn.fields()).find_map(|((field, cells), drawn)| {
            Some(FieldCell { field, offset: cells.start + drawn.offset_of(place)? })
        })
    }

    pub(super) fn take(&mut self, key: Key, entry: Entry) -> Option<(Key, Entry)> {
        let (stand_in, cursor) = match entry {
            _ if key == Key::Cancel => (None, None),
            Entry::Fields { values, cursor } => {
                (self.keep(&values), cursor.and_then(|place| self.cell_at(place)))
            }
            // The form has been cleared off the screen.
            Entry::Text(text) => (Some(self.read_key_field(&text)?), None),
        };
        match (stand_in, key) {
            (Some(StandIn::Key(key)), _) => return Some(self.filling.finish(key, cursor)),
            (Some(_), _) => _ = self.window.turn_back(),
            (None, Key::Send) if self.complaint.is_some() || self.window.turn() => {}
            (None, key) => return Some(self.filling.finish(key, cursor)),
        }
        None
    }

    /// Keeps what has been typed, and gives any stand-in among it.
    fn keep(&mut self, values: &[String]) -> Option<StandIn> {
        let pieces = self.pieces();
        let mut found = values.get(pieces.len()).and_then(|typed| self.read_key_field(typed));
        for ((field, cells), typed) in pieces.into_iter().zip(values) {
            let value = &mut self.filling.values[field];
            // What is left as it was shown keeps the small letters that the display lacks.
            let shown = self.limits.spell(piece(value, &cells));
            let (stand_in, typed) = self.stand_ins.read_field(&shown, typed);
            found = found.or(stand_in);
            if typed == shown {
                continue;
            }
            let typed: String =
                DisplayLimits::PLAIN.spell(&typed).chars().take(cells.len()).collect();
            *value = format!("{value:width$}", width = cells.end);
            value.replace_range(cells.clone(), &format!("{typed:width$}", width = cells.len()));
            value.truncate(value.trim_end().len());
        }
        found
    }

    fn read_key_field(&mut self, typed: &str) -> Option<StandIn> {
        let name = typed.trim().trim_start_matches('/');
        let stand_in = self.stand_ins.named(name);
        if stand_in.is_none() && !name.is_empty() {
            self.complaint = Some("(That was no key. Nothing has been sent.)".to_owned());
        }
        stand_in
    }
}

fn piece<'a>(value: &'a str, cells: &Range<usize>) -> &'a str {
    value.get(cells.start..cells.end.min(value.len())).unwrap_or_default().trim_end()
}
