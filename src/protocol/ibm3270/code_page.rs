//! Which characters a host means by its bytes.

use crate::protocol::ebcdic::{IBM_037, IBM_1047, Page};
use crate::terminal::{Code, declare_positions};

declare_positions! {
    /// The two differ in the brackets, `^` and `¬`.
    #[derive(Default)]
    pub(crate) enum CodePage {
        #[default]
        Ibm1047 = "1047",
        Ibm037 = "037",
    }
}

/// The codes below a blank that a 3278 shows, as `*` and `;` with a bar above.
const DUPLICATE: u8 = 0x1C;
const FIELD_MARK: u8 = 0x1E;

impl CodePage {
    /// What a byte of the buffer looks like. It is never a control code.
    pub(crate) fn character(self, byte: u8) -> char {
        match byte {
            DUPLICATE => '*',
            FIELD_MARK => ';',
            0x41..=0xFE => self.page().code(byte).into(),
            _ => ' ',
        }
    }

    /// The byte for an ASCII graphic.
    pub(crate) fn byte(self, code: u8) -> u8 {
        self.page().byte(code)
    }

    pub(crate) fn line_code(self) -> Code {
        Code::Ebcdic(&self.page().ascii_bytes)
    }

    /// IBM's number for it.
    pub(super) fn number(self) -> u16 {
        match self {
            Self::Ibm1047 => 1047,
            Self::Ibm037 => 37,
        }
    }

    fn page(self) -> &'static Page {
        match self {
            Self::Ibm1047 => &IBM_1047,
            Self::Ibm037 => &IBM_037,
        }
    }
}
