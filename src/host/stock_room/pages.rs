//! The pages and the report. Each page has a full layout and a terse one for a small display.

use super::stock::{Draft, ITEMS, PartNumber, Record, Stock};
use crate::host::application::{Content, DisplayLimits, Page};

pub(super) const TITLE: &str = "GLASSHOUSE STOCK ROOM";

const TABLE_HEAD: &str = "Part  Name                  Bin   On hand  Minimum";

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

    /// For a display without forms: the command that does a form's work.
    pub(super) fn instead_of_form(&self, number: PartNumber, draft: &Draft) -> Content {
        let items = ITEMS.iter().zip(draft).map(|(item, value)| match value.as_str() {
            "" => item.label,
            value => value.get(..item.width).unwrap_or(value),
        });
        let example = format!("SAVE {number},{}", items.collect::<Vec<_>>().join(","));
        let body = vec![
            format!("Type this with your own values, then press {}:", self.limits.send_key),
            String::new(),
            format!("    {example}"),
        ];
        let hint = "The order is name, bin, on hand, minimum. One left empty stays as it is.";
        let terse = vec![format!("Type SAVE {number},NAME,BIN,"), "ON HAND,MINIMUM".to_owned()];
        self.choose(self.full(body, hint), terse)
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
        let page = worthwhile.rev().find_map(|shown| self.fit(full(shown)));
        let page = page.or_else(|| {
            (1..=parts.len()).rev().find_map(|shown| self.fit(self.terse(terse(shown))))
        });
        page.unwrap_or_else(|| self.clip(terse(1)))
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
        self.fit(full).unwrap_or_else(|| self.clip(self.terse(terse)))
    }

    fn fit(&self, rows: Vec<String>) -> Option<Content> {
        let rows = spell(self.limits, &rows);
        (self.limits.holds(&rows) == rows.len()).then_some(Content::Page(Page::of(rows)))
    }

    /// The last resort, for a display too small even for the terse layout.
    fn clip(&self, rows: Vec<String>) -> Content {
        let mut rows = spell(self.limits, &rows);
        rows.iter_mut().for_each(|row| row.truncate(self.limits.columns));
        rows.truncate(self.limits.holds(&rows));
        Content::Page(Page::of(rows))
    }
}

pub(super) fn report(limits: &DisplayLimits, stock: &Stock) -> Vec<String> {
    let parts = || stock.find("", 0);
    let low = parts().filter(|(_, record)| record.is_low()).count();
    let mut lines = vec![format!("{TITLE} - STOCK REPORT"), String::new(), TABLE_HEAD.to_owned()];
    lines.extend(parts().map(|(number, record)| table_row(number, record)));
    lines.push(String::new());
    lines.push(format!("{} parts, {low} low. End of report.", parts().count()));
    spell(limits, &lines)
}

fn table_row(number: PartNumber, record: &Record) -> String {
    let Record { name, bin, on_hand, minimum } = record;
    let remark = if record.is_low() { "  LOW" } else { "" };
    format!("{number:>4}  {name:<20}  {bin:<4}  {on_hand:>7}  {minimum:>7}{remark}")
}

fn spell(limits: &DisplayLimits, rows: &[String]) -> Vec<String> {
    rows.iter().map(|row| limits.spell(row.trim_end())).collect()
}
