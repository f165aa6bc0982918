//! Showing a line once, whether or not the host echoes it, and a secret never.

use super::options::EchoRule;
use crate::terminal::ascii::{self, CR, LF, SP};

/// A host may fold a long echo, so one that agrees this far is taken for one.
const TELLING_LENGTH: usize = 24;

/// An answer this long is neither an echo nor a prompt.
const MOST_HELD: usize = 4096;

/// What a call has shown of its host.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Habit {
    Unknown,
    Echoes,
    Silent,
}

/// A line that has been sent, and the start of its answer, which is held until it is understood.
pub(super) struct SentLine {
    pub(super) text: String,
    pub(super) is_secret: bool,
    pub(super) is_pasted: bool,
    pub(super) heard: Vec<u8>,
}

impl SentLine {
    /// Whether more of the answer could change nothing.
    pub(super) fn is_understood(&self, habit: Habit) -> bool {
        let has_first_row = || self.heard.iter().any(is_line_end);
        self.heard.len() > MOST_HELD
            || !self.is_pasted && (habit == Habit::Echoes || has_first_row())
    }

    /// What to show for the line and its answer so far. `prompt` is the one that it answered.
    pub(super) fn into_output(self, habit: &mut Habit, rule: EchoRule, prompt: &str) -> Vec<u8> {
        let first_row = self.heard.split(is_line_end).next().unwrap_or_default();
        let (typed, answered) = (marks(self.text.as_bytes()), marks(first_row));
        let is_echo = typed.iter().take(TELLING_LENGTH).eq(answered.iter().take(TELLING_LENGTH));
        if !typed.is_empty() && *habit != Habit::Echoes {
            match (is_echo, rule) {
                (true, EchoRule::Auto) => *habit = Habit::Echoes,
                (false, _) if !self.is_secret => *habit = Habit::Silent,
                _ => {}
            }
        }
        if self.is_pasted {
            let (heard, prompt) = (marks(&self.heard), marks(prompt.as_bytes()));
            if heard == prompt || heard.strip_prefix(&typed[..]) == Some(&prompt) {
                return Vec::new();
            }
        }
        if *habit == Habit::Echoes || is_echo && !typed.is_empty() {
            return self.heard;
        }
        let shown = if self.is_secret { "" } else { &self.text };
        let has_line_end = answered.is_empty() && first_row.len() < self.heard.len();
        [shown.as_bytes(), if has_line_end { &[] } else { &[LF] }, &self.heard].concat()
    }
}

fn is_line_end(code: &u8) -> bool {
    matches!(*code, CR | LF)
}

/// What no host changes in an echo: neither case, blanks nor fill.
pub(super) fn marks(codes: &[u8]) -> Vec<u8> {
    let marks = codes.iter().filter(|&&code| code != SP && ascii::is_graphic(code));
    marks.map(u8::to_ascii_uppercase).collect()
}
