//! What both ends must know about the screen that text is bound for (§I Display Format, Display
//! Options).

pub(crate) const ROWS: usize = 25;
pub(crate) const COLUMNS: usize = 80;
/// The distance between the fixed tab stops.
pub(crate) const TAB_WIDTH: usize = 8;

/// After ESC: move the cursor to the column and row that follow.
pub(crate) const REPOSITION: u8 = b':';
/// After ESC: put the variable tab stop at the column that follows.
pub(crate) const SET_STOP: u8 = b';';
/// Stands for the first column or row in those sequences.
pub(crate) const FIRST_POSITION: u8 = b' ';

/// With the paging option, a page is full once its text enters the last bytes or rows.
pub(crate) const PAGING_MARGIN_BYTES: usize = 256;
pub(crate) const PAGING_MARGIN_ROWS: usize = 3;

/// The bytes of memory that a character takes. Six bits are too few for all, so eight take two
/// (§I Memory).
pub(crate) const fn size(code: u8) -> usize {
    if matches!(code, b'$'..=b'\'' | b'\\'..=b'_') { 2 } else { 1 }
}
