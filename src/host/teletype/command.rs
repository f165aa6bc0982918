//! The messages that stand for keys which a block-mode terminal lacks.

use crate::host::application::Interrupt;
use crate::terminal::ascii::{self, ETX};

/// What the console says under the screen.
pub(crate) const TIP: &str =
    "Send /BREAK, /CTRL C (any letter), /EMPTY (an empty line), /PASTE or /HELP.";

/// What interrupts a program, which is sent `/BREAK` as it is any other line.
pub(super) const STOP: &str = "/STOP";

pub(super) const HELP: &[&str] = &[
    "/BREAK    Break, and skip what is unread",
    "/CTRL C   Send a control: C, D, ESC, DEL...",
    "/EMPTY    Send an empty line",
    "/TYPE Y   Send text with no line end",
    "/PASTE    Send a long text in screenfuls",
    "/CARDS    Send the deck in a card reader",
    "/PRINT X  Send X, and print its answer",
    "/HANGUP   End the call",
    "//HELP    Send /HELP itself, and so on",
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Command<'a> {
    Interrupt(Interrupt),
    Keys(Vec<u8>),
    /// A line that could not have been sent as it stands.
    Line(&'a str),
    /// A line whose answer is for the printer.
    Print(&'a str),
    Paste,
    Cards,
    HangUp,
    Help,
    /// What was wrong with it, and the cure.
    Mistake(&'static str),
}

impl<'a> Command<'a> {
    /// Any other text is the host's, such as `/bin/ls` and `//JOB`.
    pub(super) fn parse(message: &'a str) -> Option<Self> {
        let rest = message.trim().strip_prefix('/').filter(|rest| !rest.contains('\n'))?;
        if rest.starts_with('/') {
            return Self::parse_words(rest.trim_start_matches('/')).map(|_| Self::Line(rest));
        }
        Self::parse_words(rest)
    }

    fn parse_words(words: &'a str) -> Option<Self> {
        let (name, argument) = words.split_once(' ').unwrap_or((words, ""));
        Some(match (name.to_ascii_uppercase().as_str(), argument) {
            ("BREAK" | "STOP", "") => Self::Interrupt(Interrupt::Break),
            ("CTRL", _) => match argument.split_whitespace().map(control).collect() {
                Some::<Vec<u8>>(codes) if codes == [ETX] => Self::Interrupt(Interrupt::ControlC),
                Some(codes) if !codes.is_empty() => Self::Keys(codes),
                _ => Self::Mistake("Write /CTRL and a letter, or a name such as ESC"),
            },
            ("EMPTY", "") => Self::Line(""),
            ("TYPE", "") => Self::Mistake("Write /TYPE and the text, or /CTRL SP for a blank"),
            ("TYPE", text) => Self::Keys(text.into()),
            ("PRINT", "") => Self::Mistake("Write /PRINT and the line whose answer you want"),
            ("PRINT", line) => Self::Print(line),
            ("PASTE", "") => Self::Paste,
            ("CARDS", "") => Self::Cards,
            ("HANGUP", "") => Self::HangUp,
            ("HELP", "") => Self::Help,
            _ => return None,
        })
    }
}

/// The code for the key that CTRL is held with, or for an ASCII name.
fn control(word: &str) -> Option<u8> {
    match word.to_ascii_uppercase().as_bytes() {
        &[key @ b'@'..=b'_'] => Some(key - b'@'),
        _ => ascii::names().find(|(name, _)| name.eq_ignore_ascii_case(word)).map(|(_, code)| code),
    }
}
