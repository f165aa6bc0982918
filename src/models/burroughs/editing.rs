//! What the typing, cursor and editing keys do to a screen's memory (§I Composition Phase, Display
//! Options).

use super::configuration::Options;
use super::forms::{self, Form, QUESTION_MARK};
use super::layout::Place;
use super::memory::{END_MARK, Full, Memory, Slot};
use super::panel::Key;
use crate::terminal::Refusal;
use crate::terminal::ascii::{GS, HT, LF, RS, SP, VT};

type Outcome = Result<(), Refusal>;

const LAST_ROW: Refusal = Refusal::new("There is no row below this one");
const LAST_PLACE: Refusal = Refusal::new("The last position of the screen holds no character");
const NO_FIELD: Refusal = Refusal::new("This form has no field").cured_by(Key::Clear.id());
const FIXED_FORM: Refusal = Refusal::new("The fields of this form keep their size: type over them");
const TAB_IN_FORM: Refusal = Refusal::new("Tabs cannot be used or changed in a form");
const NOTHING_TO_DELETE: Refusal = Refusal::new("There is nothing here that this key deletes");

impl From<Full> for Refusal {
    fn from(Full: Full) -> Self {
        Self::new("This screen's memory is full").cured_by(Key::CharDelete.id())
    }
}

/// A screen's memory, as one keystroke finds it.
pub(super) struct Editor<'a> {
    memory: &'a mut Memory,
    options: Options,
    form: Option<Form>,
    /// The slot under the cursor.
    here: Slot,
}

/// Typing.
impl<'a> Editor<'a> {
    pub(super) fn new(memory: &'a mut Memory, options: Options) -> Self {
        Self { form: Form::of(memory, options), here: memory.cursor(), memory, options }
    }

    pub(super) fn type_code(self, code: u8) -> Outcome {
        let replaces = self.is_typed_over();
        self.enter(code, replaces)
    }

    /// Unlike a graphic, it takes the place of a new line or a tab too (§II Forward Space - Shift).
    pub(super) fn erase(self) -> Outcome {
        let replaces = !self.ends_text(self.here);
        self.enter(SP, replaces)
    }

    fn enter(self, code: u8, replaces: bool) -> Outcome {
        let here = self.here;
        self.require_open_place()?;
        if self.is_at_justified_field() {
            return self.justify(code);
        }
        if self.place_after(code).is_none() {
            return Err(LAST_PLACE);
        }
        let kept = if replaces { here.end() } else { here.offset };
        self.memory.splice(here.offset..kept, &[code])?;
        // Correcting a `?` skips to the next item (§VIII Cursor Positioning).
        let is_correction = here.code == QUESTION_MARK && self.options.is_aic_active();
        let item = is_correction.then(|| forms::next_item(self.memory, here.offset)).flatten();
        self.memory.move_cursor(item.unwrap_or(Slot { code, ..here }.end()));
        Ok(())
    }

    /// Whether a graphic replaces what is under the cursor, or goes in before it.
    fn is_typed_over(&self) -> bool {
        match self.here.code {
            // Inferred: one that is a column wide gives way, so that later text keeps its place.
            LF | HT | VT => self.place_after(self.here.code) == self.place_after(SP),
            _ => !self.ends_text(self.here),
        }
    }

    pub(super) fn is_at_justified_field(&self) -> bool {
        self.options.is_aic_active()
            && !matches!(self.here.code, LF | HT | VT | RS | END_MARK)
            && self.memory.previous().is_some_and(|slot| slot.code == GS)
    }

    /// Shifts the field left, and enters the code at its right-hand end (§VIII Right
    /// Justification).
    fn justify(self, code: u8) -> Outcome {
        let here = self.here;
        let end = self.find_ahead(|slot| slot.code == RS).offset;
        let kept = self.memory.slots().filter(|slot| (here.end()..end).contains(&slot.offset));
        let codes: Vec<u8> = kept.map(|slot| slot.code).chain([code]).collect();
        Ok(self.memory.splice(here.offset..end, &codes)?)
    }
}

/// Moving the cursor, which stores what it needs to reach a place beyond the text.
impl Editor<'_> {
    /// Erases nothing, and types a blank only where the row's text ends (§II Forward Space).
    pub(super) fn space(self) -> Outcome {
        if self.here.code == LF || self.ends_text(self.here) {
            return self.type_code(SP);
        }
        let next = self.here.end();
        self.go_to(next)
    }

    pub(super) fn backspace(self) -> Outcome {
        let previous = self.memory.previous().unwrap_or_default();
        self.go_to(previous.offset)
    }

    pub(super) fn home(self) -> Outcome {
        self.go_to(0)
    }

    pub(super) fn back_line(self) -> Outcome {
        let Place { row, column } = self.here.place;
        let row = if column == 0 { row.saturating_sub(1) } else { row };
        let start = self.memory.find(|slot| slot.place.row == row);
        self.go_to(start.offset)
    }

    /// Works over data too (§I Composition Phase, against §II New Line).
    pub(super) fn new_line(self) -> Outcome {
        if self.here.place.is_in_last_row() {
            return Err(LAST_ROW);
        }
        let stop = self.find_ahead(|slot| self.is_below(slot) || self.ends_text(*slot));
        if self.is_below(&stop) || self.form == Some(Form::Unalterable) {
            return self.go_to(stop.offset);
        }
        self.store_and_pass(stop, LF)
    }

    /// In a form it goes to the next field (§II Forms), and otherwise to a fixed stop (§II Fixed
    /// Tab).
    pub(super) fn tab(self) -> Outcome {
        match (self.form, self.here.place.fixed_stop()) {
            (Some(form), _) => {
                let field = form.next_field(self.memory, self.here.offset).ok_or(NO_FIELD)?;
                self.go_to(field)
            }
            (None, Some(column)) => self.tab_to(column, HT),
            (None, None) => self.new_line(),
        }
    }

    /// Column 1 of each row is a variable stop too (§I Display Options).
    pub(super) fn variable_tab(self) -> Outcome {
        self.require_no_form()?;
        match self.memory.variable_stop() {
            column if column > self.here.place.column => self.tab_to(column, VT),
            _ => self.new_line(),
        }
    }

    pub(super) fn skip(self) -> Outcome {
        let item = forms::next_item(self.memory, self.here.offset);
        self.go_to(item.ok_or(Refusal::new("There is no item to correct"))?)
    }

    fn tab_to(self, column: usize, tab: u8) -> Outcome {
        let is_there = |slot: &Slot| slot.place.column >= column || self.is_below(slot);
        let stop = self.find_ahead(|slot| is_there(slot) || slot.code == LF);
        if is_there(&stop) { self.go_to(stop.offset) } else { self.store_and_pass(stop, tab) }
    }

    fn store_and_pass(self, before: Slot, code: u8) -> Outcome {
        self.memory.splice(before.offset..before.offset, &[code])?;
        self.go_to(before.offset + 1)
    }

    fn go_to(self, offset: usize) -> Outcome {
        self.memory.move_cursor(offset);
        Ok(())
    }
}

/// Changing the text around a cursor that stays on its byte.
impl Editor<'_> {
    /// That it removes a form too is inferred: §II Forms does not list it among the dead keys.
    pub(super) fn clear(self) -> Outcome {
        Ok(self.memory.splice(0..self.memory.used(), &[])?)
    }

    pub(super) fn set_variable_stop(self) -> Outcome {
        self.memory.set_variable_stop(self.here.place.column);
        self.memory.trim_to_tube();
        Ok(())
    }

    pub(super) fn insert(self, code: u8) -> Outcome {
        self.require_alterable()?;
        let offset = self.here.offset;
        self.replace_up_to(offset, &[code])
    }

    /// What counts is the cursor's column (§II Tab Insert), not the row's length (§I Composition
    /// Phase).
    pub(super) fn insert_tab(self) -> Outcome {
        self.require_no_form()?;
        self.here.place.fixed_stop().ok_or(Refusal::new("No tab stop is left in this row"))?;
        self.insert(HT)
    }

    pub(super) fn delete_tab(self) -> Outcome {
        self.require_no_form()?;
        match self.here.code {
            HT | VT => self.remove(),
            _ => Err(Refusal::new("The cursor is not on a tab")),
        }
    }

    /// Spares new lines, tabs and RS (§I Display Options).
    pub(super) fn delete_character(self) -> Outcome {
        self.require_alterable()?;
        match self.here.code {
            LF => Err(Refusal::new("This is a new line").cured_by(Key::LineDelete.id())),
            HT | VT => Err(Refusal::new("This is a tab").cured_by(Key::TabDelete.id())),
            RS | END_MARK => Err(NOTHING_TO_DELETE),
            _ => self.remove(),
        }
    }

    /// On a new line it joins the rows. Elsewhere it leaves the cursor on the RS that stopped it,
    /// or else on a new line (§I Display Options). That it spares the end mark is inferred.
    pub(super) fn delete_line(self) -> Outcome {
        self.require_alterable()?;
        match self.here.code {
            LF => self.remove(),
            RS | END_MARK => Err(NOTHING_TO_DELETE),
            _ => {
                let stop =
                    self.find_ahead(|slot| self.is_below(slot) || matches!(slot.code, LF | RS));
                let is_closed = !self.is_below(&stop) && stop.code != END_MARK;
                let row_end: &[u8] = if is_closed { &[] } else { &[LF] };
                self.replace_up_to(stop.offset, row_end)
            }
        }
    }

    fn remove(self) -> Outcome {
        let end = self.here.end();
        self.replace_up_to(end, &[])
    }

    fn replace_up_to(self, end: usize, codes: &[u8]) -> Outcome {
        Ok(self.memory.splice(self.here.offset..end, codes)?)
    }
}

/// Looking around.
impl Editor<'_> {
    /// The first slot from the cursor on that `is_wanted`, or else the end mark.
    fn find_ahead(&self, is_wanted: impl Fn(&Slot) -> bool) -> Slot {
        self.memory.find(|slot| slot.offset >= self.here.offset && is_wanted(slot))
    }

    fn place_after(&self, code: u8) -> Option<Place> {
        self.here.place.after(code, self.memory.variable_stop())
    }

    fn is_below(&self, slot: &Slot) -> bool {
        slot.place.row > self.here.place.row
    }

    /// In an alterable form, each field's RS stands in for the end mark (§II Forms).
    fn ends_text(&self, slot: Slot) -> bool {
        slot.code == END_MARK || slot.code == RS && self.form == Some(Form::Alterable)
    }

    fn require_open_place(&self) -> Outcome {
        let is_open = self.form.is_none_or(|form| form.is_open(self.memory, self.here.offset));
        if is_open { Ok(()) } else { Err(NO_FIELD) }
    }

    fn require_alterable(&self) -> Outcome {
        if self.form == Some(Form::Unalterable) {
            Err(FIXED_FORM)
        } else {
            self.require_open_place()
        }
    }

    fn require_no_form(&self) -> Outcome {
        if self.form.is_none() { Ok(()) } else { Err(TAB_IN_FORM) }
    }
}
