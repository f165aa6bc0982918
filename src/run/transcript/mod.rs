//! What the screens have shown, as lines of text, for the scrollback, the log and scripts.

mod open_line;
mod page;
mod recent;
mod scrollback;
#[cfg(test)]
mod tests;

use std::mem;
use std::path::Path;

use self::open_line::OpenLine;
use self::page::Change;
pub(crate) use self::page::Page;
pub(crate) use self::recent::Recent;
use self::scrollback::Scrollback;
use super::log::Log;
use super::notices::Notices;
use crate::config::{LOG_TIME, SCROLLBACK};
use crate::engine::Setup;
use crate::terminal::{Announcement, Movement, PageWrite, Secret, Settings, Station, Terminal};

/// The history of one display.
#[derive(Default)]
struct Display {
    /// What headings call it, in a cluster.
    name: Option<String>,
    scrollback: Scrollback,
    /// As the host last left it.
    page: Page,
    /// As the operator has sent it since.
    entered: Option<Page>,
    /// As it was when `recent` was last brought up to date.
    seen: Page,
    recent: Recent,
    /// What a built-in host last said, and whether that page is still to come.
    announcement: Announcement,
    is_announced: bool,
    /// What may be on the screen or the line now.
    secret: Secret,
    /// A scrolling terminal may show what is typed, and the host is silent meanwhile.
    is_typing_secret: bool,
}

impl Display {
    fn see(&mut self, page: Page, change: Change) {
        page.news(change, &self.seen).into_iter().for_each(|text| self.recent.add_row(text));
        self.seen = page;
    }
}

#[derive(Default)]
pub(crate) struct Transcript {
    displays: Vec<Display>,
    /// A scrolling terminal has one display.
    open_line: OpenLine,
    is_block_mode: bool,
    /// [`Recent`] text is kept only for a script.
    is_watched: bool,
    log: Option<Log>,
}

/// Listening.
impl Transcript {
    /// Follows a terminal that has been switched on. What earlier ones showed is kept.
    pub(super) fn fit(&mut self, setup: &Setup, terminal: &dyn Terminal) {
        self.add_text(&[Movement::FreshLine as u8]);
        self.is_block_mode = setup.model.is_block_mode;
        let count = terminal.station_count();
        self.displays.resize_with(count, Display::default);
        for (display, station) in self.displays.iter_mut().zip((0..).map(Station)) {
            display.name = (count > 1).then(|| terminal.station_name(station));
            (display.page, display.entered, display.seen) = Default::default();
            display.secret = Secret::default();
        }
        self.follow_switches(&setup.settings);
    }

    pub(super) fn follow_switches(&mut self, settings: &Settings) {
        let limit = settings.get(&SCROLLBACK) as usize;
        self.displays.iter_mut().for_each(|display| display.scrollback.set_limit(limit));
        self.log.iter_mut().for_each(|log| log.has_times = settings.get(&LOG_TIME));
    }

    pub(super) fn add_text(&mut self, codes: &[u8]) {
        let Some(display) = self.displays.first_mut() else { return };
        if self.is_watched {
            display.recent.add_codes(codes);
        }
        if display.is_typing_secret {
            return;
        }
        self.open_line.add(codes, |line| {
            display.scrollback.add(line);
            self.log.iter_mut().for_each(|log| log.add(line));
        });
    }

    pub(super) fn announce(&mut self, station: Station, announcement: Announcement) {
        let Some(display) = self.displays.get_mut(station.0) else { return };
        if !self.is_block_mode {
            display.secret = Secret::default();
        }
        display.secret.include(&announcement.secret);
        display.announcement = announcement;
        display.is_announced = true;
        display.is_typing_secret = false;
    }

    pub(super) fn note_key(&mut self, station: Station) {
        if let Some(display) = self.displays.get_mut(station.0) {
            display.is_typing_secret = display.secret.is_any();
        }
    }

    /// A secret that is on a block-mode screen stays one until the next host clears that.
    pub(super) fn forget_host(&mut self) {
        for station in 0..self.displays.len() {
            self.announce(Station(station), Announcement::default());
            self.displays[station].is_announced = false;
        }
    }

    pub(super) fn has_secret(&self) -> bool {
        self.displays.iter().any(|display| display.secret.is_any())
    }

    pub(super) fn add_page(&mut self, station: Station, write: PageWrite, terminal: &dyn Terminal) {
        let Some(display) = self.displays.get_mut(station.0) else { return };
        let page = Page::of(terminal, station);
        // A host may end a read with a write that changes nothing.
        let is_as_entered = display.entered.as_ref().is_some_and(|entered| page.reads_as(entered));
        let change = match write {
            PageWrite::Part if is_as_entered => Change::Nothing,
            _ => page.change_from(&display.page, write),
        };
        if self.is_watched {
            display.see(page.clone(), change);
        }
        if write == PageWrite::Whole && !terminal.has_unsent_message(station) {
            display.secret = display.announcement.secret.clone();
        }
        let public = page.without(&display.secret);
        let received = display.entered.as_ref().map(|_| "received");
        let Announcement { new_rows, continues, .. } = display.announcement.clone();
        let (heading, rows): (_, Vec<_>) = match change {
            _ if mem::take(&mut display.is_announced) => {
                (if continues { received } else { Some("page") }, public.rows(new_rows).collect())
            }
            Change::Nothing => return,
            _ if write == PageWrite::Part && display.secret.is_whole_reply => return,
            Change::Continued { row, .. } => (received, public.rows_from(row).collect()),
            Change::Edited | Change::Replaced => (Some("page"), public.rows_from(0).collect()),
        };
        self.add_lines(station, heading, rows.into_iter());
        (self.displays[station.0].page, self.displays[station.0].entered) = (page, None);
    }

    pub(super) fn add_entry(&mut self, station: Station, text: &str, terminal: &dyn Terminal) {
        let Some(display) = self.displays.get_mut(station.0) else { return };
        let entered = display.entered.insert(Page::of(terminal, station));
        let lines = match &display.secret {
            secret if secret.is_whole_reply => Vec::new(),
            // The text does not say where on the screen each part of it stood.
            secret if secret.is_any() => {
                entered.without(secret).rows_unlike(&display.page.without(secret))
            }
            _ => display.page.beyond(text).map(str::to_owned).collect(),
        };
        self.add_lines(station, Some("sent"), lines.iter().map(String::as_str));
    }

    /// Notices what a block-mode display has come to show with no write from its host.
    pub(crate) fn look_at(&mut self, station: Station, page: Page) {
        if let Some(display) = self.displays.get_mut(station.0) {
            display.see(page, Change::Edited);
        }
    }

    fn add_lines<'a>(
        &mut self,
        station: Station,
        heading: Option<&str>,
        lines: impl Iterator<Item = &'a str>,
    ) {
        let display = &mut self.displays[station.0];
        let heading = heading.map(|heading| match &display.name {
            Some(name) => format!("--- {heading}, display {name} ---"),
            None => format!("--- {heading} ---"),
        });
        let mut add = |line: &str| {
            display.scrollback.add(line);
            self.log.iter_mut().for_each(|log| log.add(line));
        };
        heading.as_deref().into_iter().for_each(&mut add);
        lines.for_each(add);
    }
}

/// The log.
impl Transcript {
    pub(crate) fn log_file(&self) -> Option<&Path> {
        self.log.as_ref().map(Log::path)
    }

    /// Goes on in another log, or in none.
    pub(super) fn set_log(&mut self, log: Option<Log>, notices: &mut Notices) {
        if let Some(old) = mem::replace(&mut self.log, log) {
            old.finish(self.open_line.text(), notices);
        }
    }

    pub(super) fn is_behind(&self) -> bool {
        self.log.as_ref().is_some_and(Log::is_behind)
    }

    pub(super) fn flush(&mut self, notices: &mut Notices) {
        self.log.iter_mut().for_each(|log| log.flush(self.open_line.text(), notices));
    }
}

/// Looking.
impl Transcript {
    /// A display's lines, oldest first, down to the one that the cursor is on.
    pub(crate) fn lines(&self, station: Station) -> impl Iterator<Item = &str> {
        let open = Some(self.open_line.text()).filter(|line| !line.is_empty());
        self.displays.get(station.0).into_iter().flat_map(|it| it.scrollback.lines()).chain(open)
    }

    /// Starts keeping the text that [`Self::recent`] gives.
    pub(crate) fn watch(&mut self) {
        self.is_watched = true;
    }

    pub(crate) fn recent(&self, station: Station) -> Option<&Recent> {
        Some(&self.displays.get(station.0)?.recent)
    }
}
