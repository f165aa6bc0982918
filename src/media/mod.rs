//! Paper, cassette images, card decks, and the text files that users write.

pub(crate) mod atomic;
pub(crate) mod cards;
pub(crate) mod cassette;
mod keyed_text;
mod located;
mod lock;
mod output_file;
mod padding;
pub(crate) mod paper;
pub(crate) mod records;
mod register;
mod switches;
pub(crate) mod text_file;
mod text_writer;
pub(crate) mod transliteration;

use std::io::{self, ErrorKind};
use std::path::Path;

pub(crate) use self::located::Located;
pub(crate) use self::output_file::Content;
pub(crate) use self::register::{Register, Use, is_same};
pub(crate) use self::switches::SWITCHES;
pub(crate) use self::text_writer::{TextWriter, Unwritten};
pub(crate) use self::transliteration::{Lacking, TRANSLITERATE};
use crate::terminal::notation::printable;

/// A file's name, safe to show.
pub(crate) fn name_of(path: &Path) -> String {
    printable(&path.to_string_lossy()).into_owned()
}

/// Whether the name ends in this extension, in any letter case.
pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

/// What went wrong with a file, and the cure if one is known.
pub(crate) fn explain(error: &io::Error) -> String {
    let known = match error.kind() {
        ErrorKind::NotFound => "no such file or folder; check the name",
        ErrorKind::InvalidFilename => "no file can have that name; check it",
        ErrorKind::NotADirectory => "part of that path is not a folder; check the name",
        ErrorKind::IsADirectory => "it is a folder; name a file",
        ErrorKind::PermissionDenied => "permission denied; check its mode and its folder's",
        ErrorKind::ReadOnlyFilesystem => "the disk is read-only; choose another folder",
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => "the disk is full; free some space",
        ErrorKind::FileTooLarge => "the file may grow no larger; check `ulimit -f`",
        ErrorKind::BrokenPipe => "its reader has gone; start it again",
        _ => return error.to_string(),
    };
    known.to_owned()
}

/// A limit in bytes, in the unit that suits it.
fn size_in_words(bytes: u64) -> String {
    match bytes.trailing_zeros() {
        20.. => format!("{} MiB", bytes >> 20),
        10.. => format!("{} KiB", bytes >> 10),
        _ => format!("{bytes} bytes"),
    }
}
