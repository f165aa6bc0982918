//! Showing a line once, whether or not the host echoes it, and a secret never.

use crate::terminal::ascii::{self, CR, LF, SP};
use crate::terminal::declare_positions;

/// A host may fold a long echo, so one that agrees this far is taken for one.
const TELLING_LENGTH: usize = 24;

/// An answer this long is neither an echo nor a prompt.
const MOST_HELD: usize = 4096;

declare_positions! {
    /// When a line that the host has not echoed is shown all the same.
    pub(crate) enum EchoRule {
        /// Until the host has echoed once in the call. From then on such a line is a secret.
        Auto = "auto",
        Host = "host",
        Local = "local",
    }
}

/// What a call has shown of its host.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Habit {
    Unknown,
    Echoes,
    Silent,
}

impl EchoRule {
    /// What is taken for granted as a call begins.
    pub(super) fn first_habit(self) -> Habit {
        if self == Self::Host { Habit::Echoes } else { Habit::Unknown }
    }
}

/// A line that has been sent, and the start of its answer, which is held until it is understood.
pub(super) struct SentLine {
    pub(super) text: String,
    pub(super) is_secret: bool,
    pub(super) is_pasted: bool,
    /// As it was when the line was sent.
    pub(super) habit: Habit,
    pub(super) heard: Vec<u8>,
}

impl SentLine {
    fn has_first_row(&self) -> bool {
        self.heard.iter().any(is_line_end)
    }

    fn first_row(&self) -> &[u8] {
        self.heard.split(is_line_end).next().unwrap_or_default()
    }

    fn is_echoed(&self) -> bool {
        let typed = marks(self.text.as_bytes());
        let answered = marks(self.first_row());
        typed.iter().take(TELLING_LENGTH).eq(answered.iter().take(TELLING_LENGTH))
    }

    /// Whether a host that echoes has kept this line back.
    pub(super) fn proves_secret(&self) -> bool {
        self.habit == Habit::Echoes && !self.text.trim().is_empty() && !self.is_echoed()
    }

    /// Whether more of the answer could change nothing.
    pub(super) fn is_understood(&self) -> bool {
        self.heard.len() > MOST_HELD || !self.is_pasted && self.has_first_row()
    }

    /// Whether an echo, or at least the end of its row, may still be on its way.
    pub(super) fn may_yet_be_echoed(&self) -> bool {
        self.habit != Habit::Silent && !self.has_first_row()
    }

    /// Whether a host that echoes has not yet got through the line.
    pub(super) fn is_unread(&self) -> bool {
        let echo = marks(&self.heard);
        self.may_yet_be_echoed()
            && (self.habit == Habit::Echoes || !echo.is_empty())
            && marks(self.text.as_bytes()).starts_with(&echo)
    }

    /// What to show for the line and its answer so far, and what that tells of the host.
    /// `prompt` is the one that it answered.
    pub(super) fn into_output(self, rule: EchoRule, prompt: &str) -> (Vec<u8>, Habit) {
        let first_row = self.first_row();
        let is_echo = self.is_echoed();
        let typed = marks(self.text.as_bytes());
        let answered = marks(first_row);
        let habit = match (is_echo, rule) {
            _ if typed.is_empty() || self.habit == Habit::Echoes => self.habit,
            (true, EchoRule::Auto) => Habit::Echoes,
            (false, _) if !self.is_secret => Habit::Silent,
            _ => self.habit,
        };
        if self.is_pasted {
            let heard = marks(&self.heard);
            let prompt = marks(prompt.as_bytes());
            if heard == prompt || heard.strip_prefix(&typed[..]) == Some(&prompt) {
                return (Vec::new(), habit);
            }
        }
        if habit == Habit::Echoes || is_echo && !typed.is_empty() {
            return (self.heard, habit);
        }
        let shown = if self.is_secret { "" } else { &self.text };
        let has_line_end = answered.is_empty() && first_row.len() < self.heard.len();
        ([shown.as_bytes(), if has_line_end { &[] } else { &[LF] }, &self.heard].concat(), habit)
    }
}

fn is_line_end(code: &u8) -> bool {
    matches!(*code, CR | LF)
}

/// What no host changes in an echo: neither case, blanks nor fill.
fn marks(codes: &[u8]) -> Vec<u8> {
    let marks = codes.iter().filter(|&&code| code != SP && ascii::is_graphic(code));
    marks.map(u8::to_ascii_uppercase).collect()
}
