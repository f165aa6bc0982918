//! The screens of one control unit, and the printer that they share (§I System Options).

use super::configuration::{Configuration, Options};
use super::forms;
use super::loading::Loader;
use super::printer::Printer;
use super::section::{Extent, Section};
use crate::terminal::{Io, Station};

/// Some of the screens 0 to 3.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct ScreenSet(u8);

impl ScreenSet {
    pub(super) fn with(self, screen: u8) -> Self {
        Self(self.0 | 1 << screen)
    }

    pub(super) fn contains(self, screen: u8) -> bool {
        self.with(screen) == self
    }

    pub(super) fn iter(self) -> impl Iterator<Item = u8> {
        (0..4).filter(move |&screen| self.contains(screen))
    }

    pub(super) fn is_empty(self) -> bool {
        self.0 == 0
    }
}

/// All that the keyboards and the line act on.
#[derive(Debug)]
pub(super) struct Cluster {
    /// In the order of their numbers.
    pub(super) sections: Vec<Section>,
    pub(super) options: Options,
    pub(super) printer: Printer,
}

impl Cluster {
    pub(super) fn new(configuration: &Configuration) -> Self {
        Self {
            sections: configuration.sections.iter().copied().map(Section::new).collect(),
            options: configuration.options,
            printer: Printer::default(),
        }
    }

    pub(super) fn monitors(&self) -> impl Iterator<Item = &Section> {
        self.sections.iter().filter(|section| section.allocation.has_monitor)
    }

    pub(super) fn monitor(&self, station: Station) -> Option<&Section> {
        self.monitors().nth(station.0)
    }

    pub(super) fn monitor_mut(&mut self, station: Station) -> Option<&mut Section> {
        self.sections.iter_mut().filter(|section| section.allocation.has_monitor).nth(station.0)
    }

    pub(super) fn screen(&self, number: u8) -> Option<&Section> {
        self.sections.iter().find(|section| section.allocation.number == number)
    }

    pub(super) fn screen_mut(&mut self, number: u8) -> Option<&mut Section> {
        self.sections.iter_mut().find(|section| section.allocation.number == number)
    }

    pub(super) fn screens_where(&self, is_wanted: impl Fn(&Section) -> bool) -> ScreenSet {
        let wanted = self.sections.iter().filter(|section| is_wanted(section));
        wanted.fold(ScreenSet::default(), |set, section| set.with(section.allocation.number))
    }

    pub(super) fn sections_in(&mut self, set: ScreenSet) -> impl Iterator<Item = &mut Section> {
        self.sections.iter_mut().filter(move |section| set.contains(section.allocation.number))
    }

    /// One for each screen that is taking a block.
    pub(super) fn loaders(&self) -> impl Iterator<Item = &Loader> {
        self.sections.iter().filter_map(Section::loader)
    }

    /// Why this screen is closed to the host, whatever its phase (§II Print Option; §I Display
    /// Options).
    pub(super) fn why_closed(&self, section: &Section) -> Option<&'static str> {
        if self.printer.is_running() {
            return Some("the printer is running");
        }
        if section.is_page_full(self.options) {
            return Some("the page is full");
        }
        section.is_held.then_some("paging waits for RECEIVE")
    }

    /// Lights a screen's alarm, which with paging shuts the host out (§I Display Options). That a
    /// refusal for the printer's sake does not is inferred. Says whether it was lit already.
    pub(super) fn light_alarm(&mut self, screen: u8) -> bool {
        let options = self.options;
        let is_printing = self.printer.is_running();
        let Some(section) = self.screen_mut(screen) else { return false };
        section.is_held |= section.has_paging(options) && !is_printing;
        std::mem::replace(&mut section.lamps.receive_alarm, true)
    }

    /// Why this screen cannot take text now.
    pub(super) fn why_not_ready(&self, section: &Section) -> Option<&'static str> {
        self.why_closed(section).or((!section.is_waiting()).then_some("not ready to receive"))
    }

    /// Tells of each screen that a selection has written to.
    pub(super) fn show_pages(&mut self, io: &mut Io) {
        let monitors = self.sections.iter_mut().filter(|section| section.allocation.has_monitor);
        for (section, station) in monitors.zip((0..).map(Station)) {
            if let Some(write) = section.write.take() {
                io.show_page(station, write);
            }
        }
    }

    pub(super) fn print(&mut self, io: &mut Io, screen: u8, extent: Extent) {
        if let Some(section) =
            self.sections.iter().find(|section| section.allocation.number == screen)
        {
            self.printer.start(io, section, extent);
        }
    }

    /// Prints what is due, with the cursor following (§II Print Option).
    pub(super) fn run_printer(&mut self, io: &mut Io) {
        while let Some(step) = self.printer.advance(io) {
            let options = self.options;
            let is_last = !self.printer.has_steps_for(step.screen);
            let Some(section) = self.screen_mut(step.screen) else { continue };
            section.memory.move_cursor(step.cursor);
            if is_last {
                forms::move_cursor_into_field(&mut section.memory, options);
            }
        }
    }
}
