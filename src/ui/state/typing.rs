//! Pasting, and what the operator is told about it.

use super::{MENU, UiState};
use crate::config::{Action, Command};
use crate::engine::{Obstacle, PASTE_PROMPT, PasteProgress, Stop};
use crate::run::{Controls, Operation, Runtime};
use crate::terminal::notation::printable;

impl UiState {
    pub(super) fn start_typing(&mut self, text: &str, runtime: &mut Controls<'_>) {
        if self.strays() {
            return;
        }
        let keys = self.keymap.paste_keys();
        self.viewport.follow_again();
        self.operate(Operation::Paste(self.station, text, keys), runtime);
    }

    /// How far a paste has got, and what holds it up.
    pub(in crate::ui) fn describe_paste(&self, paste: PasteProgress, runtime: &Runtime) -> String {
        let PasteProgress { typed, left, line, obstacle } = paste;
        let resume = match self.keymap.chord(Command::Action(Action::ResumeTyping)) {
            Some(chord) => chord.to_string(),
            None => format!("{}, then `resume`,", self.binding(MENU)),
        };
        let why = match obstacle {
            None => String::new(),
            Some(Obstacle::Backlog | Obstacle::OffLine) => ", waiting for the line".to_owned(),
            Some(Obstacle::Locked) => ", waiting for the keyboard".to_owned(),
            Some(Obstacle::Prompt { is_late: false }) => ", waiting for the prompt".to_owned(),
            Some(Obstacle::Prompt { is_late: true }) => {
                let prompt = runtime.engine.setup().settings.position(&PASTE_PROMPT.spec);
                return format!(
                    "The prompt `{}` has not come after line {}. {resume} goes on without it; Esc cancels",
                    printable(prompt),
                    line - 1,
                );
            }
            // It comes and goes with every line.
            Some(Obstacle::Echo { is_late: false }) => String::new(),
            Some(Obstacle::Echo { is_late: true }) => {
                return format!(
                    "The host has not echoed line {}. {resume} goes on without it; Esc cancels",
                    line - 1,
                );
            }
            Some(Obstacle::Refused(refusal)) => format!(". {}", self.explain(refusal, runtime)),
            Some(Obstacle::Stopped(stop)) => {
                let why = match stop {
                    Stop::Objection(refusal) => self.explain(refusal, runtime),
                    _ => stop.reason().to_owned(),
                };
                return format!(
                    "{why}. Typing stopped in line {line}, after {typed} of {} characters. \
                     {resume} goes on; Esc cancels",
                    typed + left,
                );
            }
        };
        format!("Typing {}%{why}. Esc cancels", typed * 100 / (typed + left).max(1))
    }
}
