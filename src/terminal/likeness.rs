//! The nearest ASCII to the characters that these terminals lack.

use super::ascii;

/// What stands for a character that is like no other.
pub(crate) const UNKNOWN: &str = "?";

/// The printable ASCII that is most like a character. A control code has none.
pub(crate) fn likeness(character: char) -> &'static str {
    match character {
        _ if character.is_control() => "",
        // They share their EBCDIC codes, so a program in PL/I or JCL keeps its meaning.
        '¬' => "^",
        '¦' => "|",
        _ => match deunicode::deunicode_char(character) {
            None | Some("[?]" | "[?] ") => UNKNOWN,
            Some(text) if text.bytes().all(ascii::is_graphic) => text,
            Some(_) => " ",
        },
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_likeness_is_printable_ascii() {
        assert!(('\0'..=char::MAX).all(|it| likeness(it).bytes().all(ascii::is_graphic)));
    }
}
