//! The character generator: ASCII columns 2 to 5 with five substitutions, and three separators
//! (§I Character Set and Code; Table I-2).

use crate::terminal::ascii::{self, GS, RS, US};

const OWN_GLYPHS: [(u8, char); 8] = [
    (b'!', '≥'),
    (b'\'', '≤'),
    (b'\\', '×'),
    (b'^', '≠'),
    (b'_', '←'),
    (GS, 'Δ'),
    (RS, '◁'),
    (US, '▷'),
];

/// How a stored code looks on the tube.
pub(super) fn glyph(code: u8) -> char {
    match OWN_GLYPHS.iter().find(|&&(own, _)| own == code) {
        Some(&(_, glyph)) => glyph,
        None if ascii::is_graphic(code) => char::from(code),
        None => ' ',
    }
}

/// The code that the keyboard gives for a glyph, or for the ASCII character in its place.
pub(super) fn code(character: char) -> Option<u8> {
    let own = OWN_GLYPHS.iter().find(|&&(_, glyph)| glyph == character);
    let code = own.map(|&(code, _)| code).or_else(|| u8::try_from(character).ok())?;
    Some(code.to_ascii_uppercase()).filter(|code| (GS..=b'_').contains(code))
}
