//! The SIMH `.tap` container, as bytes. `docs/cassettes.md` has the layout.
//!
//! It follows "SIMH Magtape Representation and Handling" of January 2022.

use super::contents::{Contents, Damage, DamageKind};
use crate::terminal::{BLOCK_SIZE, FILE_MARK};

/// The most blocks in a cassette's image: about forty cassettes of the shortest.
pub(super) const MAX_BLOCKS: usize = 250_000;

/// A larger image may have a block for each of so many bytes, which bounds the memory it takes.
const BYTES_FOR_A_BLOCK: usize = 64;

/// Lengths and markers are little-endian words.
pub(super) const WORD: usize = 4;

const TAPE_MARK: u32 = 0;
const ERASE_GAP: u32 = 0xFFFF_FFFE;
/// What is read where a record has overwritten the first half of a gap's word.
const HALF_GAP: u32 = 0xFFFE_FFFF;
const END_OF_MEDIUM: u32 = 0xFFFF_FFFF;

/// A word has a class in its top four bits, and a length or a marker's value in these.
const VALUE_BITS: u32 = 28;
const GOOD_RECORD: u32 = 0x0;
const BAD_RECORD: u32 = 0x8;
const DESCRIPTION: u32 = 0xE;

/// Stands in for the first word of the last block until the rest of it is on the disk.
/// It is one of the format's private markers, and is not text in any common encoding.
pub(super) const UNFINISHED: [u8; WORD] = 0x7EC0_FFEE_u32.to_le_bytes();

enum Object<'a> {
    Record {
        class: u32,
        data: &'a [u8],
        is_unpadded: bool,
    },
    TapeMark,
    Gap,
    /// Private, or reserved for a later edition of the format.
    OtherMarker,
    EndOfMedium,
}

/// Reads any bytes as an image.
pub(crate) fn parse(image: &[u8]) -> Contents {
    let most_blocks = MAX_BLOCKS.max(image.len() / BYTES_FOR_A_BLOCK);
    let mut contents = Contents::default();
    let mut offset = 0;
    while offset < image.len() && !is_unfinished_block(&image[offset..]) {
        let (object, size) = match first_object(&image[offset..]) {
            Ok(found) => found,
            Err(kind) => {
                contents.damage.get_or_insert(Damage { offset, kind });
                offset = next_record(image, offset + 1).unwrap_or(image.len());
                continue;
            }
        };
        match object {
            Object::Record { class, data, is_unpadded } => {
                contents.is_unpadded |= is_unpadded;
                match class {
                    GOOD_RECORD => contents.push(data, offset + size),
                    BAD_RECORD => {
                        let kind = DamageKind::MarkedBad;
                        contents.damage.get_or_insert(Damage { offset, kind });
                    }
                    DESCRIPTION => contents.describe(data),
                    _ => contents.private_objects += 1,
                }
            }
            Object::TapeMark => contents.push(FILE_MARK, offset + size),
            Object::Gap => {}
            Object::OtherMarker => contents.private_objects += 1,
            Object::EndOfMedium => {
                let rest = &image[offset + size..];
                let is_filler = rest.iter().all(|&byte| matches!(byte, 0 | 0xFF));
                contents.bytes_past_end = if is_filler { 0 } else { rest.len() };
                break;
            }
        }
        if contents.blocks.len() > most_blocks {
            contents.has_too_many_blocks = true;
            break;
        }
        offset += size;
    }
    contents
}

/// The first object, and how many bytes it takes.
fn first_object(bytes: &[u8]) -> Result<(Object<'_>, usize), DamageKind> {
    match word_at(bytes, 0).ok_or(DamageKind::CutShort)? {
        TAPE_MARK => Ok((Object::TapeMark, WORD)),
        ERASE_GAP => Ok((Object::Gap, WORD)),
        HALF_GAP => Ok((Object::Gap, WORD / 2)),
        END_OF_MEDIUM => Ok((Object::EndOfMedium, WORD)),
        illegal @ 0xFFFE_0000.. => Err(DamageKind::IllegalMarker(illegal)),
        0x7000_0000..0x8000_0000 | 0xF000_0000.. => Ok((Object::OtherMarker, WORD)),
        before => record(bytes, before),
    }
}

fn record(bytes: &[u8], before: u32) -> Result<(Object<'_>, usize), DamageKind> {
    let class = before >> VALUE_BITS;
    let length = (before % (1 << VALUE_BITS)) as usize;
    let padded = length.next_multiple_of(2);
    // E11 leaves out the pad. Only a word of four equal bytes could be found in both places.
    let space = [padded, length].into_iter().find(|it| word_at(bytes, WORD + it) == Some(before));
    match (space, word_at(bytes, WORD + padded)) {
        (Some(space), _) => {
            let data = &bytes[WORD..WORD + length];
            let is_unpadded = space != padded;
            Ok((Object::Record { class, data, is_unpadded }, WORD + space + WORD))
        }
        (None, Some(after)) => Err(DamageKind::LengthsDiffer { before, after }),
        (None, None) => Err(DamageKind::CutShort),
    }
}

/// Where reading can go on after damage.
fn next_record(image: &[u8], from: usize) -> Option<usize> {
    let length_at = |at: usize| match first_object(image.get(at..)?) {
        Ok((Object::Record { class: GOOD_RECORD, data, .. }, _)) => Some(data.len()),
        _ => None,
    };
    let first = (from..image.len()).find(|&at| length_at(at).is_some())?;
    // Among equal records, a length word read a byte early can pass for that of a far longer one.
    let nearby = (first..first + 2 * WORD).filter_map(|at| Some((length_at(at)?, at)));
    nearby.min().map(|(_, at)| at)
}

/// Whether the rest of an image is what a crash leaves of the one block being appended.
///
/// A word can straddle two sectors, so either half of the marker may be all that is there.
fn is_unfinished_block(rest: &[u8]) -> bool {
    let (low, high) = UNFINISHED.split_at(WORD / 2);
    let is_marked = match rest {
        [a, b] | [a, b, 0, 0, ..] => [*a, *b] == low,
        [a, b, c, d, ..] if [*c, *d] == high => {
            [*a, *b] == low || usize::from(u16::from_le_bytes([*a, *b])) <= BLOCK_SIZE
        }
        _ => false,
    };
    is_marked && rest.len() <= WORD + BLOCK_SIZE + WORD
}

fn word_at(bytes: &[u8], offset: usize) -> Option<u32> {
    bytes.get(offset..)?.first_chunk().copied().map(u32::from_le_bytes)
}

/// The image of these blocks, none of them empty.
pub(crate) fn encode<'a>(blocks: impl IntoIterator<Item = &'a [u8]>) -> Vec<u8> {
    let mut image = Vec::new();
    for block in blocks {
        if block == FILE_MARK {
            image.extend(TAPE_MARK.to_le_bytes());
        } else {
            let length = (block.len() as u32).to_le_bytes();
            let padding = &[0][..block.len() % 2];
            image.extend([&length, block, padding, &length].into_iter().flatten());
        }
    }
    image
}
