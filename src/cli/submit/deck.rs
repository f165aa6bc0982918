//! A deck of JCL, checked and sorted into its transmissions.

use std::str::FromStr;

use anyhow::{Context, bail, ensure};

use crate::protocol::bisync::jcl::{self, SIGN_OFF, SIGN_ON};
use crate::terminal::ascii::{self, HT};
use crate::terminal::{CARD_COLUMNS, Cards};

const TAB_WIDTH: usize = 8;

/// How many columns come before a sign-on card's name.
const NAME_COLUMN: usize = 15;

pub(super) struct Deck {
    /// JES2 drops the line if anything follows this in its transmission.
    pub(super) sign_on: Option<SignOn>,
    pub(super) cards: Vec<String>,
    /// That card waits for the listings, which JES2 would otherwise keep for the next call.
    pub(super) signs_off: bool,
}

impl Deck {
    /// A sign-on that is given takes the place of the deck's own.
    pub(super) fn new(cards: &Cards, sign_on: Option<SignOn>) -> anyhow::Result<Self> {
        let read = |(card, line): (Vec<u8>, usize)| text(&card).context(format!("line {line}"));
        let mut cards = cards.iter().zip(1..).map(read).collect::<anyhow::Result<Vec<_>>>()?;
        let has_own = cards.first().is_some_and(|card| card.starts_with(SIGN_ON));
        let sign_on = sign_on.or(has_own.then(|| SignOn(cards.remove(0))));
        let last = cards.iter().rposition(|card| !card.is_empty());
        let sign_off = last.filter(|&last| cards[last].starts_with(SIGN_OFF));
        cards.truncate(sign_off.unwrap_or(cards.len()));

        let deck = Self { signs_off: sign_on.is_some() || sign_off.is_some(), sign_on, cards };
        let names = deck.job_names();
        ensure!(
            !names.is_empty() && !names.contains(&""),
            "a job must begin with a named JOB card in capitals, such as: //HELLO JOB CLASS=A"
        );
        Ok(deck)
    }

    pub(super) fn job_names(&self) -> Vec<&str> {
        jcl::jobs(self.cards.iter().map(String::as_str)).iter().map(|job| job.name).collect()
    }
}

/// A card with its tabs expanded, since JCL goes by columns.
fn text(card: &[u8]) -> anyhow::Result<String> {
    let mut text = String::new();
    for &code in card {
        match code {
            HT => text += &" ".repeat(TAB_WIDTH - text.len() % TAB_WIDTH),
            _ if ascii::is_graphic(code) => text.push(char::from(code)),
            _ => {
                bail!("a job cannot hold the code {}; remove it", ascii::name(code).unwrap_or("?"))
            }
        }
    }
    text.truncate(text.trim_end().len());
    ensure!(
        text.len() <= CARD_COLUMNS,
        "with its tabs expanded it is longer than a card's {CARD_COLUMNS} columns; shorten it"
    );
    Ok(text)
}

/// A sign-on card.
#[derive(Clone, Debug)]
pub(super) struct SignOn(pub(super) String);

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
