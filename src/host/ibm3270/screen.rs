//! What an operator is shown of a 3278's buffer.

use crate::host::form::{Screen, ScreenField};
use crate::protocol::ibm3270::{Buffer, Cell, CodePage};
use crate::terminal::likeness::likeness;

/// The text of a hidden field is left out, so it never reaches the terminal's line.
pub(super) fn screen(buffer: &Buffer, page: CodePage) -> Screen {
    let mut cells = vec![b' '; Screen::CELLS];
    let mut fields = Vec::new();
    for field in buffer.fields() {
        let is_secret = field.attribute.is_hidden();
        if !is_secret {
            field.addresses().for_each(|at| cells[at] = graphic(buffer.cell(at), page));
        }
        if !field.attribute.is_protected() && field.width > 0 {
            fields.push(ScreenField { start: field.start, width: field.width, is_secret });
        }
    }
    Screen { cells, fields, cursor: Screen::place_of(buffer.cursor()) }
}

/// The rows that have anything on them.
pub(super) fn text_rows(screen: &Screen) -> Vec<String> {
    let rows = screen.cells.chunks(Screen::COLUMNS).map(<[u8]>::trim_ascii_end);
    rows.filter(|row| !row.is_empty()).map(|row| String::from_utf8_lossy(row).into()).collect()
}

/// The nearest ASCII that takes one cell. Of the APL set, hosts use the lines and the brackets.
fn graphic(cell: Cell, page: CodePage) -> u8 {
    match cell {
        Cell::Character(byte) => likeness(page.character(byte)).bytes().next().unwrap_or(b' '),
        Cell::Alternate(0xA2) => b'-',
        Cell::Alternate(0x85) => b'|',
        Cell::Alternate(0xC4..=0xC7 | 0xD3..=0xD7) => b'+',
        Cell::Alternate(0xAD) => b'[',
        Cell::Alternate(0xBD) => b']',
        Cell::Alternate(0x41..) => b'?',
        Cell::Alternate(_) | Cell::Attribute(_) => b' ',
    }
}
