//! Configuration codes (3.8.2.4.4) and status words (3.8.4, Table 8).

/// The configuration code and the status word of an address that nothing answers to.
pub(crate) const ABSENT: u8 = 0o100;

const SIXTH_BIT: u8 = 0o040;
const SEVENTH_BIT: u8 = 0o100;

/// The two printers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PrinterKind {
    Impact,
    NonImpact,
}

/// What a configuration read says is at an address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DeviceKind {
    Display,
    Printer(PrinterKind),
}

impl DeviceKind {
    pub(crate) fn code(self) -> u8 {
        match self {
            Self::Display => 0o060,
            Self::Printer(PrinterKind::Impact) => 0o051,
            Self::Printer(PrinterKind::NonImpact) => 0o052,
        }
    }

    pub(crate) fn from_code(code: u8) -> Option<Self> {
        [Self::Display, Self::Printer(PrinterKind::Impact), Self::Printer(PrinterKind::NonImpact)]
            .into_iter()
            .find(|kind| kind.code() == code)
    }
}

/// A bit of a device's status word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Flag(u8);

impl Flag {
    pub(crate) const PRESENT: Self = Self(0o001);
    pub(crate) const READ_REQUEST: Self = Self(0o002);
    pub(crate) const NOT_BUSY: Self = Self(0o004);

    // Which way round these two read is inferred.
    pub(crate) const PROTECT_MODE: Self = Self(0o010);
    pub(crate) const KEYBOARD_LOCKED: Self = Self(0o020);
    pub(crate) const PRINT_WAITING: Self = Self(SIXTH_BIT);

    pub(crate) const PRINTER_READY: Self = Self(0o010);
    pub(crate) const PRINT_ERROR: Self = Self(0o020);

    pub(crate) fn is_set_in(self, word: u8) -> bool {
        word & self.0 != 0
    }
}

/// The word of a device, given whether each flag holds.
pub(crate) fn device_word(flags: impl IntoIterator<Item = (Flag, bool)>) -> u8 {
    let set = flags.into_iter().filter(|&(_, holds)| holds);
    seal(set.fold(0, |word, (flag, _)| word | flag.0))
}

const LONG_PAGE: u8 = 0o001;
const LONG_PAGE_ROWS: usize = 24;
const SHORT_PAGE_ROWS: usize = 16;

/// The word that opens a site's status. A site has at most seven printers.
pub(crate) fn site_word(rows: usize, printers: usize) -> u8 {
    const ALWAYS: u8 = 0o004;
    let page = if rows == LONG_PAGE_ROWS { LONG_PAGE } else { 0 };
    seal(page | ALWAYS | (printers.min(7) as u8) << 3)
}

/// The height of the displays, from a site's word.
pub(crate) fn rows(site_word: u8) -> usize {
    if site_word & LONG_PAGE == 0 { SHORT_PAGE_ROWS } else { LONG_PAGE_ROWS }
}

/// Bit 7 is the complement of bit 6, so that no word is a control code.
fn seal(word: u8) -> u8 {
    if word & SIXTH_BIT == 0 { word | SEVENTH_BIT } else { word }
}
