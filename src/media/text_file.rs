//! The one place where users' text is read, however their editor saved it.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{explain, padding, size_in_words};
use crate::terminal::notation::printable;

/// The largest text file, in bytes.
const MAX_SIZE: u64 = 64 << 20;

const UTF_32_MARKS: [&[u8]; 2] = [b"\xFF\xFE\0\0", b"\0\0\xFE\xFF"];

/// A file that could not be read as text.
#[derive(Debug, thiserror::Error)]
#[error("cannot read {}: {cause}", printable(.name))]
pub(crate) struct TextFileError {
    name: String,
    cause: Cause,
}

#[derive(Debug, thiserror::Error)]
enum Cause {
    #[error("{}", explain(.0))]
    Io(#[from] io::Error),
    #[error("it is over the limit of {}; check the name, or split the file", size_in_words(*.0))]
    TooLarge(u64),
    #[error("line {line} is not valid {encoding}; save the file again as UTF-8")]
    Malformed { line: usize, encoding: &'static str },
    #[error("it is in UTF-32; save it as UTF-8")]
    Utf32,
}

/// Reads UTF-8, UTF-16 or Windows-1252, less any padding, and ends every line in LF.
pub(crate) fn read(path: &Path) -> Result<String, TextFileError> {
    read_at_most(path, MAX_SIZE)
}

/// As [`read`], refusing a file of more than `limit` bytes.
pub(crate) fn read_at_most(path: &Path, limit: u64) -> Result<String, TextFileError> {
    let text = open(path, limit).and_then(|file| read_text(file, limit));
    text.map_err(|cause| TextFileError { name: path.to_string_lossy().into_owned(), cause })
}

/// As [`read`], from a stream that errors call `name`.
pub(crate) fn read_from(name: &str, source: impl Read) -> Result<String, TextFileError> {
    read_text(source, MAX_SIZE).map_err(|cause| TextFileError { name: name.to_owned(), cause })
}

fn open(path: &Path, limit: u64) -> Result<File, Cause> {
    let file = File::open(path)?;
    let metadata = file.metadata()?;
    if metadata.is_file() && metadata.len() > limit {
        return Err(Cause::TooLarge(limit));
    }
    Ok(file)
}

fn read_text(source: impl Read, limit: u64) -> Result<String, Cause> {
    /// Growing by steps, not by doubling, a refusal takes no more memory than the limit.
    const STEP: u64 = 256 << 10;
    let mut source = source.take(limit.saturating_add(1));
    let mut bytes = Vec::new();
    loop {
        bytes.try_reserve_exact(STEP as usize).map_err(io::Error::from)?;
        if (source.by_ref().take(STEP).read_to_end(&mut bytes)? as u64) < STEP {
            break;
        }
    }
    if source.limit() == 0 {
        return Err(Cause::TooLarge(limit));
    }
    decode(bytes).map(unify_line_ends)
}

fn decode(mut bytes: Vec<u8>) -> Result<String, Cause> {
    if UTF_32_MARKS.iter().any(|mark| bytes.starts_with(mark)) {
        return Err(Cause::Utf32);
    }
    let as_utf16 = &bytes[..padding::utf16_length(&bytes)];
    let encoding = Encoding::for_bom(&bytes).map(|(it, _)| it).or_else(|| unmarked_utf16(as_utf16));
    let is_utf16 = encoding.is_some_and(|it| it != UTF_8);
    bytes.truncate(if is_utf16 { as_utf16.len() } else { padding::text_length(&bytes) });
    match encoding {
        Some(encoding) => decode_strictly(encoding, &bytes),
        None => {
            String::from_utf8(bytes).or_else(|not| decode_strictly(WINDOWS_1252, not.as_bytes()))
        }
    }
}

/// Text in UTF-16 that is mostly Latin has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    const SAMPLE: usize = 4096;
    let units = bytes.chunks_exact(2).take(SAMPLE);
    let mostly =
        |is_latin: fn(&&[u8]) -> bool| units.clone().filter(is_latin).count() * 2 > units.len();
    if mostly(|unit| matches!(unit, [1..=0xFF, 0])) {
        Some(UTF_16LE)
    } else if mostly(|unit| matches!(unit, [0, 1..=0xFF])) {
        Some(UTF_16BE)
    } else {
        None
    }
}

fn decode_strictly(encoding: &'static Encoding, mut bytes: &[u8]) -> Result<String, Cause> {
    let mut decoder = encoding.new_decoder_with_bom_removal();
    let mut text = String::new();
    loop {
        text.try_reserve(bytes.len() + size_of::<char>()).map_err(io::Error::from)?;
        let (result, read) = decoder.decode_to_string_without_replacement(bytes, &mut text, true);
        bytes = &bytes[read..];
        match result {
            DecoderResult::InputEmpty => return Ok(text),
            DecoderResult::OutputFull => {}
            DecoderResult::Malformed(..) => {
                let line = unify_line_ends(text).split('\n').count();
                return Err(Cause::Malformed { line, encoding: encoding.name() });
            }
        }
    }
}

fn unify_line_ends(text: String) -> String {
    if !text.contains('\r') {
        return text;
    }
    // In place, since the text may be a good part of the memory allowed.
    let mut bytes = text.into_bytes();
    let mut follows_cr = false;
    bytes.retain_mut(|byte| {
        let is_second = std::mem::replace(&mut follows_cr, *byte == b'\r') && *byte == b'\n';
        *byte = if follows_cr { b'\n' } else { *byte };
        !is_second
    });
    String::from_utf8(bytes).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "größe = 5 €\nnext\n";

    fn text_of(bytes: &[u8]) -> Result<String, String> {
        read_from("notes.txt", bytes).map_err(|error| error.to_string())
    }

    fn utf16(text: &str, bytes_of: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(bytes_of).collect()
    }

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        for line_end in ["\n", "\r\n", "\r"] {
            let plain = TEXT.replace('\n', line_end);
            let marked = format!("\u{FEFF}{plain}");
            let mut saved = vec![WINDOWS_1252.encode(&plain).0.into_owned()];
            for text in [plain, marked] {
                saved.extend([utf16(&text, u16::to_le_bytes), utf16(&text, u16::to_be_bytes)]);
                saved.push(text.into_bytes());
            }
            for bytes in saved {
                for padding in [&[][..], b"\x1A", &[0x1A; 99], &[0; 512], b"\x1A\0\0\0"] {
                    let bytes = [&bytes, padding].concat();
                    assert_eq!(text_of(&bytes).as_deref(), Ok(TEXT), "{bytes:02X?}");
                }
            }
        }
    }

    #[test]
    fn what_follows_ctrl_z_is_dropped_only_if_it_cannot_be_meant() {
        let mut record = "é\r\n\x1AOLD".as_bytes().to_vec();
        record.resize(128, 0xE5);
        assert_eq!(text_of(&record).unwrap(), "é\n");
        assert_eq!(text_of(b"END\r\n\r\n\x1A\r\n\x1A\n").unwrap(), "END\n\n");
        assert_eq!(text_of(b"END\x1A").unwrap(), "END");
        assert_eq!(text_of(&[0x1A; 128]).unwrap(), "");
        assert_eq!(text_of(b"ONE\r\n\x1ATWO\r\n\x1A").unwrap(), "ONE\n\x1ATWO\n");
    }

    #[test]
    fn a_file_that_belies_its_mark_is_refused_with_the_line() {
        let error = text_of(b"\xEF\xBB\xBFone\r\ntw\xF6").unwrap_err();
        assert!(error.starts_with("cannot read notes.txt: line 2 is not valid UTF-8"), "{error}");
        assert!(text_of(b"\xFF\xFEa\0b").unwrap_err().contains("line 1 is not valid UTF-16LE"));
        assert!(text_of(b"\xFF\xFE\0\0a\0\0\0").unwrap_err().contains("UTF-32"));
    }

    #[test]
    #[cfg(unix)]
    fn the_limit_is_exact_and_holds_for_a_file_with_no_end() {
        assert_eq!(read_text(&b"abcd"[..], 4).unwrap(), "abcd");
        assert!(matches!(read_text(&b"abcde"[..], 4), Err(Cause::TooLarge(4))));
        let error = read_at_most(Path::new("/dev/zero"), 1 << 20).unwrap_err().to_string();
        assert!(error.contains("/dev/zero: it is over the limit of 1 MiB"), "{error}");
    }

    #[test]
    #[cfg(unix)]
    fn a_name_in_an_error_cannot_act() {
        let error = read(Path::new("no\x1b[2Jsuch")).unwrap_err().to_string();
        assert_eq!(error, "cannot read no<ESC>[2Jsuch: no such file or folder; check the name");
    }
}
