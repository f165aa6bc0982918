//! The files that a printer is recorded to.
//!
//! A PDF is of no use until its last byte is written. So its pages gather in a nameless file,
//! while a text copy beside it keeps what a crash or a full disk would otherwise lose.

use std::fs::{self, File, TryLockError};
use std::io::{self, BufWriter, ErrorKind, Seek, Write};
use std::path::{Path, PathBuf};

use super::line::Line;
use super::pdf::Document;
use super::text_writer::TextWriter;
use super::{PaperError, Stock};
use crate::media::{atomic, has_extension, name_of};
use crate::terminal::{Overprint, PrinterSpec};

/// What follows a PDF's name in the name of its text copy.
const COPY_SUFFIX: &str = ".unfinished.txt";

pub(super) struct Recording {
    path: PathBuf,
    overprint: Overprint,
    text: TextWriter,
    /// The pages so far, or why they were given up. `None` when recording as text.
    pdf: Option<io::Result<Document<BufWriter<File>>>>,
    fault_reported: bool,
}

impl Recording {
    pub(super) fn start(path: &Path, spec: &PrinterSpec, stock: Stock) -> Result<Self, PaperError> {
        let open = || -> io::Result<_> {
            if !is_pdf(path) {
                return Ok((path.to_owned(), TextWriter::open(path)?, None));
            }
            let pages = BufWriter::new(tempfile::tempfile_in(atomic::folder_of(path))?);
            let document = Document::new(pages, spec, stock)?;
            let (copy, path) = atomic::first_free(path, reserve)?;
            Ok((path, TextWriter::for_file(copy), Some(Ok(document))))
        };
        let (path, text, pdf) = open().map_err(PaperError::at(path))?;
        Ok(Self { path, overprint: spec.overprint, text, pdf, fault_reported: false })
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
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
        let written = self.text.flush(&unfinished.text(self.overprint));
        let result = written.map_err(PaperError::at(&self.path)).and_then(|()| match &self.pdf {
            Some(Err(cause)) => {
                Err(only_text(&self.path, io::Error::new(cause.kind(), cause.to_string())))
            }
            _ => Ok(()),
        });
        let already_reported = std::mem::replace(&mut self.fault_reported, result.is_err());
        if already_reported { Ok(()) } else { result }
    }

    pub(super) fn finish(mut self, unfinished: &Line) -> Result<(), PaperError> {
        let last_text = unfinished.text(self.overprint);
        let Some(document) = self.pdf else {
            return self.text.finish(&last_text).map_err(PaperError::at(&self.path));
        };
        // The copy must be whole while the PDF is being made, in case that is cut short.
        _ = self.text.flush(&last_text);
        let Err(cause) = document.and_then(|document| publish(document, unfinished, &self.path))
        else {
            _ = fs::remove_file(copy_of(&self.path));
            return Ok(());
        };
        self.text.finish(&last_text).map_err(PaperError::at(&copy_of(&self.path)))?;
        Err(only_text(&self.path, cause))
    }
}

fn only_text(path: &Path, cause: io::Error) -> PaperError {
    PaperError::OnlyText { path: path.to_owned(), cause, text: copy_of(path) }
}

fn is_pdf(path: &Path) -> bool {
    has_extension(path, "pdf")
}

fn copy_of(pdf: &Path) -> PathBuf {
    let mut name = pdf.as_os_str().to_owned();
    name.push(COPY_SUFFIX);
    name.into()
}

/// Claims a PDF's name by locking its text copy, which must hold nothing from an earlier run.
fn reserve(pdf: &Path) -> io::Result<File> {
    if pdf.symlink_metadata().is_ok() {
        return Err(ErrorKind::AlreadyExists.into());
    }
    let copy = File::options().read(true).append(true).create(true).open(copy_of(pdf))?;
    if is_held(&copy) || copy.metadata()?.len() > 0 {
        return Err(ErrorKind::AlreadyExists.into());
    }
    Ok(copy)
}

/// Whether another recording has locked the copy. If not, this handle now has.
fn is_held(copy: &File) -> bool {
    matches!(copy.try_lock(), Err(TryLockError::WouldBlock))
}

/// What to tell the user, if earlier runs that printed to this PDF left only their text copies.
pub(crate) fn recovered_notice(path: &Path) -> Option<String> {
    let is_orphan = |copy: &PathBuf| {
        copy.metadata().is_ok_and(|metadata| metadata.is_file() && metadata.len() > 0)
            && File::open(copy).is_ok_and(|file| !is_held(&file))
    };
    let used = atomic::numbered_names(path).take_while(|pdf| pdf.exists() || copy_of(pdf).exists());
    let orphans = used.map(|pdf| copy_of(&pdf)).filter(is_orphan);
    let names = orphans.map(|copy| name_of(&copy)).reduce(|all, next| all + " and " + &next)?;
    Some(format!("an earlier run did not finish its PDF; what it printed is in {names}"))
}

/// Gives the finished pages their name, unless there are none.
fn publish(mut document: Document<BufWriter<File>>, last: &Line, path: &Path) -> io::Result<()> {
    document.add(last)?;
    if document.is_blank() {
        return Ok(());
    }
    let mut pages = document.finish()?.into_inner()?;
    pages.rewind()?;
    write_new(path, |file| io::copy(&mut pages, file).map(drop)).map(drop)
}

/// Writes these lines to a new file, as text or PDF by its name.
pub(super) fn save(
    path: &Path,
    spec: &PrinterSpec,
    stock: Stock,
    mut lines: impl Iterator<Item = Line>,
) -> io::Result<PathBuf> {
    write_new(path, |file| {
        if !is_pdf(path) {
            return lines.try_for_each(|line| file.write_all(line.text(spec.overprint).as_bytes()));
        }
        let mut document = Document::new(file, spec, stock)?;
        lines.try_for_each(|line| document.add(&line))?;
        document.finish().map(drop)
    })
}

/// Fills a file under the first free name, durably, or leaves no file.
fn write_new(
    path: &Path,
    fill: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
) -> io::Result<PathBuf> {
    let (file, path) = atomic::create_new(path)?;
    let mut file = BufWriter::new(file);
    let filled = fill(&mut file).and_then(|()| file.into_inner()?.sync_all());
    filled.inspect_err(|_| _ = fs::remove_file(&path))?;
    atomic::sync_folder_of(&path)?;
    Ok(path)
}
