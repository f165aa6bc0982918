//! What a host serves, in terms that suit any terminal and no protocol.

use std::time::Duration;

use super::form::{Form, Part, Place, Screen};
use crate::terminal::likeness::likeness;
use crate::terminal::{Announcement, Io, Secret, Station, Time};

/// A dialogue with each display of a cluster. It does no I/O: one that has a far end gives
/// [`Order`]s to the lines that lead there, and is told their [`News`].
pub(crate) trait Application {
    /// A display has come on line. One that is known already gets its last screenful again.
    fn attach(&mut self, now: Time, display: Station, limits: DisplayLimits);

    /// The terminal's line has closed, and every display has gone with it.
    fn detach(&mut self) {}

    /// The operator has sent something. A page or a form always follows, sooner or later.
    fn submit(&mut self, now: Time, display: Station, key: Key, entry: Entry);

    /// What to deliver next. The host asks again only when it has delivered the last.
    ///
    /// A screenful that comes while the last is unanswered is an update. What the operator has
    /// typed below a page, or in a field that is still there, survives it wherever the protocol
    /// can tell, and so does the cursor's place. An entry that overtakes an update answers the
    /// screenful that was on show, so an update may be [withdrawn](Self::withdraw) first.
    fn poll_content(&mut self, now: Time, display: Station) -> Option<Content>;

    /// The last screenful has not been delivered, and an entry or a new start has overtaken it.
    /// Says whether the host may drop it, since the next will hold all that it did.
    fn withdraw(&mut self, _display: Station) -> bool {
        false
    }

    /// The keys that mean something to it.
    fn keys(&self) -> Keys {
        Keys { function_keys: 8, named: &[] }
    }

    /// A host that queues printing says, before it asks for content, whether any is waiting.
    fn note_printer(&mut self, _display: Station, _is_behind: bool) {}

    fn hear(&mut self, _now: Time, _line: FarLineId, _news: News<'_>) {}

    /// Whether more may be read from a far line. Otherwise its far end is made to wait.
    fn has_room(&self, _line: FarLineId) -> bool {
        true
    }

    /// Whether an entry has yet to go to a far line, or its answer to be shown.
    fn is_busy(&self, _line: FarLineId) -> bool {
        false
    }

    /// Does what is due, and says what the far lines are to do.
    fn advance(&mut self, _io: &mut Io) -> Vec<(FarLineId, Order)> {
        Vec::new()
    }

    /// When [`Self::advance`] is next needed. The host then asks for content again.
    fn deadline(&self) -> Option<Time> {
        None
    }
}

/// For a host whose work has no pages in it, such as a batch.
pub(super) struct NoApplication;

impl Application for NoApplication {
    fn attach(&mut self, _: Time, _: Station, _: DisplayLimits) {}

    fn submit(&mut self, _: Time, _: Station, _: Key, _: Entry) {}

    fn poll_content(&mut self, _: Time, _: Station) -> Option<Content> {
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
    /// What is set aside for the reply to a page, as far as a form may use it.
    pub(crate) reply_rows: usize,
    pub(crate) reply_memory: usize,
    /// The distance between its tab stops, if a tab can stand for blanks in a form's labels.
    pub(crate) tab_width: Option<usize>,
    /// How many characters the line carries in a second, which is what a page may spend on
    /// rows that the operator has seen.
    pub(crate) rate: usize,
    /// Whether a page that [continues](Page::continues) costs only its new rows.
    pub(crate) scrolls: bool,
    /// Whether the prompt for [more](Reply::More) has a place of its own, and takes no row.
    pub(crate) has_place_for_more: bool,
    pub(crate) capitals_only: bool,
    pub(crate) has_forms: bool,
    /// Whether it can show a [`Content::Screen`].
    pub(crate) has_exact_screens: bool,
    /// How many function keys it has, from F1 on.
    pub(crate) function_keys: u8,
    /// The width of its printer, if it has one.
    pub(crate) printer_columns: Option<usize>,
    /// Whether printing takes the place of what is on the screen.
    pub(crate) prints_through_screen: bool,
    /// Whether printing keeps the keyboard locked for minutes a page.
    pub(crate) locks_to_print: bool,
    pub(crate) has_card_reader: bool,
    /// How the operator sends, to follow the word "press", such as "SEND".
    pub(crate) send_key: &'static str,
    /// The keys for these, if there are any.
    pub(crate) interrupt_key: Option<&'static str>,
    pub(crate) redraw_key: Option<&'static str>,
}

impl DisplayLimits {
    /// A screen of 80 by 24, with nothing else to its name. Each host says how its own differs.
    pub(crate) const PLAIN: Self = Self {
        rows: 24,
        columns: 80,
        memory: usize::MAX,
        costly: "",
        reply_rows: 0,
        reply_memory: 0,
        tab_width: None,
        rate: usize::MAX,
        scrolls: false,
        has_place_for_more: false,
        capitals_only: false,
        has_forms: false,
        has_exact_screens: false,
        function_keys: 0,
        printer_columns: None,
        prints_through_screen: false,
        locks_to_print: false,
        has_card_reader: false,
        send_key: "SEND",
        interrupt_key: None,
        redraw_key: None,
    };

    /// The [`Self::rate`] of a line on which each character of a page takes so long.
    pub(crate) fn rate_of(character_time: Duration) -> usize {
        Duration::from_secs(1).div_duration_f64(character_time) as usize
    }

    /// What some text takes of the memory.
    pub(crate) fn cost(&self, text: &str) -> usize {
        text.len() + text.chars().filter(|&character| self.costly.contains(character)).count()
    }

    /// The longest row that fits beside `cost` of other text, whatever its characters cost.
    pub(crate) fn width_beside(&self, cost: usize) -> usize {
        let highest_cost = if self.costly.is_empty() { 1 } else { 2 };
        self.columns.min(self.memory.saturating_sub(cost + 1) / highest_cost).max(1)
    }

    /// A label that starts in `column`, with a tab for each run of blanks that reaches a stop.
    pub(crate) fn with_tabs(&self, label: &str, column: usize) -> String {
        let Some(tab_width) = self.tab_width else { return label.to_owned() };
        let mut tabbed = String::new();
        for (next_column, character) in (column + 1..).zip(label.chars()) {
            tabbed.push(character);
            let is_at_stop = next_column.is_multiple_of(tab_width) && next_column < self.columns;
            let blanks = tabbed.len() - tabbed.trim_end_matches(' ').len();
            if is_at_stop && blanks > 1 {
                tabbed.truncate(tabbed.len() - blanks.min(tab_width));
                tabbed.push('\t');
            }
        }
        tabbed
    }

    /// How many of these rows of a form, from the first on, the display can hold.
    pub(crate) fn holds_of_form<'a>(&self, rows: impl Iterator<Item = &'a Vec<Part>>) -> usize {
        let mut used = 0;
        let fits = |parts: &&Vec<Part>| {
            let mut column = 0;
            for part in *parts {
                used += match part {
                    Part::Label(label) => self.cost(&self.with_tabs(label, column)),
                    Part::Field { value, .. } => part.columns() + self.cost(value) - value.len(),
                };
                column += part.columns();
            }
            used += 1;
            column <= self.columns && used <= self.memory.saturating_add(self.reply_memory)
        };
        rows.take(self.rows + self.reply_rows).take_while(fits).count()
    }

    /// Text as the display can show it: ASCII graphics, in capitals if it has no others.
    pub(crate) fn spell(&self, text: &str) -> String {
        let plain: String = text.chars().map(likeness).collect();
        if self.capitals_only { plain.to_ascii_uppercase() } else { plain }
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
pub(crate) enum Content {
    Page(Page),
    /// A short heading, and as much room as the screen has for [`Entry::Text`].
    Sheet(String),
    /// Asks for the deck in the card reader, as an [`Entry::Text`] with a row for each card.
    ReadCards,
    /// It draws [`Entry::Fields`]. The host may add marks and a footer of its own.
    Form(Form),
    /// The same, to which the host adds nothing. Only for a display that
    /// [can show it](DisplayLimits::has_exact_screens); others get it [flowing](Screen::flowing).
    Screen(Screen),
    /// Lines for the display's printer, and no wider than it.
    Print(Vec<String>),
    /// Calls the operator over, on a display that can.
    Alarm,
    /// The far end has gone, so what has been typed ahead for it must not wait for the next.
    CallEnded,
}

/// Rows for a cleared screen. The operator types after them, and sends [`Entry::Text`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Page {
    pub(crate) rows: Vec<String>,
    /// A last row that is unfinished, if it is not empty.
    pub(crate) prompt: String,
    /// How many of the first rows an earlier page has shown.
    pub(crate) repeated: usize,
    /// Whether it goes on from the last page, as a teletype's paper does. Its first new row then
    /// takes the place of that page's prompt, and of what was typed there.
    pub(crate) continues: bool,
    pub(crate) reply: Reply,
    /// Whether what is typed now must be neither echoed nor kept.
    pub(crate) is_secret: bool,
    /// Whether the last entry has proved to be such a text.
    pub(crate) follows_secret: bool,
}

/// What a page wants of the operator.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Reply {
    #[default]
    Text,
    /// Any entry, for the next page. The prompt says so.
    More,
    /// Nothing, until another page has come. Only a display that scrolls gets such a page.
    NotYet,
}

impl Page {
    pub(crate) fn of(rows: Vec<String>) -> Self {
        Self { rows, ..Self::default() }
    }

    /// Its rows, with the prompt as one of them.
    pub(crate) fn all_rows(&self) -> Vec<String> {
        let prompt = Some(self.prompt.trim_end()).filter(|prompt| !prompt.is_empty());
        self.rows.iter().cloned().chain(prompt.map(str::to_owned)).collect()
    }

    /// What the terminal's log is to be told of it, when its first row is the screen's row `top`.
    pub(crate) fn announcement(&self, top: usize) -> Announcement {
        let has_prompt = self.reply != Reply::More && !self.prompt.trim_end().is_empty();
        Announcement {
            new_rows: top + self.repeated..top + self.rows.len() + usize::from(has_prompt),
            continues: self.continues,
            secret: Secret::whole_reply_if(self.is_secret),
            follows_secret: self.follows_secret,
        }
    }
}

/// What an operator sent, without the terminal's own marks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Entry {
    /// The text typed below a page. LF ends a row, and only the last keeps its trailing blanks.
    Text(String),
    Fields {
        /// Every field of the form or screen, in order and without trailing blanks.
        values: Vec<String>,
        /// Where the cursor was, if the protocol can tell.
        cursor: Option<Place>,
    },
}

/// The keys that an application understands, besides SEND and the way out of a form. Where a
/// display lacks one, [`Fitted`](super::fitted::Fitted) takes a slash and its name instead.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Keys {
    /// How many there are, from F1 on.
    pub(crate) function_keys: u8,
    /// Others, by names of at most six capitals and digits, such as `PA1`.
    pub(crate) named: &'static [&'static str],
}

/// The key that sent an entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Key {
    Send,
    /// By its number. The CDC's CTRL key is 0, except on a flowing form.
    Function(u8),
    /// The way out of a form. Nothing in the entry is meant.
    Cancel,
    /// One of the application's [own](Keys::named).
    Named(&'static str),
    /// A control code that was typed between lines. The entry is empty.
    Control(u8),
    /// The entry is empty.
    Interrupt(Interrupt),
}

/// What stops a far end's work. Some hosts want one, and some the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Interrupt {
    Break,
    ControlC,
}

/// One of an application's far lines, by a number of its own choosing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct FarLineId(pub(crate) usize);

/// What a far line is to do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Order {
    /// Open, for a page of this size, and report even if nothing has changed.
    Dial {
        rows: usize,
        columns: usize,
    },
    Send(Vec<u8>),
    /// Drop what has not yet been sent.
    Discard,
    Break,
    HangUp,
}

/// What has happened on a far line. A reason has no full stop.
#[derive(Clone, Copy, Debug)]
pub(crate) enum News<'a> {
    Connected,
    Received(&'a [u8]),
    /// What a program on pipes has written there.
    StandardError(&'a [u8]),
    /// What was to be sent has been dropped, since so much waits for the far end to read it.
    NotReading,
    /// There is no call yet, for this reason. One may still come.
    Unanswered(&'a str),
    /// The call is over, for this reason.
    Ended(&'a str),
}
