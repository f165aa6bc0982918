//! Telling when a host has finished answering, and so is ready for the next line.

use std::time::Duration;

use super::backlog::Backlog;
use super::echo::SentLine;
use crate::terminal::Time;

/// The silence that ends an answer: after the prompt that the host gave last time, after
/// anything else that may be its end, and while a prompt or an echo is still to come.
const AFTER_SAME_PROMPT: Duration = Duration::from_millis(30);
pub(super) const AFTER_OUTPUT: Duration = Duration::from_millis(250);
pub(super) const WHILE_OWED: Duration = Duration::from_secs(2);

/// After an interrupt, a row that is not the old prompt may be output that has only paused.
const AFTER_OTHER_PROMPT: Duration = Duration::from_millis(750);

/// How long output that never pauses keeps a page from the operator, and the next line from
/// the host.
const LONGEST_FOR_PAGE: Duration = Duration::from_secs(3);
pub(super) const LONGEST_FOR_LINE: Duration = Duration::from_secs(15);

/// How long the next line waits for a host that is not reading, as its missing echo shows.
const WHILE_NOT_READING: Duration = Duration::from_secs(30);

/// What a host has been given to answer.
pub(super) enum Question {
    /// The call itself, which draws a greeting.
    Call,
    /// A line, until its answer has been understood.
    Line(Option<SentLine>),
    /// Keys, which may draw nothing.
    Keys,
    /// What was on its way comes first, perhaps with pauses, and then a prompt.
    Interrupt(Backlog),
}

/// An answer that is awaited.
pub(super) struct Answer {
    pub(super) question: Question,
    /// The prompt at which the last line was typed.
    pub(super) prompt: String,
    asked_at: Time,
    quiet_since: Time,
    /// The operator waits for it no longer, but the next line still does.
    pub(super) is_overdue: bool,
}

impl Answer {
    /// The question's last code will have left by `asked_at`.
    pub(super) fn new(asked_at: Time, question: Question, prompt: String) -> Self {
        Self { question, prompt, asked_at, quiet_since: asked_at, is_overdue: false }
    }

    /// More is about to be heard. The host's time runs from when it has read the line.
    pub(super) fn note_heard(&mut self, now: Time) {
        self.quiet_since = self.quiet_since.max(now);
        if self.is_unread() {
            self.asked_at = self.quiet_since;
        }
    }

    fn line_is(&self, holds: fn(&SentLine) -> bool) -> bool {
        matches!(&self.question, Question::Line(Some(line)) if holds(line))
    }

    pub(super) fn is_unread(&self) -> bool {
        self.line_is(SentLine::is_unread)
    }

    pub(super) fn is_pasted(&self) -> bool {
        self.line_is(|line| line.is_pasted)
    }

    /// When the next line stops waiting for a host that is not reading.
    pub(super) fn given_up_at(&self) -> Time {
        self.quiet_since + WHILE_NOT_READING
    }

    /// When it is over, unless more comes. `said` is the row that the host has left open.
    pub(super) fn ends_at(&self, said: &str, character_time: Duration, is_last: bool) -> Time {
        let lacks_prompt = said.is_empty() && !self.prompt.is_empty();
        let silence = match &self.question {
            Question::Call if said.is_empty() => WHILE_OWED,
            Question::Line(_) if lacks_prompt && self.is_pasted() => LONGEST_FOR_LINE,
            Question::Line(_) | Question::Interrupt(_) if lacks_prompt => WHILE_OWED,
            Question::Interrupt(_) if said != self.prompt => AFTER_OTHER_PROMPT,
            Question::Line(_) if !said.is_empty() && said == self.prompt => AFTER_SAME_PROMPT,
            _ if self.line_is(SentLine::may_yet_be_echoed) => WHILE_OWED,
            _ => AFTER_OUTPUT,
        };
        let is_page_wanted =
            is_last && !self.is_pasted() && !matches!(self.question, Question::Interrupt(_));
        let longest = if is_page_wanted { LONGEST_FOR_PAGE } else { LONGEST_FOR_LINE };
        (self.quiet_since + silence + 2 * character_time).min(self.asked_at + longest)
    }
}
