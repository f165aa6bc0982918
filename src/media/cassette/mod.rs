//! Cassettes kept as files in the SIMH `.tap` container.

mod file;
pub(crate) mod format;
mod tally;
#[cfg(test)]
mod tests;

use std::io::{self, ErrorKind};
use std::ops::Range;
use std::path::{Path, PathBuf};

use self::file::ImageFile;
use self::format::{Contents, Damage, MAX_BLOCKS};
pub(crate) use self::tally::Tally;
use super::{atomic, explain, name_of, size_in_words};
use crate::terminal::{BLOCK_SIZE, Block, BlockSink, Cassette, WriteError};

/// The largest image, in bytes: about forty cassettes' worth.
const MAX_SIZE: u64 = 8 << 20;

/// An image that cannot be used.
#[derive(Debug, thiserror::Error)]
#[error("cassette {}: {fault}", name_of(.path))]
pub(crate) struct ImageError {
    path: PathBuf,
    fault: Fault,
}

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("{}", explain(.0))]
    Io(#[from] io::Error),
    #[error("it is not an ordinary file; name a .tap image")]
    NotAFile,
    #[error("it exists already; choose another name")]
    Exists,
    #[error("it is in use, by another program or the other drive; eject it there first")]
    InUse,
    #[error("{0}. It has not been changed; `glasshouse tape export` saves what is readable")]
    Damaged(Damage),
    #[error(
        "an image holds at most {} and {MAX_BLOCKS} blocks; use another",
        size_in_words(MAX_SIZE)
    )]
    TooLarge,
    #[error("it is write-protected; `chmod u+w` on the file allows writing")]
    WriteProtected,
    #[error("another program has changed, moved or deleted the file; mount it again")]
    Disturbed,
    #[error("a block holds 1 to {BLOCK_SIZE} codes, not {0}")]
    BlockSize(usize),
}

impl ImageError {
    /// The error for the damage that [`inspect`] found.
    pub(crate) fn damaged(path: &Path, damage: Damage) -> Self {
        Self::new(path, Fault::Damaged(damage))
    }

    fn new(path: &Path, fault: impl Into<Fault>) -> Self {
        Self { path: path.to_owned(), fault: fault.into() }
    }
}

impl From<ImageError> for WriteError {
    fn from(error: ImageError) -> Self {
        Self(error.to_string())
    }
}

/// Reads what an image holds, even if it is damaged or in use.
pub(crate) fn inspect(path: &Path) -> Result<Contents, ImageError> {
    file::peek(path).map_err(|fault| ImageError::new(path, fault))
}

/// Reads a sound image, even if it is in use.
pub(crate) fn read(path: &Path) -> Result<Vec<Block>, ImageError> {
    let Contents { blocks, damage, .. } = inspect(path)?;
    damage.map_or(Ok(blocks), |damage| Err(ImageError::damaged(path, damage)))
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
        let (file, blocks) = ImageFile::open(path).map_err(|fault| ImageError::new(path, fault))?;
        let label = name_of(path.file_name().map_or(path, Path::new));
        Ok(Self { path: path.to_owned(), label, file, blocks })
    }

    /// Makes and mounts a blank cassette, unless the file exists.
    pub(crate) fn create(path: &Path) -> Result<Self, ImageError> {
        file::create(path).map_err(|cause| match cause.kind() {
            ErrorKind::AlreadyExists => ImageError::new(path, Fault::Exists),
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
            Err(ImageError { fault: Fault::Exists, .. }) => Self::open(path),
            created => created,
        }
    }

    /// Keeps only the means to append, so that memory stays flat however much is stored.
    pub(super) fn into_sink(self) -> Result<impl BlockSink, ImageError> {
        if self.is_write_protected() {
            return Err(ImageError::new(&self.path, Fault::WriteProtected));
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
        self.file.is_write_protected()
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
        written.map_err(|fault| ImageError::new(&self.path, fault))?;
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
        self.file.append(block).map_err(|fault| ImageError::new(&self.path, fault).into())
    }
}
