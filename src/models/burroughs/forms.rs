//! The Forms option (§I Display Options; §II Forms) and automatic item correction, or AIC (§VIII):
//! the fields and items that the cursor is led to.

use super::configuration::Options;
use super::memory::{END_MARK, Memory, Slot};
use crate::terminal::ascii::{GS, RS, US};

/// Marks a character that the operator should correct.
pub(super) const QUESTION_MARK: u8 = b'?';

/// A screen on which only the fields, each from a US to an RS, take the cursor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    /// It begins with RS, and its fields keep their size.
    Unalterable,
    /// It begins with US, and its fields grow and shrink.
    Alterable,
}

impl Form {
    /// The form that is in force on this screen, if any is.
    pub(super) fn of(memory: &Memory, options: Options) -> Option<Self> {
        match memory.first_byte().filter(|_| options.is_forms_active())? {
            RS => Some(Self::Unalterable),
            US => Some(Self::Alterable),
            _ => None,
        }
    }

    /// The slots on which the cursor may rest, each with the code before it. That a field with no
    /// RS runs to the end of the text is inferred.
    fn open_slots(self, memory: &Memory) -> impl Iterator<Item = (u8, Slot)> + Clone {
        let mut is_in_field = false;
        with_previous(memory).filter(move |&(previous, slot)| {
            is_in_field = previous == US || is_in_field && previous != RS;
            match slot.code {
                US => false,
                RS | END_MARK => is_in_field && self == Self::Alterable,
                _ => is_in_field,
            }
        })
    }

    pub(super) fn is_open(self, memory: &Memory, offset: usize) -> bool {
        self.open_slots(memory).any(|(_, slot)| slot.offset == offset)
    }

    /// The start of the first field beyond an offset, going round from the last to the first.
    pub(super) fn next_field(self, memory: &Memory, offset: usize) -> Option<usize> {
        let starts = self.open_slots(memory).filter(|&(previous, _)| previous == US);
        next_wrapping(starts.map(|(_, slot)| slot), offset)
    }
}

/// Moves a cursor that a form does not allow where it is on to the next field.
pub(super) fn move_cursor_into_field(memory: &mut Memory, options: Options) {
    let Some(form) = Form::of(memory, options) else { return };
    let cursor = memory.cursor().offset;
    if !form.is_open(memory, cursor)
        && let Some(field) = form.next_field(memory, cursor)
    {
        memory.move_cursor(field);
    }
}

/// What automatic item correction stops at.
pub(super) fn items(memory: &Memory) -> impl Iterator<Item = Slot> + Clone {
    with_previous(memory)
        .filter(|&(previous, slot)| slot.code == QUESTION_MARK || matches!(previous, GS | US))
        .map(|(_, slot)| slot)
}

/// The first item beyond an offset. That it goes round from the last to the first is inferred.
pub(super) fn next_item(memory: &Memory, offset: usize) -> Option<usize> {
    next_wrapping(items(memory), offset)
}

fn with_previous(memory: &Memory) -> impl Iterator<Item = (u8, Slot)> + Clone {
    let mut previous = END_MARK;
    memory.slots().map(move |slot| (std::mem::replace(&mut previous, slot.code), slot))
}

fn next_wrapping(slots: impl Iterator<Item = Slot> + Clone, from: usize) -> Option<usize> {
    let mut offsets = slots.map(|slot| slot.offset);
    offsets.clone().find(|&offset| offset > from).or_else(|| offsets.next())
}
