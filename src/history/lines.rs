//! What the screens have shown, as lines of text, for the scrollback and the log.

use super::open_line::OpenLine;
use super::pages::Pages;
use super::scrollback::Scrollback;
use crate::engine::Output;
use crate::terminal::{Announcement, Movement, Station};

#[derive(Default)]
struct Display {
    /// What headings call it, in a cluster.
    name: Option<String>,
    scrollback: Scrollback,
    pages: Pages,
    /// An entry that the next page may yet call a secret.
    held_entry: Option<Vec<String>>,
}

impl Display {
    fn add(&mut self, heading: Option<&str>, lines: &[String], finish: &mut impl FnMut(&str)) {
        let heading = heading.map(|heading| match &self.name {
            Some(name) => format!("--- {heading}, display {name} ---"),
            None => format!("--- {heading} ---"),
        });
        for line in heading.iter().chain(lines) {
            self.scrollback.add(line);
            finish(line);
        }
    }

    fn release_entry(&mut self, finish: &mut impl FnMut(&str)) {
        if let Some(lines) = self.held_entry.take() {
            self.add(Some("sent"), &lines, finish);
        }
    }
}

#[derive(Default)]
pub(crate) struct ShownLines {
    displays: Vec<Display>,
    is_block_mode: bool,
    /// A scrolling terminal has one display.
    open_line: OpenLine,
    /// It may show a secret as that is typed, and the host is silent meanwhile.
    is_typing_secret: bool,
}

impl ShownLines {
    /// Takes in an output, and gives `finish` each line that it completes.
    /// What an earlier terminal showed is kept through a restart.
    pub(crate) fn follow(&mut self, output: &Output, mut finish: impl FnMut(&str)) {
        match output {
            Output::PoweredOn(power_on) => {
                self.release_entries(&mut finish);
                self.add_text(&[Movement::FreshLine as u8], finish);
                self.is_block_mode = power_on.setup.model.is_block_mode;
                let names = &power_on.display_names;
                self.displays.resize_with(names.len(), Display::default);
                for (display, name) in self.displays.iter_mut().zip(names) {
                    display.name = (names.len() > 1).then(|| name.clone());
                    display.pages.clear_screen();
                }
            }
            Output::Announced(station, announcement) => self.announce(*station, Some(announcement)),
            Output::Key { .. } => self.is_typing_secret = !self.is_block_mode && self.has_secret(),
            Output::Text(codes) if !self.is_typing_secret => self.add_text(codes, finish),
            Output::Page(station, ..) | Output::Entry(station, ..) => {
                self.add_part(*station, output, finish);
            }
            _ => {}
        }
    }

    /// No page is coming to say whether they were secrets.
    pub(crate) fn release_entries(&mut self, mut finish: impl FnMut(&str)) {
        self.displays.iter_mut().for_each(|display| display.release_entry(&mut finish));
    }

    pub(crate) fn set_limit(&mut self, lines: usize) {
        self.displays.iter_mut().for_each(|display| display.scrollback.set_limit(lines));
    }

    /// The terminal has been plugged in elsewhere.
    pub(crate) fn forget_host(&mut self) {
        (0..self.displays.len()).for_each(|display| self.announce(Station(display), None));
    }

    fn announce(&mut self, station: Station, announcement: Option<&Announcement>) {
        let Some(Display { pages, held_entry, .. }) = self.displays.get_mut(station.0) else {
            return;
        };
        if let Some(lines) = held_entry
            && announcement.is_some_and(|it| it.follows_secret)
        {
            lines.clear();
        }
        pages.announce(announcement);
        if !self.is_block_mode {
            pages.clear_screen();
        }
        self.is_typing_secret = false;
    }

    fn add_text(&mut self, codes: &[u8], mut finish: impl FnMut(&str)) {
        let Some(display) = self.displays.first_mut() else { return };
        self.open_line.add(codes, |line| {
            display.scrollback.add(line);
            finish(line);
        });
    }

    fn add_part(&mut self, station: Station, output: &Output, mut finish: impl FnMut(&str)) {
        let Some(display) = self.displays.get_mut(station.0) else { return };
        if matches!(output, Output::Page(_, write, _) if display.pages.skips(*write)) {
            return;
        }
        display.release_entry(&mut finish);
        match output {
            Output::Page(_, write, page) => {
                let (heading, lines) = display.pages.add_page(*write, page);
                display.add(heading, &lines, &mut finish);
            }
            Output::Entry(_, text, page) => {
                display.held_entry = Some(display.pages.add_entry(text, page));
                if !display.pages.awaits_verdicts() {
                    display.release_entry(&mut finish);
                }
            }
            _ => {}
        }
    }

    /// Whether a secret may be on any screen, or on the line.
    pub(crate) fn has_secret(&self) -> bool {
        self.displays.iter().any(|display| display.pages.secret.is_any())
    }

    /// The line that a scrolling terminal's cursor is on.
    pub(crate) fn open_line(&self) -> &str {
        self.open_line.text()
    }

    /// A display's lines, oldest first, down to the one that the cursor is on.
    pub(crate) fn lines(&self, station: Station) -> impl Iterator<Item = &str> {
        let open = Some(self.open_line()).filter(|line| !line.is_empty());
        self.displays.get(station.0).into_iter().flat_map(|it| it.scrollback.lines()).chain(open)
    }
}
