//! Reading codes that are written by name, as in a script's strings.

use super::notation::printable;
use super::{Alphabet, Code, ascii, names};

/// An error in a line of a script, at a byte offset into the text that was examined.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct SyntaxError {
    pub(crate) offset: usize,
    pub(crate) message: String,
}

/// One character of a string.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Piece {
    /// Written as itself or by name; translated on an EBCDIC line.
    Character(char),
    /// Written as a number; never translated.
    Byte(u8),
}

impl Piece {
    pub(crate) fn character(self) -> char {
        match self {
            Self::Character(character) => character,
            Self::Byte(byte) => char::from(byte),
        }
    }

    pub(crate) fn ascii(self) -> Result<u8, String> {
        let character = self.character();
        u8::try_from(character).ok().filter(u8::is_ascii).ok_or_else(|| {
            format!(
                "`{}` is not a seven-bit code; use ASCII here",
                printable(&character.to_string())
            )
        })
    }

    /// The code that it stands for on a card or a cassette, where a work station keeps Latin-1.
    pub(crate) fn stored(self) -> Result<u8, String> {
        match self {
            Self::Byte(byte) if Alphabet::Latin1.has(byte) => Ok(byte),
            _ => self.ascii(),
        }
    }

    /// The code that it stands for on a line, before parity.
    pub(crate) fn line_code(self, line: Code) -> Result<u8, String> {
        match (line, self) {
            (Code::Ebcdic(_), Self::Byte(byte)) => Ok(byte),
            (Code::Ebcdic(page), _) => Ok(page[usize::from(self.ascii()?)]),
            (Code::Ascii(_), _) => self.ascii(),
        }
    }
}

/// Reads the text between a string's quotes, passing each piece through `convert`.
pub(crate) fn unescape<T>(
    text: &str,
    mut convert: impl FnMut(Piece) -> Result<T, String>,
) -> Result<Vec<T>, SyntaxError> {
    let mut converted = Vec::with_capacity(text.len());
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let offset = text.len() - rest.len();
        let error = |message| SyntaxError { offset, message };
        let (piece, length) = match first {
            '<' if rest.starts_with("<<") => (Piece::Character('<'), 2),
            '<' => escape(rest).map_err(error)?,
            _ => (Piece::Character(first), first.len_utf8()),
        };
        converted.push(convert(piece).map_err(error)?);
        rest = &rest[length..];
    }
    Ok(converted)
}

/// Reads the `<...>` that begins `text`, and gives its length.
fn escape(text: &str) -> Result<(Piece, usize), String> {
    const PLAIN: &str = "write `<<` for a plain `<`";
    let (name, _) = text[1..].split_once('>').ok_or(format!("this `<` has no `>`; {PLAIN}"))?;
    let number = |digits: &str, radix, range: &str| {
        let is_bare = digits.bytes().all(|digit| digit.is_ascii_alphanumeric());
        let byte = u8::from_str_radix(digits, radix).ok().filter(|_| is_bare);
        byte.map(Piece::Byte)
            .ok_or_else(|| format!("`<{}>` is not a code; use {range}", printable(name)))
    };
    let piece = if let Some(digits) = name.strip_prefix(['x', 'X']) {
        number(digits, 16, "<x00> to <xFF>")?
    } else if let Some(digits) = name.strip_prefix(['o', 'O']) {
        number(digits, 8, "<o000> to <o377>")?
    } else {
        let code = names::find("control character", name, ascii::names());
        Piece::Character(code.map_err(|unknown| format!("{unknown}; or {PLAIN}"))?.into())
    };
    Ok((piece, name.len() + 2))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::terminal::{Parity, notation};

    const ASCII: Code = Code::Ascii(Parity::Even);

    fn line_codes(text: &str) -> Result<Vec<u8>, SyntaxError> {
        unescape(text, |piece| piece.line_code(ASCII))
    }

    #[test]
    fn every_kind_of_escape_is_read() {
        assert_eq!(line_codes("<STX><x61><o142><<c><sp>\"").unwrap(), b"\x02ab<c> \"");
    }

    #[test]
    fn a_bad_escape_is_refused_at_its_place() {
        for (text, offset, cure) in [
            ("ab<STZ>", 2, "did you mean `STX`"),
            ("a < b", 2, "`<<`"),
            ("<x1G>", 0, "<x00> to <xFF>"),
            ("<x+1>", 0, "<x00> to <xFF>"),
            ("x<x80>", 1, "seven-bit"),
        ] {
            let error = line_codes(text).unwrap_err();
            assert_eq!(error.offset, offset, "{text}");
            assert!(error.message.contains(cure), "{}", error.message);
        }
    }

    #[test]
    fn every_code_survives_being_spelt() {
        let codes: Vec<u8> = (0..128).collect();
        assert_eq!(line_codes(&notation::line_codes(ASCII, &codes)).unwrap(), codes);
    }
}
