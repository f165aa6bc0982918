//! A page away from the terminal: what its fields are called, and where they lie in its records.

use std::ops::Range;

use super::field_control::FieldControl;
use super::page::{self, Destination, Field};
use crate::models::sycor::display::COLUMNS;
use crate::models::sycor::format_fault::FormatFault;
use crate::models::sycor::keys::mark::{self, OPEN};
use crate::terminal::ascii::SP;

/// What a field holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FieldKind {
    Constant,
    Text,
    Numeric,
    /// It goes to or comes from an accumulator, and has its sign last.
    Amount,
}

/// A page that a terminal with every option takes.
#[derive(Debug)]
pub(crate) struct Layout {
    page: Vec<u8>,
    fields: Vec<Field>,
}

impl Layout {
    /// Checks a page, which is given without its RS.
    pub(crate) fn read(page: Vec<u8>) -> Result<Self, Vec<FormatFault>> {
        Ok(Self { fields: page::parse(&page)?, page })
    }

    pub(crate) fn page(&self) -> &[u8] {
        &self.page
    }

    /// Whether the next page loads after each record.
    pub(crate) fn has_paging_field(&self) -> bool {
        self.fields.iter().any(|field| field.control == FieldControl::Paging)
    }

    /// Whether the page stops right after the label of a field that is meant to be keyed.
    pub(crate) fn ends_at_label(&self) -> bool {
        self.page.ends_with(&[mark::CLOSE])
            && self.fields.last().is_some_and(|it| it.span.is_empty() && !it.control.is_constant())
    }

    fn fields_with_width(&self) -> impl Iterator<Item = &Field> {
        self.fields.iter().filter(|field| !field.span.is_empty())
    }

    /// The positions and the kind of each field that has any width.
    pub(crate) fn fields(&self) -> impl Iterator<Item = (Range<usize>, FieldKind)> {
        self.fields_with_width().map(|field| {
            let kind = match field.control {
                control if control.is_constant() => FieldKind::Constant,
                control if control.uses_accumulator() => FieldKind::Amount,
                control if control.takes(b'A') => FieldKind::Text,
                _ => FieldKind::Numeric,
            };
            (field.span.clone(), kind)
        })
    }

    /// For each of [`Self::fields`], its own label, or else the words of a heading above it.
    pub(crate) fn labels(&self) -> impl Iterator<Item = Vec<u8>> {
        self.fields_with_width().map(|field| {
            let label = self.label(field);
            let own: Vec<_> = self.words(label.clone()).collect();
            let words = if own.is_empty() { self.words_above(field, label.start) } else { own };
            Vec::from_iter(words.into_iter().map(|word| &self.page[word])).join(&SP)
        })
    }

    /// What lies between the last `[` of a definition and its two control characters.
    fn label(&self, field: &Field) -> Range<usize> {
        let Range { start, end } = field.definition;
        let open = (start..end).rfind(|&at| self.page[at] == OPEN).unwrap_or(start);
        open..end.saturating_sub(2).max(open)
    }

    fn words(&self, within: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let mut start = within.start;
        let pieces = self.page[within].split(|code| *code == SP || mark::ALL.contains(code));
        pieces.filter_map(move |piece| {
            let word = start..start + piece.len();
            start = word.end + 1;
            (!word.is_empty()).then_some(word)
        })
    }

    /// The words of the nearest heading that begin in the columns of a field or of its brackets.
    fn words_above(&self, field: &Field, open: usize) -> Vec<Range<usize>> {
        let start = if field.separator.is_some() { field.span.start - 1 } else { open };
        let row = start / COLUMNS;
        let first_column = start % COLUMNS;
        let columns = first_column..first_column + (field.span.end - start);
        let headings = self.fields.iter().filter(|it| it.separator.is_none());
        let mut words: Vec<_> = headings
            .flat_map(|it| self.words(it.definition.start..self.label(it).start))
            .filter(|word| word.start / COLUMNS < row && columns.contains(&(word.start % COLUMNS)))
            .collect();
        let nearest = words.last().map(|word| word.start / COLUMNS);
        words.retain(|word| Some(word.start / COLUMNS) == nearest);
        words
    }

    /// A record's text for each of [`Self::fields`], if this page can have made the record. A field
    /// that its routing digit kept out of the record is empty.
    pub(crate) fn split<'a>(&self, record: &'a [u8]) -> Option<Vec<&'a [u8]>> {
        [Destination::FirstOutput, Destination::SecondOutput, Destination::CassetteKey]
            .into_iter()
            .find_map(|destination| self.split_as(record, destination))
    }

    fn split_as<'a>(&self, mut rest: &'a [u8], destination: Destination) -> Option<Vec<&'a [u8]>> {
        let mut texts = Vec::new();
        for field in &self.fields {
            let mut text = &[][..];
            if field.routing.goes_to(destination) {
                rest = rest.strip_prefix(field.separator.as_slice())?;
                (text, rest) = rest.split_at_checked(field.span.len())?;
                if !self.can_hold(field, text) {
                    return None;
                }
            }
            if !field.span.is_empty() {
                texts.push(text);
            }
        }
        rest.is_empty().then_some(texts)
    }

    fn can_hold(&self, field: &Field, text: &[u8]) -> bool {
        let written = &self.page[field.span.clone()];
        if field.control.is_constant() {
            return text.eq_ignore_ascii_case(written);
        }
        // The first record keeps whatever the page had in the field, unless it is keyed over.
        text.iter().all(|code| field.control.holds(*code) || written.contains(code))
    }
}
