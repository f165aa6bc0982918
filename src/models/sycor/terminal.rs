//! The terminal as the rest of the program sees it.

use std::ops::Range;

use super::alert::Alert;
use super::alert::KeyError;
use super::control_logic::Sycor;
use super::display::{COLUMNS, ROWS};
use super::keys::{self, Key};
use super::status::{self, Lamp, Status};
use super::switches::OperatorSwitches;
use crate::terminal::{
    Cards, Cassette, DriveView, Fit, Io, KeyId, Keystroke, LampId, Light, PrinterSpec, Refusal,
    Screen, Settings, Station, SwitchSpec, Terminal,
};

impl Sycor {
    fn status(&self) -> Status {
        Status::of(&self.machine, self.job.is_none())
    }

    /// Clicks for a key that did its work (Keyboard), and shows the message of one that failed.
    fn conclude(&mut self, io: &mut Io, outcome: Result<(), KeyError>) -> Result<(), Refusal> {
        match outcome {
            Ok(()) => {
                io.click();
                Ok(())
            }
            Err(KeyError::Ignored(refusal)) => Err(refusal),
            Err(KeyError::Alert(alert)) => {
                self.machine.report(io, Err(alert));
                // These object to the key itself. The others come of a field or record that it ended.
                let is_illegal = matches!(alert, Alert::Mode | Alert::Tab | Alert::Overflow);
                Err(Refusal { was_taken: !is_illegal, ..alert.refusal() })
            }
        }
    }
}

impl Terminal for Sycor {
    fn press(&mut self, io: &mut Io, _station: Station, key: KeyId) -> Result<(), Refusal> {
        let key = Key::from_id(key).ok_or(Refusal::new("The Sycor has no such key"))?;
        let outcome = self.press_key(io, key);
        self.conclude(io, outcome)
    }

    fn type_character(
        &mut self,
        io: &mut Io,
        _station: Station,
        character: char,
    ) -> Result<(), Refusal> {
        let code =
            keys::code_of(character).ok_or(Refusal::new("The Sycor has no such character"))?;
        let outcome = self.key_character(io, code);
        self.conclude(io, outcome)
    }

    fn has_character(&self, character: char) -> bool {
        keys::code_of(character).is_some()
    }

    fn entered_for(&self, _station: Station, character: char) -> char {
        // It looks like any other sign in a text.
        if character == char::from(keys::mark::NEW_LINE) {
            '\n'
        } else {
            character.to_ascii_uppercase()
        }
    }

    fn has_fields(&self, _station: Station) -> bool {
        self.machine.switches.program_control
    }

    fn is_keyboard_locked(&self, _station: Station) -> bool {
        self.check_keyboard().is_err()
    }

    fn has_unsent_message(&self, _station: Station) -> bool {
        self.job.as_ref().is_some_and(|job| job.has_unsent_message(&self.machine))
    }

    fn fit(&self, _station: Station, keystroke: Keystroke) -> Fit {
        self.job.as_ref().map_or(Fit::Fits, |job| job.fit(&self.machine, keystroke))
    }

    fn move_switch(&mut self, io: &mut Io, _station: Station, _: &SwitchSpec, settings: &Settings) {
        let machine = &mut self.machine;
        let before = std::mem::replace(&mut machine.switches, OperatorSwitches::read(settings));
        machine.devices.read_switches(settings);
        if before.program_control != machine.switches.program_control
            && let Some(job) = &mut self.job
        {
            let outcome = job.program_control_moved(io, machine);
            machine.report(io, outcome);
        }
    }

    fn draw(&self, _station: Station, screen: &mut Screen) {
        screen.reset(1 + ROWS, COLUMNS);
        self.machine.display.draw(screen);
        self.status().draw(screen);
    }

    fn take_changed_rows(&mut self, _station: Station) -> Option<Range<usize>> {
        self.last_drawn.changed_rows((self.status(), self.machine.display.clone()))
    }

    fn status_rows(&self) -> usize {
        1
    }

    fn lamp(&self, _station: Station, lamp: LampId) -> Light {
        let lit = status::lamps(&self.machine);
        Lamp::from_id(lamp).is_some_and(|lamp| lit.contains(&Some(lamp))).into()
    }

    fn printers(&self) -> Vec<PrinterSpec> {
        self.machine.devices.printer.iter().map(|printer| printer.spec()).collect()
    }

    fn finish_printing(&mut self, io: &mut Io) {
        if let Some(printer) = &mut self.machine.devices.printer {
            printer.finish(io);
        }
    }

    fn drives(&self) -> Vec<DriveView> {
        self.machine.devices.recorders.views()
    }

    fn cassette(&self, drive: usize) -> Option<&dyn Cassette> {
        self.machine.devices.recorders.cassette(drive)
    }

    fn cassette_mut(&mut self, drive: usize) -> Option<&mut Box<dyn Cassette>> {
        self.machine.devices.recorders.cassette_mut(drive)
    }

    fn mount(
        &mut self,
        _io: &mut Io,
        drive: usize,
        cassette: Option<Box<dyn Cassette>>,
    ) -> Option<Box<dyn Cassette>> {
        self.machine.devices.recorders.mount(drive, cassette)
    }

    fn has_card_reader(&self) -> bool {
        self.machine.devices.hopper.is_some()
    }

    fn hopper(&mut self) -> Option<&mut Cards> {
        self.machine.devices.hopper.as_mut()
    }
}
