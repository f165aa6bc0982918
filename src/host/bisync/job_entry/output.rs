//! A job's listing and punched cards, and the blocks in which they are sent.

use crate::protocol::bisync::rje::{self, Component, LONGEST_BLOCK, Spacing};
use crate::terminal::ascii::ESC;
use crate::terminal::{Block, FILE_MARK};

#[derive(Default)]
pub(super) struct JobOutput {
    pub(super) listing: Listing,
    pub(super) punched: Vec<String>,
}

impl JobOutput {
    /// A transmission for each. JES2 too serves the punch first.
    pub(super) fn into_files(self) -> impl Iterator<Item = Vec<Block>> {
        let cards = self.punched.iter().map(|card| rje::record(card.trim_end_matches(' ')));
        let deck = (!self.punched.is_empty()).then(|| blocks(Component::Punch, cards));
        deck.into_iter().chain([self.listing.into_blocks()])
    }
}

/// Lines, each with the movement that follows it.
#[derive(Default)]
pub(super) struct Listing(Vec<(String, Spacing)>);

impl Listing {
    pub(super) fn print(&mut self, line: &str) {
        self.0.push((line.trim_end_matches(' ').to_owned(), Spacing::Single));
    }

    /// Changes how the paper moves before the next line.
    pub(super) fn space(&mut self, spacing: Spacing) {
        if let Some((_, last)) = self.0.last_mut() {
            *last = spacing;
        }
    }

    /// Prints a line whose first character is its ASA carriage control, which acts before it.
    pub(super) fn print_with_control(&mut self, line: &str) {
        let mut text = line.chars();
        match text.next() {
            Some('+') => self.space(Spacing::None),
            Some('0') => self.space(Spacing::Double),
            Some('-') => self.space(Spacing::Triple),
            Some(channel @ '1'..='9') => self.space(Spacing::Channel(channel as u8 - b'1')),
            _ => {}
        }
        self.print(text.as_str());
    }

    /// Adds another listing, if it has any lines, on a form of its own.
    pub(super) fn append(&mut self, other: Self) {
        if !other.0.is_empty() {
            self.space(Spacing::NEXT_FORM);
            self.0.extend(other.0);
        }
    }

    pub(super) fn into_blocks(mut self) -> Vec<Block> {
        self.space(Spacing::NEXT_FORM);
        let record = |(line, spacing): &(String, Spacing)| {
            [vec![ESC, spacing.code()], rje::record(line)].concat()
        };
        blocks(Component::Printer, self.0.iter().map(record))
    }
}

/// Each block selects its component, so that a file that breaks off can go on from any.
fn blocks(component: Component, records: impl Iterator<Item = Vec<u8>>) -> Vec<Block> {
    let mut blocks: Vec<Block> = Vec::new();
    for record in records {
        match blocks.last_mut() {
            Some(block) if block.len() + record.len() <= LONGEST_BLOCK => block.extend(record),
            _ => blocks.push([&[component.code()], &record[..]].concat()),
        }
    }
    blocks.push(FILE_MARK.to_vec());
    blocks
}
