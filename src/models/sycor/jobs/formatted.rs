//! Job F: pages are read, filled from the keyboard and the input, and released (Formatted Mode).

use super::job::{Job, KeyboardState};
use crate::models::sycor::alert::{Alert, KeyError};
use crate::models::sycor::device_codes::InputDevice;
use crate::models::sycor::devices::{Reading, blocks_of};
use crate::models::sycor::format::{Destination, Exit, Form, Keyed, Sign};
use crate::models::sycor::keys::{Key, code_of, mark};
use crate::models::sycor::machine::Machine;
use crate::models::sycor::selection::Role;
use crate::models::sycor::tape_keys::ScreenArea;
use crate::terminal::{Fit, Io, Keystroke, Time, ascii};

const NO_PAGE: KeyError = KeyError::ignored_until("PROG CTL is on, with no form", Key::JobSelect);
const NOT_DATA: KeyError = KeyError::ignored("That code can be keyed only with PROG CTL off");

#[derive(Default)]
pub(crate) struct Formatted {
    /// The page, while program control is on and the page is legal.
    form: Option<Form>,
    /// What the keyboard is waiting for.
    pending: Option<(Time, Step)>,
}

enum Step {
    ShowPage(Reading),
    TakeInput(Reading, Skip),
    /// The last record is still going out.
    Release,
    /// The record's last block has left the screen (Data Flow).
    Restart,
}

/// How far fields are skipped without a key of their own (Key/Switch Function Chart).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Skip {
    None,
    ToNewLine,
    ToRelease,
}

impl Formatted {
    fn form(&mut self) -> Result<&mut Form, KeyError> {
        self.form.as_mut().ok_or(NO_PAGE)
    }

    fn finish_field(
        &mut self,
        io: &mut Io,
        machine: &mut Machine,
        exit: Exit,
        skip: Skip,
    ) -> Result<(), KeyError> {
        let skip = leave_field(self.form()?, machine, exit, skip)?;
        Ok(self.run(io, machine, skip)?)
    }

    fn subtract_field(&mut self, io: &mut Io, machine: &mut Machine) -> Result<(), KeyError> {
        let form = self.form()?;
        form.blank_rest(&mut machine.display);
        let loses_sign = form.lacks_room_for_sign(&machine.display);
        leave_field(form, machine, Exit::Execute(Sign::Minus), Skip::None)?;
        if loses_sign {
            io.warn("the amount was subtracted, but its field is full and records no minus sign");
        }
        Ok(self.run(io, machine, Skip::None)?)
    }

    /// Goes on from the field just reached, until a key or a device is needed.
    fn run(&mut self, io: &mut Io, machine: &mut Machine, mut skip: Skip) -> Result<(), Alert> {
        let Some(form) = &mut self.form else { return Ok(()) };
        let input = machine.selection.input(Role::Input);
        while !form.is_at_end() {
            if let Some(input) = input.filter(|_| form.awaits_input()) {
                if !form.has_input() {
                    return self.read(io, machine, input, |it| Step::TakeInput(it, skip));
                }
                form.take_input(&mut machine.display)?;
            }
            if skip == Skip::None && !(input.is_some() && form.is_self_executing()) {
                return Ok(());
            }
            skip = leave_field(form, machine, Exit::Skip, skip)?;
        }
        if skip == Skip::ToRelease || (machine.switches.auto_operation && form.has_open_fields()) {
            self.release(io, machine)?;
        }
        Ok(())
    }

    fn read(
        &mut self,
        io: &Io,
        machine: &mut Machine,
        input: InputDevice,
        then: impl FnOnce(Reading) -> Step,
    ) -> Result<(), Alert> {
        let reading = machine.devices.read_record(io, input, machine.display.blocks())?;
        self.pending = Some((reading.ready_at, then(reading)));
        Ok(())
    }

    fn open_page(&mut self, machine: &mut Machine) -> Result<(), Alert> {
        self.form = None;
        if machine.switches.program_control && !machine.display.is_blank() {
            self.form = Some(Form::open(&mut machine.display, &machine.options)?);
        }
        Ok(())
    }

    /// Gives the record to every output, or to none if one is not ready (inferred).
    fn release(&mut self, io: &mut Io, machine: &mut Machine) -> Result<(), Alert> {
        let Some(form) = &self.form else { return Ok(()) };
        let devices = &mut machine.devices;
        if devices.output_done_at() > io.now() {
            self.pending = Some((devices.output_done_at(), Step::Release));
            return Ok(());
        }
        let destinations = [Destination::FirstOutput, Destination::SecondOutput];
        let records: Vec<_> = (machine.selection.outputs().into_iter().zip(destinations))
            .filter_map(|(output, to)| {
                Some((output?, blocks_of(&form.record(&machine.display, to))))
            })
            .collect();
        records.iter().try_for_each(|(output, blocks)| devices.check(*output, blocks))?;
        let mut screen_free_at = io.now();
        for (output, blocks) in &records {
            let times = devices.write(io, *output, blocks)?;
            if blocks.len() > 1 {
                screen_free_at = times.last_block_begins;
            }
        }
        machine.display.show_entry(io);
        self.pending = Some((screen_free_at, Step::Restart));
        Ok(())
    }

    fn restart(&mut self, io: &mut Io, machine: &mut Machine) -> Result<(), Alert> {
        let Some(form) = &mut self.form else { return Ok(()) };
        form.restart(&mut machine.display);
        match machine.selection.input(Role::Program).filter(|_| form.has_paging_field()) {
            Some(program) => self.read(io, machine, program, Step::ShowPage),
            None => self.run(io, machine, Skip::None),
        }
    }
}

/// Finishes the present field and leaves it. Returns what is left of the skip.
fn leave_field(
    form: &mut Form,
    machine: &mut Machine,
    exit: Exit,
    skip: Skip,
) -> Result<Skip, Alert> {
    form.finish(&mut machine.display, &mut machine.accumulators, exit)?;
    let passed_new_line = form.advance(&mut machine.display);
    Ok(if passed_new_line && skip == Skip::ToNewLine { Skip::None } else { skip })
}

impl Job for Formatted {
    fn keyboard(&self, _machine: &Machine) -> KeyboardState {
        if self.pending.is_some() { KeyboardState::Busy } else { KeyboardState::Active }
    }

    fn begin(&mut self, io: &mut Io, machine: &mut Machine) -> Result<(), Alert> {
        // The page on the screen serves if no other comes (inferred).
        let opened = self.open_page(machine);
        match machine.selection.input(Role::Program) {
            Some(program) => self.read(io, machine, program, Step::ShowPage),
            None => opened.and_then(|()| self.run(io, machine, Skip::None)),
        }
    }

    fn enter(&mut self, io: &mut Io, machine: &mut Machine) -> Result<(), KeyError> {
        if !machine.switches.program_control {
            return Err(KeyError::ignored("ENTER releases a record only with PROG CTL on"));
        }
        let form = self.form()?;
        if form.is_behind_furthest() {
            return Ok(form.return_to_furthest(&mut machine.display)?);
        }
        // After a message from the input device, ENTER only takes up the reading (inferred).
        let is_stalled = form.awaits_input() && machine.selection.input(Role::Input).is_some();
        Ok(self.run(io, machine, if is_stalled { Skip::None } else { Skip::ToRelease })?)
    }

    fn program_control_moved(&mut self, io: &mut Io, machine: &mut Machine) -> Result<(), Alert> {
        machine.alert.take_if(|alert| matches!(alert, Alert::Format(_)));
        let opened = self.open_page(machine);
        if let Some((_, Step::ShowPage(_))) = self.pending {
            return Ok(());
        }
        self.cancel(io, machine);
        opened?;
        if machine.alert.is_some() { Ok(()) } else { self.run(io, machine, Skip::None) }
    }

    fn next_format(&mut self, io: &Io, machine: &mut Machine) -> Result<(), KeyError> {
        let missing = KeyError::ignored_until("The job has no program device", Key::JobSelect);
        let program = machine.selection.input(Role::Program).ok_or(missing)?;
        Ok(self.read(io, machine, program, Step::ShowPage)?)
    }

    fn type_code(&mut self, io: &mut Io, machine: &mut Machine, code: u8) -> Result<(), KeyError> {
        if !machine.switches.program_control {
            return Ok(machine.display.enter(code)?);
        }
        if !ascii::is_graphic(code) || mark::ALL.contains(&code) {
            return Err(NOT_DATA);
        }
        match self.form()?.key(&mut machine.display, code)? {
            Keyed::More => Ok(()),
            Keyed::Filled => self.finish_field(io, machine, Exit::Execute(Sign::Plus), Skip::None),
            Keyed::Minus => self.subtract_field(io, machine),
        }
    }

    fn edit(&mut self, io: &mut Io, machine: &mut Machine, key: Key) -> Result<(), KeyError> {
        if !machine.switches.program_control {
            return Ok(machine.display.edit(key)?);
        }
        let form = self.form()?;
        let display = &mut machine.display;
        match key {
            Key::Backspace | Key::Left => form.left(display)?,
            Key::Right => form.right(display)?,
            Key::BackField => form.back_field(display),
            Key::ClearField => form.clear_field(display)?,
            Key::ClearScreen => {
                form.clear(display);
                self.run(io, machine, Skip::None)?;
            }
            Key::AdvanceField => {
                form.check(display)?;
                form.advance(display);
                self.run(io, machine, Skip::None)?;
            }
            Key::TabSkip => {
                form.blank_rest(display);
                self.finish_field(io, machine, Exit::Execute(Sign::Plus), Skip::None)?;
            }
            Key::NewLine => self.finish_field(io, machine, Exit::Skip, Skip::ToNewLine)?,
            _ => return Err(NOT_DATA),
        }
        Ok(())
    }

    /// With AUTO OPRT and no output, the key that completes a record wipes it.
    fn fit(&self, machine: &Machine, keystroke: Keystroke) -> Fit {
        let Some(form) = &self.form else { return machine.display.fit(keystroke) };
        if !machine.switches.auto_operation || machine.selection.has_output() {
            return Fit::Fits;
        }
        let leaves_field = match keystroke {
            Keystroke::Key(_) => true,
            Keystroke::Character(character) => code_of(character)
                .is_some_and(|code| form.preview(code).is_ok_and(|keyed| keyed != Keyed::More)),
        };
        let is_new_line = keystroke == Keystroke::Key(Key::NewLine.id());
        let has_input_device = machine.selection.input(Role::Input).is_some();
        if leaves_field && !form.has_later_stop(is_new_line, has_input_device) {
            Fit::Full
        } else {
            Fit::Fits
        }
    }

    fn screen_area(&mut self, machine: &Machine) -> ScreenArea<'_> {
        if machine.switches.program_control {
            ScreenArea::Fields(self.form())
        } else {
            ScreenArea::Whole
        }
    }

    fn cancel(&mut self, io: &mut Io, _machine: &mut Machine) {
        if let Some((_, Step::Release)) = self.pending.take() {
            io.warn(
                "the record on the screen was waiting for its output, and has not been written",
            );
        }
    }

    fn deadline(&self, _machine: &Machine) -> Option<Time> {
        self.pending.as_ref().map(|&(due, _)| due)
    }

    fn handle_timeout(&mut self, io: &mut Io, machine: &mut Machine) -> Result<(), Alert> {
        let Some((_, step)) = self.pending.take() else { return Ok(()) };
        match step {
            Step::ShowPage(reading) => {
                machine.display.show_page(io, reading.data()?);
                let opened = self.open_page(machine);
                reading.check().and(opened)?;
                self.run(io, machine, Skip::None)
            }
            Step::TakeInput(reading, skip) => {
                let record = reading.data().inspect_err(|_| machine.devices.end_print_job(io))?;
                if let Some(form) = &mut self.form {
                    form.set_input(record);
                }
                reading.check()?;
                self.run(io, machine, skip)
            }
            Step::Release => self.release(io, machine),
            Step::Restart => self.restart(io, machine),
        }
    }
}
