//! A cassette's records as CSV, cut into the fields of the form that they were keyed in.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use super::form::Form;
use crate::media::cassette::records_of;
use crate::media::keyed_text::push_codes;
use crate::models::sycor::{FieldKind, Layout};
use crate::terminal::ascii::RS;
use crate::terminal::{Alphabet, Block, FILE_MARK};

/// The heading of the last column, which is there only if a record needs it.
pub(crate) const MISFIT_COLUMN: &str = "DOES NOT FIT";

/// A spreadsheet takes a cell that starts with one of these for a formula.
const FORMULA_SIGNS: [char; 5] = ['=', '+', '-', '@', '\t'];

/// A row for each record, and a column for each field of each page.
pub(crate) struct Table<'a> {
    /// Each page, with the number of columns before its own.
    pages: Vec<(usize, &'a Layout)>,
    labels: Vec<String>,
    records: Vec<Vec<u8>>,
}

impl<'a> Table<'a> {
    pub(crate) fn new(form: &'a Form, blocks: &[Block]) -> Self {
        // A form is often written several times over, to save rewinding.
        let mut seen = BTreeSet::new();
        let mut pages = Vec::new();
        let mut labels = Vec::new();
        for layout in form.pages.iter().filter(|layout| seen.insert(layout.page())) {
            pages.push((labels.len(), layout));
            labels.extend(layout.labels().map(|label| text_of(&label)));
        }
        let mut records: Vec<_> = records_of(blocks).map(<[Block]>::concat).collect();
        records.retain(|record| record != FILE_MARK);
        for record in &mut records {
            record.pop_if(|code| *code == RS);
        }
        Self { pages, labels: made_distinct(labels), records }
    }

    /// The number of each record that no page can have made, counted from 1, and its text.
    pub(crate) fn misfits(&self) -> impl Iterator<Item = (usize, &[u8])> {
        let records = (1..).zip(self.records.iter().map(Vec::as_slice));
        records.filter(|(_, record)| self.pages.iter().all(|(_, it)| it.split(record).is_none()))
    }

    pub(crate) fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut heading: Vec<_> = self.labels.iter().cloned().map(kept_as_text).collect();
        if self.misfits().next().is_some() {
            heading.push(MISFIT_COLUMN.to_owned());
        }
        let mut writer = csv::Writer::from_writer(out);
        writer.write_record(&heading).map_err(io_error)?;
        let mut page_due = 0;
        for record in &self.records {
            let (first_column, cells) = self.cells(record, &mut page_due);
            let mut row = vec![String::new(); first_column];
            row.extend(cells);
            row.resize(heading.len(), String::new());
            writer.write_record(&row).map_err(io_error)?;
        }
        writer.flush()
    }

    /// A record's cells, and the column of the first. Two pages may fit, so they are tried in the
    /// order in which the terminal would have shown them.
    fn cells(&self, record: &[u8], page_due: &mut usize) -> (usize, Vec<String>) {
        for index in (*page_due..self.pages.len()).chain(0..*page_due) {
            let (first_column, layout) = self.pages[index];
            if let Some(texts) = layout.split(record) {
                *page_due = index + usize::from(layout.has_paging_field());
                let cells = layout.fields().zip(texts).map(|((_, kind), text)| cell(kind, text));
                return (first_column, cells.collect());
            }
        }
        (self.labels.len(), vec![kept_as_text(text_of(record))])
    }
}

/// Numbers the labels that are missing or come again.
fn made_distinct(labels: Vec<String>) -> Vec<String> {
    let mut counts = BTreeMap::new();
    let name = |(label, column): (String, usize)| {
        let count = counts.entry(label.clone()).and_modify(|count| *count += 1).or_insert(1);
        match *count {
            _ if label.is_empty() => format!("FIELD {column}"),
            1 => label,
            count => format!("{label} {count}"),
        }
    };
    labels.into_iter().zip(1..).map(name).collect()
}

fn cell(kind: FieldKind, codes: &[u8]) -> String {
    let padded = text_of(codes);
    let text = padded.trim_matches(' ');
    let text = match text.strip_suffix('-').filter(|_| kind == FieldKind::Amount) {
        Some("") => String::new(),
        Some(digits) => format!("-{digits}"),
        None => text.to_owned(),
    };
    let is_numeric = matches!(kind, FieldKind::Numeric | FieldKind::Amount);
    if is_numeric && is_negative_number(&text) { text } else { kept_as_text(text) }
}

fn is_negative_number(text: &str) -> bool {
    text.strip_prefix('-').is_some_and(|rest| {
        rest.contains(|it: char| it.is_ascii_digit())
            && rest.chars().all(|it| it.is_ascii_digit() || matches!(it, '.' | ','))
    })
}

fn kept_as_text(text: String) -> String {
    if text.trim_start_matches(' ').starts_with(FORMULA_SIGNS) { format!("'{text}") } else { text }
}

fn text_of(codes: &[u8]) -> String {
    let mut text = String::new();
    push_codes(&mut text, codes, Alphabet::Latin1);
    text
}

/// The crate's own conversion hides the kind of error, such as a reader that has gone.
fn io_error(error: csv::Error) -> io::Error {
    match error.kind() {
        csv::ErrorKind::Io(cause) => io::Error::new(cause.kind(), error),
        _ => error.into(),
    }
}
