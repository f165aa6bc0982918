//! A deck of JCL, checked and sorted into its transmissions.

use std::str::FromStr;

use crate::protocol::bisync::jcl::{self, COMMAND, Job, SIGN_OFF, SIGN_ON};
use crate::terminal::ascii::{self, HT};
use crate::terminal::{Alphabet, CARD_COLUMNS, Cards};

const TAB_WIDTH: usize = 8;

/// How many columns come before a sign-on card's name.
const NAME_COLUMN: usize = 15;

/// The class of a job's messages unless it asks for another, which every printer takes at first.
const USUAL_CLASS: &str = "A";

#[derive(Debug, thiserror::Error)]
pub(crate) enum DeckError {
    #[error("line {0}: a job cannot hold the code {1}; remove it")]
    Control(usize, &'static str),
    #[error(
        "line {0}: with its tabs expanded it is longer than a card's {CARD_COLUMNS} columns; shorten it"
    )]
    Overlong(usize),
    #[error(
        "a job must begin with a named JOB card in capitals, such as: //HELLO JOB (1),'A NAME',CLASS=A"
    )]
    NoJob,
    #[error("the JOB card of {0} has no room for MSGCLASS; continue it on another card")]
    NoRoom(String),
}

#[derive(Debug, Default)]
pub(crate) struct Deck {
    /// JES2 drops the line if anything follows this in its transmission.
    pub(crate) sign_on: Option<SignOn>,
    pub(crate) cards: Vec<String>,
    /// That card waits for the listings, which JES2 would otherwise keep for the next call.
    pub(crate) signs_off: bool,
    /// The message class is the user's choice for this run, and so needs no warning.
    has_chosen_class: bool,
}

impl Deck {
    pub(crate) fn new(cards: &Cards) -> Result<Self, DeckError> {
        let read = |(card, line): (Vec<u8>, usize)| text(&card, line);
        let mut cards = cards.iter().zip(1..).map(read).collect::<Result<Vec<_>, _>>()?;
        let has_sign_on = cards.first().is_some_and(|card| card.starts_with(SIGN_ON));
        let sign_on = has_sign_on.then(|| SignOn(cards.remove(0)));
        let last = cards.iter().rposition(|card| !card.is_empty());
        let sign_off = last.filter(|&last| cards[last].starts_with(SIGN_OFF));
        cards.truncate(sign_off.unwrap_or(cards.len()));

        let signs_off = has_sign_on || sign_off.is_some();
        let deck = Self { sign_on, cards, signs_off, has_chosen_class: false };
        let jobs = deck.jobs();
        // With no JOB card, a statement is a job that JES2 would pass over.
        let is_commands =
            || deck.has_commands() && !deck.cards.iter().any(|it| it.starts_with("//"));
        if jobs.iter().any(|job| job.name.is_empty()) || jobs.is_empty() && !is_commands() {
            return Err(DeckError::NoJob);
        }
        Ok(deck)
    }

    /// Takes the place of the deck's own sign-on.
    pub(crate) fn sign_on_with(&mut self, card: SignOn) {
        self.sign_on = Some(card);
        self.signs_off = true;
    }

    /// Gives every JOB card this MSGCLASS.
    pub(crate) fn set_message_class(&mut self, class: OutputClass) -> Result<(), DeckError> {
        let mut changes = Vec::new();
        for job in self.jobs() {
            let change = job.statements[0].with_value("MSGCLASS", class.0);
            changes.push(change.ok_or_else(|| DeckError::NoRoom(job.name.to_owned()))?);
        }
        for (at, cards) in changes.into_iter().rev() {
            self.cards.splice(at..=at, cards);
        }
        self.has_chosen_class = true;
        Ok(())
    }

    pub(super) fn jobs(&self) -> Vec<Job<'_>> {
        jcl::jobs(self.cards.iter().map(String::as_str))
    }

    pub(super) fn has_commands(&self) -> bool {
        jcl::commands(self.cards.iter().map(String::as_str)).next().is_some()
    }

    /// What JES2 will take, though it may not do what the user hopes.
    pub(crate) fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        for job in self.jobs() {
            let mut warn = |warning: &str| warnings.push(format!("{} {warning}", job.name));
            let job_card = &job.statements[0];
            let class = job_card.value("MSGCLASS").unwrap_or(USUAL_CLASS);
            if class != USUAL_CLASS && !self.has_chosen_class {
                warn(&format!(
                    "has MSGCLASS={class}. If JES2 holds that class or prints it elsewhere, the \
                     listing will not say how the job ended; --msgclass {USUAL_CLASS} changes it"
                ));
            }
            if job_card.value("TYPRUN") == Some("HOLD") {
                warn("has TYPRUN=HOLD, so it waits until the MVS console releases it");
            }
            if job.cards.iter().any(|it| it.split_whitespace().take(2).eq(["/*ROUTE", "PRINT"])) {
                warn("has a /*ROUTE PRINT card, which may send its listing elsewhere");
            }
            if job.has_late_command {
                warn(&format!(
                    "has a {COMMAND} command after its JOB card, which JES2 ignores; put commands \
                     before the first job"
                ));
            }
        }
        if let Some(card) = self.cards.iter().find(|card| card.contains('\u{A0}')) {
            warnings.push(format!(
                "MVS does not take a no-break space for a blank, and this card is the first to \
                 have one; --transliterate makes them plain: {card}"
            ));
        }
        warnings
    }
}

/// A card with its tabs expanded, since JCL goes by columns.
fn text(card: &[u8], line: usize) -> Result<String, DeckError> {
    let mut codes = Vec::new();
    for &code in card {
        match code {
            HT => codes.resize((codes.len() + 1).next_multiple_of(TAB_WIDTH), b' '),
            _ if Alphabet::Latin1.has(code) => codes.push(code),
            _ => return Err(DeckError::Control(line, ascii::name(code).unwrap_or("?"))),
        }
    }
    match codes.trim_ascii_end() {
        codes if codes.len() > CARD_COLUMNS => Err(DeckError::Overlong(line)),
        codes => Ok(codes.iter().copied().map(char::from).collect()),
    }
}

/// A sign-on card.
#[derive(Clone, Debug)]
pub(crate) struct SignOn(pub(crate) String);

impl FromStr for SignOn {
    type Err = &'static str;

    fn from_str(given: &str) -> Result<Self, Self::Err> {
        let name = given.to_ascii_uppercase();
        let number = name.strip_prefix("RMT").or(name.strip_prefix("REMOTE"));
        if number.is_some_and(|it| it.parse::<u8>().is_ok()) {
            return Ok(Self(format!("{SIGN_ON:NAME_COLUMN$}{name}")));
        }
        let is_card = given.len() <= CARD_COLUMNS && given.bytes().all(ascii::is_graphic);
        (is_card && given.starts_with(SIGN_ON))
            .then(|| Self(given.to_owned()))
            .ok_or("give a name such as RMT1, or a card of up to 80 columns that begins /*SIGNON")
    }
}

/// One of JES2's queues of output.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OutputClass(char);

impl FromStr for OutputClass {
    type Err = &'static str;

    fn from_str(given: &str) -> Result<Self, Self::Err> {
        match given.parse::<char>() {
            Ok(class) if class.is_ascii_alphanumeric() => Ok(Self(class.to_ascii_uppercase())),
            _ => Err("a class is one letter or digit, such as A"),
        }
    }
}
