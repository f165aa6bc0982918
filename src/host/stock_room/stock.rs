//! The parts in the stock room, and the rules for changing them.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

pub(super) type PartNumber = u16;

/// The legal numbers, which also bound the size of the stock.
pub(super) const NUMBERS: RangeInclusive<PartNumber> = 1..=9999;

const FIRST_NUMBER: PartNumber = 1001;

/// One of the things that are recorded about a part.
#[derive(Clone, Copy, Debug)]
pub(super) struct Item {
    pub(super) label: &'static str,
    pub(super) width: usize,
}

const NAME: Item = Item { label: "Name", width: 20 };
const BIN: Item = Item { label: "Bin", width: 4 };
const ON_HAND: Item = Item { label: "On hand", width: 5 };
const MINIMUM: Item = Item { label: "Minimum", width: 5 };

pub(super) const ITEMS: [Item; 4] = [NAME, BIN, ON_HAND, MINIMUM];

/// The text of each of [`ITEMS`], not yet checked.
pub(super) type Draft = [String; 4];

const OPENING_STOCK: [(&str, &str, u32, u32); 10] = [
    ("HEX BOLT M6", "A1", 2500, 500),
    ("HEX NUT M6", "A2", 1800, 500),
    ("SPRING WASHER", "A3", 320, 400),
    ("CARRIAGE BOLT M8", "A4", 640, 200),
    ("BALL BEARING", "B1", 75, 20),
    ("DRIVE BELT", "B2", 4, 10),
    ("FUSE 2 AMP", "C1", 150, 50),
    ("PANEL LAMP", "C2", 36, 24),
    ("PRINTER RIBBON", "D1", 9, 12),
    ("PAPER TAPE ROLL", "D2", 48, 20),
];

/// Why a draft cannot be saved. Each fits a row of the smallest display.
#[derive(Debug, thiserror::Error)]
pub(super) enum Problem {
    #[error("A part needs a name.")]
    NoName,
    #[error("{}: at most {} characters.", .0.label, .0.width)]
    TooLong(Item),
    #[error("{} must be a number.", .0.label)]
    NotNumber(Item),
    #[error("Every part number is taken.")]
    NoNumberLeft,
}

#[derive(Debug)]
pub(super) struct Record {
    pub(super) name: String,
    pub(super) bin: String,
    pub(super) on_hand: u32,
    pub(super) minimum: u32,
}

impl Record {
    fn check(draft: &Draft) -> Result<Self, Problem> {
        if let Some((_, item)) = draft.iter().zip(ITEMS).find(|(text, i)| text.len() > i.width) {
            return Err(Problem::TooLong(item));
        }
        let count = |text: &str, item| match text {
            "" => Ok(0),
            digits => digits.parse().map_err(|_| Problem::NotNumber(item)),
        };
        let [name, bin, on_hand, minimum] = draft;
        if name.is_empty() {
            return Err(Problem::NoName);
        }
        Ok(Self {
            name: name.clone(),
            bin: bin.clone(),
            on_hand: count(on_hand, ON_HAND)?,
            minimum: count(minimum, MINIMUM)?,
        })
    }

    pub(super) fn is_low(&self) -> bool {
        self.on_hand < self.minimum
    }
}

#[derive(Debug)]
pub(super) struct Stock(BTreeMap<PartNumber, Record>);

impl Default for Stock {
    fn default() -> Self {
        let records = OPENING_STOCK.map(|(name, bin, on_hand, minimum)| Record {
            name: name.to_owned(),
            bin: bin.to_owned(),
            on_hand,
            minimum,
        });
        Self((FIRST_NUMBER..).zip(records).collect())
    }
}

impl Stock {
    pub(super) fn get(&self, number: PartNumber) -> Option<&Record> {
        self.0.get(&number)
    }

    /// The parts, from a number on, whose names hold each of `words`.
    pub(super) fn find(
        &self,
        words: &str,
        from: PartNumber,
    ) -> impl Iterator<Item = (PartNumber, &Record)> {
        let parts = self.0.range(from..).map(|(&number, record)| (number, record));
        parts.filter(|(_, record)| words.split(' ').all(|word| record.name.contains(word)))
    }

    /// A part as text; blanks for a number that is not in use.
    pub(super) fn draft(&self, number: PartNumber) -> Draft {
        self.get(number).map_or_else(Draft::default, |Record { name, bin, on_hand, minimum }| {
            [name.clone(), bin.clone(), on_hand.to_string(), minimum.to_string()]
        })
    }

    pub(super) fn next_number(&self) -> Option<PartNumber> {
        (FIRST_NUMBER..=*NUMBERS.end()).find(|number| !self.0.contains_key(number))
    }

    /// Stores a part under its number, or under the next that is free.
    pub(super) fn save(
        &mut self,
        number: Option<PartNumber>,
        draft: &Draft,
    ) -> Result<PartNumber, Problem> {
        let record = Record::check(draft)?;
        let number = number.or_else(|| self.next_number()).ok_or(Problem::NoNumberLeft)?;
        self.0.insert(number, record);
        Ok(number)
    }
}
