//! Keeping a paste within a line of the host's echo. A simulator's socket takes any amount of
//! text at once, and what it has taken can be neither counted nor called back.

use std::collections::VecDeque;
use std::time::Duration;

use super::parity::PARITY_BIT;
use super::paste_pacing::{MOST_KEPT, PATIENCE};
use crate::terminal::Time;
use crate::terminal::ascii::{self, CR, LF};

/// A host that ends a line without echoing it, and then says nothing for so long, has taken it
/// as a secret.
const AFTER_SECRET: Duration = Duration::from_secs(1);

/// A name and a password. After more such lines in a row, the host has stopped echoing.
const MOST_SECRETS: u8 = 2;

/// Listens for the echo of each pasted line.
#[derive(Default)]
pub(super) struct EchoWatch {
    /// The letters and digits that have yet to come back, in capitals. Hosts respell the rest.
    unechoed: VecDeque<u8>,
    /// Set from the end of a line until its echo has ended too.
    overdue_at: Option<Time>,
    /// When the line counts as a secret, unless the host says more.
    secret_at: Option<Time>,
    secrets: u8,
    /// The line end that came last, if it may be the first of a pair.
    open_pair: Option<u8>,
}

impl EchoWatch {
    pub(super) fn note_typed(&mut self, character: char) {
        self.pass_secret();
        if character.is_ascii_alphanumeric() && self.unechoed.len() < MOST_KEPT {
            self.unechoed.push_back(character.to_ascii_uppercase() as u8);
        }
    }

    pub(super) fn begin_waiting(&mut self, sent_at: Time) {
        self.pass_secret();
        self.overdue_at = Some(sent_at + PATIENCE);
    }

    /// Forgets the last line, if the paste has gone on without its echo.
    fn pass_secret(&mut self) {
        if self.overdue_at.is_some() {
            *self = Self { secrets: self.secrets + 1, ..Self::default() };
        }
    }

    /// When the echo that is awaited at `now` will be late.
    pub(super) fn awaited(&self, now: Time) -> Option<Time> {
        self.overdue_at.filter(|_| self.secret_at.is_none_or(|due| now < due))
    }

    /// The moments at which the wait changes through time alone.
    pub(super) fn deadlines(&self) -> [Option<Time>; 2] {
        [self.overdue_at, self.secret_at]
    }

    pub(super) fn hear(&mut self, now: Time, bytes: &[u8]) {
        for code in bytes.iter().map(|byte| byte & !PARITY_BIT) {
            if code == CR || code == LF {
                match self.open_pair.take() {
                    Some(first) if first != code => {}
                    _ => self.hear_line_end(now, code),
                }
            } else if ascii::is_graphic(code) {
                self.open_pair = None;
                if self.unechoed.front() == Some(&code.to_ascii_uppercase()) {
                    self.unechoed.pop_front();
                    // A host that is only slow is not late.
                    self.overdue_at = self.overdue_at.map(|due| due.max(now + PATIENCE));
                }
            }
        }
        self.secret_at = self.secret_at.map(|due| if now < due { now + AFTER_SECRET } else { due });
    }

    fn hear_line_end(&mut self, now: Time, code: u8) {
        if self.overdue_at.is_some() && self.unechoed.is_empty() {
            *self = Self::default();
        } else if self.overdue_at.is_some() && self.secrets < MOST_SECRETS {
            self.secret_at.get_or_insert(now + AFTER_SECRET);
        }
        self.open_pair = Some(code);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn type_line(watch: &mut EchoWatch, line: &str) {
        line.chars().for_each(|character| watch.note_typed(character));
        watch.begin_waiting(Time::START);
    }

    /// After which piece of the host's answer the paste goes on at once.
    fn goes_on_after(watch: &mut EchoWatch, line: &str, answer: &[&str]) -> Option<usize> {
        type_line(watch, line);
        answer.iter().position(|piece| {
            watch.hear(Time::START, piece.as_bytes());
            watch.awaited(Time::START).is_none()
        })
    }

    #[test]
    fn an_echo_may_be_in_capitals_folded_respelled_and_behind_other_output() {
        let answer = ["DONE\r\n>", "IF(A\r\n", "\x7f\x7f<B)", "\r"];
        assert_eq!(goes_on_after(&mut EchoWatch::default(), "if {a<b}", &answer), Some(3));
    }

    #[test]
    fn the_second_half_of_a_line_end_is_not_the_echo_of_an_empty_line() {
        let watch = &mut EchoWatch::default();
        assert_eq!(goes_on_after(watch, "A", &["A\r"]), Some(0));
        assert_eq!(goes_on_after(watch, "", &["\0\n", "\r"]), Some(1));
    }

    #[test]
    fn a_name_and_a_password_need_no_echo_but_a_third_line_does() {
        let mut watch = EchoWatch::default();
        let goes_on = [(); 3].map(|()| {
            assert_eq!(goes_on_after(&mut watch, "SECRET", &["\r\n!"]), None);
            watch.awaited(Time::START + AFTER_SECRET).is_none()
        });
        assert_eq!(goes_on, [true, true, false]);
    }
}
