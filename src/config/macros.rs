//! `[macros]`: script steps bound to a console key.

use super::Chord;
use super::document::Entry;
use crate::media::Located;
use crate::terminal::notation::printable;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Macro {
    pub(crate) chord: Chord,
    /// Empty, to take back a macro of an earlier layer.
    pub(crate) steps: String,
    /// The file, and the line of it on which the steps begin.
    pub(crate) place: (String, usize),
}

impl Macro {
    /// What the menu calls it: its opening comment, if it has one.
    pub(crate) fn title(&self) -> String {
        let comment = self.steps.trim_start().lines().next().and_then(|it| it.strip_prefix('#'));
        match comment.map(str::trim).filter(|title| !title.is_empty()) {
            Some(title) => printable(title).into_owned(),
            None => format!("Macro {}", self.chord),
        }
    }
}

pub(super) fn read_macros(table: &Entry<'_>) -> Result<Vec<Macro>, Located> {
    let mut macros: Vec<Macro> = Vec::new();
    for entry in table.table()? {
        let chord = entry.name(|name| match name.parse()? {
            chord if macros.iter().any(|it| it.chord == chord) => {
                Err(format!("{chord} has two macros in this table; take one out"))
            }
            chord => Ok(chord),
        })?;
        let steps = entry.list(|step| Ok::<_, String>(step.to_owned()))?.join("\n");
        macros.push(Macro { chord, steps, place: entry.start_of_text() });
    }
    Ok(macros)
}
