//! The Sycor's codes as text, for decks and records alike.
//!
//! A control code is written as its Unicode picture, such as `␛`. The Sycor has no such
//! characters, so a line of plain ASCII always stands for itself, and needs no escapes.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use super::name_of;
use super::text_file::{self, TextFileError};
use crate::terminal::ascii::{self, DEL, ESC, FF, HT, SP, VT};
use crate::terminal::notation::printable;

/// The largest deck or file of records, in bytes and in lines.
const MAX_SIZE: u64 = 16 << 20;
const MAX_LINES: usize = 200_000;

/// The pictures of the codes below the space follow this one in order.
const NUL_PICTURE: u32 = '␀' as u32;
const DEL_PICTURE: char = '␡';

/// A text file that does not fit the Sycor.
#[derive(Debug, thiserror::Error)]
pub(crate) enum KeyedTextError {
    #[error(transparent)]
    File(#[from] TextFileError),
    #[error("{}: line {line}, column {}: {}", name_of(.path), .misfit.column, .misfit.reason)]
    Line { path: PathBuf, line: usize, misfit: Misfit },
    #[error("{}: it has over {MAX_LINES} lines; split the file", name_of(.0))]
    TooManyLines(PathBuf),
}

/// Where a line goes wrong, counted from 1.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Misfit {
    column: usize,
    reason: Reason,
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
enum Reason {
    #[error(
        "the Sycor 340 has no \"{}\" (U+{:04X}); replace it with ASCII text",
        printable(&.0.to_string()), u32::from(*.0)
    )]
    Lacking(char),
    #[error("a {} holds at most {} characters; shorten or split the line", .0.name, .0.length)]
    Overlong(Holder),
}

/// What a line has to fit in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Holder {
    pub(super) name: &'static str,
    pub(super) length: usize,
}

/// Reads a file, and gives each of its lines to `add`. `start` is told the size of the text.
pub(super) fn read<T>(
    path: &Path,
    start: impl FnOnce(usize) -> T,
    add: impl Fn(&mut T, &str) -> Result<(), Misfit>,
) -> Result<T, KeyedTextError> {
    let text = text_file::read_at_most(path, MAX_SIZE)?;
    if text.lines().nth(MAX_LINES).is_some() {
        return Err(KeyedTextError::TooManyLines(path.to_owned()));
    }
    let mut all = start(text.len());
    for (text, line) in text.lines().zip(1..) {
        let place = |misfit| KeyedTextError::Line { path: path.to_owned(), line, misfit };
        add(&mut all, text).map_err(place)?;
    }
    Ok(all)
}

/// The codes that a line stands for.
pub(super) fn to_codes(line: &str, holder: Holder) -> Result<Vec<u8>, Misfit> {
    let convert = |(character, column)| match code_of(character) {
        None => Err(Misfit { column, reason: Reason::Lacking(character) }),
        Some(_) if column > holder.length => {
            Err(Misfit { column, reason: Reason::Overlong(holder) })
        }
        Some(code) => Ok(code),
    };
    line.chars().zip(1..).map(convert).collect()
}

fn code_of(character: char) -> Option<u8> {
    match u8::try_from(character) {
        // These control codes have keys, and are usual in a file meant for a printer.
        Ok(code) => (ascii::is_graphic(code) || [HT, VT, FF, ESC].contains(&code)).then_some(code),
        Err(_) if character == DEL_PICTURE => Some(DEL),
        Err(_) => {
            let pictured = u32::from(character).checked_sub(NUL_PICTURE)?;
            u8::try_from(pictured).ok().filter(|&code| code < SP)
        }
    }
}

/// Writes codes so that none but the tab can act on a console.
pub(super) fn push_codes(text: &mut String, codes: &[u8]) {
    for &code in codes {
        match code {
            HT | SP..DEL => text.push(char::from(code)),
            ..SP => text.extend(char::from_u32(NUL_PICTURE + u32::from(code))),
            DEL => text.push(DEL_PICTURE),
            _ => _ = write!(text, "⟨{code:02X}⟩"),
        }
    }
}
