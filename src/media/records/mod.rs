//! Files of the Sycor's records, as text or as cassette images.

mod form;
mod table;
#[cfg(test)]
mod tests;
mod text;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

pub(crate) use self::form::Form;
pub(crate) use self::table::{MISFIT_COLUMN, Table};
pub(crate) use self::text::Transcriber;
use super::cassette::{self, Image, ImageError, is_image};
use super::keyed_text::{self, KeyedTextError};
use super::output_file::{Content, OutputFile};
use super::text_writer::restart_notice;
use super::{Lacking, atomic, explain, name_of};
use crate::platform::files;
use crate::terminal::{Block, BlockSink, FILE_MARK, WriteError};

/// A file of records that cannot be read or written.
#[derive(Debug, thiserror::Error)]
pub(crate) enum RecordsError {
    #[error(transparent)]
    Text(#[from] KeyedTextError),
    #[error(transparent)]
    Image(#[from] ImageError),
    #[error("cannot write {}: {}", name_of(.path), explain(.cause))]
    Write { path: PathBuf, cause: io::Error },
}

/// The blocks of a text file or a `.tap` image, the last of them a file mark.
/// `tell` hears what was transliterated, if anything was.
pub(crate) fn read(
    path: &Path,
    lacking: Lacking,
    tell: impl FnOnce(&str),
) -> Result<Vec<Block>, RecordsError> {
    if !is_image(path) {
        let mut blocks: Vec<Block> = keyed_text::read(path, lacking, tell)?;
        blocks.push(FILE_MARK.to_vec());
        return Ok(blocks);
    }
    let mut blocks = cassette::read(path)?;
    if blocks.last().is_none_or(|last| last != FILE_MARK) {
        blocks.push(FILE_MARK.to_vec());
    }
    Ok(blocks)
}

/// Stores blocks after whatever a text file or a `.tap` image already holds.
/// `tell` is for news of the file.
pub(crate) fn create_sink(path: &Path, tell: fn(&str)) -> Result<Box<dyn BlockSink>, RecordsError> {
    if is_image(path) {
        return Ok(Box::new(Image::open_or_create(path)?.into_sink()?));
    }
    let sink = TextSink::open(path, tell);
    Ok(Box::new(sink.map_err(|cause| RecordsError::Write { path: path.to_owned(), cause })?))
}

struct TextSink {
    file: OutputFile,
    transcriber: Transcriber,
    tell: fn(&str),
}

impl TextSink {
    fn open(path: &Path, tell: fn(&str)) -> io::Result<Self> {
        let file = OutputFile::open(path, Content::Text)?;
        Self::prepare(&file).map(|()| Self { file, transcriber: Transcriber::default(), tell })
    }

    fn prepare(file: &OutputFile) -> io::Result<()> {
        // A block is acknowledged only once it is written, so a slow reader holds up the line.
        files::set_appending(file, true)?;
        if file.is_ordinary() {
            atomic::sync_folder_of(&atomic::follow_links(file.path())?)?;
        }
        (&*file).write_all(if file.ends_in_mid_line() { b"\n" } else { b"" })
    }

    /// Appends all of the text durably, or none of it.
    fn append(&mut self, text: &str) -> io::Result<()> {
        if self.file.follow_name()?.is_some() {
            (self.tell)(&restart_notice(self.file.path()));
            Self::prepare(&self.file)?;
        }
        let before = self.file.length()?;
        let written = (&self.file).write_all(text.as_bytes());
        if !files::is_ordinary(&self.file)? {
            return written;
        }
        written
            .and_then(|()| files::sync_data(&self.file))
            .inspect_err(|_| _ = self.file.set_len(before))
    }
}

impl BlockSink for TextSink {
    fn store(&mut self, block: &[u8]) -> Result<(), WriteError> {
        // A block that is not stored will be sent again, and must find things as they were.
        let mut transcriber = self.transcriber;
        self.append(&transcriber.add(block)).map_err(|cause| {
            WriteError(RecordsError::Write { path: self.file.path().to_owned(), cause }.to_string())
        })?;
        self.transcriber = transcriber;
        Ok(())
    }
}
