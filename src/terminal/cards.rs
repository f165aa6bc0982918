//! Punched cards.

use std::collections::VecDeque;

use super::ascii;

/// The most codes on a card.
pub(crate) const CARD_COLUMNS: usize = 80;

/// Follows each card. It is a code of neither alphabet, so no card holds it.
const END_OF_CARD: u8 = 0x80;

/// The graphics that a card or a record can hold, each as its own code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Alphabet {
    Ascii,
    /// ASCII and the 96 other graphics of ISO 8859-1, which IBM's code pages have too.
    Latin1,
}

impl Alphabet {
    pub(crate) fn has(self, code: u8) -> bool {
        ascii::is_graphic(code) || self == Self::Latin1 && code >= 0xA0
    }
}

/// A stack of cards, packed so that it takes no more memory than its text.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Cards(VecDeque<u8>);

impl Cards {
    pub(crate) fn with_capacity(codes: usize) -> Self {
        Self(VecDeque::with_capacity(codes))
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn count(&self) -> usize {
        self.0.iter().filter(|&&code| code == END_OF_CARD).count()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = Vec<u8>> {
        let mut codes = self.0.iter().copied().peekable();
        std::iter::from_fn(move || {
            codes.peek()?;
            Some(codes.by_ref().take_while(|&code| code != END_OF_CARD).collect())
        })
    }

    pub(crate) fn push_back(&mut self, card: &[u8]) {
        self.0.extend(card.iter().chain([&END_OF_CARD]));
    }

    pub(crate) fn push_front(&mut self, card: &[u8]) {
        card.iter().chain([&END_OF_CARD]).rev().for_each(|&code| self.0.push_front(code));
    }

    pub(crate) fn pop_front(&mut self) -> Option<Vec<u8>> {
        let card = self.iter().next()?;
        self.0.drain(..=card.len());
        Some(card)
    }

    /// Puts another stack behind this one.
    pub(crate) fn append(&mut self, mut more: Self) {
        if self.is_empty() {
            *self = more;
        } else {
            self.0.reserve_exact(more.0.len());
            self.0.append(&mut more.0);
        }
    }
}

impl<Card: AsRef<[u8]>> FromIterator<Card> for Cards {
    fn from_iter<I: IntoIterator<Item = Card>>(cards: I) -> Self {
        let mut stack = Self::default();
        cards.into_iter().for_each(|card| stack.push_back(card.as_ref()));
        stack
    }
}
