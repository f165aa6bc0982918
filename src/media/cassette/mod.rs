//! Cassettes kept as files in the SIMH `.tap` container.

mod contents;
mod file;
pub(crate) mod format;
mod image;
mod tally;
#[cfg(test)]
mod tests;

use std::io;
use std::path::{Path, PathBuf};

pub(crate) use self::contents::Contents;
use self::contents::{Damage, Unwritable};
use self::format::MAX_BLOCKS;
pub(crate) use self::image::{Image, inspect, read};
pub(crate) use self::tally::{Tally, records_of};
use super::{explain, has_extension, name_of, size_in_words};
use crate::terminal::{BLOCK_SIZE, WriteError};

/// The largest image, in bytes: about forty cassettes' worth.
const MAX_SIZE: u64 = 8 << 20;

/// The largest image that can be listed or exported: more than a full reel at 6250 bpi.
const MAX_FOREIGN_SIZE: u64 = 256 << 20;

/// Whether a file that may be text or an image is named as an image.
pub(crate) fn is_image(path: &Path) -> bool {
    has_extension(path, "tap")
}

/// An image that cannot be used.
#[derive(Debug, thiserror::Error)]
#[error("cassette {}: {cause}", name_of(.path))]
pub(crate) struct ImageError {
    path: PathBuf,
    cause: Cause,
}

#[derive(Debug, thiserror::Error)]
enum Cause {
    #[error("{}", explain(.0))]
    Io(#[from] io::Error),
    #[error("it is not an ordinary file; name a .tap image")]
    NotAFile,
    #[error("it exists already; choose another name")]
    Exists,
    #[error("it holds other records, which have been kept")]
    Occupied,
    #[error("it is in use, by another program or the other drive; eject it there first")]
    InUse,
    #[error("{0}. It has not been changed; `glasshouse tape export` saves what is readable")]
    Damaged(Damage),
    #[error(
        "an image holds at most {} and {MAX_BLOCKS} blocks; use another",
        size_in_words(MAX_SIZE)
    )]
    TooLarge,
    #[error(
        "it has too many blocks, or is over {}, to be read; use SIMH's own tools",
        size_in_words(MAX_FOREIGN_SIZE)
    )]
    TooLargeToRead,
    #[error(
        "it is a SIMH tape of another machine, with records of up to {0} bytes, and a cassette's \
         hold at most {BLOCK_SIZE}; `glasshouse tape list` and `tape export` can read it"
    )]
    Foreign(usize),
    #[error(
        "it is write-protected, because {0}; `glasshouse tape import` copies it to a new image"
    )]
    Unwritable(Unwritable),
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
        Self::new(path, Cause::Damaged(damage))
    }

    fn new(path: &Path, cause: impl Into<Cause>) -> Self {
        Self { path: path.to_owned(), cause: cause.into() }
    }
}

impl From<ImageError> for WriteError {
    fn from(error: ImageError) -> Self {
        Self(error.to_string())
    }
}
