//! The control unit, which joins the screens, keyboards and printer to the line
//! (§I Functional Description).

use std::ops::Range;

use super::cluster::Cluster;
use super::configuration::Configuration;
use super::keyboard::{self, KeyCode, Keyboard, NO_SUCH_KEY};
use super::link::Link;
use super::loading::Loader;
use super::panel::{Key, Lamp};
use super::section::{Phase, Section};
use super::{forms, glyphs, printer};
use crate::protocol::poll_select::text::{COLUMNS, ROWS};
use crate::terminal::{
    Cursor, CursorShape, Fit, Io, KeyId, Keystroke, LampId, Light, LineEvent, Peer, PrinterSpec,
    Refusal, Screen, Settings, Station, Style, SwitchSpec, Terminal, Time, earliest,
};

/// A B9353.
#[derive(Debug)]
pub(super) struct ControlUnit {
    configuration: Configuration,
    pub(super) cluster: Cluster,
    link: Link,
}

impl ControlUnit {
    pub(super) fn new(configuration: Configuration) -> Self {
        Self {
            cluster: Cluster::new(&configuration),
            link: Link::new(configuration.rules, configuration.delays),
            configuration,
        }
    }

    fn handle_key(
        &mut self,
        io: &mut Io,
        station: Station,
        keystroke: Keystroke,
    ) -> Result<(), Refusal> {
        let code = KeyCode::of(keystroke).ok_or(NO_SUCH_KEY)?;
        let options = self.cluster.options;
        // A maintenance aid (§II Power On Clear).
        if code == KeyCode::Named(Key::Break) && options.clear_allow {
            io.cancel_send();
            self.cluster.printer.end_job(io);
            *self = Self::new(Configuration { options, ..self.configuration.clone() });
            return Ok(());
        }
        let was_sending = self.has_unsent_message(station);
        Keyboard { station, cluster: &mut self.cluster, link: &mut self.link }.press(io, code)?;
        if !was_sending && let Some(text) = self.cluster.monitor(station).and_then(Section::entry) {
            io.show_entry(station, text);
        }
        Ok(())
    }
}

impl Peer for ControlUnit {
    fn handle_line(&mut self, io: &mut Io, event: LineEvent) {
        self.link.handle_line(io, &mut self.cluster, event);
    }

    fn handle_timeout(&mut self, io: &mut Io) {
        self.cluster.run_printer(io);
        for section in &mut self.cluster.sections {
            section.handle_timeout(io.now(), self.cluster.options);
        }
        self.link.handle_timeout(io, &mut self.cluster);
    }

    fn deadline(&self) -> Option<Time> {
        let loading = earliest(self.cluster.loaders().map(Loader::deadline));
        earliest([self.link.deadline(), self.cluster.printer.deadline(), loading])
    }
}

impl Terminal for ControlUnit {
    fn press(&mut self, io: &mut Io, station: Station, key: KeyId) -> Result<(), Refusal> {
        self.handle_key(io, station, Keystroke::Key(key))
    }

    fn type_character(
        &mut self,
        io: &mut Io,
        station: Station,
        character: char,
    ) -> Result<(), Refusal> {
        self.handle_key(io, station, Keystroke::Character(character))
    }

    fn has_character(&self, character: char) -> bool {
        KeyCode::of(Keystroke::Character(character)).is_some()
    }

    fn entered_for(&self, _: Station, character: char) -> char {
        character.to_ascii_uppercase()
    }

    fn has_fields(&self, station: Station) -> bool {
        let monitor = self.cluster.monitor(station);
        monitor.is_some_and(|it| forms::Form::of(&it.memory, self.cluster.options).is_some())
    }

    fn has_unsent_message(&self, station: Station) -> bool {
        self.cluster.monitor(station).is_some_and(|it| matches!(it.phase, Phase::Send { .. }))
    }

    fn is_being_written(&self, station: Station) -> bool {
        let is_selected = |it: &Section| self.link.has_selected(it.allocation.number);
        self.cluster.monitor(station).is_some_and(|it| it.write.is_some() && is_selected(it))
    }

    fn is_keyboard_locked(&self, station: Station) -> bool {
        let phase = self.cluster.monitor(station).map(|section| &section.phase);
        self.cluster.printer.is_running() || !matches!(phase, Some(Phase::Compose))
    }

    fn fit(&self, station: Station, keystroke: Keystroke) -> Fit {
        match (self.cluster.monitor(station), KeyCode::of(keystroke)) {
            (Some(it), Some(code)) => keyboard::fit(&it.memory, self.cluster.options, code),
            _ => Fit::Fits,
        }
    }

    fn move_switch(
        &mut self,
        _io: &mut Io,
        _station: Station,
        _: &SwitchSpec,
        settings: &Settings,
    ) {
        self.cluster.options.read_operator_switches(settings);
        let options = self.cluster.options;
        // A form that is still arriving has its cursor placed at the EOT.
        let unselected = self
            .cluster
            .screens_where(|section| !self.link.has_selected(section.allocation.number));
        for section in self.cluster.sections_in(unselected) {
            forms::move_cursor_into_field(&mut section.memory, options);
        }
    }

    fn draw(&self, station: Station, screen: &mut Screen) {
        screen.reset(ROWS, COLUMNS);
        let Some(section) = self.cluster.monitor(station) else { return };
        let memory = &section.memory;
        for slot in memory.slots() {
            screen.put(slot.place.row, slot.place.column, glyphs::glyph(slot.code), Style::Plain);
        }
        let cursor = memory.cursor();
        // The cursor blinks on an item (§VIII Cursor Blink).
        let is_on_item =
            self.cluster.options.is_aic_active() && forms::items(memory).any(|item| item == cursor);
        let shape = if is_on_item { CursorShape::BlinkingBlock } else { CursorShape::SteadyBlock };
        screen.cursor = Some(Cursor { row: cursor.place.row, column: cursor.place.column, shape });
    }

    fn take_changed_rows(&mut self, station: Station) -> Option<Range<usize>> {
        let blinks_on_items = self.cluster.options.is_aic_active();
        let section = self.cluster.monitor_mut(station)?;
        section.last_drawn.changed_rows((section.memory.clone(), blinks_on_items))
    }

    fn lamp(&self, station: Station, lamp: LampId) -> Light {
        let Some((section, lamp)) = self.cluster.monitor(station).zip(Lamp::from_id(lamp)) else {
            return Light::Off;
        };
        Light::from(match lamp {
            Lamp::Power => true,
            Lamp::KeyboardLock => self.is_keyboard_locked(station),
            Lamp::InputError => section.lamps.input_error,
            Lamp::Retransmit => section.lamps.retransmit,
            Lamp::ReceiveAlarm => section.lamps.receive_alarm,
            // That it also shows a full memory without paging is inferred.
            Lamp::PageFull => {
                section.memory.free() == 0 || section.is_page_full(self.cluster.options)
            }
        })
    }

    fn station_count(&self) -> usize {
        self.cluster.monitors().count()
    }

    fn station_name(&self, station: Station) -> String {
        let screen = self.cluster.monitor(station).map_or(0, |section| section.allocation.number);
        self.configuration.rules.unit.of_screen(screen).to_string()
    }

    fn wants_attention(&self, station: Station) -> bool {
        let monitor = self.cluster.monitor(station);
        monitor.is_some_and(|section| section.lamps.receive_alarm || section.has_unseen_output)
    }

    fn key_to_admit_host(&self, station: Station) -> Option<KeyId> {
        let is_empty = self.screen(station).text().trim().is_empty();
        (is_empty && !self.configuration.has_sequential_select()).then_some(Key::Receive.id())
    }

    fn printers(&self) -> Vec<PrinterSpec> {
        self.cluster.options.printer.then(printer::spec).into_iter().collect()
    }
}
