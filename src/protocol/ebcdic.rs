//! EBCDIC: the Sycor's optional code (Sycor Code Set), and IBM's pages 1047 and 037. Codes that
//! Sycor's table lacks are inferred from IBM's.

use crate::terminal::ascii::{FS, RS, SUB};
use crate::terminal::{CodePage, declare_positions};

declare_positions! {
    /// The code page of a work station. MVS's users differ over a few characters.
    #[derive(Default)]
    pub(crate) enum RjePage {
        /// Page 1047, but with what page 37 has for brackets, caret and bar read as those too.
        /// `¬` goes as `^` does, which is what MVS takes for it.
        #[default]
        Mixed = "mixed",
        Exact = "1047",
        /// Page 1047, but with `¬` and `^` where page 37 has them.
        NotSign = "not-sign",
        /// The first, less all that ASCII lacks.
        Ascii = "ascii",
    }
}

impl RjePage {
    /// The name of the page in which these cards mean what they say, and come back as they went.
    pub(crate) fn position_for(cards: &[String]) -> &'static str {
        let has = |characters: &[char]| cards.iter().any(|card| card.contains(characters));
        match (has(&['¬']), has(&['¦', 'Ý', '¨'])) {
            (true, _) => "not-sign",
            (false, true) => "1047",
            (false, false) => "mixed",
        }
    }

    pub(super) fn page(self) -> &'static Page {
        static MIXED: Page =
            MVS.with_latin1(&[(NOT, 0x5F)]).reading(PAGE_37).reading(&[(b'^', 0x5F)]);
        static NOT_SIGN: Page = MVS.with_latin1(&[(NOT, 0x5F), (b'^', 0xB0)]);
        static ASCII: Page = MVS.reading(PAGE_37);
        match self {
            Self::Mixed => &MIXED,
            Self::Exact => &IBM_1047,
            Self::NotSign => &NOT_SIGN,
            Self::Ascii => &ASCII,
        }
    }
}

/// Pairs of a code and a byte of the line.
type Pairs<'a> = &'a [(u8, u8)];

/// `¬` in Latin-1.
const NOT: u8 = 0xAC;

const PAGE_37: Pairs<'_> = &[(b'[', 0xBA), (b']', 0xBB), (b'^', 0xB0), (b'|', 0x6A)];

/// Code page 500, but with the backslash and FS where Sycor's code table has them. They are also
/// read where IBM's own pages have them.
pub(super) static SYCOR: Page = Page::new(&[]).reading(&[(b'\\', 0xE0), (FS, 0x1C)]);

pub(super) static IBM_1047: Page = MVS.with_latin1(&[]);

/// It differs from page 1047 in six characters, of which the last two are `Ý` and `¨`.
pub(super) static IBM_037: Page = MVS.with_latin1(&[
    (b'[', 0xBA),
    (b']', 0xBB),
    (b'^', 0xB0),
    (NOT, 0x5F),
    (0xDD, 0xAD),
    (0xA8, 0xBD),
]);

/// The ASCII of code page 1047, in which a deck's `|` and `!` are what MVS takes them for.
/// NL ends a record too.
const MVS: Page =
    Page::new(&[(b'!', 0x5A), (b'|', 0x4F), (b'[', 0xAD), (b']', 0xBD), (b'\\', 0xE0)])
        .reading(&[(RS, 0x15)]);

#[rustfmt::skip]
const SYCOR_BYTES: CodePage = [
    0x00, 0x01, 0x02, 0x03, 0x37, 0x2D, 0x2E, 0x2F, 0x16, 0x05, 0x25, 0x0B, 0x0C, 0x0D, 0x0E, 0x0F,
    0x10, 0x11, 0x12, 0x13, 0x3C, 0x3D, 0x32, 0x26, 0x18, 0x19, 0x3F, 0x27, 0x22, 0x1D, 0x1E, 0x1F,
    0x40, 0x4F, 0x7F, 0x7B, 0x5B, 0x6C, 0x50, 0x7D, 0x4D, 0x5D, 0x5C, 0x4E, 0x6B, 0x60, 0x4B, 0x61,
    0xF0, 0xF1, 0xF2, 0xF3, 0xF4, 0xF5, 0xF6, 0xF7, 0xF8, 0xF9, 0x7A, 0x5E, 0x4C, 0x7E, 0x6E, 0x6F,
    0x7C, 0xC1, 0xC2, 0xC3, 0xC4, 0xC5, 0xC6, 0xC7, 0xC8, 0xC9, 0xD1, 0xD2, 0xD3, 0xD4, 0xD5, 0xD6,
    0xD7, 0xD8, 0xD9, 0xE2, 0xE3, 0xE4, 0xE5, 0xE6, 0xE7, 0xE8, 0xE9, 0x4A, 0x6A, 0x5A, 0x5F, 0x6D,
    0x79, 0x81, 0x82, 0x83, 0x84, 0x85, 0x86, 0x87, 0x88, 0x89, 0x91, 0x92, 0x93, 0x94, 0x95, 0x96,
    0x97, 0x98, 0x99, 0xA2, 0xA3, 0xA4, 0xA5, 0xA6, 0xA7, 0xA8, 0xA9, 0xC0, 0xBB, 0xD0, 0xA1, 0x07,
];

/// Code page 1047 for the codes from A0 on.
#[rustfmt::skip]
const LATIN1_BYTES: [u8; 96] = [
    0x41, 0xAA, 0x4A, 0xB1, 0x9F, 0xB2, 0x6A, 0xB5, 0xBB, 0xB4, 0x9A, 0x8A, 0xB0, 0xCA, 0xAF, 0xBC,
    0x90, 0x8F, 0xEA, 0xFA, 0xBE, 0xA0, 0xB6, 0xB3, 0x9D, 0xDA, 0x9B, 0x8B, 0xB7, 0xB8, 0xB9, 0xAB,
    0x64, 0x65, 0x62, 0x66, 0x63, 0x67, 0x9E, 0x68, 0x74, 0x71, 0x72, 0x73, 0x78, 0x75, 0x76, 0x77,
    0xAC, 0x69, 0xED, 0xEE, 0xEB, 0xEF, 0xEC, 0xBF, 0x80, 0xFD, 0xFE, 0xFB, 0xFC, 0xBA, 0xAE, 0x59,
    0x44, 0x45, 0x42, 0x46, 0x43, 0x47, 0x9C, 0x48, 0x54, 0x51, 0x52, 0x53, 0x58, 0x55, 0x56, 0x57,
    0x8C, 0x49, 0xCD, 0xCE, 0xCB, 0xCF, 0xCC, 0xE1, 0x70, 0xDD, 0xDE, 0xDB, 0xDC, 0x8D, 0x8E, 0xDF,
];

/// A code page, both ways. What either side lacks is SUB.
pub(super) struct Page {
    pub(super) ascii_bytes: CodePage,
    upper_bytes: [u8; 128],
    codes: [u8; 256],
}

impl Page {
    /// Sycor's page, with some codes `moved` to other bytes.
    const fn new(mut moved: Pairs<'_>) -> Self {
        let upper_bytes = [SYCOR_BYTES[SUB as usize]; 128];
        let mut page = Self { ascii_bytes: SYCOR_BYTES, upper_bytes, codes: [SUB; 256] };
        while let [(code, byte), rest @ ..] = moved {
            page.ascii_bytes[*code as usize] = *byte;
            moved = rest;
        }
        let mut code = 0;
        while code < page.ascii_bytes.len() {
            page.codes[page.ascii_bytes[code] as usize] = code as u8;
            code += 1;
        }
        page
    }

    /// The same with the rest of page 1047, and then some codes `moved`.
    const fn with_latin1(mut self, mut moved: Pairs<'_>) -> Self {
        let mut at = 0;
        while at < LATIN1_BYTES.len() {
            self.put(0xA0 + at as u8, LATIN1_BYTES[at]);
            at += 1;
        }
        while let [(code, byte), rest @ ..] = moved {
            self.put(*code, *byte);
            moved = rest;
        }
        self
    }

    /// The same, but reading these bytes as these codes.
    const fn reading(mut self, mut pairs: Pairs<'_>) -> Self {
        while let [(code, byte), rest @ ..] = pairs {
            self.codes[*byte as usize] = *code;
            pairs = rest;
        }
        self
    }

    const fn put(&mut self, code: u8, byte: u8) {
        let half = if code.is_ascii() { &mut self.ascii_bytes } else { &mut self.upper_bytes };
        half[code as usize % 128] = byte;
        self.codes[byte as usize] = code;
    }

    pub(super) fn byte(&self, code: u8) -> u8 {
        let half = if code.is_ascii() { &self.ascii_bytes } else { &self.upper_bytes };
        half[usize::from(code) % 128]
    }

    pub(super) fn code(&self, byte: u8) -> u8 {
        self.codes[usize::from(byte)]
    }
}
