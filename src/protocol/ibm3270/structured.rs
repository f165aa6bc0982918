//! Structured fields, by which a host asks what the terminal can do.

use super::address::{CELLS, COLUMNS, ROWS};
use super::aid::Aid;
use super::code_page::CodePage;
use super::command::{Command, Read};

const READ_PARTITION: u8 = 0x01;
const ERASE_RESET: u8 = 0x03;
const OUTBOUND_DATA: u8 = 0x40;
const QUERY_REPLY: u8 = 0x81;

/// The number of the whole screen, and the one that a query gives instead.
const IMPLICIT_PARTITION: u8 = 0x00;
const NO_PARTITION: u8 = 0xFF;

const QUERY: u8 = 0x02;
const QUERY_LIST: u8 = 0x03;
/// The kind of list that wants no more than it names.
const NAMED_ONLY: u8 = 0x00;

const SUMMARY: u8 = 0x80;
const USABLE_AREA: u8 = 0x81;
const CHARACTER_SETS: u8 = 0x85;
const REPLY_MODES: u8 = 0x88;
const IMPLICIT_SIZES: u8 = 0xA6;
const ABILITIES: [u8; 5] = [SUMMARY, USABLE_AREA, CHARACTER_SETS, REPLY_MODES, IMPLICIT_SIZES];
/// The answer to a list that names none of them.
const NO_ABILITY: u8 = 0xFF;

/// IBM's number for the characters of Latin-1.
const LATIN_SET: u16 = 697;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Request<'a> {
    /// For these abilities.
    Query(&'a [u8]),
    Read(Read),
    Erase,
    /// A command that writes, and what follows its code.
    Write(Command, &'a [u8]),
}

/// What the fields of a record ask, as far as one whose length is wrong. Unknown ones ask nothing.
pub(super) fn requests(mut data: &[u8]) -> impl Iterator<Item = Request<'_>> {
    let fields = std::iter::from_fn(move || {
        let length = match u16::from_be_bytes(*data.first_chunk()?) {
            0 => data.len(),
            length => length.into(),
        };
        data.split_off(..length)?.get(2..).filter(|field| !field.is_empty())
    });
    fields.filter_map(request)
}

fn request(field: &[u8]) -> Option<Request<'_>> {
    Some(match field {
        [READ_PARTITION, NO_PARTITION, QUERY_LIST, NAMED_ONLY, named @ ..] => Request::Query(named),
        [READ_PARTITION, NO_PARTITION, QUERY | QUERY_LIST, ..] => Request::Query(&ABILITIES),
        [READ_PARTITION, IMPLICIT_PARTITION, code, ..] => match Command::of(*code)? {
            Command::Read(read) => Request::Read(read),
            _ => return None,
        },
        [ERASE_RESET, _] => Request::Erase,
        [OUTBOUND_DATA, IMPLICIT_PARTITION, code, rest @ ..] => match Command::of(*code)? {
            Command::Read(_) | Command::WriteStructuredField => return None,
            command => Request::Write(command, rest),
        },
        _ => return None,
    })
}

/// The record that answers a query.
pub(super) fn query_reply(wanted: &[u8], page: CodePage) -> Vec<u8> {
    let mut abilities = Vec::from_iter(ABILITIES.into_iter().filter(|it| wanted.contains(it)));
    if abilities.is_empty() {
        abilities.push(NO_ABILITY);
    }
    let mut record = vec![Aid::STRUCTURED.0];
    for ability in abilities {
        let details = details(ability, page);
        record.extend(number(details.len() + 4));
        record.extend([QUERY_REPLY, ability]);
        record.extend(details);
    }
    record
}

fn details(ability: u8, page: CodePage) -> Vec<u8> {
    /// The dots across and down a cell, and the inches between dots as a fraction.
    const CELL: [u8; 2] = [9, 12];
    const PITCH: [u8; 4] = [0, 1, 0, 72];
    let size = [number(COLUMNS), number(ROWS)].concat();
    match ability {
        SUMMARY => ABILITIES.to_vec(),
        // Addresses of 12 or 14 bits, and sizes in cells and inches.
        USABLE_AREA => [&[1, 0], &*size, &[0], &PITCH, &PITCH, &CELL, &number(CELLS)].concat(),
        // No set can be loaded. There is one, whose seven bytes end with its numbers.
        CHARACTER_SETS => {
            let numbers = [LATIN_SET, page.number()].map(u16::to_be_bytes);
            [&[2, 0][..], &CELL, &[0; 4], &[7, 0, 0, 0], numbers.as_flattened()].concat()
        }
        // Only plain attributes are sent back.
        REPLY_MODES => vec![0],
        // The default size and the alternate.
        IMPLICIT_SIZES => [&[0, 0, 11, 1, 0], &*size, &size].concat(),
        _ => Vec::new(),
    }
}

fn number(count: usize) -> [u8; 2] {
    (count as u16).to_be_bytes()
}
