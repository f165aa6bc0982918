//! What one printer has printed.

use std::mem;
use std::path::{Path, PathBuf};

use super::line::{Ending, Line, Size, Strike};
use super::recording::{self, Recording};
use super::roll::Roll;
use super::{JobFiles, PaperError, Stationery};
use crate::media::Unwritten;
use crate::terminal::{PrintOp, PrinterSpec};

/// The longest line. A printer with no right margin goes on at the start of the next.
pub(super) const MAX_COLUMNS: usize = 4096;

/// The head and paper of one printer.
pub(crate) struct Printout {
    spec: PrinterSpec,
    roll: Roll,
    pub(super) line: Line,
    column: usize,
    /// Whether anything, even a space, has been printed on this line.
    line_started: bool,
    /// How many jobs have left a mark, and whether the last of them is still going on.
    jobs_begun: usize,
    is_in_job: bool,
    recording: Option<Recording>,
    /// Where recordings come from, if each job gets its own.
    jobs: Option<JobFiles>,
    /// How many of the latest finished lines are in no file.
    unrecorded_lines: usize,
    has_unrecorded_ink: bool,
    /// What the recordings that have ended lack.
    unwritten: Unwritten,
}

impl Printout {
    pub(crate) fn new(spec: PrinterSpec) -> Self {
        Self {
            spec,
            roll: Roll::default(),
            line: Line::default(),
            column: 0,
            line_started: false,
            jobs_begun: 0,
            is_in_job: false,
            recording: None,
            jobs: None,
            unrecorded_lines: 0,
            has_unrecorded_ink: false,
            unwritten: Unwritten::default(),
        }
    }

    pub(crate) fn spec(&self) -> &PrinterSpec {
        &self.spec
    }

    /// Records from the unfinished line on, after ending any earlier recording as
    /// [`Self::finish`] does.
    pub(crate) fn record_in(&mut self, recording: Recording) -> Result<(), PaperError> {
        let finished = self.finish();
        self.recording = Some(recording);
        finished.map(drop)
    }

    /// Gives each job from now on one of these files, or stops doing so.
    pub(crate) fn split_into(&mut self, jobs: Option<JobFiles>) {
        self.jobs = jobs;
        self.start_afresh();
    }

    pub(crate) fn jobs(&self) -> Option<&JobFiles> {
        self.jobs.as_ref()
    }

    /// Starts a file for a job that has just made its first mark, and says whether it did.
    pub(crate) fn start_job(&mut self, stationery: Stationery) -> Result<bool, PaperError> {
        let jobs = self.jobs.as_mut().filter(|_| self.has_unrecorded_ink);
        let started = jobs.and_then(|jobs| jobs.start_job(&self.spec, stationery)).transpose()?;
        Ok(started.map(|recording| self.catch_up_in(recording)).is_some())
    }

    /// Feeds a started line out, as tearing the paper off would, so that no two jobs share it.
    pub(crate) fn tear_off(&mut self) {
        if !self.line.is_blank() {
            self.feed(Ending::Feed);
        }
    }

    /// Lets the next recording take in nothing that has been printed so far.
    pub(crate) fn start_afresh(&mut self) {
        self.unrecorded_lines = 0;
        self.has_unrecorded_ink = false;
        if let Some(jobs) = &mut self.jobs {
            jobs.end_job();
        }
    }

    /// How many finished lines have been given to no file, if any of them has a mark.
    pub(crate) fn unrecorded_lines(&self) -> usize {
        if self.has_unrecorded_ink() { self.unrecorded_lines } else { 0 }
    }

    /// Takes what was given to files that have ended without it.
    pub(crate) fn take_unwritten(&mut self) -> Unwritten {
        mem::take(&mut self.unwritten)
    }

    pub(crate) fn recording(&mut self) -> Option<&mut Recording> {
        self.recording.as_mut()
    }

    /// Whether something has been printed that is in no file.
    pub(crate) fn has_unrecorded_ink(&self) -> bool {
        self.has_unrecorded_ink && self.recording.is_none()
    }

    /// Records what is in no file, and all that follows.
    pub(crate) fn catch_up_in(&mut self, mut recording: Recording) {
        let recorded = self.roll.len().saturating_sub(mem::take(&mut self.unrecorded_lines));
        self.roll.iter().skip(recorded).for_each(|line| recording.add(&line));
        self.recording = Some(recording);
        self.has_unrecorded_ink = false;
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
            PrintOp::EndOfJob => self.is_in_job = false,
        }
    }

    fn strike(&mut self, glyph: char, size: Size) {
        if self.column == MAX_COLUMNS {
            self.feed_and_return(Ending::Feed);
        }
        if glyph != ' ' && !glyph.is_control() {
            self.line.strike(Strike { column: self.column, glyph, size });
            self.jobs_begun += usize::from(!mem::replace(&mut self.is_in_job, true));
            self.has_unrecorded_ink |= self.recording.is_none();
        }
        self.column += 1;
        self.line_started = true;
    }

    fn feed(&mut self, ending: Ending) {
        self.line.ending = ending;
        match &mut self.recording {
            Some(recording) => recording.add(&self.line),
            None => self.unrecorded_lines += 1,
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

    /// Ends the recording, and says where it is. It fails if the file lacks anything.
    pub(crate) fn finish(&mut self) -> Result<Option<PathBuf>, PaperError> {
        self.recording.take().map_or(Ok(None), |it| it.finish(&self.line, &mut self.unwritten))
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

    /// Whether the paper was fed to its next fold after this line.
    pub(crate) fn ends_form(&self, index: usize) -> bool {
        self.roll.get(index).is_some_and(|line| line.ending.ends_form())
    }

    /// How many jobs have left a mark.
    pub(crate) fn jobs_begun(&self) -> usize {
        self.jobs_begun
    }

    /// Saves the paper in memory under the first free name, which it returns.
    pub(crate) fn save_as(
        &self,
        path: &Path,
        stationery: Stationery,
    ) -> Result<PathBuf, PaperError> {
        if self.lines().all(|line| line.is_blank()) {
            return Err(PaperError::Blank);
        }
        recording::save(path, &self.spec, stationery, self.lines()).map_err(PaperError::at(path))
    }

    fn lines(&self) -> impl Iterator<Item = Line> {
        self.roll.iter().chain([self.line.clone()])
    }
}

impl Drop for Printout {
    /// A run that ends in an error or a panic still gets its PDF.
    fn drop(&mut self) {
        _ = self.finish();
    }
}
