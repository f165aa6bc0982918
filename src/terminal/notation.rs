//! Writing codes and untrusted text so that they can be read, and cannot act.

use std::borrow::Cow;
use std::fmt::Write;

use super::{Code, ascii};

/// Codes as a script's string writes them, such as `<STX>A<<B<xFF>`.
pub(crate) fn codes(codes: &[u8]) -> String {
    let mut written = String::with_capacity(codes.len());
    codes.iter().for_each(|&code| push_code(&mut written, code));
    written
}

/// The same for the codes of a line, which may be EBCDIC.
pub(crate) fn line_codes(line: Code, bytes: &[u8]) -> String {
    let Code::Ebcdic(page) = line else { return codes(bytes) };
    let spell = |&byte: &u8| match (0..=ascii::DEL).find(|&code| page[usize::from(code)] == byte) {
        Some(code) => codes(&[code]),
        None => format!("<x{byte:02X}>"),
    };
    bytes.iter().map(spell).collect()
}

/// Text as a script's string writes it.
pub(crate) fn quoted(text: &str) -> String {
    printable(&text.replace('<', "<<")).into_owned()
}

/// Text from a host, a file or a file's name, with whatever could act on a console spelt out.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(can_act) {
        return Cow::Borrowed(text);
    }
    let mut written = String::with_capacity(text.len());
    for character in text.chars() {
        match u8::try_from(character) {
            _ if !can_act(character) => written.push(character),
            Ok(code) => push_code(&mut written, code),
            Err(_) => _ = write!(written, "<U+{:04X}>", u32::from(character)),
        }
    }
    Cow::Owned(written)
}

/// Controls, line separators, and the marks that reorder the text around them.
fn can_act(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

fn push_code(written: &mut String, code: u8) {
    if code == b'<' {
        written.push_str("<<");
    } else if ascii::is_graphic(code) {
        written.push(char::from(code));
    } else if let Some(name) = ascii::name(code) {
        _ = write!(written, "<{name}>");
    } else {
        _ = write!(written, "<x{code:02X}>");
    }
}

/// `1 record`, `2 records`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Says how many characters went nowhere.
pub(crate) fn not_sent(count: usize) -> String {
    match count {
        1 => "1 character was not sent".to_owned(),
        _ => format!("{count} characters were not sent"),
    }
}
