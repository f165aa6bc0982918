//! Understanding what the operator typed below a page.

use super::stock::{NUMBERS, PartNumber};

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Command {
    Help,
    Find {
        words: String,
        from: PartNumber,
    },
    Show(PartNumber),
    Edit(PartNumber),
    New,
    /// A part's items in order. One that is empty or missing stays as it is.
    Save(PartNumber, Vec<String>),
    Print,
    /// The same, however long it keeps the keyboard locked.
    Report,
    /// With what to tell the operator.
    Mistake(&'static str),
}

impl Command {
    pub(super) fn parse(text: &str) -> Self {
        let text = tidy(text);
        let verb_end = text.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(text.len());
        let (verb, rest) = text.split_at(verb_end);
        match (verb, rest.trim_start()) {
            ("HELP", _) | ("", "" | "?") => Self::Help,
            ("NEW", _) => Self::New,
            ("PRINT", _) => Self::Print,
            ("REPORT", _) => Self::Report,
            ("EDIT", rest) => number(rest).map_or(Self::Mistake("Try EDIT 1002."), Self::Edit),
            ("SAVE", rest) => save(rest).unwrap_or(Self::Mistake("Try SAVE 1002,NUT,A2,900,500.")),
            ("LIST", rest) => find(rest),
            ("FIND", rest) => look_up(rest),
            _ => look_up(&text),
        }
    }
}

/// A part's number, or words from its name.
fn look_up(text: &str) -> Command {
    number(text).map_or_else(|| find(text), Command::Show)
}

/// Words to look for, perhaps followed by `FROM` and a number.
fn find(text: &str) -> Command {
    let continued =
        text.rsplit_once("FROM ").and_then(|(words, from)| Some((words, number(from)?)));
    let (words, from) = continued.unwrap_or((text, 0));
    Command::Find { words: words.trim_end().to_owned(), from }
}

fn save(text: &str) -> Option<Command> {
    let mut items = text.split(',').map(str::trim);
    Some(Command::Save(number(items.next()?)?, items.map(str::to_owned).collect()))
}

fn number(text: &str) -> Option<PartNumber> {
    text.parse().ok().filter(|number| NUMBERS.contains(number))
}

/// Text in ASCII capitals, with one blank between its words and none around them.
pub(super) fn tidy(text: &str) -> String {
    let words = text.split(|c: char| !c.is_ascii_graphic()).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join(" ").to_ascii_uppercase()
}
