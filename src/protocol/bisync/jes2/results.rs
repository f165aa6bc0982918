//! Reading output as it prints, to give each job of a deck its listing.
//!
//! JES2 sends whatever waits for the work station: its own messages, and the output of older jobs.

use std::mem;

use super::deck::Deck;
use super::listing::Listing;
use super::message::{Message, News};
use super::outcome::Outcome;
use crate::protocol::bisync::jcl::{COMMAND, short_name};
use crate::terminal::PrintOp;

/// More than a printer's line, which a listing that only tabs could exceed.
const LONGEST_LINE: usize = 512;

/// The most lines of one answer that are passed on. The listing's file has them all.
const LONGEST_ANSWER: usize = 1000;

/// What is reported of collected output that names no job.
const NAMELESS: &str = "other output";

struct Job {
    name: String,
    listing: Option<Listing>,
}

#[derive(Default)]
pub(crate) struct Results {
    jobs: Vec<Job>,
    /// With no deck, every listing that comes is wanted.
    collects: bool,
    has_commands: bool,
    /// The name and number of each job that JES2 has said it read, the latest last.
    numbers_given: Vec<(String, u32)>,
    other_listings: usize,
    has_answer: bool,
    /// What to do about the request for forms, if that is the last that was printed.
    setup: Option<String>,
    news: Vec<String>,
    transmission: Transmission,
    line: String,
}

/// What is printing now.
#[derive(Default)]
struct Transmission {
    listing: Listing,
    /// Its lines, until it turns out to be a job's.
    lines: Vec<String>,
    has_jes2_message: bool,
}

impl Results {
    pub(crate) fn new(deck: &Deck) -> Self {
        let job = |name| Job { name: short_name(name).to_owned(), listing: None };
        Self {
            jobs: deck.jobs().iter().map(|it| job(it.name)).collect(),
            collects: deck.cards.is_empty(),
            has_commands: deck.has_commands(),
            ..Self::default()
        }
    }

    pub(crate) fn read(&mut self, op: PrintOp) {
        match op {
            PrintOp::Glyph(_) if self.line.len() >= LONGEST_LINE => {}
            PrintOp::Glyph(glyph) => self.line.push(glyph),
            PrintOp::MoveTo(1..) => self.read(PrintOp::Glyph(' ')),
            _ => {
                let line = mem::take(&mut self.line);
                self.read_line(line.trim());
            }
        }
        if op == PrintOp::EndOfJob {
            self.end_transmission();
        }
    }

    fn read_line(&mut self, line: &str) {
        if line.is_empty() {
            return;
        }
        let message = Message::read(line);
        self.setup = None;
        match (&message.news, message.name.zip(message.number)) {
            (News::Read, Some((name, number))) => {
                self.numbers_given.push((name.to_owned(), number));
            }
            (News::Setup(device), _) => {
                self.news.push(line.to_owned());
                self.setup = Some(format!(
                    "JES2 has stopped {device} for other forms. Give `$S {device}` at the MVS \
                     console, or submit the card `{COMMAND}S {device}`; --collect then takes the \
                     output"
                ));
                self.transmission.has_jes2_message = true;
                return;
            }
            _ => {}
        }
        let Transmission { listing, lines, has_jes2_message } = &mut self.transmission;
        *has_jes2_message |= message.is_from_jes2;
        listing.read(line, message);
        if listing.name.is_none() && lines.len() < LONGEST_ANSWER {
            lines.push(line.to_owned());
        }
    }

    fn end_transmission(&mut self) {
        let Transmission { listing, lines, has_jes2_message } = mem::take(&mut self.transmission);
        let is_answer = has_jes2_message || self.has_commands && self.awaited().is_empty();
        if listing.name.is_some() || !is_answer && !lines.is_empty() {
            self.assign(listing);
        } else if (self.has_commands || self.collects) && !lines.is_empty() {
            self.has_answer = true;
            self.news.extend(lines);
        }
    }

    /// Gives a listing to its job.
    fn assign(&mut self, listing: Listing) {
        let is_same = |held: &Listing| held.number.zip(listing.number).is_none_or(|(a, b)| a == b);
        if self.collects {
            let name = listing.name.clone().unwrap_or_else(|| NAMELESS.to_owned());
            let is_known =
                |job: &Job| job.name == name && job.listing.as_ref().is_some_and(is_same);
            if !self.jobs.iter().any(is_known) {
                return self.jobs.push(Job { name, listing: Some(listing) });
            }
        }
        let is_older = self.is_older(&listing);
        let candidates = self.jobs.iter_mut().filter(|job| match &listing.name {
            Some(name) => *name == job.name && !is_older,
            None => job.listing.is_none() || self.collects && job.name == NAMELESS,
        });
        // The job that has this number, or else one that has no listing, or else the oldest.
        let rank = |held: &Listing| {
            (held.number.is_none() || held.number != listing.number, true, held.number)
        };
        match candidates.min_by_key(|job| job.listing.as_ref().map_or((true, false, None), rank)) {
            Some(Job { listing: Some(held), .. }) if is_same(held) => held.join(listing),
            Some(job) => job.listing = Some(listing),
            None => self.other_listings += usize::from(listing.name.is_some()),
        }
    }

    /// Whether JES2 has given the deck's jobs of this name other numbers.
    fn is_older(&self, listing: &Listing) -> bool {
        let (Some(name), Some(number)) = (&listing.name, listing.number) else { return false };
        let namesakes = self.jobs.iter().filter(|job| job.name == *name).count();
        let given = self.numbers_given.iter().rev().filter(|(given, _)| given == name);
        let others = given.take(namesakes).filter(|&&(_, given)| given != number);
        !self.collects && others.count() == namesakes
    }

    /// The names of the jobs that have no listing yet.
    pub(crate) fn awaited(&self) -> String {
        let awaited = self.jobs.iter().filter(|job| job.listing.is_none());
        awaited.map(|job| job.name.as_str()).collect::<Vec<_>>().join(", ")
    }

    /// Whether nothing has come of a command, or of a call to collect. Nothing need.
    pub(crate) fn is_unanswered(&self) -> bool {
        !self.has_answer && (self.has_commands || self.collects && self.jobs.is_empty())
    }

    /// Why the output has stopped, and the cure, if JES2 has said.
    pub(crate) fn hold_up(&self) -> Option<&str> {
        self.setup.as_deref()
    }

    /// The lines from JES2 that the user should see at once.
    pub(crate) fn take_news(&mut self) -> Vec<String> {
        mem::take(&mut self.news)
    }

    fn outcomes(&self) -> impl Iterator<Item = Outcome> {
        self.jobs.iter().filter_map(|job| job.listing.as_ref()).map(Listing::outcome)
    }

    pub(crate) fn has_failure(&self, highest_good_code: u16) -> bool {
        self.outcomes().any(|outcome| outcome > Outcome::ConditionCode(highest_good_code))
    }

    /// Whether some job's listing does not say how it ended.
    pub(crate) fn has_unknown_ending(&self) -> bool {
        self.outcomes().any(|outcome| outcome == Outcome::Unknown)
    }

    /// Lines on each job that has a listing.
    pub(crate) fn report(&self) -> impl Iterator<Item = String> {
        let jobs = self.jobs.iter().filter_map(|job| Some(job.listing.as_ref()?.report(&job.name)));
        let others = format!("listings of other jobs came too: {}", self.other_listings);
        jobs.flatten().chain((self.other_listings > 0).then_some(others))
    }
}
