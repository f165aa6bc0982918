//! An application on the screen of a terminal in job A, by way of the conversational option.
//!
//! A block replaces the whole screen and leaves the cursor at home, so a page is four rows:
//! one that is left for the operator and ends in RS, and three of the application's.

use super::block_service::{BlockService, Completion};
use crate::host::application::{Application, DisplayLimits, Entry, Output};
use crate::protocol::bisync::Selector;
use crate::terminal::ascii::{self, CR, NUL, RS};
use crate::terminal::{BLOCK_SIZE, Block, FILE_MARK, Io, Station, Time, WriteError};

const DISPLAY: Station = Station(0);
const COLUMNS: usize = 64;

/// What the NEW LINE key enters, and so what a pasted line ends in.
const NEW_LINE: char = '^';

/// The largest display memory.
const LONGEST_ENTRY: usize = 4 * BLOCK_SIZE;

const LIMITS: DisplayLimits = DisplayLimits {
    rows: BLOCK_SIZE / COLUMNS - 1,
    // The last column holds the printer's CR.
    columns: COLUMNS - 1,
    memory: BLOCK_SIZE - COLUMNS,
    costly: "",
    capitals_only: true,
    has_forms: false,
    has_printer: false,
    has_card_reader: true,
    send_key: "ENTER",
};

pub(super) struct Conversation {
    application: Box<dyn Application>,
    entry: Vec<u8>,
    /// The entry last submitted, until a poll finds nothing. A terminal that missed the closing
    /// acknowledgement offers it again, and a polled one has no chance to ask for a repetition.
    unconfirmed: Option<Vec<u8>>,
    /// Whether the screen was last given a sheet, on which NEW LINE ends a row.
    is_on_sheet: bool,
    /// The cards read so far, while the reader is being polled in place of the keyboard.
    deck: Option<Deck>,
}

#[derive(Default)]
struct Deck {
    cards: Vec<String>,
    /// Whether the last card will come again if the terminal missed its acknowledgement.
    is_in_doubt: bool,
    is_read: bool,
}

impl Deck {
    fn add(&mut self, block: &[u8]) {
        let card = text(block).trim_end().to_owned();
        let is_repeated = std::mem::take(&mut self.is_in_doubt) && self.cards.last() == Some(&card);
        self.cards.extend((!is_repeated && block != FILE_MARK).then_some(card));
    }
}

impl Conversation {
    pub(super) fn new(application: Box<dyn Application>) -> Self {
        Self { application, entry: Vec::new(), unconfirmed: None, is_on_sheet: false, deck: None }
    }

    fn submit_deck(&mut self, now: Time) {
        if let Some(Deck { cards, .. }) = self.deck.take_if(|deck| deck.is_read) {
            let text = cards.into_iter().map(|card| card + "\n").collect();
            self.application.submit(now, DISPLAY, Entry::Text(text));
        }
    }
}

impl BlockService for Conversation {
    fn source(&self) -> Option<Selector> {
        Some(if self.deck.is_some() { Selector::FromCards } else { Selector::FromKeyboard })
    }

    fn destination(&self) -> Selector {
        Selector::ToPrinterAndScreen
    }

    fn terminal_on_line(&mut self, now: Time) {
        self.application.attach(now, DISPLAY, LIMITS);
    }

    fn store(&mut self, _io: &mut Io, block: &[u8]) -> Result<(), WriteError> {
        if let Some(deck) = &mut self.deck {
            deck.add(block);
        } else {
            self.entry.extend(block);
            self.entry.truncate(LONGEST_ENTRY);
        }
        Ok(())
    }

    /// A terminal that is interrupted sends its whole record again.
    fn reception_ended(&mut self, io: &mut Io, completion: Completion) {
        if let Some(deck) = &mut self.deck {
            deck.is_in_doubt = completion == Completion::InDoubt;
            deck.is_read = completion == Completion::Complete;
            return;
        }
        let entry = std::mem::take(&mut self.entry);
        if completion == Completion::Complete && self.unconfirmed.as_ref() != Some(&entry) {
            let text =
                if self.is_on_sheet { sheet_text(&entry) } else { text(&entry).trim_end().into() };
            self.application.submit(io.now(), DISPLAY, Entry::Text(text));
            self.unconfirmed = Some(entry);
        }
    }

    fn found_nothing(&mut self) {
        self.deck.iter_mut().for_each(|deck| deck.is_read = true);
        self.unconfirmed = None;
    }

    fn announce_delivery(&self, io: &mut Io) {
        if let Some(mut announcement) = self.application.announcement(DISPLAY) {
            let top = if self.is_on_sheet { LIMITS.rows } else { 1 };
            let rows = announcement.new_rows;
            announcement.new_rows = top + rows.start..top + rows.end;
            io.announce(DISPLAY, announcement);
        }
    }

    fn next_delivery(&mut self, now: Time) -> Option<Vec<Block>> {
        // An operator who has seen the answer may mean it when the same entry comes again.
        if self.unconfirmed.is_some() {
            return None;
        }
        self.submit_deck(now);
        let output = self.application.poll_output(now, DISPLAY)?;
        self.is_on_sheet = matches!(output, Output::Sheet(_));
        match output {
            Output::Page(rows) => Some(vec![page(&rows)]),
            Output::Sheet(heading) => Some(vec![sheet(&heading)]),
            Output::ReadCards => {
                self.deck.get_or_insert_default();
                None
            }
            // `LIMITS` rules out both.
            Output::Form(_) | Output::Print(_) => None,
        }
    }
}

fn text(codes: &[u8]) -> String {
    codes.iter().copied().map(character).collect()
}

/// The blanks at the end of a full sheet belong to the text. More than a few are unused room.
fn sheet_text(record: &[u8]) -> String {
    let whole = text(record.strip_suffix(&[RS]).unwrap_or(record)).replace(NEW_LINE, "\n");
    let typed = whole.trim_end_matches(' ');
    if whole.len() - typed.len() > COLUMNS / 2 { typed.to_owned() } else { whole }
}

/// What the program gets for a code. `!` is the bar that the operator sees, so a shell has pipes.
fn character(code: u8) -> char {
    match code {
        b'!' => '|',
        _ if ascii::is_graphic(code) => char::from(code),
        _ => ' ',
    }
}

/// Rows are filled out with NUL, which shows as a blank and costs the printer no time.
fn page(rows: &[String]) -> Block {
    let mut block = vec![NUL; COLUMNS - 1];
    block.push(RS);
    for row in rows.iter().take(LIMITS.rows) {
        block.resize(block.len().next_multiple_of(COLUMNS), NUL);
        block.extend(row.bytes().take(LIMITS.columns));
        block.push(CR);
    }
    block
}

/// The operator has all of a block but its end, where RS and the heading are.
fn sheet(heading: &str) -> Block {
    let mut block = vec![NUL; BLOCK_SIZE - 2 - heading.len().min(COLUMNS)];
    block.push(RS);
    block.extend(heading.bytes().take(COLUMNS));
    block.push(CR);
    block
}
