//! What a work station's operator must know of JES2 and MVS 3.8j: how a deck is to be sent, and
//! what the output says of each job.

mod deck;
mod listing;
mod message;
mod outcome;
mod results;
#[cfg(test)]
mod tests;

pub(crate) use deck::{Deck, OutputClass, SignOn};
pub(crate) use results::Results;
