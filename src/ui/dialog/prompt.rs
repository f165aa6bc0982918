//! Asking for one line of text.

use std::fs;
use std::path::{MAIN_SEPARATOR_STR, is_separator};
use std::sync::LazyLock;

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Position, Rect};
use ratatui::widgets::{Paragraph, Widget, Wrap};

use super::widgets::{draw_field, edit, open_box};
use crate::config::{ConsoleKey, expand_home};
use crate::line::LineSpec;
use crate::platform::files::IGNORES_CASE;
use crate::terminal::SwitchSpec;
use crate::terminal::notation::printable;
use crate::ui::console::ConsoleEvent;
use crate::ui::theme::{FAINT, STRONG};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::ui) enum Question {
    TypeFile,
    SaveScreen,
    SavePaper,
    Mount(usize),
    Create(usize),
    LoadCards,
    Line,
    /// The same, where a host's name alone will do.
    Address,
    PrinterFile,
    Log,
    Capture,
    Transfer,
    Switch(&'static SwitchSpec),
    ProfileName,
}

pub(super) static LINE_FORMS: LazyLock<String> = LazyLock::new(|| {
    let forms: Vec<_> = LineSpec::kinds().map(|(form, _)| form).collect();
    format!("{}, /dev/ttyUSB0 or COM3", forms.join(", "))
});
pub(super) const LOG_FORMS: &str = "A text file; one that exists is added to. Empty for none";
pub(super) const PRINTER_FORMS: &str =
    "A name that ends in .pdf gives a PDF, any other text; empty for none";

impl Question {
    /// Its title, and advice on answering.
    fn wording(self) -> (&'static str, &'static str) {
        match self {
            Self::TypeFile => ("Type a file", "A text file. Esc cancels the typing at any time"),
            Self::SaveScreen => {
                ("Save the screen", "A file that exists is kept, and the next free name is used")
            }
            Self::SavePaper => {
                ("Save the paper", "A name that ends in .pdf gives a PDF, any other text")
            }
            Self::Mount(_) => {
                ("Mount a cassette", "An existing .tap image; a read-only one is write-protected")
            }
            Self::Create(_) => {
                ("Create a cassette", "A name for the new image, such as orders.tap")
            }
            Self::LoadCards => ("Load cards", "A text file with a line for each card"),
            Self::Line => ("Line", &LINE_FORMS),
            Self::Address => (
                "Address",
                "A host and port such as localhost:4000, the path of a port or a pty, \
                 listen://PORT to wait for a call, app:COMMAND, or anything else that --line takes",
            ),
            Self::PrinterFile => ("Printout file", PRINTER_FORMS),
            Self::Log => ("Log file", LOG_FORMS),
            Self::Capture => ("Capture file", "For the host's bytes; one that exists is added to"),
            Self::Transfer => (
                "Transfer a file",
                "A shell command, whose standard input and output are the line. \
                 Files are in the folder from which Glasshouse was started",
            ),
            Self::Switch(switch) => (switch.name, ""),
            Self::ProfileName => {
                ("Save as a profile", "It will be in the picker, and `glasshouse NAME` starts it")
            }
        }
    }
}

pub(in crate::ui) struct Prompt {
    pub(super) question: Question,
    answer: String,
    /// The answer is only a suggestion, which typing replaces.
    is_suggested: bool,
    advice: String,
    complaint: Option<String>,
}

impl Prompt {
    pub(in crate::ui) fn new(question: Question, suggestion: &str) -> Self {
        let advice = question.wording().1.to_owned();
        Self {
            question,
            answer: suggestion.to_owned(),
            is_suggested: true,
            advice,
            complaint: None,
        }
    }

    pub(in crate::ui) fn advising(self, advice: String) -> Self {
        Self { advice, ..self }
    }

    /// Makes the suggestion the start of the answer, which typing adds to.
    pub(super) fn begun(self) -> Self {
        Self { is_suggested: false, ..self }
    }

    pub(in crate::ui) fn complain(&mut self, error: &anyhow::Error) {
        self.complaint = Some(printable(&format!("{error:#}")).into_owned());
    }

    /// Gives the answer, once Enter is pressed.
    pub(in crate::ui) fn handle(&mut self, event: &ConsoleEvent) -> Option<String> {
        let is_text = matches!(event, ConsoleEvent::Paste(_))
            || event.character().is_some_and(|c| !c.is_control());
        if std::mem::take(&mut self.is_suggested) && is_text {
            self.answer.clear();
        }
        self.complaint = None;
        match event.key() {
            Some(ConsoleKey::Enter) => return Some(self.answer.clone()),
            Some(ConsoleKey::Tab) if self.question == Question::Transfer => {
                let last_word = self.answer.rsplit(' ').next().unwrap_or_default();
                self.answer += &quote_for_shell(&completion(last_word));
            }
            Some(ConsoleKey::Tab) => self.answer += &completion(&self.answer),
            _ => _ = edit(&mut self.answer, event),
        }
        None
    }

    pub(in crate::ui) fn draw(&self, area: Rect, frame: &mut Buffer) -> Position {
        let keys = "Enter accepts · Tab completes a path · Esc cancels";
        let inner = open_box(area, frame, (76, 8), self.question.wording().0, keys);
        let [field, remark] =
            Layout::vertical([Constraint::Length(1), Constraint::Fill(1)]).spacing(1).areas(inner);
        let (text, style) =
            self.complaint.as_ref().map_or((&self.advice, FAINT), |complaint| (complaint, STRONG));
        Paragraph::new(text.as_str()).style(style).wrap(Wrap { trim: true }).render(remark, frame);
        draw_field(&self.answer, field, frame)
    }
}

/// Keeps the rest of a file's name from acting in a command.
fn quote_for_shell(text: &str) -> String {
    let is_plain = |it: char| it.is_alphanumeric() || is_separator(it) || "._-+".contains(it);
    match text.chars().all(is_plain) {
        true => text.to_owned(),
        false if text.contains(['"', '$', '`', '\\', '%']) => String::new(),
        false => format!("\"{text}\""),
    }
}

/// What every file whose path starts so goes on with.
fn completion(path: &str) -> String {
    let (folder, start) = path.split_at(path.rfind(is_separator).map_or(0, |slash| slash + 1));
    let entries = fs::read_dir(expand_home(if folder.is_empty() { "." } else { folder }));
    let endings = entries.into_iter().flatten().flatten().filter_map(|entry| {
        let name = entry.file_name().into_string().ok()?;
        let (head, ending) = name.split_at_checked(start.len())?;
        let fits = head == start || IGNORES_CASE && head.eq_ignore_ascii_case(start);
        let ending = fits.then(|| ending.to_owned())?;
        Some(if entry.path().is_dir() { ending + MAIN_SEPARATOR_STR } else { ending })
    });
    let common = |a: String, b: String| {
        a.chars().zip(b.chars()).take_while(|(a, b)| a == b).map(|(a, _)| a).collect()
    };
    endings.reduce(common).unwrap_or_default()
}
