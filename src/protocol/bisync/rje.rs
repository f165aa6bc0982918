//! The records of remote job entry, as JES2 exchanges them with an IBM 2770 or 3780 work station.
//! The Sycor's manual has none of this.

use crate::terminal::ascii::{CR, DC1, DC2, DC3, DLE, ESC, GS, RS, SP, SUB};
use crate::terminal::{BLOCK_SIZE, Block, CARD_COLUMNS, FILE_MARK};

/// The most characters in a block, as they are sent.
pub(crate) const LONGEST_BLOCK: usize = 512;

/// The channels of a carriage tape.
pub(crate) const CHANNELS: usize = 12;

/// The part of a work station that output is meant for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Component {
    #[default]
    Printer,
    Punch,
}

impl Component {
    /// The component that a block's first code selects.
    pub(crate) fn from_code(code: u8) -> Option<Self> {
        match code {
            DC1 => Some(Self::Printer),
            DC2 | DC3 => Some(Self::Punch),
            _ => None,
        }
    }

    pub(crate) fn code(self) -> u8 {
        match self {
            Self::Printer => DC1,
            Self::Punch => DC2,
        }
    }
}

/// How the paper moves after a line. The line begins with ESC and the code for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Spacing {
    /// The next line is printed over this one.
    None,
    Single,
    Double,
    Triple,
    /// A skip to this channel, counted from 0.
    Channel(u8),
}

impl Spacing {
    pub(crate) const NEXT_FORM: Self = Self::Channel(0);

    pub(crate) fn from_code(code: u8) -> Option<Self> {
        match code {
            b'M' => Some(Self::None),
            b'/' => Some(Self::Single),
            b'S' => Some(Self::Double),
            b'T' => Some(Self::Triple),
            b'A'..=b'L' => Some(Self::Channel(code - b'A')),
            _ => None,
        }
    }

    pub(crate) fn code(self) -> u8 {
        match self {
            Self::None => b'M',
            Self::Single => b'/',
            Self::Double => b'S',
            Self::Triple => b'T',
            Self::Channel(channel) => b'A' + channel,
        }
    }
}

/// The records of a tape block, less their RS and the CR with which a form ends one.
pub(crate) fn records(block: &[u8]) -> impl Iterator<Item = &[u8]> {
    let records = block.strip_suffix(&[RS]).unwrap_or(block).split(|&code| code == RS);
    records.map(|record| record.strip_suffix(&[CR]).unwrap_or(record))
}

/// The record that holds a line of text, each character of which is one code.
pub(crate) fn record(text: &str) -> Block {
    text.chars().map(|it| u8::try_from(it).unwrap_or(SUB)).chain([RS]).collect()
}

/// Whether every record of a tape block fits a card, once blanks past its end are dropped.
pub(crate) fn fits_cards(block: &[u8]) -> bool {
    let goes_on = block.len() == BLOCK_SIZE && !block.ends_with(&[RS]);
    !goes_on && records(block).all(|it| it.iter().skip(CARD_COLUMNS).all(|&code| code == SP))
}

/// A tape block as cards, each with the RS without which JES2 would read past its end.
pub(crate) fn as_cards(block: &[u8]) -> Block {
    if block == FILE_MARK {
        return block.to_vec();
    }
    records(block).flat_map(|it| it.iter().take(CARD_COLUMNS).chain(&[RS])).copied().collect()
}

/// What a plain Sycor gets wrong in this block, if it is evidently meant for a work station.
pub(crate) fn misreading(block: &[u8]) -> Option<&'static str> {
    let has_spacing = |record: &[u8]| matches!(record, [ESC, b'/' | b'S' | b'T' | b'M', ..]);
    let has_blank_count = |pair: &[u8]| pair[0] != DLE && pair[1] == GS;
    if records(block).any(has_spacing) {
        Some("carriage control for an IBM 2770, which this terminal prints as text")
    } else if block.first().copied().and_then(Component::from_code).is_some() {
        Some("a choice of printer or punch for an IBM 2770, which this job ignores")
    } else if block.last() == Some(&DLE) {
        Some("transparent text, which this terminal does not have")
    } else if block.windows(2).any(has_blank_count) {
        Some("blanks compressed for an IBM 2770, which this terminal loses")
    } else {
        None
    }
}
