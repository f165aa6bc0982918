//! The cells of the screen, the fields that they make, and the cursor.

use super::address::{self, CELLS};
use super::command::{GRAPHIC_ESCAPE, SET_BUFFER_ADDRESS, START_FIELD};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cell {
    Character(u8),
    /// One of the APL set, which came after a graphic escape.
    Alternate(u8),
    /// The start of a field. It looks like a blank.
    Attribute(Attribute),
}

impl Cell {
    /// It looks like a blank, but is left out of a field that is read.
    pub(crate) const NULL: Self = Self::Character(0);

    pub(super) fn attribute(self) -> Option<Attribute> {
        if let Self::Attribute(attribute) = self { Some(attribute) } else { None }
    }

    fn is_null(self) -> bool {
        matches!(self, Self::Character(0) | Self::Alternate(0))
    }

    /// Adds it to a record for the host.
    fn encode(self, record: &mut Vec<u8>) {
        match self {
            Self::Character(byte) => record.push(byte),
            Self::Alternate(byte) => record.extend([GRAPHIC_ESCAPE, byte]),
            Self::Attribute(Attribute(bits)) => {
                record.extend([START_FIELD, address::graphic(bits)]);
            }
        }
    }
}

/// The default is that of a screen with no fields, all of which is shown and may be typed in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Attribute(u8);

impl Attribute {
    const PROTECTED: u8 = 0x20;
    const NUMERIC: u8 = 0x10;
    /// Two bits of brightness, both of which are set for none.
    const HIDDEN: u8 = 0x0C;
    const MODIFIED: u8 = 0x01;

    pub(super) fn of(byte: u8) -> Self {
        Self(byte & (Self::PROTECTED | Self::NUMERIC | Self::HIDDEN | Self::MODIFIED))
    }

    pub(crate) fn is_protected(self) -> bool {
        self.0 & Self::PROTECTED != 0
    }

    pub(crate) fn is_hidden(self) -> bool {
        self.0 & Self::HIDDEN == Self::HIDDEN
    }

    fn is_modified(self) -> bool {
        self.0 & Self::MODIFIED != 0
    }
}

/// The cells from one attribute to the next. A screen with none is one field of every cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Field {
    /// The cell after the attribute.
    pub(crate) start: usize,
    pub(crate) width: usize,
    pub(crate) attribute: Attribute,
}

impl Field {
    pub(crate) fn addresses(&self) -> impl Iterator<Item = usize> + use<> {
        address::all_from(self.start).take(self.width)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Buffer {
    pub(super) cells: Box<[Cell; CELLS]>,
    pub(super) cursor: usize,
}

impl Default for Buffer {
    fn default() -> Self {
        Self { cells: Box::new([Cell::NULL; CELLS]), cursor: 0 }
    }
}

impl Buffer {
    pub(crate) fn cell(&self, address: usize) -> Cell {
        self.cells[address % CELLS]
    }

    pub(crate) fn cursor(&self) -> usize {
        self.cursor
    }

    pub(crate) fn move_cursor(&mut self, address: usize) {
        self.cursor = address % CELLS;
    }

    pub(crate) fn is_formatted(&self) -> bool {
        self.attributes().next().is_some()
    }

    /// In the order of their attributes.
    pub(crate) fn fields(&self) -> Vec<Field> {
        let marks = Vec::from_iter(self.attributes());
        if marks.is_empty() {
            return vec![Field { start: 0, width: CELLS, attribute: Attribute::default() }];
        }
        let ends = marks.iter().cycle().skip(1);
        let field = |(&(mark, attribute), &(end, _)): (&(usize, _), &(usize, _))| {
            let start = address::next(mark);
            Field { start, width: (end + CELLS - start) % CELLS, attribute }
        };
        marks.iter().zip(ends).map(field).collect()
    }

    /// Changes a cell as the keyboard would, so that its field goes with the next read. Says
    /// whether the keyboard may.
    pub(crate) fn key_in(&mut self, address: usize, byte: u8) -> bool {
        let address = address % CELLS;
        match self.attribute_over(address) {
            Some((mark, attribute)) if mark == address || attribute.is_protected() => return false,
            Some((mark, Attribute(bits))) => {
                self.cells[mark] = Cell::Attribute(Attribute(bits | Attribute::MODIFIED));
            }
            None => {}
        }
        self.cells[address] = Cell::Character(byte);
        true
    }

    fn attributes(&self) -> impl Iterator<Item = (usize, Attribute)> {
        (0..CELLS).filter_map(|address| self.attribute_at(address))
    }

    fn attribute_at(&self, address: usize) -> Option<(usize, Attribute)> {
        Some((address, self.cells[address].attribute()?))
    }

    /// The attribute of the field that a cell is in or begins, and where that attribute is.
    fn attribute_over(&self, address: usize) -> Option<(usize, Attribute)> {
        (0..CELLS).find_map(|back| self.attribute_at((address + CELLS - back) % CELLS))
    }

    pub(super) fn begins_unprotected_field(&self, address: usize) -> bool {
        self.cells[address].attribute().is_some_and(|attribute| !attribute.is_protected())
    }

    /// Clears the modified-data tags of the fields that are `chosen`.
    pub(super) fn reset_tags(&mut self, chosen: impl Fn(Attribute) -> bool) {
        for cell in self.cells.iter_mut() {
            if let Cell::Attribute(attribute) = cell
                && chosen(*attribute)
            {
                attribute.0 &= !Attribute::MODIFIED;
            }
        }
    }

    /// Makes nulls of the unprotected cells in a [span](address::span).
    pub(super) fn erase_unprotected(&mut self, start: usize, stop: usize) {
        let mut is_protected = self.attribute_over(start).is_some_and(|(_, it)| it.is_protected());
        for address in address::span(start, stop) {
            match self.cells[address] {
                Cell::Attribute(attribute) => is_protected = attribute.is_protected(),
                _ if is_protected => {}
                _ => self.cells[address] = Cell::NULL,
            }
        }
    }

    /// The command of that name.
    pub(super) fn erase_all_unprotected(&mut self) {
        self.erase_unprotected(0, 0);
        self.reset_tags(|attribute| !attribute.is_protected());
        let first = (0..CELLS).find(|&address| self.begins_unprotected_field(address));
        self.cursor = first.map_or(0, address::next);
    }

    /// Adds every cell to a record.
    pub(super) fn read_all(&self, record: &mut Vec<u8>) {
        self.cells.iter().for_each(|cell| cell.encode(record));
    }

    /// Adds the fields whose tags are set, or else the whole of a screen that has no fields.
    pub(super) fn read_modified(&self, record: &mut Vec<u8>) {
        let is_formatted = self.is_formatted();
        for field in self.fields() {
            if field.attribute.is_modified() {
                record.push(SET_BUFFER_ADDRESS);
                record.extend(address::encode(field.start));
            } else if is_formatted {
                continue;
            }
            let cells = field.addresses().map(|address| self.cells[address]);
            cells.filter(|cell| !cell.is_null()).for_each(|cell| cell.encode(record));
        }
    }
}
