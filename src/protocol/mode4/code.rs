//! The characters and functions in a message's data (Table 6).

use super::Mode;
use crate::terminal::ascii::{self, BS, CR, DEL, ESC, FF, HT, LF, SP, VT};

/// Stands in received data for a character that had bad parity. No seven-bit code equals it.
pub(super) const GARBLED: u8 = 0xFF;

/// Marks a [`Code`] that is an ESC pair on the line.
const ESCAPED: u8 = 0x80;

/// The controls that may also be written as an ESC pair, which is how Mode 4B sends them.
const SYNONYMS: [(u8, u8); 5] = [(BS, 0o120), (HT, 0o121), (LF, 0o101), (VT, 0o043), (FF, 0o132)];

/// One character or function, whichever way the line spelt it. It fills one cell of memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Code(u8);

impl Code {
    pub(crate) const BLANK: Self = Self(SP);
    pub(crate) const ERROR: Self = Self(DEL);

    pub(crate) const BACKSPACE: Self = Self(BS);
    pub(crate) const TAB: Self = Self(HT);
    pub(crate) const NEW_LINE: Self = Self(LF);
    /// To a printer, line feed.
    pub(crate) const DOWN: Self = Self(VT);
    /// To a printer, top of form.
    pub(crate) const HOME: Self = Self(FF);
    pub(crate) const CARRIAGE_RETURN: Self = Self(CR);

    /// Ends data for a printer. From a printer: not ready (3.8.1.3.7; the value is inferred).
    pub(crate) const E2: Self = Self::escape(0o040);
    /// From a printer: ready for data (3.8.1.3.8; the value is inferred).
    pub(crate) const E3: Self = Self::escape(0o041);
    pub(crate) const START_INDEX: Self = Self::escape(0o042);
    pub(crate) const UP: Self = Self::escape(0o044);
    pub(crate) const TO_START_INDEX: Self = Self::escape(0o045);
    pub(crate) const LOCK: Self = Self::escape(0o050);
    pub(crate) const UNLOCK: Self = Self::escape(0o051);
    pub(crate) const INSERT_LINE: Self = Self::escape(0o052);
    pub(crate) const INSERT: Self = Self::escape(0o053);
    /// To a printer, carriage return.
    pub(crate) const DELETE_LINE: Self = Self::escape(0o054);
    pub(crate) const DELETE: Self = Self::escape(0o055);
    pub(crate) const BACK_TAB: Self = Self::escape(0o056);
    /// E1, the send symbol. To a printer, release.
    pub(crate) const SEND: Self = Self::escape(0o102);
    pub(crate) const PRINT_CONTROL: Self = Self::escape(0o103);
    pub(crate) const DIAGNOSTIC_CONTROL: Self = Self::escape(0o105);
    /// Two coordinates follow; see [`Codes::coordinates`].
    pub(crate) const POSITION: Self = Self::escape(0o106);
    pub(crate) const LINE_SKIP: Self = Self::escape(0o122);
    pub(crate) const SELECT_CLEAR: Self = Self::escape(0o123);
    pub(crate) const LINE_CLEAR: Self = Self::escape(0o124);
    pub(crate) const END_ACCESS: Self = Self::escape(0o125);
    pub(crate) const CLEAR_TO_END: Self = Self::escape(0o127);
    pub(crate) const SKIP: Self = Self::escape(0o131);
    pub(crate) const ACCESS: Self = Self::escape(0o135);
    pub(crate) const END_MARK: Self = Self::escape(0o136);
    pub(crate) const START_MARK: Self = Self::escape(0o137);

    const fn escape(second: u8) -> Self {
        Self(ESCAPED | second)
    }

    /// What a read says for F1 to F8; number 0 is the CTRL key.
    pub(crate) const fn function_key(number: u8) -> Self {
        Self::escape(b'0' + number)
    }

    /// The number of the function key that this names.
    pub(crate) fn function_number(self) -> Option<u8> {
        (0..=8).find(|&number| self == Self::function_key(number))
    }

    /// What moves the cursor to a column and a row of the page, counted from 0.
    pub(crate) fn position(column: usize, row: usize) -> [Self; 3] {
        [Self::POSITION, Self(SP + column as u8), Self(SP + row as u8)]
    }

    /// The code for a letter, digit, sign or space.
    pub(crate) fn from_character(character: char) -> Option<Self> {
        u8::try_from(character).ok().filter(|&code| ascii::is_graphic(code)).map(Self)
    }

    /// The codes for those characters of a text that have one.
    pub(crate) fn from_text(text: &str) -> impl Iterator<Item = Self> {
        text.chars().filter_map(Self::from_character)
    }

    /// The letter, digit, sign or space that this is.
    pub(crate) fn character(self) -> Option<char> {
        ascii::is_graphic(self.0).then_some(char::from(self.0))
    }

    /// What the 64-character set has in its place (inferred).
    pub(crate) fn capital(self) -> Self {
        if matches!(self.0, b'`'..=b'~') { Self(self.0 - 0o040) } else { self }
    }

    /// Whether Table 6 gives it a meaning in a write to a display.
    pub(crate) fn is_for_display(self) -> bool {
        if self.0 & ESCAPED == 0 {
            return matches!(self.0, BS..=FF | SP..=DEL);
        }
        matches!(
            self.0 & !ESCAPED,
            0o042..=0o045 | 0o050..=0o056 | 0o101..=0o103 | 0o105 | 0o106
                | 0o120..=0o125 | 0o127 | 0o131 | 0o132 | 0o135..=0o137
        )
    }

    /// Whether it is anywhere in Table 6. All else is time fill, and is never stored (3.8.1.3).
    pub(crate) fn is_defined(self) -> bool {
        self.is_for_display()
            || matches!(self, Self::CARRIAGE_RETURN | Self::E2 | Self::E3)
            || self.function_number().is_some()
    }

    /// Spells codes for the line.
    pub(crate) fn spell(codes: impl IntoIterator<Item = Self>, mode: Mode) -> Vec<u8> {
        let mut data = Vec::new();
        for Self(code) in codes {
            match SYNONYMS.iter().find(|&&(control, _)| mode == Mode::B && control == code) {
                Some(&(_, second)) => data.extend([ESC, second]),
                None if code & ESCAPED == 0 => data.push(code),
                None => data.extend([ESC, code & !ESCAPED]),
            }
        }
        data
    }
}

/// Reads the codes in a message's data.
#[derive(Clone, Debug)]
pub(crate) struct Codes<'a>(std::slice::Iter<'a, u8>);

impl<'a> Codes<'a> {
    pub(crate) fn new(data: &'a [u8]) -> Self {
        Self(data.iter())
    }

    /// Takes the X and Y that follow [`Code::POSITION`], and gives the column and row from 0.
    /// Large values wrap (3.8.1.2.24), and control codes name no place (inferred).
    pub(crate) fn coordinates(&mut self) -> Option<(usize, usize)> {
        let x = self.0.next()? & DEL;
        let y = self.0.next()? & DEL;
        let column = x.checked_sub(SP)?;
        let row = y.checked_sub(SP)? & 0o037;
        Some((usize::from(column) % super::COLUMNS, usize::from(row)))
    }

    /// The remaining codes, less each positioning command and its coordinates.
    pub(crate) fn without_positions(mut self) -> impl Iterator<Item = Code> + Clone {
        std::iter::from_fn(move || {
            loop {
                match self.next()? {
                    Code::POSITION => _ = self.coordinates(),
                    code => return Some(code),
                }
            }
        })
    }
}

impl Iterator for Codes<'_> {
    type Item = Code;

    fn next(&mut self) -> Option<Code> {
        let first = *self.0.next()?;
        if first != ESC {
            return Some(Code(first & DEL));
        }
        let second = *self.0.next()?;
        Some(match SYNONYMS.iter().find(|&&(_, synonym)| synonym == second) {
            Some(&(control, _)) => Code(control),
            None if second == GARBLED => Code::ERROR,
            None => Code::escape(second),
        })
    }
}
