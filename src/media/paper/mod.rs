//! A printer's paper: kept in memory, and recorded as text or PDF.

mod archive;
mod line;
mod pdf;
mod printout;
mod recording;
mod roll;
#[cfg(test)]
mod tests;

use std::io;
use std::path::{Path, PathBuf};

pub(crate) use self::archive::Archive;
pub(crate) use self::printout::Printout;
pub(crate) use self::recording::{Recording, recovered_notice};
use super::{explain, name_of};
use crate::terminal::declare_positions;

declare_positions! {
    /// The paper that a PDF shows.
    pub(crate) enum Stock {
        Plain = "plain",
        /// Fanfold, with half-inch bands and sprocket holes.
        GreenBar = "green-bar",
    }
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
