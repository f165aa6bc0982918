//! A page at work: the field that the cursor is in, and what each key does to it with program
//! control on (Key/Switch Function Chart).

use std::collections::BTreeSet;
use std::ops::Range;

use super::accumulators::{Accumulators, Sign};
use super::field_control::FieldControl;
use super::page::{self, Destination, Field};
use crate::models::sycor::alert::Alert;
use crate::models::sycor::display::{Display, overwrite};
use crate::models::sycor::switches::Options;
use crate::terminal::ascii::{CR, HT, RS, SP};

/// What a character that was taken leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Keyed {
    More,
    /// It took the last position, so the field is to be executed.
    Filled,
    /// The field is to be subtracted.
    Minus,
}

/// How a field is finished (Key/Switch Function Chart).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exit {
    /// By TAB/SKIP, MINUS or its last character.
    Execute(Sign),
    /// By ENTER or NEW LINE, or with no key at all. No accumulator is read out.
    Skip,
}

/// Where the cursor is. The position alone would not do: just past a full accumulator
/// field, it is still in that field (inferred).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct FormCursor {
    /// One past the last field, at RS.
    field: usize,
    position: usize,
}

#[derive(Debug)]
pub(crate) struct Form {
    fields: Vec<Field>,
    /// The position of RS.
    end: usize,
    cursor: FormCursor,
    furthest: FormCursor,
    /// The positions that were keyed or read, since a space counts if it was (inferred).
    entered: Vec<bool>,
    /// The fields that have been keyed or cleared since they last passed their checks.
    altered: BTreeSet<usize>,
    /// How many positions of the present field have been keyed on end from its first.
    keyed_run: usize,
    /// The input device's record for this pass over the page, less its separators.
    input: Option<Vec<u8>>,
    /// The fields before this one want nothing more from the input device.
    supplied: usize,
}

/// The page as a whole.
impl Form {
    /// Checks the page on the screen, and puts the cursor in its first field.
    pub(crate) fn open(display: &mut Display, options: &Options) -> Result<Self, Alert> {
        let end = display.text().len();
        let mut form = Self {
            fields: page::parse_for(display.text(), options).map_err(Alert::Format)?,
            end,
            cursor: FormCursor::default(),
            furthest: FormCursor::default(),
            entered: vec![false; end],
            altered: BTreeSet::new(),
            keyed_run: 0,
            input: None,
            supplied: 0,
        };
        form.go_to_first_field(display);
        Ok(form)
    }

    pub(crate) fn has_open_fields(&self) -> bool {
        self.fields.iter().any(Field::is_open)
    }

    pub(crate) fn has_paging_field(&self) -> bool {
        self.fields.iter().any(|field| field.control == FieldControl::Paging)
    }

    pub(crate) fn record(&self, display: &Display, destination: Destination) -> Vec<u8> {
        let mut record = Vec::new();
        for field in self.fields.iter().filter(|field| field.routing.goes_to(destination)) {
            record.extend(field.separator);
            record.extend(display.span(field.span.clone()));
        }
        record.push(RS);
        record
    }

    /// Blanks every field but the constants. A record from the input device is kept.
    pub(crate) fn clear(&mut self, display: &mut Display) {
        self.fill(display, &[]);
        self.supplied = 0;
    }

    /// Makes ready for the next record.
    pub(crate) fn restart(&mut self, display: &mut Display) {
        self.input = None;
        self.clear(display);
    }

    /// Deals a record out to the fields unchecked, as the cassette keys do.
    pub(crate) fn fill(&mut self, display: &mut Display, record: &[u8]) {
        let data = without_separators(record);
        let mut rest = data.as_slice();
        for field in &self.fields {
            let share;
            (share, rest) = rest.split_at(field.span.len().min(rest.len()));
            if !field.control.is_constant() {
                put(display, &mut self.entered, field.span.clone(), share);
            }
        }
        self.altered.clear();
        self.supplied = self.fields.len();
        self.go_to_first_field(display);
    }
}

/// The cursor.
impl Form {
    fn field(&self) -> Option<&Field> {
        self.fields.get(self.cursor.field)
    }

    /// The present field, for a key that needs one. At RS such a key is OFL (Display Status and
    /// Error Messages).
    fn field_for_key(&self) -> Result<Field, Alert> {
        self.field().cloned().ok_or(Alert::Overflow)
    }

    pub(crate) fn is_at_end(&self) -> bool {
        self.field().is_none()
    }

    fn move_to(&mut self, display: &mut Display, position: usize) {
        self.cursor.position = position;
        self.furthest = self.furthest.max(self.cursor);
        display.move_to(position);
    }

    /// Goes to the first open field from `index` on, or to RS.
    fn go_on_from(&mut self, display: &mut Display, index: usize) {
        let next = self.fields.iter().skip(index).position(Field::is_open);
        self.cursor.field = next.map_or(self.fields.len(), |skipped| index + skipped);
        self.keyed_run = 0;
        self.move_to(display, self.field().map_or(self.end, |field| field.span.start));
    }

    fn go_to_first_field(&mut self, display: &mut Display) {
        self.furthest = FormCursor::default();
        self.go_on_from(display, 0);
    }

    /// Leaves a field that has passed its checks, and says whether a new-line code lay on the way.
    pub(crate) fn advance(&mut self, display: &mut Display) -> bool {
        self.altered.remove(&self.cursor.field);
        let next = self.cursor.field + 1;
        self.supplied = self.supplied.max(next);
        self.go_on_from(display, next);
        let mut passed = self.fields.iter().take(self.cursor.field + 1).skip(next);
        passed.any(|field| field.separator == Some(CR))
    }

    /// Whether the cursor would wait for a key in a later field, or in one past a new-line code.
    pub(crate) fn has_later_stop(&self, past_new_line: bool, has_input_device: bool) -> bool {
        let later = self.fields.iter().skip(self.cursor.field + 1);
        later
            .skip_while(|field| past_new_line && field.separator != Some(CR))
            .any(|field| field.is_open() && !(has_input_device && field.is_self_executing()))
    }

    pub(crate) fn back_field(&mut self, display: &mut Display) {
        let previous = self.fields.iter().take(self.cursor.field).rposition(Field::is_open);
        self.go_on_from(display, previous.unwrap_or(0));
    }

    pub(crate) fn left(&mut self, display: &mut Display) -> Result<(), Alert> {
        if self.cursor.position > self.field_for_key()?.span.start {
            self.move_to(display, self.cursor.position - 1);
        }
        Ok(())
    }

    pub(crate) fn right(&mut self, display: &mut Display) -> Result<(), Alert> {
        if self.cursor.position + 1 < self.field_for_key()?.span.end {
            self.move_to(display, self.cursor.position + 1);
        }
        Ok(())
    }

    pub(crate) fn is_behind_furthest(&self) -> bool {
        self.cursor < self.furthest
    }

    /// Goes back to where keying left off. A correction obeys the rules of the first entry (BACK
    /// FIELD), so each on the way is checked and justified, and one that fails stops the cursor.
    pub(crate) fn return_to_furthest(&mut self, display: &mut Display) -> Result<(), Alert> {
        while let Some(&corrected) = self.altered.range(..self.furthest.field).next() {
            self.go_on_from(display, corrected);
            self.check(display)?;
            let Field { span, control, .. } = self.field_for_key()?;
            control.justify(display.span_mut(span));
            self.altered.remove(&corrected);
        }
        if self.cursor.field != self.furthest.field {
            self.go_on_from(display, self.furthest.field);
        }
        self.move_to(display, self.furthest.position);
        Ok(())
    }
}

/// The present field.
impl Form {
    /// What a character would lead to.
    pub(crate) fn preview(&self, code: u8) -> Result<Keyed, Alert> {
        let Field { span, control, .. } = self.field_for_key()?;
        match span.end.saturating_sub(self.cursor.position) {
            _ if control.is_addend() && code == b'-' => Ok(Keyed::Minus),
            0 => Err(Alert::Overflow),
            _ if !control.takes(code) => Err(Alert::Mode),
            1 if !control.is_addend() => Ok(Keyed::Filled),
            _ => Ok(Keyed::More),
        }
    }

    pub(crate) fn key(&mut self, display: &mut Display, code: u8) -> Result<Keyed, Alert> {
        let keyed = self.preview(code)?;
        if keyed == Keyed::Minus {
            return Ok(keyed);
        }
        let Field { span, control, .. } = self.field_for_key()?;
        let position = self.cursor.position;
        // What is keyed in front of a justified number is a new number (inferred).
        let is_in_front = position == span.start && display.span(span.clone()).starts_with(&[SP]);
        let replaces_all = control.is_justified() && is_in_front && code != SP;
        let end = if replaces_all { span.end } else { position + 1 };
        put(display, &mut self.entered, position..end, &[code]);
        if position == span.start + self.keyed_run {
            self.keyed_run += 1;
        }
        self.altered.insert(self.cursor.field);
        self.supplied = self.supplied.max(self.cursor.field + 1);
        if keyed == Keyed::More {
            self.move_to(display, position + 1);
        }
        Ok(keyed)
    }

    pub(crate) fn clear_field(&mut self, display: &mut Display) -> Result<(), Alert> {
        let span = self.field_for_key()?.span;
        put(display, &mut self.entered, span.clone(), &[]);
        self.altered.insert(self.cursor.field);
        if self.furthest.field == self.cursor.field {
            self.furthest = FormCursor::default();
        }
        self.move_to(display, span.start);
        Ok(())
    }

    /// TAB/SKIP completes an M, A or N field with blanks (Normal Entry Fields). Another that has
    /// been keyed again from its start keeps only the new text, and one that was mended in the
    /// middle keeps all (inferred).
    pub(crate) fn blank_rest(&mut self, display: &mut Display) {
        let Some(Field { span, control, .. }) = self.field() else { return };
        let run_end = span.start + self.keyed_run;
        let from = match control {
            FieldControl::Plain(_) => self.cursor.position,
            FieldControl::Capacity(_) => return,
            _ if self.keyed_run > 0 && self.cursor.position <= run_end => run_end,
            _ => return,
        };
        let rest = from..span.end;
        put(display, &mut self.entered, rest, &[]);
    }

    /// Whether the field has neither a minus sign nor a blank for one.
    pub(crate) fn lacks_room_for_sign(&self, display: &Display) -> bool {
        let text = self.field().map_or(&[][..], |field| display.span(field.span.clone()));
        !matches!(text, [SP, ..] | [.., SP | b'-'])
    }

    /// Applies the field's TAB or CHK test. A failure leaves the cursor on the offending position.
    pub(crate) fn check(&mut self, display: &mut Display) -> Result<(), Alert> {
        let Field { span, control, .. } = self.field_for_key()?;
        let text = display.span(span.clone());
        let is_empty = |&at: &usize| text[at - span.start] == SP && !self.entered[at];
        let failure = match control {
            FieldControl::Omission(_) if span.clone().all(|at| is_empty(&at)) => {
                Some((span.start, Alert::Tab))
            }
            FieldControl::Capacity(_) => span.clone().find(is_empty).map(|at| (at, Alert::Tab)),
            FieldControl::Checked(modulus) if !modulus.verifies(text) => {
                Some((span.start, Alert::CheckDigit))
            }
            _ => None,
        };
        let Some((position, alert)) = failure else { return Ok(()) };
        self.keyed_run = 0;
        self.move_to(display, position);
        Err(alert)
    }

    /// Checks the field, then justifies, adds or loads it.
    pub(crate) fn finish(
        &mut self,
        display: &mut Display,
        accumulators: &mut Accumulators,
        exit: Exit,
    ) -> Result<(), Alert> {
        self.check(display)?;
        let Field { span, control, .. } = self.field_for_key()?;
        let text = display.span_mut(span);
        match exit {
            Exit::Execute(sign) => control.execute(text, sign, accumulators),
            // An amount that has just been keyed still counts (inferred).
            Exit::Skip if control.is_addend() && self.altered.contains(&self.cursor.field) => {
                control.execute(text, Sign::Plus, accumulators)
            }
            Exit::Skip => {
                control.justify(text);
                Ok(())
            }
        }
    }
}

/// Fields that the input device fills (Input/Output Device Control). That each takes the next
/// characters of the record, as many as it is wide, is inferred.
impl Form {
    /// Whether the present field has yet to get its share of the input record.
    pub(crate) fn awaits_input(&self) -> bool {
        let is_from_input = self.field().is_some_and(|field| field.routing.is_from_input());
        is_from_input && self.cursor.field >= self.supplied
    }

    /// Whether the present field, once it has its share, needs no key.
    pub(crate) fn is_self_executing(&self) -> bool {
        self.field().is_some_and(Field::is_self_executing)
    }

    pub(crate) fn has_input(&self) -> bool {
        self.input.is_some()
    }

    pub(crate) fn set_input(&mut self, record: &[u8]) {
        self.input = Some(without_separators(record));
    }

    /// Moves the present field's share into it, as far as the first character that it refuses.
    pub(crate) fn take_input(&mut self, display: &mut Display) -> Result<(), Alert> {
        let Some(Field { span, control, .. }) = self.field().cloned() else { return Ok(()) };
        let earlier = self.fields.iter().take(self.cursor.field);
        let used = earlier.filter(|it| it.routing.is_from_input()).map(|it| it.span.len()).sum();
        let mut share: Vec<u8> =
            self.input.iter().flatten().skip(used).take(span.len()).copied().collect();
        let refused = share.iter().position(|&code| code != SP && !control.takes(code));
        share.truncate(refused.unwrap_or(span.len()));
        put(display, &mut self.entered, span.clone(), &share);
        self.supplied = self.cursor.field + 1;
        if let Some(offset) = refused {
            self.move_to(display, span.start + offset);
            return Err(Alert::Mode);
        }
        if control.is_addend() {
            self.move_to(display, span.end);
        }
        Ok(())
    }
}

/// Puts `text` at the start of `span`, and blanks that were never entered in the rest.
fn put(display: &mut Display, entered: &mut [bool], span: Range<usize>, text: &[u8]) {
    overwrite(display.span_mut(span.clone()), text);
    let flags = entered.get_mut(span).unwrap_or_default();
    flags.iter_mut().enumerate().for_each(|(offset, flag)| *flag = offset < text.len());
}

fn without_separators(record: &[u8]) -> Vec<u8> {
    record.iter().copied().filter(|code| !matches!(*code, HT | CR | RS)).collect()
}
