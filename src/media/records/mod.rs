//! Files of the Sycor's records, as text or as cassette images.

#[cfg(test)]
mod tests;
mod text;

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

pub(crate) use self::text::Transcriber;
use super::cassette::{self, Image, ImageError};
use super::keyed_text::{self, KeyedTextError};
use super::{atomic, ends_in_mid_line, explain, has_extension, name_of};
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
pub(crate) fn read(path: &Path) -> Result<Vec<Block>, RecordsError> {
    if !is_image(path) {
        let lines = keyed_text::read(path, text::to_blocks)?;
        return Ok(lines.into_iter().flatten().chain([FILE_MARK.to_vec()]).collect());
    }
    let mut blocks = cassette::read(path)?;
    if blocks.last().is_none_or(|last| last != FILE_MARK) {
        blocks.push(FILE_MARK.to_vec());
    }
    Ok(blocks)
}

/// Stores blocks after whatever a text file or a `.tap` image already holds.
pub(crate) fn create_sink(path: &Path) -> Result<Box<dyn BlockSink>, RecordsError> {
    if is_image(path) {
        return Ok(Box::new(Image::open_or_create(path)?.into_sink()?));
    }
    let sink = TextSink::open(path);
    Ok(Box::new(sink.map_err(|cause| RecordsError::Write { path: path.to_owned(), cause })?))
}

fn is_image(path: &Path) -> bool {
    has_extension(path, "tap")
}

struct TextSink {
    path: PathBuf,
    file: File,
    transcriber: Transcriber,
}

impl TextSink {
    fn open(path: &Path) -> io::Result<Self> {
        let mut file = File::options().append(true).create(true).open(path)?;
        if file.metadata()?.is_file() {
            atomic::sync_folder_of(&atomic::follow_links(path)?)?;
            if ends_in_mid_line(path) {
                file.write_all(b"\n")?;
            }
        }
        Ok(Self { path: path.to_owned(), file, transcriber: Transcriber::default() })
    }

    /// Appends all of the text durably, or none of it.
    fn append(&mut self, text: &str) -> io::Result<()> {
        let before = self.file.metadata()?;
        let written = self.file.write_all(text.as_bytes());
        if !before.is_file() {
            return written;
        }
        written
            .and_then(|()| self.file.sync_data())
            .inspect_err(|_| _ = self.file.set_len(before.len()))
    }
}

impl BlockSink for TextSink {
    fn store(&mut self, block: &[u8]) -> Result<(), WriteError> {
        // A block that is not stored will be sent again, and must find things as they were.
        let mut transcriber = self.transcriber;
        self.append(&transcriber.add(block)).map_err(|cause| {
            WriteError(RecordsError::Write { path: self.path.clone(), cause }.to_string())
        })?;
        self.transcriber = transcriber;
        Ok(())
    }
}
