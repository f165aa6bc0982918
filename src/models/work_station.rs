//! How a model is worked as a station for remote job entry.

use crate::terminal::{Alphabet, KeyId, LampId, Settings, SwitchError};

/// The controls with which an operator sends decks and takes their output.
#[derive(Debug)]
pub(crate) struct WorkStation {
    /// Puts the switches as they must stand, whatever a profile says.
    pub(crate) prepare: fn(&mut Settings) -> Result<(), SwitchError>,
    /// The characters that its cards can hold.
    pub(crate) alphabet: fn(&Settings) -> Alphabet,
    /// Moves the switches so that every character of these cards comes back as itself.
    pub(crate) suit_deck: fn(&mut Settings, &[String]) -> Result<(), SwitchError>,
    /// Ends the present job. The next is then typed, and started with `start_key`.
    pub(crate) select_key: KeyId,
    pub(crate) start_key: KeyId,
    /// The job that sends the cassette in `deck_drive`.
    pub(crate) send_job: &'static str,
    pub(crate) deck_drive: usize,
    /// The job that prints listings, and puts punched cards in `punch_drive`.
    pub(crate) receive_job: &'static str,
    pub(crate) punch_drive: usize,
    /// Lit once the whole deck has gone.
    pub(crate) sent_lamp: LampId,
    /// Lit when a transmission has broken off.
    pub(crate) broken_lamp: LampId,
    /// Lit when a cassette cannot be written.
    pub(crate) unwritten_lamp: LampId,
    /// Lit when a cassette is full.
    pub(crate) full_lamp: LampId,
    /// One of these is lit during a transmission.
    pub(crate) busy_lamps: &'static [LampId],
}
