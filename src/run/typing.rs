//! Starting a paste, and telling how what is typed will differ from its text.

use std::borrow::Cow;

use super::Runtime;
use crate::engine::{Input, PasteKeys, Refused};
use crate::terminal::Station;
use crate::terminal::notation::{counted, printable};

pub(super) const TAB_WIDTH: usize = 8;

/// How often a text has something, and the first of them.
#[derive(Default)]
struct Tally {
    count: usize,
    /// With its line and column.
    first: Option<(char, usize, usize)>,
}

impl Tally {
    fn add(&mut self, character: char, line: usize, column: usize) {
        self.count += 1;
        self.first.get_or_insert((character, line, column));
    }

    /// `say` is given the count and the first character.
    fn describe(&self, say: impl FnOnce(usize, char) -> String) -> Option<String> {
        let (character, line, column) = self.first?;
        Some(format!("{} at line {line}, column {column}", say(self.count, character)))
    }
}

impl Runtime {
    /// Begins to type a text, and says what will not arrive as it was.
    pub(super) fn paste(
        &mut self,
        station: Station,
        text: &str,
        keys: PasteKeys,
    ) -> Result<String, Refused> {
        if station.0 >= self.engine.terminal().station_count() {
            return Err(Refused::NoDisplay(station));
        }
        let news = self.describe_changes(station, text, keys);
        let text = if self.takes_tabs(station) { text.into() } else { expand_tabs(text) };
        self.recorded.handle(Input::Paste(station, &text, keys))?;
        Ok(news)
    }

    /// Outside a form a tab is of use only as a code, for a host that gets the terminal's codes.
    fn takes_tabs(&self, station: Station) -> bool {
        let terminal = self.engine.terminal();
        terminal.has_fields(station) || terminal.has_character('\t') && !self.has_far_end()
    }

    fn describe_changes(&self, station: Station, text: &str, keys: PasteKeys) -> String {
        let terminal = self.engine.terminal();
        let takes_tabs = self.takes_tabs(station);
        // The built-in host reads rows, in which a blank is the same as nothing.
        let trims_lines = self.has_far_end() && !terminal.sends_keystrokes(station);
        let [mut lacking, mut tabs, mut small, mut respelled, mut trimmed]: [Tally; 5] =
            Default::default();
        for (text, line) in lines(text).zip(1..) {
            for (character, column) in text.chars().zip(1..) {
                let tally = match character {
                    '\t' if !takes_tabs => &mut tabs,
                    _ if keys.keystroke(character, terminal).is_none() => &mut lacking,
                    _ if terminal.entered_for(station, character) == character => continue,
                    'a'..='z' => &mut small,
                    _ => &mut respelled,
                };
                tally.add(character, line, column);
            }
            if trims_lines && text.ends_with(' ') {
                trimmed.add(' ', line, text.trim_end_matches(' ').chars().count() + 1);
            }
        }
        let title = self.engine.setup().model.title;
        let name = |character: char| match character {
            '\n' => "a line end".to_owned(),
            _ => format!("`{}`", printable(&character.to_string())),
        };
        let changes = [
            lacking.describe(|count, first| {
                format!("Left out {count} that the {title} lacks; the first is {}", name(first))
            }),
            respelled.describe(|count, first| {
                let entered = name(terminal.entered_for(station, first));
                let count = counted(count, "character");
                format!("Changed {count}; the first is {} to {entered}", name(first))
            }),
            tabs.describe(|count, _| format!("Typed {} as blanks, first", counted(count, "tab"))),
            trimmed.describe(|count, _| {
                format!("Left the last blanks off {}, first", counted(count, "line"))
            }),
            small.describe(|_, _| "Typed small letters as capitals, first".to_owned()),
        ];
        changes.into_iter().flatten().collect::<Vec<_>>().join(". ")
    }
}

fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.split("\r\n").flat_map(|piece| piece.split(['\r', '\n']))
}

/// The stops are counted in the text's own lines, wherever the screen cuts them.
fn expand_tabs(text: &str) -> Cow<'_, str> {
    if !text.contains('\t') {
        return text.into();
    }
    let mut expanded = String::with_capacity(text.len());
    let mut column = 0;
    for character in text.chars() {
        let width = if character == '\t' { TAB_WIDTH - column % TAB_WIDTH } else { 1 };
        let typed = if character == '\t' { ' ' } else { character };
        expanded.extend(std::iter::repeat_n(typed, width));
        column = if matches!(character, '\r' | '\n') { 0 } else { column + width };
    }
    expanded.into()
}
