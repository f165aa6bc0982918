//! An application on the screen of a terminal in job A, by way of the conversational option.
//!
//! A block replaces the whole screen and leaves the cursor at home, so a page is four rows:
//! one for the operator, which ends in RS or in the prompt for more, and three of the application's.

use super::block_service::{BlockService, Completion};
use crate::host::application::{Application, Content, DisplayLimits, Entry, Key, Page, Reply};
use crate::protocol::bisync::Selector;
use crate::terminal::ascii::{self, CR, NUL, RS};
use crate::terminal::{BLOCK_SIZE, Block, FILE_MARK, Io, Station, WriteError};

const DISPLAY: Station = Station(0);
const COLUMNS: usize = 64;

/// What the NEW LINE key enters, and so what a pasted line ends in.
const NEW_LINE: char = '^';

/// The largest display memory.
const LONGEST_ENTRY: usize = 4 * BLOCK_SIZE;

const PRINTER_COLUMNS: usize = 132;

/// A printed block is shown too, so it begins with room to type `/BREAK`.
const ROOM_WHILE_PRINTING: usize = 8;

const LIMITS: DisplayLimits = DisplayLimits {
    rows: BLOCK_SIZE / COLUMNS - 1,
    // The last column holds the printer's CR.
    columns: COLUMNS - 1,
    memory: BLOCK_SIZE - COLUMNS,
    has_place_for_more: true,
    capitals_only: true,
    has_card_reader: true,
    prints_through_screen: true,
    send_key: "ENTER",
    ..DisplayLimits::PLAIN
};

#[derive(Default)]
pub(super) struct Screen {
    has_printer: bool,
    /// Whether the last delivery was for the printer.
    is_printing: bool,
    /// Whether the terminal has come on line since the application was last told.
    is_new_on_line: bool,
    /// The record that is arriving.
    entry: Vec<u8>,
    /// The text of a whole one, until the application has it.
    entered: Option<String>,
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
        // A card's codes are not the keyboard's: it has tabs, and both `!` and `|`.
        let codes = block.strip_suffix(&[RS]).unwrap_or(block).iter();
        let card: String =
            codes.map(|&code| if code.is_ascii() { code.into() } else { ' ' }).collect();
        let card = card.trim_end_matches(' ').to_owned();
        let is_repeated = std::mem::take(&mut self.is_in_doubt) && self.cards.last() == Some(&card);
        self.cards.extend((!is_repeated && block != FILE_MARK).then_some(card));
    }
}

impl Screen {
    pub(super) fn new(has_printer: bool) -> Self {
        Self { has_printer, ..Self::default() }
    }
}

impl BlockService for Screen {
    fn source(&self) -> Option<Selector> {
        Some(if self.deck.is_some() { Selector::FromCards } else { Selector::FromKeyboard })
    }

    fn destination(&self) -> Selector {
        Selector::ToPrinterAndScreen
    }

    fn terminal_on_line(&mut self) {
        self.is_new_on_line = true;
    }

    /// A page that is overtaken may have been meant for an earlier caller.
    fn has_newer_delivery(&self) -> bool {
        self.is_new_on_line && !self.is_printing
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
    fn reception_ended(&mut self, _io: &mut Io, completion: Completion) {
        if let Some(deck) = &mut self.deck {
            deck.is_in_doubt = completion == Completion::InDoubt;
            deck.is_read = completion == Completion::Complete;
            return;
        }
        let entry = std::mem::take(&mut self.entry);
        if completion == Completion::Complete && self.unconfirmed.as_ref() != Some(&entry) {
            let text =
                if self.is_on_sheet { sheet_text(&entry) } else { text(&entry).trim_end().into() };
            self.entered = Some(text);
            self.unconfirmed = Some(entry);
        }
    }

    fn found_nothing(&mut self) {
        if let Some(deck) = &mut self.deck {
            deck.is_read = true;
        }
        self.unconfirmed = None;
    }

    fn next_delivery(
        &mut self,
        io: &mut Io,
        application: &mut dyn Application,
    ) -> Option<Vec<Block>> {
        let now = io.now();
        self.is_printing = false;
        if std::mem::take(&mut self.is_new_on_line) {
            let printer_columns = self.has_printer.then_some(PRINTER_COLUMNS);
            application.attach(now, DISPLAY, DisplayLimits { printer_columns, ..LIMITS });
        }
        if let Some(text) = self.entered.take() {
            application.submit(now, DISPLAY, Key::Send, Entry::Text(text));
        }
        // An operator who has seen the answer may mean it when the same entry comes again.
        if self.unconfirmed.is_some() {
            return None;
        }
        if let Some(Deck { cards, .. }) = self.deck.take_if(|deck| deck.is_read) {
            let text = cards.into_iter().map(|card| card + "\n").collect();
            application.submit(now, DISPLAY, Key::Send, Entry::Text(text));
        }
        loop {
            match application.poll_content(now, DISPLAY)? {
                Content::Page(shown) => {
                    self.is_on_sheet = false;
                    io.announce(DISPLAY, shown.announcement(1));
                    return Some(vec![page(&shown)]);
                }
                Content::Sheet(heading) => {
                    self.is_on_sheet = true;
                    let block = sheet(&heading);
                    io.announce(DISPLAY, Page::of(vec![heading]).announcement(LIMITS.rows));
                    return Some(vec![block]);
                }
                Content::Print(lines) if !lines.is_empty() => {
                    self.is_on_sheet = false;
                    self.is_printing = true;
                    return Some(printout(&lines));
                }
                Content::ReadCards => _ = self.deck.get_or_insert_default(),
                // It has no alarm, nothing is typed ahead on it, and `LIMITS` rules out the rest.
                Content::Alarm
                | Content::CallEnded
                | Content::Form(_)
                | Content::Screen(_)
                | Content::Print(_) => {}
            }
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
fn page(page: &Page) -> Block {
    let (rows, end_of_first_row) = match page.reply {
        Reply::More => (page.rows.clone(), [&[RS], page.prompt.as_bytes(), &[CR]].concat()),
        _ => (page.all_rows(), vec![RS]),
    };
    let mut block = vec![NUL; COLUMNS.saturating_sub(end_of_first_row.len())];
    block.extend(end_of_first_row);
    for row in rows.iter().take(LIMITS.rows) {
        block.resize(block.len().next_multiple_of(COLUMNS), NUL);
        block.extend(row.bytes().take(LIMITS.columns));
        block.push(CR);
    }
    block
}

/// As many whole lines to a block as it holds.
fn printout(lines: &[String]) -> Vec<Block> {
    // The printer would obey these, or leave them out.
    let printable = |code| match code {
        b'^' => b'\'',
        b'\\' => b'/',
        b'[' => b'(',
        b']' => b')',
        code => code,
    };
    let mut blocks: Vec<Block> = Vec::new();
    for line in lines {
        let codes: Vec<_> = line.bytes().take(PRINTER_COLUMNS).map(printable).chain([CR]).collect();
        match blocks.last_mut() {
            Some(block) if block.len() + codes.len() <= BLOCK_SIZE => block.extend(codes),
            _ => blocks.push([&[NUL; ROOM_WHILE_PRINTING][..], &[RS], &codes].concat()),
        }
    }
    blocks
}

/// The operator has all of a block but its end, where RS and the heading are.
fn sheet(heading: &str) -> Block {
    let mut block = vec![NUL; BLOCK_SIZE - 2 - heading.len().min(COLUMNS)];
    block.push(RS);
    block.extend(heading.bytes().take(COLUMNS));
    block.push(CR);
    block
}
