//! Slowing a paste down for a host that cannot take it at the line's rate.

use std::time::Duration;

use super::parity::PARITY_BIT;
use crate::terminal::ascii::{DEL, NUL};
use crate::terminal::{Settings, Switch, SwitchSpec, Time, Values};

pub(crate) const SWITCHES: &[SwitchSpec] =
    &[CHAR_DELAY.spec, LINE_DELAY.spec, PASTE_PROMPT.spec, PASTE_ECHO.spec];

const CHAR_DELAY: Switch<Duration> =
    Switch::duration("char-delay", "0ms", "The pause after each character of pasted text")
        .added()
        .for_operator();

const LINE_DELAY: Switch<Duration> =
    Switch::duration("line-delay", "0ms", "The pause after each line of pasted text")
        .added()
        .for_operator();

pub(crate) const PASTE_PROMPT: Switch<Option<String>> = Switch::new(
    "paste-prompt",
    Values::Text {
        legal: "the host's prompt in plain ASCII, or none",
        check: |given| match given.bytes().all(|code| matches!(code, 1..DEL)) {
            true => Ok(()),
            false => Err("no host could send that".into()),
        },
    },
    "none",
    "After each pasted line, wait until the host has sent this",
    |position| (!matches!(position, "" | "none")).then(|| position.to_owned()),
)
.added()
.for_operator();

const PASTE_ECHO: Switch<bool> = Switch::flag(
    "paste-echo",
    Values::OFF_ON,
    "off",
    "Keep a paste at most a line ahead of the host's echo",
)
.added()
.for_operator();

/// How long a prompt or an echo may take before the operator is told.
pub(super) const PATIENCE: Duration = Duration::from_secs(10);

/// How much of a line, and of the host's answer to it, is kept to tell an echo from a prompt.
pub(super) const MOST_KEPT: usize = 4096;

pub(super) struct Pacing {
    pub(super) char_delay: Duration,
    pub(super) line_delay: Duration,
    pub(super) prompt: Option<String>,
    pub(super) awaits_echo: bool,
}

impl Pacing {
    pub(super) fn new(settings: &Settings) -> Self {
        Self {
            char_delay: settings.get(&CHAR_DELAY),
            line_delay: settings.get(&LINE_DELAY),
            prompt: settings.get(&PASTE_PROMPT),
            awaits_echo: settings.get(&PASTE_ECHO),
        }
    }
}

/// Listens for the prompt that follows one pasted line.
#[derive(Default)]
pub(super) struct PromptWatch {
    line: String,
    /// What the host has sent since the line was begun.
    heard: String,
    /// Set once the line has been ended.
    pub(super) overdue_at: Option<Time>,
}

impl PromptWatch {
    pub(super) fn note_typed(&mut self, character: char) {
        if self.line.len() < MOST_KEPT {
            self.line.push(character);
        }
    }

    pub(super) fn begin_waiting(&mut self, now: Time) {
        self.overdue_at = Some(now + PATIENCE);
        // Of what came earlier only the echo matters, and a prompt in it was for the line before.
        let echo = (0..self.heard.len()).find(|&at| starts_alike(&self.line, &self.heard[at..]));
        self.heard.drain(..echo.unwrap_or(self.heard.len()));
    }

    pub(super) fn hear(&mut self, bytes: &[u8], prompt: &str) {
        let codes = bytes.iter().map(|byte| byte & !PARITY_BIT);
        self.heard.extend(codes.filter(|code| ![NUL, DEL].contains(code)).map(char::from));
        if self.overdue_at.is_some() && self.after_echo(prompt).contains(prompt) {
            *self = Self::default();
        }
        self.heard.drain(..self.heard.len().saturating_sub(2 * MOST_KEPT));
    }

    /// The line may hold the prompt itself, as `IF A>B` holds BASIC's.
    fn after_echo(&self, prompt: &str) -> &str {
        let line = self.line.to_ascii_uppercase();
        let heard = self.heard.to_ascii_uppercase();
        let Some(at) = line.find(&prompt.to_ascii_uppercase()) else { return &self.heard };
        if let Some(start) = heard.find(&line) {
            return &self.heard[start + line.len()..];
        }
        let mut starts = (at + prompt.len()..line.len()).filter_map(|length| line.get(..length));
        if starts.any(|start| heard.ends_with(start)) { "" } else { &self.heard }
    }
}

/// Some hosts echo in capitals.
fn starts_alike(line: &str, start: &str) -> bool {
    line.get(..start.len()).is_some_and(|it| it.eq_ignore_ascii_case(start))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// After which piece of the host's answer the paste goes on.
    fn goes_on_after(line: &str, early: &str, answer: &[&str]) -> Option<usize> {
        let mut watch = PromptWatch::default();
        line.chars().for_each(|character| watch.note_typed(character));
        watch.hear(early.as_bytes(), ">");
        watch.begin_waiting(Time::START);
        answer.iter().position(|piece| {
            watch.hear(piece.as_bytes(), ">");
            watch.overdue_at.is_none()
        })
    }

    #[test]
    fn neither_an_echo_nor_an_earlier_prompt_is_the_prompt() {
        assert_eq!(goes_on_after("if a>b", "", &["IF A>", "B\r\n", ">"]), Some(2));
        assert_eq!(goes_on_after("IF A>B", ">IF A>", &["B\r\n", "\0>"]), Some(1));
        assert_eq!(goes_on_after("RUN", ">", &["RUN\r\n"]), None);
    }

    #[test]
    fn a_host_need_not_echo() {
        assert_eq!(goes_on_after("IF A>B", "", &["\r\n", ">"]), Some(1));
        assert_eq!(goes_on_after("", "", &[">"]), Some(0));
    }
}
