//! The demonstration for block-mode terminals: a stock room that every display shares.

mod command;
mod form;
mod pages;
mod report;
mod stock;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use super::application::{Application, Content, DisplayLimits, Entry, Key, Keys};
use crate::terminal::{Station, Time};
use command::Command;
use stock::{Draft, PartNumber, Stock};

#[derive(Debug, Default)]
pub(crate) struct StockRoom {
    stock: Stock,
    displays: BTreeMap<Station, DisplayState>,
}

impl Application for StockRoom {
    fn attach(&mut self, _now: Time, display: Station, limits: DisplayLimits) {
        let state = self.displays.entry(display).or_insert_with(|| DisplayState::new(limits));
        state.limits = limits;
        state.needs_drawing = true;
    }

    fn submit(&mut self, _now: Time, display: Station, key: Key, entry: Entry) {
        let Some(state) = self.displays.get_mut(&display) else { return };
        match entry {
            _ if key == Key::Cancel => state.show(View::Welcome, "Nothing was changed."),
            Entry::Text(text) => state.obey(&mut self.stock, Command::parse(text.trim_end())),
            Entry::Fields { values, .. } => state.take_form(&mut self.stock, &values),
        }
        state.needs_drawing = true;
    }

    /// The state is drawn afresh each time.
    fn withdraw(&mut self, _display: Station) -> bool {
        true
    }

    fn keys(&self) -> Keys {
        Keys::default()
    }

    fn poll_content(&mut self, _now: Time, display: Station) -> Option<Content> {
        let state = self.displays.get_mut(&display)?;
        // The report goes first, so that the page which says it was sent is true.
        if let Some(report) = state.report.take() {
            return Some(Content::Print(report));
        }
        std::mem::take(&mut state.needs_drawing).then(|| state.draw(&self.stock))
    }
}

/// What a display is showing.
#[derive(Debug)]
enum View {
    Welcome,
    /// The parts whose names have some words in them, from a number on.
    List {
        words: String,
        from: PartNumber,
    },
    Part(PartNumber),
    /// A part being changed, or a new one, which gets its number when it is saved.
    Form(Option<PartNumber>, Draft),
}

/// One display's place in the application.
#[derive(Debug)]
struct DisplayState {
    limits: DisplayLimits,
    view: View,
    /// What came of the last entry.
    notice: String,
    needs_drawing: bool,
    report: Option<Vec<String>>,
}

impl DisplayState {
    fn new(limits: DisplayLimits) -> Self {
        let notice = String::new();
        Self { limits, view: View::Welcome, notice, needs_drawing: true, report: None }
    }

    fn show(&mut self, view: View, notice: impl Into<String>) {
        self.view = view;
        self.notice = notice.into();
    }

    fn obey(&mut self, stock: &mut Stock, command: Command) {
        let whole_list = || View::List { words: String::new(), from: 0 };
        match command {
            Command::Help => self.show(View::Welcome, ""),
            Command::Mistake(notice) => self.show(View::Welcome, notice),
            Command::Find { words, from } => self.find(stock, words, from),
            Command::Show(number) | Command::Edit(number) if stock.get(number).is_none() => {
                self.show(View::Welcome, format!("There is no part {number}."));
            }
            Command::Show(number) => self.show(View::Part(number), ""),
            Command::Edit(number) => self.show(View::Form(Some(number), stock.draft(number)), ""),
            Command::New => self.show(View::Form(None, Draft::default()), ""),
            Command::Save(number, items) => {
                let mut draft = stock.draft(number);
                let given = draft.iter_mut().zip(items).filter(|(_, item)| !item.is_empty());
                given.for_each(|(held, item)| *held = item);
                self.save(stock, Some(number), draft);
            }
            Command::Print | Command::Report if self.limits.printer_columns.is_none() => {
                self.show(whole_list(), "No printer. Here is the report.");
            }
            Command::Print if self.limits.locks_to_print => {
                self.report = Some(report::short(stock));
                self.show(whole_list(), "Report sent to the printer. REPORT prints every part.");
            }
            Command::Print | Command::Report => {
                self.report = Some(report::full(stock));
                self.show(whole_list(), "Report sent to the printer.");
            }
        }
    }

    fn find(&mut self, stock: &Stock, words: String, from: PartNumber) {
        let found: Vec<_> = stock.find(&words, from).map(|(number, _)| number).take(2).collect();
        match found[..] {
            [] => self.show(View::Welcome, "No such part. Try LIST."),
            [only] if !words.is_empty() => self.show(View::Part(only), ""),
            _ => self.show(View::List { words, from }, ""),
        }
    }

    /// A form that comes twice finds the view changed, and only draws the answer again.
    fn take_form(&mut self, stock: &mut Stock, fields: &[String]) {
        let View::Form(number, draft) = &self.view else { return };
        let number = *number;
        let mut draft = draft.clone();
        draft.iter_mut().zip(fields).for_each(|(held, field)| *held = command::tidy(field));
        if number.is_none() && draft == Draft::default() {
            self.show(View::Welcome, "Nothing was added.");
        } else {
            self.save(stock, number, draft);
        }
    }

    fn save(&mut self, stock: &mut Stock, number: Option<PartNumber>, draft: Draft) {
        match stock.save(number, &draft) {
            Ok(number) => self.show(View::Part(number), format!("Part {number} saved.")),
            Err(problem) => self.show(View::Form(number, draft), problem.to_string()),
        }
    }

    fn draw(&self, stock: &Stock) -> Content {
        let pages = pages::PageBuilder { limits: &self.limits, notice: &self.notice };
        match &self.view {
            View::Welcome => pages.welcome(),
            View::List { words, from } => pages.list(stock, words, *from),
            View::Part(number) => pages.part(*number, &stock.draft(*number)),
            View::Form(number, draft) => form::draw(&pages, *number, draft),
        }
    }
}
