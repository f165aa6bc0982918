//! The pages. Each has a full layout and a terse one for a small display.

use super::stock::{Draft, ITEMS, PartNumber, Record, Stock};
use crate::host::application::{Content, DisplayLimits, Page};

pub(super) const TITLE: &str = "GLASSHOUSE STOCK ROOM";

pub(super) const TABLE_HEAD: &str = "Part  Name                  Bin   On hand  Minimum";

/// What to try, and what comes of it.
const THINGS_TO_TRY: [(&str, &str); 5] = [
    ("FIND BOLT", "Look parts up by name, or by number"),
    ("LIST", "Show every part"),
    ("EDIT 1002", "Change a part, and save it"),
    ("NEW", "Add a part"),
    ("PRINT", "Print the stock report"),
];

/// What every page is laid out with.
pub(super) struct PageBuilder<'a> {
    pub(super) limits: &'a DisplayLimits,
    /// What came of the last entry; often nothing.
    pub(super) notice: &'a str,
}

impl PageBuilder<'_> {
    pub(super) fn welcome(&self) -> Content {
        let send = self.limits.send_key;
        let mut body = vec![format!("Type one of these, then press {send}:"), String::new()];
        body.extend(THINGS_TO_TRY.map(|(command, effect)| format!("    {command:<13}{effect}")));
        let terse = vec![
            "STOCK ROOM. Try FIND BOLT, LIST,".to_owned(),
            "EDIT 1002, NEW or PRINT,".to_owned(),
            format!("then press {send}."),
        ];
        self.choose(self.full(body, "HELP brings this page back."), terse)
    }

    pub(super) fn part(&self, number: PartNumber, draft: &Draft) -> Content {
        let mut body = vec![format!("    {:<10}{number}", "Part")];
        let items = ITEMS.iter().zip(draft);
        body.extend(items.map(|(item, value)| format!("    {:<10}{value}", item.label)));
        let [name, bin, on_hand, minimum] = draft;
        let terse = vec![
            format!("{number} {name}"),
            format!("Bin {bin}, on hand {on_hand}"),
            format!("Minimum {minimum}"),
            format!("Try EDIT {number} or HELP."),
        ];
        self.choose(self.full(body, &self.next_steps(number)), terse)
    }

    /// As many parts as fit, and the command that shows the rest.
    pub(super) fn list(&self, stock: &Stock, words: &str, from: PartNumber) -> Content {
        let parts: Vec<_> = stock.find(words, from).take(self.limits.rows + 1).collect();
        let first = parts.first().map_or(from, |&(number, _)| number);
        let more = |shown: usize| {
            let verb = if words.is_empty() { "LIST".to_owned() } else { format!("FIND {words}") };
            parts.get(shown).map(|(next, _)| format!("More: {verb} FROM {next}"))
        };
        let full = |shown: usize| {
            let rows = parts.iter().take(shown).map(|&(number, record)| table_row(number, record));
            let body = std::iter::once(TABLE_HEAD.to_owned()).chain(rows).collect();
            self.full(body, &more(shown).unwrap_or_else(|| self.next_steps(first)))
        };
        let terse = |shown: usize| {
            let row = |(number, record): &(_, &Record)| {
                format!("{number} {} {}", record.name, record.on_hand)
            };
            parts.iter().take(shown).map(row).chain(more(shown)).collect::<Vec<_>>()
        };
        // The full layout is not worth its cost unless it shows a few parts.
        let worthwhile = parts.len().min(4)..=parts.len();
        let best = worthwhile.rev().find_map(|shown| self.fit(full(shown)));
        let best = best.or_else(|| {
            (1..=parts.len()).rev().find_map(|shown| self.fit(self.terse(terse(shown))))
        });
        best.unwrap_or_else(|| page(terse(1)))
    }

    fn next_steps(&self, number: PartNumber) -> String {
        format!(
            "Type EDIT {number}, FIND, LIST, PRINT or HELP, then press {}.",
            self.limits.send_key
        )
    }

    fn full(&self, body: Vec<String>, hint: &str) -> Vec<String> {
        let mut rows = vec![TITLE.to_owned(), "-".repeat(TITLE.len()), String::new()];
        rows.extend(body);
        rows.push(String::new());
        rows.extend(self.terse(vec![hint.to_owned()]));
        rows
    }

    fn terse(&self, mut rows: Vec<String>) -> Vec<String> {
        if !self.notice.is_empty() {
            rows.insert(0, self.notice.to_owned());
        }
        rows
    }

    fn choose(&self, full: Vec<String>, terse: Vec<String>) -> Content {
        self.fit(full).unwrap_or_else(|| page(self.terse(terse)))
    }

    fn fit(&self, rows: Vec<String>) -> Option<Content> {
        (self.limits.holds(&rows) == rows.len()).then(|| page(rows))
    }
}

pub(super) fn table_row(number: PartNumber, record: &Record) -> String {
    let Record { name, bin, on_hand, minimum } = record;
    let remark = if record.is_low() { "  LOW" } else { "" };
    format!("{number:>4}  {name:<20}  {bin:<4}  {on_hand:>7}  {minimum:>7}{remark}")
}

fn page(rows: Vec<String>) -> Content {
    Content::Page(Page::of(rows))
}
