//! Random records, such as a host might send.

use fastrand::Rng;

use crate::protocol::ibm3270::address::{self, CELLS};
use crate::protocol::ibm3270::command::*;

pub(crate) fn record(random: &mut Rng) -> Vec<u8> {
    match random.u8(..20) {
        0 => vec![pick(random, b"\x6F\x0F")],
        1..=3 => vec![pick(random, b"\xF2\x02\xF6\x06\x6E\x0E")],
        4 => structured(random),
        5..=8 => write(random, b"\xF5\x05\x7E\x0D"),
        _ => write(random, b"\xF1\x01"),
    }
}

/// Most are near the ends of the screen, where they meet each other and wrap.
pub(super) fn place(random: &mut Rng) -> usize {
    match random.u8(..4) {
        0 => random.usize(..CELLS),
        1 => random.usize(CELLS - 3..CELLS + 3) % CELLS,
        _ => random.usize(CELLS - 40..CELLS + 40) % CELLS,
    }
}

fn pick(random: &mut Rng, bytes: &[u8]) -> u8 {
    bytes[random.usize(..bytes.len())]
}

fn structured(random: &mut Rng) -> Vec<u8> {
    let mut fields = Vec::new();
    for _ in 0..random.u8(..3) {
        fields.push(match random.u8(..6) {
            0 => vec![0x03, pick(random, b"\x00\x80")],
            1 => vec![0x40, 0, 0x6F],
            2 => vec![0x09, 0, 0],
            _ => [vec![0x40, 0], write(random, b"\xF1\xF5\x7E")].concat(),
        });
    }
    if fields.is_empty() || random.bool() {
        fields.push(vec![0x01, 0, pick(random, b"\xF2\xF6\x6E")]);
    }
    let with_length = |field: Vec<u8>| [(field.len() as u16 + 2).to_be_bytes().into(), field];
    [0xF3].into_iter().chain(fields.into_iter().flat_map(with_length).flatten()).collect()
}

/// No order is cut short, since s3270 would read on past the end of the record.
fn write(random: &mut Rng, commands: &[u8]) -> Vec<u8> {
    let mut record = vec![pick(random, commands), random.u8(..)];
    let has_fields = random.u8(..5) > 0;
    for _ in 0..random.u8(..30) {
        record.extend(order(random, has_fields));
    }
    match random.u8(..30) {
        0 => record.extend([SET_BUFFER_ADDRESS, 0x7F, 0x7F, 0xC1]),
        1 => record.extend([REPEAT_TO_ADDRESS, 0x07, 0x80, 0xC1, 0xC2]),
        _ => {}
    }
    record
}

fn order(random: &mut Rng, has_fields: bool) -> Vec<u8> {
    match random.u8(..24) {
        0..=3 => [vec![SET_BUFFER_ADDRESS], address(random)].concat(),
        4..=7 if has_fields => vec![START_FIELD, random.u8(..)],
        8 if has_fields => [vec![START_FIELD_EXTENDED], pairs(random)].concat(),
        9 | 10 => [vec![MODIFY_FIELD], pairs(random)].concat(),
        11 => vec![SET_ATTRIBUTE, pick(random, b"\x41\x42"), pick(random, b"\0\xF1\xF2\xF4")],
        12 => vec![INSERT_CURSOR],
        // Once a tab has erased to the end of the screen, s3270 has every tab in its run erase.
        13..=15 => [vec![PROGRAM_TAB; random.usize(1..3)], character(random)].concat(),
        16 => [vec![REPEAT_TO_ADDRESS], address(random), character(random)].concat(),
        // After a tab or a repeat, s3270 would judge protection by the field that it had left.
        17 => [SET_BUFFER_ADDRESS, ERASE_UNPROTECTED_TO_ADDRESS]
            .map(|order| [vec![order], address(random)].concat())
            .concat(),
        18 => vec![pick(random, b"\x01\x07\x2F\x3A")],
        _ => (0..random.u8(1..12)).flat_map(|_| character(random)).collect(),
    }
}

fn address(random: &mut Rng) -> Vec<u8> {
    let place = place(random);
    if random.bool() { address::encode(place) } else { (place as u16).to_be_bytes() }.into()
}

fn pairs(random: &mut Rng) -> Vec<u8> {
    let count = random.u8(..4);
    let pair = |_| match random.bool() {
        true => [0xC0, random.u8(..)],
        false => [pick(random, b"\x41\x42"), pick(random, b"\0\xF1\xF2\xF4")],
    };
    [count].into_iter().chain((0..count).flat_map(pair)).collect()
}

fn character(random: &mut Rng) -> Vec<u8> {
    match random.u8(..12) {
        0 => vec![pick(random, b"\0\0\0\x0C\x0D\x15\x19\x1C\x1E\x3F\xFF")],
        1 => vec![GRAPHIC_ESCAPE, random.u8(0x40..)],
        _ => vec![random.u8(0x40..)],
    }
}
