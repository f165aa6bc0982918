//! A stand-in for JES2, so that remote job entry can be tried with no mainframe. It reads decks,
//! runs two of IBM's utilities, and sends back listings and punched cards in JES2's form.

mod execution;
mod output;

use std::collections::VecDeque;

use super::block_service::{BlockService, Completion};
use crate::host::application::Application;
use crate::protocol::bisync::{Selector, jcl, rje};
use crate::terminal::{Alphabet, Block, CARD_COLUMNS, FILE_MARK, Io, WriteError};
use output::Listing;

/// The most cards in one transmission.
const MOST_CARDS: usize = 200_000;

/// With this many files of output waiting, no more decks are taken.
const MOST_WAITING: usize = 100;

const HIGHEST_JOB_NUMBER: usize = 9999;

#[derive(Default)]
pub(super) struct JobEntry {
    /// The deck that is arriving, with one card too many if it is too long.
    cards: Vec<String>,
    last_job_number: usize,
    waiting: VecDeque<Vec<Block>>,
}

impl JobEntry {
    /// A work station has no console, so JES2 prints a message as a listing of its own.
    fn tell(&mut self, message: &str) {
        let mut listing = Listing::default();
        listing.print(message);
        self.waiting.push_back(listing.into_blocks());
    }

    fn run_deck(&mut self, cards: &[String]) {
        let needs_no_job = |card: &String| card.is_empty() || card.starts_with("/*");
        let jobs = jcl::jobs(cards.iter().map(String::as_str));
        for command in jcl::commands(cards.iter().map(String::as_str)).take(MOST_WAITING) {
            self.tell(match command.replace(' ', "").as_str() {
                "$DA" => "$HASP000 NO ACTIVE JOBS",
                _ => "$HASP000 THIS HOST KNOWS ONLY THE COMMAND $DA",
            });
        }
        if jobs.is_empty() && !cards.iter().all(needs_no_job) {
            self.tell("$HASP125 R1.RD1 SKIPPING FOR JOB CARD");
        }
        for job in jobs {
            self.last_job_number = self.last_job_number % HIGHEST_JOB_NUMBER + 1;
            let output = execution::run(&job, self.last_job_number);
            self.waiting.extend(output.into_files());
        }
    }
}

impl BlockService for JobEntry {
    fn source(&self) -> Option<Selector> {
        (self.waiting.len() < MOST_WAITING).then_some(Selector::FromCards)
    }

    fn destination(&self) -> Selector {
        Selector::ToPrinterAndScreen
    }

    fn store(&mut self, _io: &mut Io, block: &[u8]) -> Result<(), WriteError> {
        if block != FILE_MARK {
            self.cards.extend(rje::records(block).map(card_text));
            self.cards.truncate(MOST_CARDS + 1);
        }
        Ok(())
    }

    fn reception_ended(&mut self, _io: &mut Io, completion: Completion) {
        let cards = std::mem::take(&mut self.cards);
        let fault = match completion {
            _ if cards.is_empty() => return,
            _ if cards.len() > MOST_CARDS => format!("IT HAS OVER {MOST_CARDS} CARDS"),
            Completion::Broken | Completion::InDoubt => {
                "IT BROKE OFF; SEND ALL OF IT AGAIN".to_owned()
            }
            Completion::Complete => return self.run_deck(&cards),
        };
        self.tell(&format!("$HASP119 THE DECK IS DELETED: {fault}"));
    }

    fn next_delivery(&mut self, _: &mut Io, _: &mut dyn Application) -> Option<Vec<Block>> {
        self.waiting.pop_front()
    }
}

/// Control codes become blanks, lest they act in the listing.
fn card_text(record: &[u8]) -> String {
    let glyph = |&code: &u8| if Alphabet::Latin1.has(code) { char::from(code) } else { ' ' };
    record.iter().take(CARD_COLUMNS).map(glyph).collect()
}
