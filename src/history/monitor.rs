//! What has lately crossed the line, kept for the question "why does my host not talk to me?"

use std::collections::VecDeque;

use crate::engine::parity::{self, PARITY_BIT};
use crate::engine::{Outgoing, Output};
use crate::terminal::{Code, Direction, Note, NoteKind, Parity};

const ROWS_KEPT: usize = 200;
const BYTES_KEPT: usize = 128;

/// How many distinct messages a folded round of idle polls names.
const IDLE_NAMES_KEPT: usize = 8;

/// Fewer characters than this say nothing about parity.
const ENOUGH_TO_JUDGE: usize = 8;

/// One line of the monitor: a message, or a run of idle ones.
#[derive(Debug)]
pub(crate) struct Row {
    pub(crate) notes: Vec<Note>,
    /// How often the first of them came.
    pub(crate) repeats: u64,
}

/// The bytes that went one way.
#[derive(Debug, Default)]
pub(crate) struct ByteLog {
    pub(crate) count: u64,
    /// The last few, as they were on the wire.
    pub(crate) latest: VecDeque<u8>,
}

impl ByteLog {
    fn add(&mut self, bytes: &[u8], is_secret: bool) {
        self.count += bytes.len() as u64;
        if is_secret {
            return;
        }
        self.latest.extend(&bytes[bytes.len().saturating_sub(BYTES_KEPT)..]);
        self.latest.drain(..self.latest.len().saturating_sub(BYTES_KEPT));
    }
}

#[derive(Debug)]
pub(crate) struct Monitor {
    pub(crate) code: Code,
    pub(crate) rows: VecDeque<Row>,
    pub(crate) received: ByteLog,
    pub(crate) sent: ByteLog,
    pub(crate) parity_errors: u64,
    pub(crate) errors: u64,
    pub(crate) retries: u64,
    /// Whether a secret may be on the line, so that bytes are only counted.
    is_secret: bool,
}

impl Default for Monitor {
    fn default() -> Self {
        Self::new(Code::Ascii(Parity::None))
    }
}

impl Monitor {
    fn new(code: Code) -> Self {
        Self {
            code,
            rows: VecDeque::new(),
            received: ByteLog::default(),
            sent: ByteLog::default(),
            parity_errors: 0,
            errors: 0,
            retries: 0,
            is_secret: false,
        }
    }

    /// A secret may have been typed ahead of its prompt, so what has been kept goes too.
    pub(crate) fn set_secret(&mut self, is_secret: bool) {
        self.is_secret = is_secret;
        if is_secret {
            self.forget_bytes();
        }
    }

    pub(crate) fn forget_bytes(&mut self) {
        self.sent.latest.clear();
        self.received.latest.clear();
    }

    pub(crate) fn follow(&mut self, output: &Output) {
        match output {
            Output::PoweredOn(power_on) => *self = Self::new(power_on.setup.format().code),
            Output::Received { bytes, .. } => self.count(Direction::Received, bytes),
            Output::Sent(Outgoing::Data(bytes)) => self.count(Direction::Sent, bytes),
            Output::Note(note) => self.note(note),
            _ => {}
        }
    }

    fn count(&mut self, direction: Direction, bytes: &[u8]) {
        match direction {
            Direction::Sent => self.sent.add(bytes, self.is_secret),
            Direction::Received => {
                if parity::can_fail(self.code) {
                    self.parity_errors += failures(self.code, bytes.iter()) as u64;
                }
                self.received.add(bytes, self.is_secret);
            }
        }
    }

    fn note(&mut self, note: &Note) {
        self.errors += u64::from(note.kind == NoteKind::Error);
        self.retries += u64::from(note.kind == NoteKind::Retry);
        let is_idle = |note: &Note| note.kind == NoteKind::Idle;
        match self.rows.back_mut() {
            Some(last) if last.notes.first() == Some(note) => last.repeats += 1,
            Some(last) if is_idle(note) && last.notes.iter().all(is_idle) => {
                if last.notes.len() < IDLE_NAMES_KEPT && !last.notes.contains(note) {
                    last.notes.push(note.clone());
                }
            }
            _ => {
                if self.rows.len() == ROWS_KEPT {
                    self.rows.pop_front();
                }
                self.rows.push_back(Row { notes: vec![note.clone()], repeats: 1 });
            }
        }
    }

    /// The likeliest reason that the host and the terminal are not talking.
    pub(crate) fn diagnosis(&self) -> Option<String> {
        if self.received.count == 0 {
            return Some("Nothing has come: check the cable or address, and that the host has started this line".into());
        }
        self.parity_hint()
    }

    /// What to try when the latest characters mostly fail parity.
    ///
    /// Even parity read as none, mark or space fails only half of them, so a third will do.
    pub(crate) fn parity_hint(&self) -> Option<String> {
        let latest = &self.received.latest;
        let can_judge = self.parity_errors > 0 && latest.len() >= ENOUGH_TO_JUDGE;
        if !can_judge || failures(self.code, latest.iter()) * 3 < latest.len() {
            return None;
        }
        let fits = |parity| failures(Code::Ascii(parity), latest.iter()) == 0;
        let cure = if latest.iter().all(|byte| byte & PARITY_BIT == 0) {
            "the host sends none, so set parity=none"
        } else if fits(Parity::Mark) {
            "the host sends mark parity, so set parity=mark"
        } else if fits(Parity::Even) {
            "the host sends even parity; change it, or set parity=none"
        } else if fits(Parity::Odd) {
            "the host sends odd parity; change it, or set parity=none"
        } else {
            "no parity fits, so check the baud rate"
        };
        Some(format!("Many characters fail parity: {cure}"))
    }
}

fn failures<'a>(code: Code, bytes: impl Iterator<Item = &'a u8>) -> usize {
    bytes.filter(|&&byte| !parity::is_good(code, byte)).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn note(direction: Direction, kind: NoteKind, text: &str) -> Note {
        Note { direction, kind, text: text.to_owned() }
    }

    fn even() -> Monitor {
        Monitor::new(Code::Ascii(Parity::Even))
    }

    #[test]
    fn idle_polls_fold_into_one_entry_until_something_happens() {
        let mut monitor = even();
        for _ in 0..1000 {
            monitor.note(&note(Direction::Received, NoteKind::Idle, "poll"));
            monitor.note(&note(Direction::Sent, NoteKind::Idle, "reject"));
        }
        monitor.note(&note(Direction::Received, NoteKind::Error, "bad check"));
        monitor.note(&note(Direction::Sent, NoteKind::Retry, "NAK"));

        let shape: Vec<_> = monitor.rows.iter().map(|e| (e.notes.len(), e.repeats)).collect();
        assert_eq!(shape, [(2, 1000), (1, 1), (1, 1)]);
        assert_eq!((monitor.errors, monitor.retries), (1, 1));
    }

    #[test]
    fn only_the_latest_entries_and_bytes_are_kept() {
        let mut monitor = even();
        for number in 0..1000 {
            monitor.note(&note(Direction::Sent, NoteKind::Message, &number.to_string()));
            monitor.count(Direction::Sent, b"0123456789");
        }
        assert_eq!(monitor.rows.len(), ROWS_KEPT);
        assert_eq!((monitor.sent.latest.len(), monitor.sent.count), (BYTES_KEPT, 10_000));
    }

    #[test]
    fn the_parity_hint_names_what_the_host_sends() {
        let hint_for = |parity| {
            let mut monitor = even();
            let text = b"LOGON PLEASE: ".map(|code| parity::add(Code::Ascii(parity), code));
            monitor.count(Direction::Received, &text);
            monitor.parity_hint()
        };
        assert_eq!(hint_for(Parity::Even), None);
        assert!(hint_for(Parity::None).unwrap().contains("sends none"));
        assert!(hint_for(Parity::Odd).unwrap().contains("sends odd"));
        assert!(hint_for(Parity::Mark).unwrap().contains("parity=mark"));
    }
}
