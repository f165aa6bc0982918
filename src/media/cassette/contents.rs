//! What was found in an image, and how to say so.

use std::fmt;

use super::tally::Tally;
use crate::terminal::notation::counted;
use crate::terminal::{BLOCK_SIZE, Block, FILE_MARK, notation};

/// How much of a description is shown.
const DESCRIPTION_SHOWN: usize = 200;

/// The first place where an image breaks the layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Damage {
    pub(super) offset: usize,
    pub(super) kind: DamageKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum DamageKind {
    #[error("the file ends in the middle of a record")]
    CutShort,
    #[error("a record's length is {before} before it and {after} after it")]
    LengthsDiffer { before: u32, after: u32 },
    #[error("a record is marked as unreadable")]
    MarkedBad,
    #[error("the marker {0:08X} is not allowed")]
    IllegalMarker(u32),
}

impl fmt::Display for Damage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Paper tapes and home computers' cassettes are called .tap too.
        if self.offset == 0 && self.kind != DamageKind::MarkedBad {
            f.write_str("it is not a SIMH tape image, or is ")?;
        }
        write!(f, "damaged at offset {}: {}", self.offset, self.kind)
    }
}

/// What an image has that writing to it would lose.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Unwritable {
    #[error("its records are not padded (the E11 variant)")]
    Unpadded,
    #[error("it has a description record")]
    Described,
    #[error("it has another program's private records or markers")]
    Private,
    #[error("it has data beyond its end-of-medium marker")]
    DataPastEnd,
}

/// What an image holds.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Contents {
    /// Every readable block, those after any damage too. A foreign tape's may be of any length.
    pub(crate) blocks: Vec<Block>,
    pub(crate) damage: Option<Damage>,
    /// The offset just past the last block.
    pub(super) end: usize,
    /// Reading stopped short for that reason.
    pub(super) has_too_many_blocks: bool,
    pub(super) is_unpadded: bool,
    /// The start of the first description record.
    pub(super) description: Option<String>,
    pub(super) private_objects: usize,
    pub(super) bytes_past_end: usize,
}

impl Contents {
    pub(super) fn push(&mut self, block: &[u8], end: usize) {
        self.blocks.push(block.to_vec());
        self.end = end;
    }

    pub(super) fn describe(&mut self, data: &[u8]) {
        self.description.get_or_insert_with(|| {
            let (shown, rest) = data.split_at(data.len().min(DESCRIPTION_SHOWN));
            notation::codes(shown.trim_ascii_end()) + if rest.is_empty() { "" } else { "..." }
        });
    }

    /// The length of the longest record, if no cassette could hold it.
    pub(crate) fn foreign_record_size(&self) -> Option<usize> {
        self.blocks.iter().map(Vec::len).max().filter(|&longest| longest > BLOCK_SIZE)
    }

    pub(super) fn unwritable(&self) -> Option<Unwritable> {
        let reasons = [
            (self.is_unpadded, Unwritable::Unpadded),
            (self.description.is_some(), Unwritable::Described),
            (self.private_objects > 0, Unwritable::Private),
            (self.bytes_past_end > 0, Unwritable::DataPastEnd),
        ];
        reasons.into_iter().find_map(|(applies, reason)| applies.then_some(reason))
    }

    /// What kind of tape it is, and how much is on it.
    pub(crate) fn summary(&self) -> String {
        let Some(longest) = self.foreign_record_size() else {
            return Tally::of(&self.blocks).to_string();
        };
        let marks = self.blocks.iter().filter(|&block| block == FILE_MARK).count();
        format!(
            "a SIMH tape of another machine, with {} of up to {longest} bytes and {}",
            counted(self.blocks.len() - marks, "record"),
            counted(marks, "file mark"),
        )
    }

    /// Whatever else a user would want to know, a sentence each.
    pub(crate) fn remarks(&self) -> impl Iterator<Item = String> {
        let is_mountable = self.foreign_record_size().is_none() && self.damage.is_none();
        let remarks = [
            self.description.as_ref().map(|text| format!("Its description: {text}")),
            self.is_unpadded.then(|| "Its records are not padded (the E11 variant).".to_owned()),
            (self.private_objects > 0).then(|| {
                format!("Skipped: {} of another program.", counted(self.private_objects, "object"))
            }),
            self.unread(),
            self.past_double_mark(),
            (is_mountable && self.unwritable().is_some())
                .then(|| "It is mounted write-protected, so that it stays as it is.".to_owned()),
        ];
        remarks.into_iter().flatten()
    }

    /// Says that there is data which the blocks leave out.
    pub(crate) fn unread(&self) -> Option<String> {
        let bytes = counted(self.bytes_past_end, "byte");
        (self.bytes_past_end > 0)
            .then(|| format!("Not read: {bytes} beyond the end-of-medium marker."))
    }

    fn past_double_mark(&self) -> Option<String> {
        let first = self.blocks.windows(2).position(|pair| pair == [FILE_MARK; 2])?;
        let rest = &self.blocks[first..];
        let records = match self.foreign_record_size() {
            Some(_) => rest.iter().filter(|&block| block != FILE_MARK).count(),
            None => Tally::of(rest).records,
        };
        (records > 0).then(|| {
            format!(
                "It has {} beyond two file marks in a row (blocks {} and {}), \
                 where other tape tools stop.",
                counted(records, "record"),
                first + 1,
                first + 2,
            )
        })
    }
}
