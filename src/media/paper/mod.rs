//! A printer's paper: kept in memory, and recorded as text or PDF.

mod archive;
mod job_files;
mod line;
mod pdf;
mod printout;
mod recording;
mod roll;
mod stationery;
#[cfg(test)]
mod tests;

use std::io;
use std::path::{Path, PathBuf};

pub(crate) use self::archive::Archive;
pub(crate) use self::job_files::JobFiles;
pub(crate) use self::printout::Printout;
pub(crate) use self::recording::{Recording, recovered_notice};
pub(crate) use self::stationery::{LENGTH, SPLIT_JOBS, STATIONERY, Stationery, WIDTH};
use super::{explain, name_of};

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
