//! A printer's paper: kept in memory, and recorded as text or PDF.

mod line;
mod pdf;
mod recording;
mod roll;
#[cfg(test)]
mod tests;
mod text_writer;

use std::io;
use std::path::{Path, PathBuf};

use self::line::{Ending, Line, Size, Strike};
use self::recording::Recording;
pub(crate) use self::recording::recovered_notice;
use self::roll::Roll;
use super::{explain, name_of};
use crate::terminal::{PrintOp, PrinterSpec};

/// The longest line. A printer with no right margin goes on at the start of the next.
const MAX_COLUMNS: usize = 4096;

/// The paper that a PDF shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Stock {
    #[default]
    Plain,
    /// Fanfold, with half-inch bands and sprocket holes.
    GreenBar,
}

/// Paper that did not reach its file.
#[derive(Debug, thiserror::Error)]
pub(crate) enum PaperError {
    #[error("cannot print to {}: {}", name_of(.path), explain(.cause))]
    File { path: PathBuf, cause: io::Error },
    #[error(
        "cannot make {}: {}. What was printed is kept as text in {}",
        name_of(.path), explain(.cause), name_of(.text)
    )]
    OnlyText { path: PathBuf, cause: io::Error, text: PathBuf },
    #[error("nothing has been printed, so there is no paper to save")]
    Blank,
}

impl PaperError {
    fn at(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::File { path: path.to_owned(), cause }
    }
}

/// The head and paper of one printer.
pub(crate) struct Printer {
    spec: PrinterSpec,
    roll: Roll,
    line: Line,
    column: usize,
    /// Whether anything, even a space, has been printed on this line.
    line_started: bool,
    inked: bool,
    recording: Option<Recording>,
}

impl Printer {
    pub(crate) fn new(spec: PrinterSpec) -> Self {
        Self {
            spec,
            roll: Roll::default(),
            line: Line::default(),
            column: 0,
            line_started: false,
            inked: false,
            recording: None,
        }
    }

    pub(crate) fn spec(&self) -> &PrinterSpec {
        &self.spec
    }

    /// Records from the unfinished line on, and returns the name of the file that will hold it.
    ///
    /// Text is appended. A PDF takes the first free name, and appears at [`Self::finish`].
    pub(crate) fn record_to(&mut self, path: &Path, stock: Stock) -> Result<PathBuf, PaperError> {
        self.finish()?;
        let recording = Recording::start(path, &self.spec, stock)?;
        Ok(self.recording.insert(recording).path().to_owned())
    }

    pub(crate) fn apply(&mut self, op: PrintOp) {
        match op {
            PrintOp::Glyph(glyph) => self.strike(glyph, Size::Full),
            PrintOp::SmallCapital(glyph) => self.strike(glyph, Size::Small),
            PrintOp::MoveTo(column) => self.column = column.min(MAX_COLUMNS),
            PrintOp::Feed => self.feed(Ending::Feed),
            PrintOp::NewLine => self.feed_and_return(Ending::Feed),
            PrintOp::FormFeed if self.line_started => self.feed_and_return(Ending::FeedAndForm),
            PrintOp::FormFeed => self.feed_and_return(Ending::Form),
        }
    }

    fn strike(&mut self, glyph: char, size: Size) {
        if self.column == MAX_COLUMNS {
            self.feed_and_return(Ending::Feed);
        }
        if glyph != ' ' && !glyph.is_control() {
            self.line.strike(Strike { column: self.column, glyph, size });
            self.inked = true;
        }
        self.column += 1;
        self.line_started = true;
    }

    fn feed(&mut self, ending: Ending) {
        self.line.ending = ending;
        if let Some(recording) = &mut self.recording {
            recording.add(&self.line);
        }
        self.roll.push(&self.line);
        self.line.clear();
        self.line_started = false;
    }

    fn feed_and_return(&mut self, ending: Ending) {
        self.feed(ending);
        self.column = 0;
    }

    /// Brings the file up to date without waiting. A lasting fault is returned only once.
    pub(crate) fn flush(&mut self) -> Result<(), PaperError> {
        self.recording.as_mut().map_or(Ok(()), |recording| recording.flush(&self.line))
    }

    /// Whether a slow reader or a full disk has left text for a later [`Self::flush`].
    pub(crate) fn is_behind(&self) -> bool {
        self.recording.as_ref().is_some_and(Recording::is_behind)
    }

    /// Ends the recording. It fails if the file lacks anything that was printed.
    pub(crate) fn finish(&mut self) -> Result<(), PaperError> {
        self.recording.take().map_or(Ok(()), |recording| recording.finish(&self.line))
    }

    /// The paper in memory, as a text recording has it.
    pub(crate) fn text(&self) -> String {
        self.lines().map(|line| line.text(self.spec.overprint)).collect()
    }

    /// The lines in memory, with the unfinished one if it is started.
    pub(crate) fn line_count(&self) -> usize {
        self.roll.len() + usize::from(self.line_started)
    }

    /// One line, with no control characters; empty past the last.
    pub(crate) fn line(&self, index: usize) -> String {
        let line =
            self.roll.get(index).or_else(|| (index == self.roll.len()).then(|| self.line.clone()));
        line.unwrap_or_default().reading(self.spec.overprint)
    }

    /// Whether nothing has left a mark yet.
    pub(crate) fn is_blank(&self) -> bool {
        !self.inked
    }

    /// Saves the paper in memory under the first free name, which it returns.
    pub(crate) fn save_as(&self, path: &Path, stock: Stock) -> Result<PathBuf, PaperError> {
        if self.lines().all(|line| line.is_blank()) {
            return Err(PaperError::Blank);
        }
        recording::save(path, &self.spec, stock, self.lines()).map_err(PaperError::at(path))
    }

    fn lines(&self) -> impl Iterator<Item = Line> {
        self.roll.iter().chain([self.line.clone()])
    }
}

impl Drop for Printer {
    /// A run that ends in an error or a panic still gets its PDF.
    fn drop(&mut self) {
        _ = self.finish();
    }
}
