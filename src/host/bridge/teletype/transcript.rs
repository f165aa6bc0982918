//! A call's output as the operator is to see it, until a page takes it.

use std::collections::VecDeque;

use super::backlog::{Backlog, count_lines};
use super::echo::{Habit, SentLine};
use super::options::EchoRule;

/// With this much untaken, a host that can be made to wait has to.
const WAIT_AT: usize = 256 * 1024;

/// A serial line cannot be made to wait. Beyond this its output is dropped, and counted.
const LIMIT: usize = 4 * 1024 * 1024;

/// What is done with output before it is shown.
enum Filter {
    Echo(SentLine),
    Backlog(Backlog),
}

pub(super) struct Transcript {
    rule: EchoRule,
    pub(super) habit: Habit,
    filter: Option<Filter>,
    output: VecDeque<u8>,
    lost: usize,
}

impl Transcript {
    pub(super) fn new(rule: EchoRule) -> Self {
        let mut this =
            Self { rule, habit: Habit::Unknown, filter: None, output: VecDeque::new(), lost: 0 };
        this.begin_call();
        this
    }

    pub(super) fn begin_call(&mut self) {
        self.habit = if self.rule == EchoRule::Host { Habit::Echoes } else { Habit::Unknown };
    }

    pub(super) fn begin_line(&mut self, line: SentLine) {
        self.filter = Some(Filter::Echo(line));
    }

    /// Drops all that is untaken, and most of what follows until [`Self::end_answer`].
    pub(super) fn skip(&mut self, unread: usize, unsent: usize, page_rows: usize) {
        let skipped = unread + count_lines(&std::mem::take(&mut self.output));
        let mut backlog = Backlog::new(skipped, unsent, page_rows);
        match self.filter.take() {
            Some(Filter::Echo(line)) => backlog.hear(&line.heard),
            Some(Filter::Backlog(earlier)) => backlog.absorb(&earlier),
            None => {}
        }
        self.filter = Some(Filter::Backlog(backlog));
    }

    /// Takes part of the answer to what was typed at `prompt`, or output that answers nothing.
    pub(super) fn hear(&mut self, codes: &[u8], prompt: &str) {
        match &mut self.filter {
            Some(Filter::Echo(line)) => {
                line.heard.extend(codes);
                if line.is_understood(self.habit) {
                    self.end_answer(prompt);
                }
            }
            Some(Filter::Backlog(backlog)) => backlog.hear(codes),
            None if self.output.len() >= LIMIT => self.lost += codes.len(),
            None => {
                self.tell_loss();
                self.output.extend(codes);
            }
        }
    }

    /// Lets go of all that is held.
    pub(super) fn end_answer(&mut self, prompt: &str) {
        match self.filter.take() {
            Some(Filter::Echo(line)) => {
                self.output.extend(line.into_output(&mut self.habit, self.rule, prompt));
            }
            Some(Filter::Backlog(backlog)) => {
                let (notice, rest) = backlog.finish();
                self.tell(&notice);
                self.output.extend(rest);
            }
            None => {}
        }
    }

    /// Adds a notice, on a row of its own.
    pub(super) fn tell(&mut self, notice: &str) {
        self.output.extend(format!("\r({notice}.)\n").bytes());
    }

    fn tell_loss(&mut self) {
        if let lost @ 1.. = std::mem::take(&mut self.lost) {
            self.tell(&format!("{lost} characters were lost, with so many unread"));
        }
    }

    pub(super) fn take(&mut self, most: usize) -> Vec<u8> {
        if self.output.is_empty() {
            self.tell_loss();
        }
        self.output.drain(..most.min(self.output.len())).collect()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.output.is_empty()
    }

    pub(super) fn has_room(&self) -> bool {
        self.output.len() < WAIT_AT
    }
}
