//! Turning the bytes that a console sends into keys, clicks and pastes.
//!
//! This cuts the stream into sequences, by content and by silence.

use std::mem;
use std::time::Duration;

use super::dialect::Dialect;
use super::event::ConsoleEvent;
use super::sequence;
use crate::terminal::Time;
use crate::terminal::ascii::{CR, ESC, HT, LF};

const PASTE_START: &[u8] = b"\x1b[200~";
const PASTE_END: &[u8] = b"\x1b[201~";

/// This much plain text in one read was pasted, though the console did not say so.
const BURST: usize = 256;

/// The silence after which Esc is the Esc key, and a burst is over.
const KEY_SILENCE: Duration = Duration::from_millis(50);

/// The silence after which a sequence that cannot be keys is taken to have lost its end. A slow
/// link may hold that back for seconds.
const SEQUENCE_SILENCE: Duration = Duration::from_secs(10);

/// The silence after which a paste is taken to have lost its end mark.
const PASTE_SILENCE: Duration = Duration::from_secs(1);

#[derive(Debug)]
struct Paste {
    bytes: Vec<u8>,
    is_bracketed: bool,
    limit: usize,
}

#[derive(Debug)]
pub(crate) struct Decoder {
    paste_limit: usize,
    dialect: Dialect,
    /// How long a key may come after Esc and be its Alt. With none, it must come in the same read.
    pub(in crate::ui) esc_wait: Option<Duration>,
    undecided: Vec<u8>,
    /// What the last silence made into keys, though it may have begun a sequence.
    cut_short: Vec<u8>,
    paste: Option<Paste>,
    last_heard: Time,
}

#[cfg(any(test, fuzzing))]
impl Default for Decoder {
    fn default() -> Self {
        Self::new(Dialect::Xterm, crate::run::PASTE_LIMIT)
    }
}

impl Decoder {
    pub(super) fn new(dialect: Dialect, paste_limit: usize) -> Self {
        Self {
            dialect,
            paste_limit,
            esc_wait: None,
            undecided: Vec::new(),
            cut_short: Vec::new(),
            paste: None,
            last_heard: Time::START,
        }
    }

    pub(crate) fn deadline(&self) -> Option<Time> {
        match self.paste {
            Some(Paste { is_bracketed: true, .. }) => Some(self.last_heard + PASTE_SILENCE),
            None if self.undecided.is_empty() => None,
            None if self.undecided == [ESC] => {
                Some(self.last_heard + self.esc_wait.unwrap_or(KEY_SILENCE))
            }
            None if !sequence::may_be_keys(&self.undecided) => {
                Some(self.last_heard + SEQUENCE_SILENCE)
            }
            _ => Some(self.last_heard + KEY_SILENCE),
        }
    }

    /// Takes the bytes of one read; none, if only time has passed.
    pub(crate) fn decode(&mut self, now: Time, bytes: &[u8]) -> Vec<ConsoleEvent> {
        let is_final = bytes.is_empty() && self.deadline().is_some_and(|due| due <= now);
        let mut pending = mem::take(&mut self.undecided);
        if is_final && sequence::may_be_keys(&pending) {
            self.cut_short.clone_from(&pending);
        } else if !bytes.is_empty() {
            self.last_heard = now;
            let start = mem::take(&mut self.cut_short);
            if sequence::continues_mouse_report(&start, bytes) {
                pending = start;
            }
        }
        let mut events = Vec::new();
        // Alt comes in one write with its key, so an Esc that came alone was the Esc key.
        let is_alone = pending == [ESC] && !matches!(bytes, [] | [b'[' | b'O', ..]);
        if is_alone && self.paste.is_none() && self.esc_wait.is_none() {
            events.extend(sequence::read(&mem::take(&mut pending), self.dialect));
        }
        pending.extend_from_slice(bytes);

        let mut rest = pending.as_slice();
        while let Some(used) = self.take(rest, is_final, &mut events) {
            rest = &rest[used..];
        }
        self.undecided = rest.to_vec();
        events
    }

    /// Deals with the start of `bytes`, and says how many that used. `None` asks for more.
    fn take(
        &mut self,
        bytes: &[u8],
        is_final: bool,
        events: &mut Vec<ConsoleEvent>,
    ) -> Option<usize> {
        if let Some(paste) = &mut self.paste {
            let (used, is_over) = paste.take(bytes);
            if is_over || is_final && used == 0 {
                events.extend(self.paste.take().map(Paste::finish));
                return Some(used);
            }
            return (used > 0).then_some(used);
        }
        let is_bracketed = bytes.starts_with(PASTE_START);
        if is_bracketed || bytes.get(..BURST).is_some_and(|burst| burst.iter().all(is_text)) {
            self.paste = Some(Paste { bytes: Vec::new(), is_bracketed, limit: self.paste_limit });
            return Some(if is_bracketed { PASTE_START.len() } else { 0 });
        }
        let length = sequence::length(bytes, self.dialect)
            .or_else(|| is_final.then(|| sequence::length_if_cut_short(bytes))?)?;
        let is_alt = length == 2 && bytes[0] == ESC;
        let length = if is_alt && self.esc_wait == Some(Duration::ZERO) { 1 } else { length };
        events.extend(sequence::read(&bytes[..length], self.dialect));
        Some(length)
    }
}

impl Paste {
    /// Takes what belongs to the paste. Says how much that used, and whether it has ended.
    fn take(&mut self, bytes: &[u8]) -> (usize, bool) {
        let (length, mark) = if self.is_bracketed {
            let may_end = |at: &usize| bytes[*at..].iter().zip(PASTE_END).all(|(a, b)| a == b);
            let length = (0..bytes.len()).find(may_end).unwrap_or(bytes.len());
            (length, bytes[length..].starts_with(PASTE_END).then_some(PASTE_END.len()))
        } else {
            let length = bytes.iter().take_while(|byte| is_text(byte)).count();
            (length, (length < bytes.len()).then_some(0))
        };
        if self.bytes.len() <= self.limit {
            self.bytes.extend_from_slice(&bytes[..length]);
        }
        (length + mark.unwrap_or(0), mark.is_some())
    }

    fn finish(self) -> ConsoleEvent {
        if self.bytes.len() > self.limit {
            return ConsoleEvent::OverlongPaste(self.limit);
        }
        ConsoleEvent::Paste(String::from_utf8_lossy(&self.bytes).into_owned())
    }
}

fn is_text(byte: &u8) -> bool {
    !byte.is_ascii_control() || [HT, LF, CR].contains(byte)
}

#[cfg(test)]
mod tests;
