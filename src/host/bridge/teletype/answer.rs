//! Telling when a host has finished answering, and so is ready for the next line.

use std::time::Duration;

use super::echo::{Habit, marks};
use super::prompt::Prompt;
use crate::terminal::Time;

/// The silence that ends an answer: after the prompt that the host gave last time, after
/// anything else that may be its end, and while a prompt or an echo is still to come.
const AFTER_SAME_PROMPT: Duration = Duration::from_millis(30);
const AFTER_OUTPUT: Duration = Duration::from_millis(250);
const WHILE_OWED: Duration = Duration::from_secs(2);

/// After an interrupt, a row that is not the old prompt may be output that has only paused.
const AFTER_OTHER_PROMPT: Duration = Duration::from_millis(750);

/// How long output that never pauses keeps a page from the operator, and the next line from
/// the host.
const LONGEST_FOR_PAGE: Duration = Duration::from_secs(3);
const LONGEST_FOR_LINE: Duration = Duration::from_secs(15);

/// How long the next line waits for a host that is not reading, as its missing echo shows.
const WHILE_NOT_READING: Duration = Duration::from_secs(30);

/// What a host has been given to answer.
pub(super) enum Question {
    /// The call itself, which draws a greeting.
    Call,
    Line {
        text: String,
        is_pasted: bool,
        habit: Habit,
    },
    /// Keys, which may draw nothing.
    Keys,
    /// What was on its way comes first, perhaps with pauses, and then a prompt.
    Interrupt,
}

/// An answer that is awaited.
pub(super) struct Answer {
    question: Question,
    /// The prompt at which the last line was typed.
    pub(super) prompt: String,
    asked_at: Time,
    quiet_since: Time,
    /// The operator waits for it no longer, but the next line still does.
    pub(super) is_overdue: bool,
}

impl Answer {
    pub(super) fn new(now: Time, question: Question, prompt: String) -> Self {
        Self { question, prompt, asked_at: now, quiet_since: now, is_overdue: false }
    }

    /// The question's last code will have left by then.
    pub(super) fn note_sent(&mut self, until: Time) {
        (self.asked_at, self.quiet_since) = (until, until);
    }

    /// More has come after `said`. The host's time runs from when it has read the line.
    pub(super) fn note_heard(&mut self, now: Time, said: &Prompt) {
        self.quiet_since = self.quiet_since.max(now);
        if self.is_unread(said) {
            self.asked_at = self.quiet_since;
        }
    }

    /// Whether a host that echoes has not yet got through the line. `said` is what it has sent.
    pub(super) fn is_unread(&self, said: &Prompt) -> bool {
        let Question::Line { text, habit, .. } = &self.question else { return false };
        let echo = marks(said.text().as_bytes());
        let is_echoing = *habit == Habit::Echoes || *habit == Habit::Unknown && !echo.is_empty();
        is_echoing && !said.has_ended_row() && marks(text.as_bytes()).starts_with(&echo)
    }

    /// When the next line stops waiting for a host that is not reading.
    pub(super) fn given_up_at(&self) -> Time {
        self.quiet_since + WHILE_NOT_READING
    }

    pub(super) fn is_pasted(&self) -> bool {
        matches!(self.question, Question::Line { is_pasted: true, .. })
    }

    /// When it is over, unless more comes.
    pub(super) fn ends_at(&self, said: &Prompt, character_time: Duration, is_last: bool) -> Time {
        let silence = match (&self.question, said.text()) {
            (Question::Call, "") => WHILE_OWED,
            (Question::Interrupt, "") if !self.prompt.is_empty() => WHILE_OWED,
            (Question::Interrupt, text) if text != self.prompt => AFTER_OTHER_PROMPT,
            (Question::Line { is_pasted, .. }, "") if !self.prompt.is_empty() => {
                if *is_pasted {
                    LONGEST_FOR_LINE
                } else {
                    WHILE_OWED
                }
            }
            (Question::Line { .. }, text) if !text.is_empty() && text == self.prompt => {
                AFTER_SAME_PROMPT
            }
            (Question::Line { habit: Habit::Echoes | Habit::Unknown, .. }, _)
                if !said.has_ended_row() =>
            {
                WHILE_OWED
            }
            _ => AFTER_OUTPUT,
        };
        let is_page_wanted =
            is_last && !self.is_pasted() && !matches!(self.question, Question::Interrupt);
        let longest = if is_page_wanted { LONGEST_FOR_PAGE } else { LONGEST_FOR_LINE };
        (self.quiet_since + silence + 2 * character_time).min(self.asked_at + longest)
    }
}
