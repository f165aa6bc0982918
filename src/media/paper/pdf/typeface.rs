//! Finding each glyph in the fonts that every PDF reader has, so that none is embedded.

use pdf_writer::writers::Type1Font;
use pdf_writer::{Name, Obj};

/// The width of every glyph of Courier, in thousandths of the font's size.
const COURIER_WIDTH: u16 = 600;

/// The signs that Courier lacks, with their codes and widths in Adobe's font metrics.
const SIGNS: [(char, Letter); 8] = [
    ('↑', Letter { font: Font::Symbol, code: 0xAD, width: 603 }),
    ('←', Letter { font: Font::Symbol, code: 0xAC, width: 987 }),
    ('Δ', Letter { font: Font::Symbol, code: 0x44, width: 612 }),
    ('≤', Letter { font: Font::Symbol, code: 0xA3, width: 549 }),
    ('≥', Letter { font: Font::Symbol, code: 0xB3, width: 549 }),
    ('≠', Letter { font: Font::Symbol, code: 0xB9, width: 549 }),
    ('≡', Letter { font: Font::Symbol, code: 0xBA, width: 549 }),
    ('■', Letter { font: Font::Dingbats, code: 0x6E, width: 761 }),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Font {
    Courier,
    Symbol,
    Dingbats,
}

impl Font {
    pub(super) const ALL: [Self; 3] = [Self::Courier, Self::Symbol, Self::Dingbats];

    pub(super) fn name(self) -> Name<'static> {
        Name(match self {
            Self::Courier => b"Courier",
            Self::Symbol => b"Symbol",
            Self::Dingbats => b"ZapfDingbats",
        })
    }

    pub(super) fn describe(self, object: Obj<'_>) {
        let mut font: Type1Font<'_> = object.start();
        font.base_font(self.name());
        if self == Self::Courier {
            font.encoding_predefined(Name(b"WinAnsiEncoding"));
        }
    }
}

/// A glyph as a font has it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Letter {
    pub(super) font: Font,
    pub(super) code: u8,
    width: u16,
}

impl Letter {
    /// The letter for a glyph; a question mark for one that no printer has.
    pub(super) fn of(glyph: char) -> Self {
        let courier = |code| Self { font: Font::Courier, code, width: COURIER_WIDTH };
        u8::try_from(glyph).map(courier).unwrap_or_else(|_| {
            let sign = SIGNS.iter().find(|&&(sign, _)| sign == glyph);
            sign.map_or(courier(b'?'), |&(_, letter)| letter)
        })
    }

    /// The stretch that makes it exactly one column wide.
    pub(super) fn stretch(self) -> f32 {
        f32::from(COURIER_WIDTH) / f32::from(self.width)
    }
}
