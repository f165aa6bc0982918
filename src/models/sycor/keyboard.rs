//! When the keyboard is connected (Keyboard), and where each key goes.

use std::mem;

use super::alert::{Alert, KeyError};
use super::control_logic::Sycor;
use super::device_codes::{Device, RecorderId};
use super::jobs::{self, KeyboardState};
use super::keys::Key;
use super::recovery::Recovery;
use super::selection::{Role, Selection};
use super::tape_keys::TapeOperation;
use crate::terminal::Io;

const BUSY: KeyError =
    KeyError::ignored("The keyboard is off until the cassette or printer has done");
const RUNNING: KeyError = KeyError::ignored_until("The job is running", Key::JobSelect);
const SELECTING: KeyError = KeyError::ignored_until(
    "Type F, B, S or A, then the devices, to finish the selection",
    Key::Enter,
);
const NO_PRINTER: KeyError = KeyError::ignored("No printer is fitted");

impl Sycor {
    /// Why the keyboard takes nothing but JOB SELECT now, if that is so.
    pub(super) fn check_keyboard(&self) -> Result<(), KeyError> {
        if let Some(alert) = self.machine.alert {
            return Err(KeyError::Ignored(alert.refusal()));
        }
        match self.job.as_ref().map_or(KeyboardState::Active, |job| job.keyboard(&self.machine)) {
            KeyboardState::Inactive => Err(RUNNING),
            KeyboardState::Active if self.tape_operation.is_none() => Ok(()),
            KeyboardState::Active | KeyboardState::Busy => Err(BUSY),
        }
    }

    pub(super) fn key_character(&mut self, io: &mut Io, code: u8) -> Result<(), KeyError> {
        self.check_keyboard()?;
        let machine = &mut self.machine;
        match &mut self.job {
            Some(job) => job.type_code(io, machine, code)?,
            None => machine.selection = machine.selection.extended(code, &machine.options)?,
        }
        Ok(())
    }

    pub(super) fn press_key(&mut self, io: &mut Io, key: Key) -> Result<(), KeyError> {
        // The printer and the modem have their own buttons, which no message locks (inferred).
        let printer = self.machine.devices.printer.as_mut().ok_or(NO_PRINTER);
        match key {
            Key::PrintTest => printer?.print_test(io)?,
            Key::PrinterFeed => printer?.feed_form(io)?,
            Key::Data if self.machine.link.port.is_open() => {}
            Key::Data => io.dial(),
            Key::JobSelect => self.select_job(io),
            Key::ErrorReset => self.reset_error()?,
            _ => {
                self.check_keyboard()?;
                self.press_active_key(io, key)?;
            }
        }
        Ok(())
    }

    fn select_job(&mut self, io: &mut Io) {
        if let Some(mut job) = self.job.take() {
            job.cancel(io, &mut self.machine);
        }
        self.machine.devices.end_print_job(io);
        self.tape_operation = None;
        self.recovery = Recovery::None;
        self.machine.selection = Selection::default();
        self.machine.alert = None;
        self.machine.link.status = None;
    }

    fn reset_error(&mut self) -> Result<(), KeyError> {
        match self.machine.alert.take() {
            Some(alert) => self.recovery.error_reset(alert),
            None => self.check_keyboard()?,
        }
        if let Some(job) = self.job.as_mut().filter(|job| !job.is_on_line()) {
            self.machine.link.status = None;
            job.error_reset();
        }
        Ok(())
    }

    fn press_active_key(&mut self, io: &mut Io, key: Key) -> Result<(), KeyError> {
        let machine = &mut self.machine;
        let Some(job) = self.job.as_deref_mut() else {
            return match key {
                Key::Enter => Ok(self.job.insert(jobs::prepare(machine)?).begin(io, machine)?),
                _ if key.code().is_some() => Err(Alert::Mode.into()),
                _ => Err(SELECTING),
            };
        };
        match key {
            Key::Enter => {
                if let Some(record) = mem::take(&mut self.recovery).into_record(&machine.display) {
                    job.start_with(io.now(), record);
                }
                job.enter(io, machine)?;
            }
            Key::NextFormat => job.next_format(io, machine)?,
            Key::Tape1 => machine.addressed = RecorderId::One,
            Key::Tape2 if machine.options.has(Device::Tape(RecorderId::Two)) => {
                machine.addressed = RecorderId::Two;
            }
            Key::Tape2 => return Err(KeyError::ignored("No second recorder is fitted")),
            Key::Write
            | Key::Insert
            | Key::Fs
            | Key::AdvanceRecord
            | Key::Recall
            | Key::BackRecord
            | Key::Rewind => {
                let area = job.screen_area(machine);
                let operation =
                    self.tape_operation.insert(TapeOperation::start(io, machine, area, key)?);
                let is_input =
                    machine.selection.device(Role::Input) == Some(Device::Tape(machine.addressed));
                self.recovery.tape_moved(operation.reading.as_ref().filter(|_| is_input));
                job.tape_moved();
            }
            _ => job.edit(io, machine, key)?,
        }
        Ok(())
    }
}
