//! Places in the buffer, which count from the top left and wrap at the end.

pub(super) const ROWS: usize = 24;
pub(super) const COLUMNS: usize = 80;
pub(super) const CELLS: usize = ROWS * COLUMNS;

pub(super) fn next(address: usize) -> usize {
    (address + 1) % CELLS
}

/// Every address once, beginning with this one.
pub(super) fn all_from(start: usize) -> impl Iterator<Item = usize> {
    (start..CELLS).chain(0..start)
}

/// The addresses from `start` up to `stop`, which are all of them if the two are equal.
pub(super) fn span(start: usize, stop: usize) -> impl Iterator<Item = usize> {
    all_from(start).take((stop + CELLS - start - 1) % CELLS + 1)
}

/// Reads an address of 12 or 14 bits, if it is on the screen.
pub(super) fn decode([high, low]: [u8; 2]) -> Option<usize> {
    let address = match high & 0xC0 {
        0 => u16::from_be_bytes([high, low]),
        _ => u16::from(high & 0x3F) << 6 | u16::from(low & 0x3F),
    };
    Some(usize::from(address)).filter(|&address| address < CELLS)
}

pub(super) fn encode(address: usize) -> [u8; 2] {
    [graphic((address >> 6) as u8), graphic(address as u8)]
}

/// The EBCDIC graphic that carries these low six bits: a capital or a digit if there is one.
pub(super) fn graphic(bits: u8) -> u8 {
    match bits | 0xC0 {
        letter @ (0xC1..=0xC9 | 0xD1..=0xD9 | 0xE2..=0xE9 | 0xF0..=0xF9) => letter,
        other => other & 0x7F,
    }
}
