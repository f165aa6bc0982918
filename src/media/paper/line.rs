//! One line of paper, with every strike on it.

use crate::terminal::{Overprint, Overstrike};

/// The most strikes kept in one place.
pub(super) const MAX_STRIKES: usize = 16;

const COMBINING_LOW_LINE: char = '\u{332}';

/// In a [`Packed`] line, the next glyph is struck over the last.
const OVER: char = '\x08';
/// In a [`Packed`] line, the next glyph is a small capital.
const SMALL: char = '\x0E';

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Size {
    Full,
    Small,
}

/// One glyph on the paper: never a space or a control character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Strike {
    pub(super) column: usize,
    pub(super) glyph: char,
    pub(super) size: Size,
}

/// How the paper moved on from a line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Ending {
    /// It is still under the head.
    #[default]
    Unfinished,
    Feed,
    /// A form feed ended it.
    FeedAndForm,
    /// A form feed came before it was started.
    Form,
}

impl Ending {
    fn as_text(self) -> &'static str {
        match self {
            Self::Unfinished => "",
            Self::Feed => "\n",
            Self::FeedAndForm => "\n\x0C",
            Self::Form => "\x0C",
        }
    }

    pub(super) fn ends_form(self) -> bool {
        matches!(self, Self::FeedAndForm | Self::Form)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Line {
    /// In order of column, and within a column in order of time.
    strikes: Vec<Strike>,
    pub(super) ending: Ending,
}

impl Line {
    pub(super) fn strike(&mut self, new: Strike) {
        if self.strikes.last().is_none_or(|last| last.column < new.column) {
            return self.strikes.push(new);
        }
        let start = self.strikes.partition_point(|old| old.column < new.column);
        let end = self.strikes.partition_point(|old| old.column <= new.column);
        self.strikes.insert(end, new);
        // The same glyph again adds nothing but its place in time.
        let repeated = (start..end).find(|&index| self.strikes[index] == new);
        if let Some(needless) = repeated.or((end - start == MAX_STRIKES).then_some(start)) {
            self.strikes.remove(needless);
        }
    }

    pub(super) fn clear(&mut self) {
        self.strikes.clear();
        self.ending = Ending::Unfinished;
    }

    pub(super) fn is_blank(&self) -> bool {
        self.strikes.is_empty()
    }

    /// The strikes in each column that has any, from the left.
    pub(super) fn places(&self) -> impl Iterator<Item = &[Strike]> {
        self.strikes.chunk_by(|a, b| a.column == b.column)
    }

    /// The line as the text recording has it, with its ending.
    pub(super) fn text(&self, overprint: Overprint) -> String {
        self.reading(overprint) + self.ending.as_text()
    }

    /// One glyph for each column, up to the last that was struck.
    pub(super) fn reading(&self, overprint: Overprint) -> String {
        self.spell(|text, place| {
            let (glyph, underlined) = read(place, overprint);
            text.push(glyph);
            text.extend(underlined.then_some(COMBINING_LOW_LINE));
        })
    }

    pub(super) fn pack(&self) -> Packed {
        let codes = self.spell(|codes, place| {
            for (earlier, strike) in place.iter().enumerate() {
                codes.extend((earlier > 0).then_some(OVER));
                codes.extend((strike.size == Size::Small).then_some(SMALL));
                codes.push(strike.glyph);
            }
        });
        Packed { codes: codes.into(), ending: self.ending }
    }

    /// Writes each struck place with `write`, and a space for each of the others.
    fn spell(&self, write: impl Fn(&mut String, &[Strike])) -> String {
        let mut text = String::with_capacity(self.strikes.last().map_or(0, |last| last.column + 2));
        let mut column = 0;
        for place in self.places() {
            text.extend((column..place[0].column).map(|_| ' '));
            write(&mut text, place);
            column = place[0].column + 1;
        }
        text
    }
}

/// The glyph that stands for the strikes in one place, and whether it is underlined.
pub(super) fn read(place: &[Strike], overprint: Overprint) -> (char, bool) {
    if overprint == Overprint::LastWins {
        return (place.last().map_or(' ', |last| last.glyph), false);
    }
    let mut mixture = Overstrike::default();
    place.iter().for_each(|strike| mixture.strike(strike.glyph));
    mixture.read()
}

/// A finished line, at about a byte a column.
#[derive(Debug)]
pub(super) struct Packed {
    codes: Box<str>,
    ending: Ending,
}

impl Packed {
    /// The bytes of memory that it takes.
    pub(super) fn size(&self) -> usize {
        size_of::<Self>() + self.codes.len()
    }

    pub(super) fn unpack(&self) -> Line {
        let mut strikes = Vec::new();
        let mut column = 0;
        let mut size = Size::Full;
        for code in self.codes.chars() {
            match code {
                OVER => column -= 1,
                SMALL => size = Size::Small,
                ' ' => column += 1,
                glyph => {
                    strikes.push(Strike { column, glyph, size });
                    column += 1;
                    size = Size::Full;
                }
            }
        }
        Line { strikes, ending: self.ending }
    }
}
