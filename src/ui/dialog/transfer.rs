//! Choosing the program for a transfer.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;

use super::list::{Item, List};
use super::prompt::{Prompt, Question};
use super::widgets::open_box;
use crate::run::{USUAL_TRANSFERS, missing_package};
use crate::ui::console::ConsoleEvent;

const DESCRIPTION_COLUMN: usize = 22;

struct Choice {
    purpose: &'static str,
    command: &'static str,
    description: String,
}

pub(in crate::ui) struct TransferMenu {
    choices: Vec<Choice>,
    list: List,
}

impl TransferMenu {
    pub(in crate::ui) fn new() -> Self {
        let usual = USUAL_TRANSFERS.iter().map(|&(purpose, command)| {
            let file = if command.ends_with(' ') { "FILE" } else { "" };
            let needs = missing_package(command).map(|package| format!(" (install {package})"));
            let description = format!("{command}{file}{}", needs.unwrap_or_default());
            Choice { purpose, command, description }
        });
        let description = "Any that uses its standard input and output".to_owned();
        let other = Choice { purpose: "Another command", command: "", description };
        Self { choices: usual.chain([other]).collect(), list: List::default() }
    }

    /// Gives the prompt in which the chosen command is completed.
    pub(super) fn handle(&mut self, event: &ConsoleEvent) -> Option<Prompt> {
        let is_chosen = self.list.handle(event, self.choices.len());
        let choice = self.choices.get(self.list.selected).filter(|_| is_chosen)?;
        Some(Prompt::new(Question::Transfer, choice.command).begun())
    }

    pub(super) fn draw(&mut self, area: Rect, frame: &mut Buffer) {
        let size = (76, self.choices.len() as u16 + 2);
        let keys = "Start the host's end first · Enter chooses · Esc cancels";
        let inner = open_box(area, frame, size, "Transfer a file", keys);
        let items = self.choices.iter().map(|choice| Item {
            group: "",
            label: Line::raw(choice.purpose),
            description: &choice.description,
        });
        self.list.draw(inner, frame, DESCRIPTION_COLUMN, items);
    }
}
