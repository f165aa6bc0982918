//! A Sycor format program in a file: text with a line for each row and an empty line between pages,
//! or the first file of an image.

use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::media::cassette::{self, ImageError, records_of};
use crate::media::keyed_text::{self, FromLines, Holder, KeyedTextError};
use crate::media::{Lacking, name_of};
use crate::models::sycor::{self, COLUMNS, FieldKind, Layout, ROWS};
use crate::terminal::ascii::{RS, SP};
use crate::terminal::notation::counted;
use crate::terminal::{Alphabet, BLOCK_SIZE, Block, FILE_MARK};

/// The last position of the screen is kept for RS.
const LONGEST_PAGE: usize = ROWS * COLUMNS - 1;

/// A file that has more is no form, and the rest would only hide the first.
const FINDINGS_TOLD: usize = 50;

const TAB: &str = "a tab has no width on the Sycor; type spaces, or \\ for a tab stop";
const LONG_ROW: &str = "a row holds 64 characters; move the rest to the next line";
const LONG_PAGE: &str = "a page holds 8 rows, less one position for its ■; put an empty line where the next should begin";
const PAST_END: &str = "this comes after the page's ■; remove one of them, or start a page here";
const NO_WIDTH: &str = "the last field has no positions; put blanks after its ], and then ■";
const UNENDED: &str = "this field takes all the rest of its row; put ! where it should end";
const NOT_BLANK: &str = "this text is in a field, and will be in the first record; \
                         blank it, or put [ before it if it is a label";

#[derive(Debug, thiserror::Error)]
pub(crate) enum FormError {
    #[error(transparent)]
    Text(#[from] KeyedTextError),
    #[error(transparent)]
    Image(#[from] ImageError),
    #[error("{} has {} as a form, so nothing was written", name_of(.0), counted(*.1, "fault"))]
    Faulty(PathBuf, usize),
    #[error("{} has no form in it; one looks like [NAME M]          !", name_of(.0))]
    Empty(PathBuf),
}

/// The pages of a format program, each of which has been checked.
#[derive(Debug)]
pub(crate) struct Form {
    pub(super) pages: Vec<Layout>,
    /// What the terminal takes, but the writer can hardly have meant.
    doubts: Vec<Finding>,
}

impl Form {
    /// `tell` hears each fault, and what was transliterated.
    pub(crate) fn read(
        path: &Path,
        lacking: Lacking,
        mut tell: impl FnMut(&str),
    ) -> Result<Self, FormError> {
        let mut checker = Checker::default();
        if cassette::is_image(path) {
            checker.add_image(&cassette::read(path)?);
        } else {
            let Lines(lines) = keyed_text::read(path, lacking, &mut tell)?;
            checker.add_text(&lines);
        }
        let Checker { pages, mut faults, doubts } = checker;
        if !faults.is_empty() {
            faults.sort();
            report(path, &faults, tell);
            return Err(FormError::Faulty(path.to_owned(), faults.len()));
        }
        if pages.is_empty() {
            return Err(FormError::Empty(path.to_owned()));
        }
        Ok(Self { pages, doubts })
    }

    pub(crate) fn report_doubts(&self, path: &Path, tell: impl FnMut(&str)) {
        report(path, &self.doubts, tell);
    }

    /// A record for each page, and a file mark.
    pub(crate) fn blocks(&self) -> Vec<Block> {
        let mut blocks = Vec::new();
        for layout in &self.pages {
            blocks.extend([layout.page(), &[RS]].concat().chunks(BLOCK_SIZE).map(<[u8]>::to_vec));
        }
        blocks.push(FILE_MARK.to_vec());
        blocks
    }
}

fn report(path: &Path, findings: &[Finding], mut tell: impl FnMut(&str)) {
    for &Finding { origin, row, column, words } in findings.iter().take(FINDINGS_TOLD) {
        let place = match origin {
            Origin::Line(first) => format!("line {}", first + row - 1),
            Origin::Record(number) => format!("record {number}, row {row}"),
        };
        tell(&format!("{}: {place}, column {column}: {words}", name_of(path)));
    }
}

struct Lines(Vec<String>);

impl FromLines for Lines {
    const HAS_COLUMNS: bool = true;
    const SIGNS: &[char] = &['■', '¬'];

    fn with_room(_: usize) -> Self {
        Self(Vec::new())
    }

    fn add(&mut self, line: &str) -> Result<(), Holder> {
        self.0.push(line.to_owned());
        Ok(())
    }
}

/// Where a page begins in its file, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Origin {
    Line(usize),
    Record(usize),
}

/// Something to say of a place in a page, whose rows and columns count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Finding {
    origin: Origin,
    row: usize,
    column: usize,
    words: &'static str,
}

impl Finding {
    fn at(origin: Origin, position: usize, words: &'static str) -> Self {
        Self { origin, row: position / COLUMNS + 1, column: position % COLUMNS + 1, words }
    }
}

#[derive(Default)]
struct Checker {
    pages: Vec<Layout>,
    faults: Vec<Finding>,
    doubts: Vec<Finding>,
}

impl Checker {
    fn add_image(&mut self, blocks: &[Block]) {
        let records = records_of(blocks).map(<[Block]>::concat);
        for (mut page, number) in records.take_while(|record| record != FILE_MARK).zip(1..) {
            page.resize(page.iter().position(|&code| code == RS).unwrap_or(LONGEST_PAGE), SP);
            let layout = self.check(Origin::Record(number), page);
            self.pages.extend(layout);
        }
    }

    fn add_text(&mut self, lines: &[String]) {
        let is_empty = |line: &String| line.trim_matches([' ', '\t']).is_empty();
        let mut first_line = 1;
        for rows in lines.split(is_empty) {
            if !rows.is_empty() {
                self.add_page(Origin::Line(first_line), rows);
            }
            first_line += rows.len() + 1;
        }
    }

    fn add_page(&mut self, origin: Origin, rows: &[String]) {
        let faults_before = self.faults.len();
        let mut page = Vec::new();
        let mut row_ends = Vec::new();
        for (index, line) in rows.iter().enumerate() {
            page.resize(index * COLUMNS, SP);
            page.extend(self.row(origin, index + 1, line));
            row_ends.push(page.len());
        }
        if let Some(end) = page.iter().position(|&code| code == RS) {
            if let Some(stray) = first_nonblank(&page, end + 1..page.len()) {
                self.faults.push(Finding::at(origin, stray, PAST_END));
            }
            page.truncate(end);
        }
        if page.len() > LONGEST_PAGE {
            let first_excess = if rows.len() > ROWS { LONGEST_PAGE + 1 } else { LONGEST_PAGE };
            self.faults.push(Finding::at(origin, first_excess, LONG_PAGE));
        }
        let layout = self.check(origin, page);
        if let Some(layout) = layout.filter(|_| self.faults.len() == faults_before) {
            self.find_doubts(origin, &layout, &row_ends);
            self.pages.push(layout);
        }
    }

    /// The codes that the keyboard would give for a line, as far as a row holds them.
    fn row(&mut self, origin: Origin, row: usize, line: &str) -> Vec<u8> {
        let mut refuse = |index: usize, words| {
            self.faults.push(Finding { origin, row, column: index + 1, words });
        };
        if let Some(index) = line.chars().position(|character| character == '\t') {
            refuse(index, TAB);
        }
        if line.chars().skip(COLUMNS).any(|character| character != ' ') {
            refuse(COLUMNS, LONG_ROW);
        }
        let code_of = |character| match character {
            '\t' => Some(SP),
            _ => sycor::code_of(character).or(keyed_text::code_of(character, Alphabet::Ascii)),
        };
        line.chars().take(COLUMNS).filter_map(code_of).collect()
    }

    fn check(&mut self, origin: Origin, page: Vec<u8>) -> Option<Layout> {
        let faults = match Layout::read(page) {
            Ok(layout) => return Some(layout),
            Err(faults) => faults,
        };
        self.faults
            .extend(faults.iter().map(|it| Finding::at(origin, it.position, it.explanation())));
        None
    }

    /// `row_ends` are the positions at which the lines stopped, and blanks were added.
    fn find_doubts(&mut self, origin: Origin, layout: &Layout, row_ends: &[usize]) {
        for (span, kind) in layout.fields() {
            let text = first_nonblank(layout.page(), span.clone());
            if let Some(position) = text.filter(|_| kind != FieldKind::Constant) {
                self.doubts.push(Finding::at(origin, position, NOT_BLANK));
            } else if row_ends.iter().any(|end| span.contains(end) && end % COLUMNS > 0) {
                self.doubts.push(Finding::at(origin, span.start, UNENDED));
            }
        }
        if layout.ends_at_label() {
            self.doubts.push(Finding::at(origin, layout.page().len() - 1, NO_WIDTH));
        }
    }
}

fn first_nonblank(page: &[u8], mut span: Range<usize>) -> Option<usize> {
    span.find(|&position| page[position] != SP)
}
