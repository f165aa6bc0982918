//! What a block-mode host serves, in terms that suit any terminal.

use crate::terminal::{Announcement, Station, Time};

/// A conversation with each display of a cluster, a screenful at a time.
pub(crate) trait Application {
    /// A display has come on line. One that is known already gets its last screenful again.
    fn attach(&mut self, now: Time, display: Station, limits: DisplayLimits);

    /// The operator has sent something. A page or a form always follows, sooner or later.
    fn submit(&mut self, now: Time, display: Station, entry: Entry);

    /// What to deliver next. The host asks again only when it has delivered the last.
    fn poll_output(&mut self, now: Time, display: Station) -> Option<Output>;

    /// What to announce of the last page or sheet that [`Self::poll_output`] gave.
    fn announcement(&self, _display: Station) -> Option<Announcement> {
        None
    }

    /// The last output has not been delivered, and an entry or a new start has overtaken it.
    /// Says whether the host may drop it, since the next will hold all that it did.
    fn withdraw(&mut self, _display: Station) -> bool {
        false
    }

    /// When [`Self::poll_output`] may have something new through time alone.
    /// A host that asks on every round of polls has no need of it.
    fn deadline(&self) -> Option<Time> {
        None
    }
}

/// What a display can take, once the host has set aside what it needs for the operator's reply.
#[derive(Clone, Copy, Debug)]
pub(crate) struct DisplayLimits {
    pub(crate) rows: usize,
    /// The most characters in a row, counting two marks for each field.
    pub(crate) columns: usize,
    /// The size of the memory, for a display that cannot fill its screen. A row costs
    /// its characters and one more; a field costs its width and two more.
    pub(crate) memory: usize,
    /// The characters that cost two in that memory.
    pub(crate) costly: &'static str,
    pub(crate) capitals_only: bool,
    pub(crate) has_forms: bool,
    pub(crate) has_printer: bool,
    pub(crate) has_card_reader: bool,
    /// How the operator sends, to follow the word "press", such as "SEND".
    pub(crate) send_key: &'static str,
}

impl DisplayLimits {
    /// What some text takes of the memory.
    pub(crate) fn cost(&self, text: &str) -> usize {
        text.len() + text.chars().filter(|&character| self.costly.contains(character)).count()
    }

    /// Text as the display can show it: ASCII graphics, in capitals if it has no others.
    pub(crate) fn spell(&self, text: &str) -> String {
        let spell = |character| match character {
            'a'..='z' if self.capitals_only => character.to_ascii_uppercase(),
            ' '..='~' => character,
            _ => '?',
        };
        text.chars().map(spell).collect()
    }

    /// How many of these rows, from the first on, the display can hold.
    pub(crate) fn holds(&self, rows: impl IntoIterator<Item = impl AsRef<str>>) -> usize {
        let mut used = 0;
        let mut fits = |row: &str| {
            used += self.cost(row) + 1;
            row.len() <= self.columns && used <= self.memory
        };
        rows.into_iter().take(self.rows).take_while(|row| fits(row.as_ref())).count()
    }
}

/// Something for a display. All text is ASCII graphics, and fits the display's [`DisplayLimits`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Output {
    /// Rows for a cleared screen. The operator types below them, and sends [`Entry::Text`].
    Page(Vec<String>),
    /// A short heading, and as much room as the screen has for [`Entry::Text`].
    Sheet(String),
    /// Asks for the deck in the card reader, as an [`Entry::Text`] with a row for each card.
    ReadCards,
    /// Rows for a cleared screen, protected but for their fields. It draws [`Entry::Fields`].
    Form(Vec<Vec<Part>>),
    /// Lines of at most 80 characters for the display's printer.
    Print(Vec<String>),
}

/// A piece of one row of a form.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Label(String),
    Field { width: usize, value: String },
}

/// What an operator sent, without the terminal's own marks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Entry {
    /// The text typed below a page. LF ends a row, and only the last keeps its trailing blanks.
    Text(String),
    /// The fields of a form in order. Those that were not sent are missing from the end.
    Fields(Vec<String>),
}
