//! The SIMH `.tap` container, as bytes. `docs/cassettes.md` has the layout.

use crate::terminal::{BLOCK_SIZE, Block, FILE_MARK};

/// The most blocks in an image: about forty cassettes of the shortest.
pub(super) const MAX_BLOCKS: usize = 250_000;

/// Lengths and markers are little-endian words.
pub(super) const WORD: usize = 4;

const TAPE_MARK: u32 = 0;
const ERASE_GAP: u32 = 0xFFFF_FFFE;
const END_OF_MEDIUM: u32 = 0xFFFF_FFFF;
/// Set in the length of a record that another program could not read from its tape.
const BAD_RECORD: u32 = 1 << 31;

/// Stands in for the first word of the last block until the rest of it is on the disk.
/// It is one of the format's private markers, and is not text in any common encoding.
pub(super) const UNFINISHED: [u8; WORD] = 0x7EC0_FFEE_u32.to_le_bytes();

/// The first place where an image breaks the layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("damaged at offset {offset}: {kind}")]
pub(crate) struct Damage {
    pub(super) offset: usize,
    kind: DamageKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
enum DamageKind {
    #[error("the file ends in the middle of a record")]
    CutShort,
    #[error("a record claims {0} bytes, and a cassette's hold at most {BLOCK_SIZE}")]
    TooLong(u32),
    #[error("a record's length is {before} before it and {after} after it")]
    LengthsDiffer { before: u32, after: u32 },
    #[error("a record is marked as unreadable")]
    MarkedBad,
    #[error("data follows the end-of-medium marker")]
    DataAfterEnd,
}

/// What an image holds.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Contents {
    /// Every readable block, those after any damage too.
    pub(crate) blocks: Vec<Block>,
    pub(crate) damage: Option<Damage>,
    /// The offset just past the last block.
    pub(super) end: usize,
}

enum Object<'a> {
    Record(&'a [u8]),
    TapeMark,
    Gap,
    End,
}

/// Reads any bytes as an image, stopping one block past [`MAX_BLOCKS`].
pub(crate) fn parse(image: &[u8]) -> Contents {
    let mut contents = Contents::default();
    let mut offset = 0;
    while contents.blocks.len() <= MAX_BLOCKS {
        match first_object(&image[offset..]) {
            Ok(Object::End) => break,
            Ok(Object::Gap) => offset += WORD,
            Ok(Object::TapeMark) => offset = contents.push(FILE_MARK, offset + WORD),
            Ok(Object::Record(codes)) => {
                offset = contents.push(codes, offset + record_size(codes.len()));
            }
            Err(kind) => {
                contents.damage.get_or_insert(Damage { offset, kind });
                let starts_record =
                    |&at: &usize| matches!(first_object(&image[at..]), Ok(Object::Record(_)));
                offset = (offset + 1..image.len()).find(starts_record).unwrap_or(image.len());
            }
        }
    }
    contents
}

impl Contents {
    fn push(&mut self, block: &[u8], end: usize) -> usize {
        self.blocks.push(block.to_vec());
        self.end = end;
        end
    }
}

fn first_object(bytes: &[u8]) -> Result<Object<'_>, DamageKind> {
    if bytes.is_empty() || is_unfinished_block(bytes) {
        return Ok(Object::End);
    }
    match word_at(bytes, 0)? {
        TAPE_MARK => Ok(Object::TapeMark),
        ERASE_GAP => Ok(Object::Gap),
        END_OF_MEDIUM if bytes.len() == WORD => Ok(Object::End),
        END_OF_MEDIUM => Err(DamageKind::DataAfterEnd),
        before if before as usize <= BLOCK_SIZE => {
            let length = before as usize;
            match word_at(bytes, record_size(length) - WORD)? {
                after if after == before => Ok(Object::Record(&bytes[WORD..WORD + length])),
                after => Err(DamageKind::LengthsDiffer { before, after }),
            }
        }
        flagged if (flagged ^ BAD_RECORD) as usize <= BLOCK_SIZE => Err(DamageKind::MarkedBad),
        length => Err(DamageKind::TooLong(length)),
    }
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
    is_marked && rest.len() <= record_size(BLOCK_SIZE)
}

fn word_at(bytes: &[u8], offset: usize) -> Result<u32, DamageKind> {
    let word = bytes.get(offset..).and_then(<[u8]>::first_chunk);
    word.copied().map(u32::from_le_bytes).ok_or(DamageKind::CutShort)
}

fn record_size(length: usize) -> usize {
    WORD + length.next_multiple_of(2) + WORD
}

/// The image of these blocks, each of 1 to [`BLOCK_SIZE`] codes.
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
