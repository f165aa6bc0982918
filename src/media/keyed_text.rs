//! The Sycor's codes as text, for decks and records alike.
//!
//! A control code is written as its Unicode picture, such as `␛`. The Sycor has no such
//! characters, so a line of plain ASCII always stands for itself, and needs no escapes.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use super::name_of;
use super::text_file::{self, TextFileError};
use super::transliteration::{Found, Lacking, Transliterator, describe, name_of_invisible};
use crate::terminal::Alphabet;
use crate::terminal::ascii::{DEL, ESC, FF, HT, SP, VT};
use crate::terminal::notation::counted;

/// The largest deck or file of records, in bytes and in lines.
pub(super) const MAX_SIZE: u64 = 16 << 20;
const MAX_LINES: usize = 200_000;

/// So many NULs mark a workbook or a program, for which transliteration is no cure.
const NULS_IN_A_BINARY: usize = 16;

/// The pictures of the codes below the space follow this one in order.
const NUL_PICTURE: u32 = '␀' as u32;
const DEL_PICTURE: char = '␡';

/// A text file that does not fit the Sycor.
#[derive(Debug, thiserror::Error)]
pub(crate) enum KeyedTextError {
    #[error(transparent)]
    File(#[from] TextFileError),
    #[error("{}: line {line}, column {column}: {misfit}", name_of(.path))]
    Line { path: PathBuf, line: usize, column: usize, misfit: Misfit },
    #[error("{}: it has over {MAX_LINES} lines; split the file", name_of(.0))]
    TooManyLines(PathBuf),
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum Misfit {
    #[error(
        "the Sycor 340 has no {}. The file has {} that it lacks; \
         --transliterate takes the nearest ASCII instead",
        describe(*.first), counted(*.count, "character")
    )]
    Lacking { first: char, count: usize },
    #[error("a {} holds at most {} characters; shorten or split the line", .0.name, .0.length)]
    Overlong(Holder),
    #[error(
        "the Sycor 340 has no {}, and the file does not look like text; save it as plain text or CSV",
        describe(*.0)
    )]
    NotText(char),
}

/// What a line has to fit in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Holder {
    pub(super) name: &'static str,
    pub(super) length: usize,
}

/// What the lines of a file are gathered in.
pub(super) trait FromLines {
    /// A sign that means something at the end of a line, though it stands for no code.
    const LINE_SUFFIX: Option<char> = None;

    /// Whether what a character means depends on its column.
    const HAS_COLUMNS: bool = false;

    /// Characters that it has codes for, although a record has not.
    const SIGNS: &[char] = &[];

    /// An empty one, for a text of this many bytes.
    fn with_room(size: usize) -> Self;

    /// Adds a line, or says what it is too long for.
    fn add(&mut self, line: &str) -> Result<(), Holder>;
}

/// Reads a file. `tell` hears what was transliterated, if anything was.
pub(super) fn read<T: FromLines>(
    path: &Path,
    lacking: Lacking,
    tell: impl FnOnce(&str),
) -> Result<T, KeyedTextError> {
    parse(path, &text_file::read_at_most(path, MAX_SIZE)?, Alphabet::Ascii, lacking, tell)
}

/// The same for the text of a file, which may use a larger alphabet.
pub(super) fn parse<T: FromLines>(
    path: &Path,
    text: &str,
    alphabet: Alphabet,
    lacking: Lacking,
    tell: impl FnOnce(&str),
) -> Result<T, KeyedTextError> {
    // A no-break space is in Latin-1, but whoever asks for plain text does not mean one.
    let is_unmeant = |it| lacking == Lacking::Transliterate && name_of_invisible(it).is_some();
    let is_kept = |it| T::SIGNS.contains(&it) || code_of(it, alphabet).is_some() && !is_unmeant(it);
    if text.lines().nth(MAX_LINES).is_some() {
        return Err(KeyedTextError::TooManyLines(path.to_owned()));
    }
    let at =
        |line, column, misfit| KeyedTextError::Line { path: path.into(), line, column, misfit };
    let mut all = T::with_room(text.len());
    let mut transliterator = Transliterator::new(T::HAS_COLUMNS);
    for (line, number) in text.lines().zip(1..) {
        let body = T::LINE_SUFFIX.and_then(|suffix| line.strip_suffix(suffix)).unwrap_or(line);
        let plain = transliterator.line(body, is_kept) + &line[body.len()..];
        // Once the file is sure to be refused, the rest is only counted.
        if lacking == Lacking::Transliterate || transliterator.first.is_none() {
            all.add(&plain).map_err(|it| at(number, it.length + 1, Misfit::Overlong(it)))?;
        }
    }
    match (transliterator.first, lacking) {
        (Some(Found { character, line, column }), Lacking::Refuse) => {
            let misfit = match text.matches('\0').count() {
                ..NULS_IN_A_BINARY => {
                    Misfit::Lacking { first: character, count: transliterator.changed }
                }
                _ => Misfit::NotText(character),
            };
            return Err(at(line, column, misfit));
        }
        (Some(_), Lacking::Transliterate) => tell(&format!("{}: {transliterator}", name_of(path))),
        (None, _) => {}
    }
    Ok(all)
}

/// The codes that a line from [`read`] stands for, if they fit.
pub(super) fn to_codes(line: &str, holder: Holder) -> Result<Vec<u8>, Holder> {
    let codes: Vec<_> = line.chars().filter_map(|it| code_of(it, Alphabet::Latin1)).collect();
    if codes.len() > holder.length { Err(holder) } else { Ok(codes) }
}

pub(super) fn code_of(character: char, alphabet: Alphabet) -> Option<u8> {
    match u8::try_from(character) {
        // These control codes have keys, and are usual in a file meant for a printer.
        Ok(code) => (alphabet.has(code) || [HT, VT, FF, ESC].contains(&code)).then_some(code),
        Err(_) if character == DEL_PICTURE => Some(DEL),
        Err(_) => {
            let pictured = u32::from(character).checked_sub(NUL_PICTURE)?;
            u8::try_from(pictured).ok().filter(|&code| code < SP)
        }
    }
}

/// Writes codes so that none but the tab can act on a console.
pub(super) fn push_codes(text: &mut String, codes: &[u8], alphabet: Alphabet) {
    for &code in codes {
        match code {
            _ if code == HT || alphabet.has(code) => text.push(char::from(code)),
            ..SP => text.extend(char::from_u32(NUL_PICTURE + u32::from(code))),
            DEL => text.push(DEL_PICTURE),
            _ => _ = write!(text, "⟨{code:02X}⟩"),
        }
    }
}
