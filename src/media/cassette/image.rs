//! A cassette whose blocks are kept in a file.

use std::fs::File;
use std::io::ErrorKind;
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::file::{self, ImageFile};
use super::{Cause, Contents, ImageError};
use crate::media::{atomic, name_of};
use crate::terminal::{Block, BlockSink, Cassette, WriteError};

/// Reads what an image holds, even if it is damaged, in use or another machine's.
pub(crate) fn inspect(path: &Path) -> Result<Contents, ImageError> {
    peek(path, file::read_any)
}

/// Reads a sound cassette, even if it is in use.
pub(crate) fn read(path: &Path) -> Result<Vec<Block>, ImageError> {
    peek(path, file::read_cassette).map(|contents| contents.blocks)
}

fn peek(path: &Path, read: fn(&File) -> Result<Contents, Cause>) -> Result<Contents, ImageError> {
    let file = file::peek(path).map_err(|cause| ImageError::new(path, cause))?;
    read(&file).map_err(|cause| ImageError::new(path, cause))
}

/// A mounted image. Nothing else can mount it until this is dropped.
pub(crate) struct Image {
    path: PathBuf,
    label: String,
    file: ImageFile,
    blocks: Vec<Block>,
}

impl Image {
    pub(crate) fn open(path: &Path) -> Result<Self, ImageError> {
        let (file, blocks) = ImageFile::open(path).map_err(|cause| ImageError::new(path, cause))?;
        let label = name_of(path.file_name().map_or(path, Path::new));
        Ok(Self { path: path.to_owned(), label, file, blocks })
    }

    /// Makes and mounts a blank cassette, unless the file exists.
    pub(crate) fn create(path: &Path) -> Result<Self, ImageError> {
        file::create(path).map_err(|cause| match cause.kind() {
            ErrorKind::AlreadyExists => ImageError::new(path, Cause::Exists),
            _ => ImageError::new(path, cause),
        })?;
        Self::open(path)
    }

    /// Mounts an image, first making it and its folders if need be.
    pub(crate) fn open_or_create(path: &Path) -> Result<Self, ImageError> {
        if path.exists() {
            return Self::open(path);
        }
        atomic::create_folders(atomic::folder_of(path))
            .map_err(|cause| ImageError::new(path, cause))?;
        match Self::create(path) {
            Err(ImageError { cause: Cause::Exists, .. }) => Self::open(path),
            created => created,
        }
    }

    /// Mounts an image as [`Self::open_or_create`] does, and writes to it. If that fails, an image
    /// that was made for it is not left behind.
    pub(crate) fn fill<E: From<ImageError>>(
        path: &Path,
        write: impl FnOnce(&mut Self) -> Result<(), E>,
    ) -> Result<Self, E> {
        let is_new = !path.exists();
        let mut image = Self::open_or_create(path)?;
        let Err(error) = write(&mut image) else { return Ok(image) };
        drop(image);
        if is_new {
            file::remove_if_blank(path);
        }
        Err(error)
    }

    /// Makes the image at `path` hold these blocks, unless it holds others.
    pub(crate) fn copy_of(blocks: &[Block], path: &Path) -> Result<Self, WriteError> {
        Self::fill(path, |copy| match copy.blocks.is_empty() {
            _ if copy.blocks == blocks => Ok(()),
            true => copy.splice(0..0, blocks),
            false => Err(ImageError::new(path, Cause::Occupied).into()),
        })
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// What to tell the user, if it is write-protected though they did not make it so.
    pub(crate) fn protection_notice(&self) -> Option<ImageError> {
        let cause = self.file.protection().filter(|it| matches!(it, Cause::Unwritable(_)))?;
        Some(ImageError::new(&self.path, cause))
    }

    /// Keeps only the means to append, so that memory stays flat however much is stored.
    pub(crate) fn into_sink(self) -> Result<impl BlockSink, ImageError> {
        if let Some(protection) = self.file.protection() {
            return Err(ImageError::new(&self.path, protection));
        }
        Ok(ImageSink { path: self.path, file: self.file })
    }
}

impl Cassette for Image {
    fn label(&self) -> &str {
        &self.label
    }

    fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    fn is_write_protected(&self) -> bool {
        self.file.protection().is_some()
    }

    fn splice(&mut self, range: Range<usize>, blocks: &[Block]) -> Result<(), WriteError> {
        let end = range.end.min(self.blocks.len());
        let start = range.start.min(end);
        let written = match blocks {
            [block] if start == self.blocks.len() => self.file.append(block),
            _ => {
                let all = self.blocks[..start].iter().chain(blocks).chain(&self.blocks[end..]);
                self.file.rewrite(all.map(Vec::as_slice))
            }
        };
        written.map_err(|cause| ImageError::new(&self.path, cause))?;
        self.blocks.splice(start..end, blocks.iter().cloned());
        Ok(())
    }
}

struct ImageSink {
    path: PathBuf,
    file: ImageFile,
}

impl BlockSink for ImageSink {
    fn store(&mut self, block: &[u8]) -> Result<(), WriteError> {
        self.file.append(block).map_err(|cause| ImageError::new(&self.path, cause).into())
    }
}
