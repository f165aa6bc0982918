//! A form on a display that has none: it is shown, and then asked for field by field.

use super::filling::{FieldCell, Filling, is_blank};
use super::pages::{Pages, fits};
use super::stand_in::{StandIn, StandIns};
use crate::host::application::{DisplayLimits, Entry, Key, Keys, Page};
use crate::host::form::Part;
use crate::terminal::ascii::ESC;

/// What is shown for a secret, whatever its length.
const HIDDEN: &str = "****";

#[derive(Clone)]
pub(super) struct Questions {
    limits: DisplayLimits,
    stand_ins: StandIns,
    filling: Filling,
    /// The field that is being asked for.
    field: usize,
    /// That which was asked for first.
    first_field: usize,
    pages: Pages,
}

impl Questions {
    pub(super) fn new(filling: Filling, limits: DisplayLimits, keys: Keys) -> Self {
        let field = filling.start().field;
        let pages = Pages::new(&Page::default(), None, limits);
        let stand_ins = StandIns::of_question(keys);
        let mut this = Self { limits, stand_ins, filling, field, first_field: field, pages };
        this.ask(None, None);
        this
    }

    pub(super) fn draw(&mut self, notice: Option<String>) -> Page {
        self.pages.draw(notice)
    }

    pub(super) fn forget_screen(&mut self) {
        if !self.pages.is_turned() {
            self.ask(None, None);
        }
    }

    pub(super) fn take(&mut self, key: Key, text: &str) -> Option<(Key, Entry)> {
        let (stand_in, text) = self.stand_ins.read_line(text);
        let stand_in = match key {
            Key::Interrupt(_) | Key::Control(ESC) => Some(StandIn::Key(Key::Cancel)),
            Key::Send | Key::Control(_) => stand_in,
            key => stand_in.or(Some(StandIn::Key(key))),
        };
        // A row may end before an answer does, as when it is sent from a screen.
        let answer = DisplayLimits::PLAIN.spell(text.replace('\n', " ").trim_end());
        let is_turn = match stand_in {
            None => key == Key::Send && answer.is_empty() && self.pages.turn(),
            Some(stand_in) => stand_in == StandIn::Back && self.pages.turn_back(),
        };
        if is_turn {
            return None;
        }
        let answered = Some(self.prompt() + if self.is_secret() { "" } else { &answer });
        let width = self.filling.form.fields().nth(self.field).map_or(0, |field| field.width);
        if answer.len() > width && stand_in != Some(StandIn::Key(Key::Cancel)) {
            let complaint = match width {
                0 => "(There is no field to take that.)".to_owned(),
                _ => format!("(Too long: {} characters, with room for {width}.)", answer.len()),
            };
            self.ask(answered, Some(complaint));
            return None;
        }
        let cursor = Some(FieldCell { field: self.field, offset: 0 });
        if let Some(value) = self.filling.values.get_mut(self.field)
            && (stand_in == Some(StandIn::Blank) || (1..=width).contains(&answer.len()))
        {
            *value = answer;
        }
        match stand_in {
            Some(StandIn::Key(key)) => return Some(self.filling.finish(key, cursor)),
            Some(StandIn::Back) => self.field = self.field.saturating_sub(1),
            _ if key != Key::Send => {}
            _ if self.field + 1 < self.filling.values.len() => self.field += 1,
            _ => return Some(self.filling.finish(key, cursor)),
        }
        self.ask(answered, None);
        None
    }

    /// `answered` is the last prompt with its answer, from which a display that scrolls goes on.
    fn ask(&mut self, answered: Option<String>, complaint: Option<String>) {
        let mut prompt = self.prompt();
        let hint = self.hint();
        let fits_with = |rows: &[String], last: &[&String]| {
            let rows = rows.iter().chain(&complaint).chain(last.iter().copied());
            fits(&self.limits, &Vec::from_iter(rows.cloned()))
        };
        let whole: Vec<_> = self.rows().take(self.limits.rows).map(|(_, text)| text).collect();
        let is_whole = fits_with(&whole, &[&hint, &prompt]);
        let answered = answered.filter(|_| self.limits.scrolls);
        let continues = answered.is_some();
        let mut rows = match answered {
            Some(answered) if is_whole || complaint.is_some() => vec![answered],
            Some(answered) => [vec![answered], self.rows_for_field()].concat(),
            None if is_whole => whole,
            None => self.rows_for_field(),
        };
        let both = format!("{prompt} {hint}");
        if !self.limits.scrolls
            && !fits_with(&rows, &[&hint, &prompt])
            && fits_with(&rows, &[&both])
        {
            prompt = both;
        } else if !continues {
            rows.push(hint);
        }
        rows.extend(complaint);
        let page = Page { prompt, continues, is_secret: self.is_secret(), ..Page::of(rows) };
        self.pages = Pages::new(&page, None, self.limits);
    }

    fn is_secret(&self) -> bool {
        self.filling.form.fields().nth(self.field).is_some_and(|field| field.is_secret)
    }

    fn hint(&self) -> String {
        let send = self.limits.send_key;
        let keys = self.stand_ins.hint(&self.limits);
        let own = match self.filling.values.len() {
            0 => "sends; /CANCEL",
            1 => "keeps; /BLANK /CANCEL",
            _ => "keeps; /BLANK /BACK /SEND /CANCEL",
        };
        let whole = format!("({})", format!("{send} {own} {keys}").trim_end());
        // Many keys leave room for little else.
        let is_crowded = whole.len() > self.limits.columns && !keys.is_empty();
        if is_crowded { format!("(/SEND {keys})") } else { whole }
    }

    /// The field's label, and the value that an empty answer keeps.
    fn prompt(&self) -> String {
        let label = self.filling.form.rows.iter().flat_map(|row| labels(row)).nth(self.field);
        let Some(label) = label else { return String::new() };
        let label = label.trim().trim_end_matches([':', '.', ' ', '=', '>']);
        let mut prompt = match label {
            "" => format!("Field {}", self.field + 1),
            label => label.to_owned(),
        };
        match self.filling.values[self.field].as_str() {
            "" => {}
            value => prompt += &format!(" [{}]", if self.is_secret() { HIDDEN } else { value }),
        }
        prompt + ": "
    }

    /// Each row of the form, and its text with the values so far.
    fn rows(&self) -> impl Iterator<Item = (&[Part], String)> {
        let mut values = self.filling.values.iter();
        self.filling.form.rows.iter().map(move |row| {
            let text = row.iter().map(|part| match *part {
                Part::Label(ref label) => label.clone(),
                Part::Field { width, is_secret, .. } => {
                    let value = values.next().map_or("", String::as_str);
                    let value = if is_secret && !value.is_empty() { HIDDEN } else { value };
                    // A wide field's empty end is not worth a row.
                    let room = self.limits.columns / 2;
                    format!("[{value:.<least$.width$}]", least = width.min(room))
                }
            });
            (row.as_slice(), text.collect())
        })
    }

    /// Where the whole form is too much: the rows since the last field. Those that come with no
    /// field, at the top and the bottom, are shown with the first.
    fn rows_for_field(&self) -> Vec<String> {
        let form = &self.filling.form;
        let row_of = |field| form.fields().nth(field).map(|field| field.place.row);
        let Some(own_row) = row_of(self.field) else {
            return self.rows().filter(|(row, _)| !is_blank(row)).map(|(_, text)| text).collect();
        };
        let is_first = self.field == self.first_field;
        let before = self.field.checked_sub(1).filter(|_| !is_first).and_then(row_of);
        let above = before.map_or(0, |row| row + 1).min(own_row)..=own_row;
        let last_row = form.fields().last().map_or(0, |field| field.place.row);
        let is_wanted = |index: usize, row: &[Part]| match row {
            // The prompt says as much.
            [Part::Label(_), Part::Field { .. }] | [Part::Field { .. }] if index == own_row => {
                false
            }
            _ => !is_blank(row) && (above.contains(&index) || is_first && index > last_row),
        };
        let rows = self.rows().enumerate().filter(|(index, (row, _))| is_wanted(*index, row));
        rows.map(|(_, (_, text))| text).collect()
    }
}

/// For each field of a row, the text between it and the field before.
fn labels(row: &[Part]) -> Vec<String> {
    let mut labels = Vec::new();
    let mut text = String::new();
    for part in row {
        match part {
            Part::Label(label) => text += label,
            Part::Field { .. } => labels.push(std::mem::take(&mut text)),
        }
    }
    labels
}
