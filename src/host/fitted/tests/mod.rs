//! Fitting by itself, and in front of each terminal on the simulated clock.

mod dialogues;
mod random;
mod terminals;

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

use super::Fitted;
use crate::host::application::{Application, Content, DisplayLimits, Entry, Key, Keys, Page};
use crate::host::form::{Form, Part};
use crate::terminal::{Station, Time};

const FIRST: Station = Station(0);

const CDC: DisplayLimits = DisplayLimits {
    rows: 22,
    has_forms: true,
    has_exact_screens: true,
    function_keys: 8,
    ..DisplayLimits::PLAIN
};

const SMALL_B9353: DisplayLimits = DisplayLimits {
    rows: 23,
    columns: 79,
    memory: 200,
    costly: "$%&]",
    reply_rows: 2,
    reply_memory: 34,
    tab_width: Some(8),
    capitals_only: true,
    has_forms: true,
    ..DisplayLimits::PLAIN
};

const SDS: DisplayLimits =
    DisplayLimits { rows: 21, scrolls: true, has_place_for_more: true, ..DisplayLimits::PLAIN };

const SYCOR: DisplayLimits =
    DisplayLimits { rows: 3, columns: 63, memory: 192, scrolls: false, capitals_only: true, ..SDS };

#[derive(Default)]
struct Record {
    to_give: VecDeque<Content>,
    last_screenful: Option<Content>,
    entries: Vec<(Key, Entry)>,
}

/// Gives the first display what a test tells it to, and keeps the entries.
#[derive(Clone, Default)]
struct Recorder(Rc<RefCell<Record>>);

impl Recorder {
    fn fitted(&self) -> Fitted {
        Fitted::new(Box::new(self.clone()))
    }

    fn give(&self, content: Content) {
        self.0.borrow_mut().to_give.push_back(content);
    }

    fn take_entries(&self) -> Vec<(Key, Entry)> {
        std::mem::take(&mut self.0.borrow_mut().entries)
    }

    /// The one entry since the last was taken.
    #[track_caller]
    fn take_values(&self) -> (Key, Vec<String>) {
        match &self.take_entries()[..] {
            [(key, Entry::Fields { values, .. })] => (*key, values.clone()),
            entries => panic!("not one form: {entries:?}"),
        }
    }
}

impl Application for Recorder {
    fn attach(&mut self, _now: Time, display: Station, _limits: DisplayLimits) {
        let record = &mut *self.0.borrow_mut();
        if display == FIRST && record.to_give.is_empty() {
            record.to_give.extend(record.last_screenful.clone());
        }
    }

    fn submit(&mut self, _now: Time, _display: Station, key: Key, entry: Entry) {
        self.0.borrow_mut().entries.push((key, entry));
    }

    fn poll_content(&mut self, _now: Time, display: Station) -> Option<Content> {
        let record = &mut *self.0.borrow_mut();
        let content = record.to_give.pop_front_if(|_| display == FIRST)?;
        if !matches!(content, Content::Print(_) | Content::Alarm) {
            record.last_screenful = Some(content.clone());
        }
        Some(content)
    }

    fn keys(&self) -> Keys {
        Keys { function_keys: 24, named: &["PA1", "CLEAR"] }
    }
}

/// An operator with no terminal in between.
struct Operator {
    application: Recorder,
    fitted: Fitted,
}

impl Operator {
    fn at(limits: DisplayLimits, content: Content) -> Self {
        let application = Recorder::default();
        application.give(content);
        let mut fitted = application.fitted();
        fitted.attach(Time::START, FIRST, limits);
        Self { application, fitted }
    }

    fn poll(&mut self) -> Option<Content> {
        self.fitted.poll_content(Time::START, FIRST)
    }

    #[track_caller]
    fn read(&mut self) -> String {
        text(&self.poll().expect("nothing came"))
    }

    fn send(&mut self, text: &str) {
        self.fitted.submit(Time::START, FIRST, Key::Send, Entry::Text(text.to_owned()));
    }

    fn fill(&mut self, values: impl IntoIterator<Item = impl Into<String>>) {
        let values = values.into_iter().map(Into::into).collect();
        self.fitted.submit(Time::START, FIRST, Key::Send, Entry::Fields { values, cursor: None });
    }
}

fn text(content: &Content) -> String {
    let part = |part: &Part| match part {
        Part::Label(label) => label.clone(),
        Part::Field { value, .. } => format!("[{value}]"),
    };
    let rows = match content {
        Content::Page(page) => page.all_rows(),
        Content::Form(form) => form.rows.iter().map(|row| row.iter().map(part).collect()).collect(),
        Content::Screen(screen) => vec![String::from_utf8_lossy(&screen.cells).into_owned()],
        Content::Print(lines) => lines.clone(),
        other => panic!("{other:?} has no text"),
    };
    rows.join("\n")
}

fn label(text: &str) -> Part {
    Part::Label(text.to_owned())
}

fn page(text: &str) -> Content {
    Content::Page(Page::of(text.lines().map(str::to_owned).collect()))
}

/// A name, a secret and a town, with the cursor in the field with that index.
fn guest_book(cursor: usize) -> Content {
    let secret = Part::Field { width: 8, value: String::new(), is_secret: true };
    let mut form = Form::of(vec![
        vec![label("GUEST BOOK")],
        vec![label("NAME "), Part::field(12, "Ada")],
        vec![label("WORD "), secret],
        vec![label("TOWN "), Part::field(12, "LEEDS")],
    ]);
    let place = form.fields().nth(cursor).map(|field| field.place);
    form.cursor = place;
    Content::Form(form)
}
