//! The files that a printer is recorded to.
//!
//! A PDF is of no use until its last byte is written. So its pages gather in a nameless file,
//! while a text copy beside it keeps what a crash or a full disk would otherwise lose.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Seek, Write};
use std::path::{Path, PathBuf};

use super::line::Line;
use super::pdf::Document;
use super::{PaperError, Stationery};
use crate::media::lock::Locked;
use crate::media::{Content, TextWriter, Unwritten, atomic, has_extension, name_of};
use crate::terminal::{Overprint, PrinterSpec};

/// What follows a PDF's name in the name of its text copy.
pub(super) const COPY_SUFFIX: &str = ".unfinished.txt";

pub(crate) struct Recording {
    path: PathBuf,
    overprint: Overprint,
    text: TextWriter,
    /// The pages so far, or why they were given up. `None` when recording as text.
    pdf: Option<io::Result<Document<BufWriter<File>>>>,
    is_pdf_failure_reported: bool,
}

impl Recording {
    /// Text is appended. A PDF takes the first free name, and appears when the recording ends.
    pub(crate) fn start(
        path: &Path,
        spec: &PrinterSpec,
        stationery: Stationery,
    ) -> Result<Self, PaperError> {
        let started = match is_pdf(path) {
            true => atomic::first_free(path, |name| Self::create(name, spec, stationery))
                .map(|(recording, _)| recording),
            false => TextWriter::open(path, Content::Text).map(|text| Self::new(path, spec, text)),
        };
        started.map_err(PaperError::at(path))
    }

    /// Starts a file of exactly this name, unless the name is taken.
    pub(super) fn create(
        path: &Path,
        spec: &PrinterSpec,
        stationery: Stationery,
    ) -> io::Result<Self> {
        if !is_pdf(path) {
            File::create_new(path)?;
            return Ok(Self::new(path, spec, TextWriter::open(path, Content::Text)?));
        }
        let pages = BufWriter::new(tempfile::tempfile_in(atomic::folder_of(path))?);
        let pdf = Some(Ok(Document::new(pages, spec, stationery)?));
        Ok(Self { pdf, ..Self::new(path, spec, reserve(path)?) })
    }

    fn new(path: &Path, spec: &PrinterSpec, text: TextWriter) -> Self {
        let path = path.to_owned();
        let overprint = spec.overprint;
        Self { path, overprint, text, pdf: None, is_pdf_failure_reported: false }
    }

    /// Refuses a file that printing would spoil. It changes nothing.
    pub(crate) fn check(path: &Path) -> Result<(), PaperError> {
        if is_pdf(path) { Ok(()) } else { Content::Text.check(path).map_err(PaperError::at(path)) }
    }

    /// The file that will hold it.
    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// The file that is being written now, which for a PDF is its text copy.
    pub(crate) fn text(&mut self) -> &mut TextWriter {
        &mut self.text
    }

    /// Whether a recording started at `path` would only carry on with this one.
    pub(crate) fn is_appending_to(&self, path: &Path) -> bool {
        self.pdf.is_none() && crate::media::register::is_same(&self.path, path)
    }

    pub(super) fn is_behind(&self) -> bool {
        self.text.is_behind()
    }

    pub(super) fn add(&mut self, line: &Line) {
        self.text.add(&line.text(self.overprint));
        if let Some(Ok(document)) = &mut self.pdf
            && let Err(cause) = document.add(line)
        {
            // Dropping the pages frees their space for the text copy.
            self.pdf = Some(Err(cause));
        }
    }

    pub(super) fn flush(&mut self, unfinished: &Line) -> Result<(), PaperError> {
        self.text.flush(&unfinished.text(self.overprint)).map_err(PaperError::at(&self.path))?;
        match &self.pdf {
            Some(Err(cause)) if !std::mem::replace(&mut self.is_pdf_failure_reported, true) => {
                Err(only_text(&self.path, io::Error::new(cause.kind(), cause.to_string())))
            }
            _ => Ok(()),
        }
    }

    /// Ends a recording that was never used, leaving no text copy behind.
    pub(crate) fn abandon(self) {
        _ = self.finish(&Line::default(), &mut Unwritten::default());
    }

    /// Adds text that another file would not take, and ends.
    pub(crate) fn finish_with(
        mut self,
        text: &str,
        unwritten: &mut Unwritten,
    ) -> Result<(), PaperError> {
        self.text.add(text);
        self.finish(&Line::default(), unwritten).map(drop)
    }

    /// Says which file holds it. A PDF with nothing on it has none.
    /// What no file has taken is added to `unwritten`.
    pub(super) fn finish(
        mut self,
        unfinished: &Line,
        unwritten: &mut Unwritten,
    ) -> Result<Option<PathBuf>, PaperError> {
        let last_text = unfinished.text(self.overprint);
        let mut finish_text = |mut text: TextWriter| {
            text.finish(&last_text).inspect_err(|_| text.hand_over(unwritten))
        };
        let Some(document) = self.pdf else {
            finish_text(self.text).map_err(PaperError::at(&self.path))?;
            return Ok(Some(self.path));
        };
        // The copy must be whole while the PDF is being made, in case that is cut short.
        _ = self.text.flush(&last_text);
        let cause = match document.and_then(|document| publish(document, unfinished, &self.path)) {
            Ok(published) => {
                _ = fs::remove_file(copy_of(&self.path));
                return Ok(published);
            }
            Err(cause) => cause,
        };
        finish_text(self.text).map_err(PaperError::at(&copy_of(&self.path)))?;
        Err(only_text(&self.path, cause))
    }
}

fn only_text(path: &Path, cause: io::Error) -> PaperError {
    PaperError::OnlyText { path: path.to_owned(), cause, text: copy_of(path) }
}

pub(super) fn is_pdf(path: &Path) -> bool {
    has_extension(path, "pdf")
}

fn copy_of(pdf: &Path) -> PathBuf {
    let mut name = pdf.as_os_str().to_owned();
    name.push(COPY_SUFFIX);
    name.into()
}

/// Claims a PDF's name by locking its text copy, which must hold nothing from an earlier run.
fn reserve(pdf: &Path) -> io::Result<TextWriter> {
    let copy = copy_of(pdf);
    if pdf.symlink_metadata().is_ok() || copy.metadata().is_ok_and(|found| found.len() > 0) {
        return Err(ErrorKind::AlreadyExists.into());
    }
    TextWriter::open(&copy, Content::Text).map_err(|error| match error.kind() {
        ErrorKind::ResourceBusy => ErrorKind::AlreadyExists.into(),
        _ => error,
    })
}

/// What to tell the user, if earlier runs that printed to this PDF left only their text copies.
pub(crate) fn recovered_notice(path: &Path) -> Option<String> {
    let is_used = |pdf: &PathBuf| pdf.exists() || copy_of(pdf).exists();
    notice_of_orphans(atomic::numbered_names(path).take_while(is_used))
}

pub(super) fn notice_of_orphans(pdfs: impl Iterator<Item = PathBuf>) -> Option<String> {
    let is_orphan = |copy: &PathBuf| {
        copy.metadata().is_ok_and(|metadata| metadata.is_file() && metadata.len() > 0)
            && File::open(copy).is_ok_and(|file| Locked::new(file).is_some())
    };
    let orphans = pdfs.map(|pdf| copy_of(&pdf)).filter(is_orphan);
    let names = orphans.map(|copy| name_of(&copy)).reduce(|all, next| all + " and " + &next)?;
    Some(format!("an earlier run did not finish its PDF; what it printed is in {names}"))
}

/// Gives the finished pages their name, unless there are none.
fn publish(
    mut document: Document<BufWriter<File>>,
    last: &Line,
    path: &Path,
) -> io::Result<Option<PathBuf>> {
    document.add(last)?;
    if document.is_blank() {
        return Ok(None);
    }
    let mut pages = document.finish()?.into_inner()?;
    pages.rewind()?;
    atomic::create_folders(atomic::folder_of(path))?;
    atomic::write_new(path, |file| io::copy(&mut pages, file).map(drop)).map(Some)
}

/// Writes these lines to a new file, as text or PDF by its name.
pub(super) fn save(
    path: &Path,
    spec: &PrinterSpec,
    stationery: Stationery,
    mut lines: impl Iterator<Item = Line>,
) -> io::Result<PathBuf> {
    atomic::write_new(path, |file| {
        if !is_pdf(path) {
            return lines.try_for_each(|line| file.write_all(line.text(spec.overprint).as_bytes()));
        }
        let mut document = Document::new(file, spec, stationery)?;
        lines.try_for_each(|line| document.add(&line))?;
        document.finish().map(drop)
    })
}
