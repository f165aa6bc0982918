//! The orders and text of a write.

use super::address;
use super::buffer::{Attribute, Buffer, Cell};
use super::command::{ERASE_UNPROTECTED_TO_ADDRESS, GRAPHIC_ESCAPE, INSERT_CURSOR, MODIFY_FIELD};
use super::command::{PROGRAM_TAB, REPEAT_TO_ADDRESS, SET_ATTRIBUTE, SET_BUFFER_ADDRESS};
use super::command::{START_FIELD, START_FIELD_EXTENDED};

/// Among the pairs of an extended order, the type of the plain field attribute.
const PLAIN_ATTRIBUTE: u8 = 0xC0;

/// The orders that take a cell: FF, CR, NL, EM, DUP, FM, LF, SUB and EO.
const FORMAT_CONTROLS: [u8; 9] = [0x0C, 0x0D, 0x15, 0x19, 0x1C, 0x1E, 0x25, 0x3F, 0xFF];

/// Carries out a write from the cursor on, as far as an order that is cut short or that names a
/// place off the screen.
pub(super) fn write(buffer: &mut Buffer, data: &[u8]) {
    let mut writer = Writer { at: buffer.cursor, buffer, data, last: Last::Order };
    while writer.step().is_some() {}
}

/// What came before, which decides whether a tab erases.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Last {
    Order,
    Text,
    /// A tab that was still erasing when it reached the end of the screen. The next goes on.
    UnfinishedTab,
}

struct Writer<'a> {
    buffer: &'a mut Buffer,
    /// What is yet to be read.
    data: &'a [u8],
    at: usize,
    last: Last,
}

impl Writer<'_> {
    fn step(&mut self) -> Option<()> {
        let last = std::mem::replace(&mut self.last, Last::Order);
        match self.byte()? {
            SET_BUFFER_ADDRESS => self.at = self.address()?,
            INSERT_CURSOR => self.buffer.cursor = self.at,
            START_FIELD => {
                let attribute = Attribute::of(self.byte()?);
                self.put(Cell::Attribute(attribute));
            }
            START_FIELD_EXTENDED => {
                let attribute = self.pairs(Attribute::default())?;
                self.put(Cell::Attribute(attribute));
            }
            MODIFY_FIELD => {
                let old = self.buffer.cells[self.at].attribute();
                let new = self.pairs(old.unwrap_or_default())?;
                if old.is_some() {
                    self.put(Cell::Attribute(new));
                }
            }
            SET_ATTRIBUTE => _ = self.two_bytes()?,
            PROGRAM_TAB => self.tab(last),
            REPEAT_TO_ADDRESS => {
                let stop = self.address()?;
                let first = self.byte()?;
                let cell = self.character(first)?;
                address::span(self.at, stop).for_each(|address| self.buffer.cells[address] = cell);
                self.at = stop;
            }
            ERASE_UNPROTECTED_TO_ADDRESS => {
                let stop = self.address()?;
                self.buffer.erase_unprotected(self.at, stop);
                self.at = stop;
            }
            code if FORMAT_CONTROLS.contains(&code) => self.put(Cell::Character(code)),
            code @ (0 | GRAPHIC_ESCAPE | 0x40..) => {
                let cell = self.character(code)?;
                self.put(cell);
                self.last = Last::Text;
            }
            _ => {}
        }
        Some(())
    }

    fn put(&mut self, cell: Cell) {
        self.buffer.cells[self.at] = cell;
        self.at = address::next(self.at);
    }

    /// Moves to the next field that can be typed in, or else to the top. After text, it erases
    /// the rest of the present field on its way.
    fn tab(&mut self, last: Last) {
        let Self { buffer, at, .. } = self;
        if buffer.begins_unprotected_field(*at) {
            *at = address::next(*at);
            return;
        }
        let has_room = |mark| buffer.cells[address::next(mark)].attribute().is_none();
        let is_open = |&mark: &usize| buffer.begins_unprotected_field(mark) && has_room(mark);
        let start = address::all_from(*at).find(is_open).map(address::next);
        let target = start.filter(|start| start >= at).unwrap_or(0);
        if last != Last::Order {
            while *at != target && buffer.cells[*at].attribute().is_none() {
                buffer.cells[*at] = Cell::NULL;
                *at = address::next(*at);
            }
            if target == 0 {
                self.last = Last::UnfinishedTab;
            }
        }
        *at = target;
    }

    /// Reads a count and so many pairs, for the one among them that replaces this attribute.
    fn pairs(&mut self, mut attribute: Attribute) -> Option<Attribute> {
        for _ in 0..self.byte()? {
            if let [PLAIN_ATTRIBUTE, value] = self.two_bytes()? {
                attribute = Attribute::of(value);
            }
        }
        Some(attribute)
    }

    /// Reads the rest of a character, if there is more to it than its `first` byte.
    fn character(&mut self, first: u8) -> Option<Cell> {
        match first {
            GRAPHIC_ESCAPE => self.byte().map(Cell::Alternate),
            _ => Some(Cell::Character(first)),
        }
    }

    fn address(&mut self) -> Option<usize> {
        address::decode(self.two_bytes()?)
    }

    fn two_bytes(&mut self) -> Option<[u8; 2]> {
        Some([self.byte()?, self.byte()?])
    }

    fn byte(&mut self) -> Option<u8> {
        self.data.split_off_first().copied()
    }
}
