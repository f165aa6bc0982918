//! An application on the screen of a terminal in job A, by way of the conversational option.
//!
//! A block replaces the whole screen and leaves the cursor at home, so a page is four rows:
//! one that is left for the operator and ends in RS, and three of the application's.

use super::block_application::{BlockApplication, Completion};
use crate::host::application::{Application, DisplayLimits, Entry, Output};
use crate::protocol::bisync::Selector;
use crate::terminal::ascii::{self, CR, NUL, RS};
use crate::terminal::{BLOCK_SIZE, Block, Io, Station, Time, WriteError};

const DISPLAY: Station = Station(0);
const COLUMNS: usize = 64;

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
    send_key: "ENTER",
};

pub(super) struct Conversation {
    application: Box<dyn Application>,
    entry: Vec<u8>,
    /// The entry last submitted, until a poll finds nothing. A terminal that missed the closing
    /// acknowledgement offers it again, and a polled one has no chance to ask for a repetition.
    unconfirmed: Option<Vec<u8>>,
}

impl Conversation {
    pub(super) fn new(application: Box<dyn Application>) -> Self {
        Self { application, entry: Vec::new(), unconfirmed: None }
    }
}

impl BlockApplication for Conversation {
    fn source(&self) -> Option<Selector> {
        Some(Selector::FromKeyboard)
    }

    fn destination(&self) -> Selector {
        Selector::ToPrinterAndScreen
    }

    fn terminal_on_line(&mut self, now: Time) {
        self.application.attach(now, DISPLAY, LIMITS);
    }

    fn store(&mut self, _io: &mut Io, block: &[u8]) -> Result<(), WriteError> {
        self.entry.extend(block);
        self.entry.truncate(LONGEST_ENTRY);
        Ok(())
    }

    /// A terminal that is interrupted sends its whole record again.
    fn reception_ended(&mut self, io: &mut Io, completion: Completion) {
        let entry = std::mem::take(&mut self.entry);
        if completion == Completion::Complete && self.unconfirmed.as_ref() != Some(&entry) {
            let text: String = entry.iter().copied().map(character).collect();
            self.application.submit(io.now(), DISPLAY, Entry::Text(text.trim_end().to_owned()));
            self.unconfirmed = Some(entry);
        }
    }

    fn found_nothing(&mut self) {
        self.unconfirmed = None;
    }

    fn next_delivery(&mut self, now: Time) -> Option<Vec<Block>> {
        // An operator who has seen the answer may mean it when the same entry comes again.
        if self.unconfirmed.is_some() {
            return None;
        }
        match self.application.poll_output(now, DISPLAY)? {
            Output::Page(rows) => Some(vec![page(&rows)]),
            // `LIMITS` rules out both.
            Output::Form(_) | Output::Print(_) => None,
        }
    }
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
