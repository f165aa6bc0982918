//! Telling when a host has finished answering, and so is ready for the next line.

use std::time::Duration;

use super::prompt::Prompt;
use crate::terminal::Time;

/// The silence that ends an answer: after the prompt that the host gave last time, after
/// anything else that may be its end, and while a prompt or an echo is still to come.
const AFTER_SAME_PROMPT: Duration = Duration::from_millis(30);
const AFTER_OUTPUT: Duration = Duration::from_millis(250);
const WHILE_OWED: Duration = Duration::from_secs(2);

/// How long output that never pauses keeps a page from the operator, and the next line from
/// the host.
const LONGEST_FOR_PAGE: Duration = Duration::from_secs(3);
const LONGEST_FOR_LINE: Duration = Duration::from_secs(15);

/// What a host has been given to answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Question {
    /// The call itself, which draws a greeting.
    Call,
    Line {
        may_be_echoed: bool,
    },
    /// Keys or an interrupt, which may draw nothing.
    Signal,
}

/// An answer that is awaited.
pub(super) struct Answer {
    question: Question,
    /// The prompt that stood when the question was put.
    pub(super) prompt: String,
    asked_at: Time,
    quiet_since: Time,
}

impl Answer {
    pub(super) fn new(now: Time, question: Question, prompt: String) -> Self {
        Self { question, prompt, asked_at: now, quiet_since: now }
    }

    /// The question's last code will have left by then.
    pub(super) fn note_sent(&mut self, until: Time) {
        (self.asked_at, self.quiet_since) = (until, until);
    }

    pub(super) fn note_heard(&mut self, now: Time) {
        self.quiet_since = self.quiet_since.max(now);
    }

    /// When it is over, unless more comes. `said` is the end of it so far.
    pub(super) fn ends_at(&self, said: &Prompt, character_time: Duration, is_last: bool) -> Time {
        let is_echo_owed =
            self.question == Question::Line { may_be_echoed: true } && !said.has_ended_row();
        let silence = match (self.question, said.text()) {
            (Question::Call, "") => WHILE_OWED,
            (Question::Line { .. }, "") if !self.prompt.is_empty() => WHILE_OWED,
            (Question::Line { .. }, text) if !text.is_empty() && text == self.prompt => {
                AFTER_SAME_PROMPT
            }
            _ if is_echo_owed => WHILE_OWED,
            _ => AFTER_OUTPUT,
        };
        let longest = if is_last { LONGEST_FOR_PAGE } else { LONGEST_FOR_LINE };
        (self.quiet_since + silence + 2 * character_time).min(self.asked_at + longest)
    }
}
