//! Making any application's pages, forms and printing fit any display.
//!
//! Behind [`Fitted`], content may be of any size, and is answered by one entry however many
//! screens it took.

mod dialogue;
mod display;
mod exact;
mod filling;
mod form_layout;
mod paged_form;
mod pages;
mod questions;
mod stand_in;
#[cfg(test)]
mod tests;
mod wrap;

use std::collections::BTreeMap;

use super::application::{
    Application, Content, DisplayLimits, Entry, FarLineId, Key, Keys, News, Order,
};
use crate::terminal::{Io, Station, Time, earliest};
use display::Display;

/// An application that is told each display's limits, and need not keep to them. To it every
/// display has forms, exact screens and all of its [`Keys`].
pub(crate) struct Fitted {
    inner: Box<dyn Application>,
    displays: BTreeMap<Station, Display>,
}

impl Fitted {
    pub(crate) fn new(inner: Box<dyn Application>) -> Self {
        Self { inner, displays: BTreeMap::new() }
    }
}

impl Application for Fitted {
    fn attach(&mut self, now: Time, station: Station, limits: DisplayLimits) {
        let display = self.displays.entry(station).or_insert_with(|| Display::new(station));
        display.attach(now, limits, self.inner.as_mut());
    }

    /// What one caller has typed is not for the next to see.
    fn detach(&mut self) {
        self.displays.clear();
        self.inner.detach();
    }

    fn submit(&mut self, now: Time, station: Station, key: Key, entry: Entry) {
        if let Some(display) = self.displays.get_mut(&station) {
            display.submit(now, key, entry, self.inner.as_mut());
        }
    }

    fn poll_content(&mut self, now: Time, station: Station) -> Option<Content> {
        self.displays.get_mut(&station)?.poll(now, self.inner.as_mut())
    }

    fn withdraw(&mut self, station: Station) -> bool {
        if let Some(display) = self.displays.get_mut(&station) {
            display.withdraw();
        }
        true
    }

    fn keys(&self) -> Keys {
        self.inner.keys()
    }

    fn note_printer(&mut self, station: Station, is_behind: bool) {
        self.inner.note_printer(station, is_behind);
    }

    fn hear(&mut self, now: Time, line: FarLineId, news: News<'_>) {
        self.inner.hear(now, line, news);
    }

    fn has_room(&self, line: FarLineId) -> bool {
        self.inner.has_room(line)
    }

    fn advance(&mut self, io: &mut Io) -> Vec<(FarLineId, Order)> {
        for display in self.displays.values_mut() {
            display.advance(io.now());
        }
        self.inner.advance(io)
    }

    fn deadline(&self) -> Option<Time> {
        earliest(self.displays.values().map(Display::deadline).chain([self.inner.deadline()]))
    }
}
