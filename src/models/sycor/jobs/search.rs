//! Job S: find records, and perhaps copy them (Search Mode). That an identifier is matched with the
//! beginning of a record is inferred.

use super::job::{Job, KeyboardState};
use super::output_progress::OutputProgress;
use crate::models::sycor::alert::{Alert, KeyError};
use crate::models::sycor::device_codes::InputDevice;
use crate::models::sycor::devices::{Reading, blocks_of};
use crate::models::sycor::machine::Machine;
use crate::terminal::{BLOCK_SIZE, Block, Fit, Io, Keystroke, Time};

pub(super) struct Search {
    input: InputDevice,
    identifiers: Vec<Vec<u8>>,
    /// What comes next.
    step: Step,
    /// When it does; `None` while it waits for ENTER.
    due: Option<Time>,
}

enum Step {
    TakeIdentifiers,
    Read,
    Examine(Reading),
    /// The match on the screen is the operator's to correct.
    TakeMatch,
    Copy(Vec<Block>, OutputProgress),
}

impl Search {
    pub(super) fn new(input: InputDevice) -> Self {
        Self { input, identifiers: Vec::new(), step: Step::TakeIdentifiers, due: None }
    }

    /// Takes a step. After an error, ENTER goes on with the step that is left in `self`.
    fn advance(&mut self, io: &mut Io, machine: &mut Machine) -> Result<(), Alert> {
        self.due = None;
        let (step, due) = match &mut self.step {
            Step::TakeIdentifiers => {
                self.identifiers = identifiers(machine.display.text());
                (Step::Read, io.now())
            }
            Step::Read => {
                let reading =
                    machine.devices.read_record(io, self.input, machine.display.blocks())?;
                let due = reading.ready_at;
                (Step::Examine(reading), due)
            }
            Step::Examine(_) => return self.examine(io, machine),
            // REW and BACK RCD clear the screen, and leave nothing to copy (inferred).
            Step::TakeMatch if machine.display.is_blank() => (Step::Read, io.now()),
            Step::TakeMatch => {
                let blocks = blocks_of(&machine.display.record());
                machine.devices.check_all(&machine.selection.outputs(), &blocks)?;
                (Step::Copy(blocks, OutputProgress::default()), io.now())
            }
            Step::Copy(blocks, progress) => {
                self.due = progress.advance(io, machine, blocks)?;
                if self.due.is_some() {
                    return Ok(());
                }
                (Step::Read, io.now())
            }
        };
        self.step = step;
        self.due = Some(due);
        Ok(())
    }

    fn examine(&mut self, io: &Io, machine: &mut Machine) -> Result<(), Alert> {
        let Step::Examine(mut reading) = std::mem::replace(&mut self.step, Step::Read) else {
            return Ok(());
        };
        let text = reading.data().inspect_err(|_| machine.devices.end_print_job(io))?;
        let is_match = self.identifiers.is_empty()
            || self.identifiers.iter().any(|identifier| text.starts_with(identifier));
        if !is_match && reading.alert != Some(Alert::Read) {
            self.due = Some(io.now());
            return Ok(());
        }
        machine.display.show(text);
        if let Some(alert) = reading.alert.take() {
            self.step = Step::Examine(reading);
            return Err(alert);
        }
        if machine.switches.auto_operation && machine.selection.has_output() {
            self.step = Step::Copy(blocks_of(&reading.text), OutputProgress::default());
            self.due = Some(io.now());
        } else {
            self.step = Step::TakeMatch;
        }
        Ok(())
    }
}

/// What was keyed between colons, less trailing blanks. With none, every record matches (inferred).
fn identifiers(keyed: &[u8]) -> Vec<Vec<u8>> {
    let buffer = keyed.get(..BLOCK_SIZE).unwrap_or(keyed);
    let trimmed = |identifier: &[u8]| {
        let last = identifier.iter().rposition(|&code| code != b' ')?;
        Some(identifier[..=last].to_vec())
    };
    buffer.split(|&code| code == b':').filter_map(trimmed).collect()
}

impl Job for Search {
    fn keyboard(&self, _machine: &Machine) -> KeyboardState {
        KeyboardState::inactive_if(self.due.is_some())
    }

    fn enter(&mut self, io: &mut Io, machine: &mut Machine) -> Result<(), KeyError> {
        Ok(self.advance(io, machine)?)
    }

    fn fit(&self, machine: &Machine, keystroke: Keystroke) -> Fit {
        match self.step {
            Step::TakeIdentifiers if machine.display.cursor() >= BLOCK_SIZE => Fit::Full,
            _ => machine.display.fit(keystroke),
        }
    }

    fn tape_moved(&mut self) {
        if matches!(self.step, Step::Examine(_) | Step::Copy(..)) {
            self.step = Step::Read;
        }
    }

    fn start_with(&mut self, now: Time, record: Vec<u8>) {
        if let Step::Read = self.step {
            self.step = Step::Examine(Reading { text: record, alert: None, ready_at: now });
        }
    }

    fn deadline(&self, _machine: &Machine) -> Option<Time> {
        self.due
    }

    fn handle_timeout(&mut self, io: &mut Io, machine: &mut Machine) -> Result<(), Alert> {
        self.advance(io, machine)
    }
}
