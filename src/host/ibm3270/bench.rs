//! The application with a test, or the fuzzer, as both its display and its host.

use std::time::Duration;

use super::Ibm3270;
use crate::host::application::{Application, Content, DisplayLimits, Entry, FarLineId, Key};
use crate::host::application::{News, Order};
use crate::host::fitted::Fitted;
use crate::host::form::Screen;
use crate::protocol::ibm3270::{CodePage, frame};
use crate::terminal::{Io, Pace, Station, Time};

pub(super) const DISPLAY: Station = Station(0);

pub(super) const EXACT: DisplayLimits = DisplayLimits {
    has_forms: true,
    has_exact_screens: true,
    function_keys: 8,
    ..DisplayLimits::PLAIN
};

pub(super) struct Bench {
    pub(super) application: Box<dyn Application>,
    pub(super) io: Io,
    pub(super) orders: Vec<Order>,
}

impl Bench {
    /// With a call that has just been answered.
    pub(super) fn new(mut application: Box<dyn Application>, limits: DisplayLimits) -> Self {
        application.attach(Time::START, DISPLAY, limits);
        let mut bench =
            Self { application, io: Io::new(Time::START, Pace::Fast), orders: Vec::new() };
        bench.wait(Duration::ZERO);
        bench.hear(News::Connected);
        bench.orders.clear();
        bench
    }

    pub(super) fn hear(&mut self, news: News<'_>) {
        self.application.hear(self.io.now(), FarLineId(DISPLAY.0), news);
    }

    pub(super) fn write(&mut self, record: &[u8]) {
        self.hear(News::Received(&frame(record)));
    }

    pub(super) fn submit(&mut self, key: Key, entry: Entry) {
        self.application.submit(self.io.now(), DISPLAY, key, entry);
    }

    /// Returns what the display is given by then.
    pub(super) fn wait(&mut self, span: Duration) -> Vec<Content> {
        self.io.advance(self.io.now() + span);
        let orders = self.application.advance(&mut self.io);
        self.orders.extend(orders.into_iter().map(|(_, order)| order));
        std::iter::from_fn(|| self.application.poll_content(self.io.now(), DISPLAY)).collect()
    }
}

/// Panics unless any records, entries and hang-ups leave only what a display can show.
///
/// The first byte chooses the display. The rest is cut into steps at each FE.
pub(crate) fn check_any_records(input: &[u8]) {
    let Some((choice, input)) = input.split_first() else { return };
    let displays = [
        EXACT,
        DisplayLimits { has_forms: true, memory: 900, tab_width: Some(8), ..DisplayLimits::PLAIN },
        DisplayLimits { rows: 7, columns: 64, capitals_only: true, ..DisplayLimits::PLAIN },
    ];
    let limits = displays[usize::from(*choice) % displays.len()];
    let application = Fitted::new(Box::new(Ibm3270::new(CodePage::Ibm1047, true)));
    let mut bench = Bench::new(Box::new(application), limits);
    let mut has_fields = false;
    for step in input.split(|&byte| byte == 0xFE) {
        match *step {
            [0x80] => bench.hear(News::Ended("it closed")),
            [0x81] => bench.hear(News::Connected),
            [0x82] => bench.application.attach(bench.io.now(), DISPLAY, limits),
            [key @ 0xA0..0xC0, ref typed @ ..] => {
                let text = limits.spell(&String::from_utf8_lossy(typed));
                let values = text.split(',').map(str::to_owned).collect();
                let entry = match has_fields {
                    true => Entry::Fields { values, cursor: None },
                    false => Entry::Text(text),
                };
                bench.submit(if key < 0xB0 { Key::Function(key & 0x0F) } else { Key::Send }, entry);
            }
            _ => bench.write(step),
        }
        for content in bench.wait(Duration::from_millis(400)) {
            match &content {
                Content::Screen(screen) => check_screen(screen),
                Content::Page(page) => assert_eq!(limits.holds(&page.rows), page.rows.len()),
                Content::Form(_) => {}
                _ => continue,
            }
            has_fields = !matches!(content, Content::Page(_));
        }
    }
}

fn check_screen(Screen { cells, fields, .. }: &Screen) {
    assert!(cells.len() == Screen::CELLS && cells.iter().all(|cell| matches!(cell, b' '..=b'~')));
    for field in fields {
        assert!((1..=Screen::CELLS).contains(&field.width));
        assert!(!field.is_secret || field.cells().all(|cell| cells[cell] == b' '));
    }
}
