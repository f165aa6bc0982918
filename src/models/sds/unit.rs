//! The unit as a whole, and the functions that it performs ("Operating Description").

use super::codes::Function;
use super::flow_control::FlowControl;
use super::full_teletype::{self, FullTeletype};
use super::memory::{self, Memory, MemoryError};
use super::overrun::ReceiveBuffer;
use super::printer::Printer;
use super::switches::{Adaptations, OVERRUN, Options, Teletype};
use super::transmission::Transmission;
use crate::terminal::ascii::{LF, NUL, is_graphic};
use crate::terminal::{Io, Movement, Settings};

/// What the keyboard is connected to. Only the operator can change it ("Operating Modes").
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    /// Keys go to the line.
    Character,
    /// Keys go to the memory.
    Message,
}

#[derive(Debug)]
pub(super) struct Unit {
    pub(super) options: Options,
    pub(super) mode: Mode,
    pub(super) memory: Memory,
    pub(super) transmission: Transmission,
    pub(super) is_locked: bool,
    pub(super) is_hard_copy_on: bool,
    pub(super) is_on_line: bool,
    pub(super) printer: Printer,
    /// Present only with `overrun=true`; otherwise every operation is instant.
    pub(super) receive_buffer: Option<ReceiveBuffer>,
    pub(super) adaptations: Adaptations,
    /// Present only with `teletype=full`.
    pub(super) full_teletype: Option<Box<FullTeletype>>,
    pub(super) flow: FlowControl,
    /// The line fell idle during a hold, so nothing else will start the message again.
    pub(super) is_message_paused: bool,
    /// The last code obeyed that was not fill.
    pub(super) previous_code: u8,
    /// A CR has started a new line, so an LF that follows must not start another.
    pub(super) is_line_fed: bool,
}

impl Unit {
    pub(super) fn new(settings: &Settings) -> Self {
        let options = Options::new(settings);
        let mut unit = Self {
            options,
            mode: Mode::Character,
            memory: Memory::default(),
            transmission: Transmission::Idle,
            is_locked: false,
            is_hard_copy_on: false,
            is_on_line: false,
            printer: Printer::default(),
            receive_buffer: settings.get(&OVERRUN).then(|| ReceiveBuffer::new(options.speed)),
            adaptations: Adaptations::new(settings),
            full_teletype: None,
            flow: FlowControl::default(),
            is_message_paused: false,
            previous_code: NUL,
            is_line_fed: false,
        };
        unit.follow_teletype_switch();
        unit
    }

    /// Becomes a full teletype, or stops being one, and keeps the text.
    pub(super) fn follow_teletype_switch(&mut self) {
        let is_full = self.adaptations.teletype == Teletype::Full;
        if is_full != self.full_teletype.is_some() {
            self.full_teletype = is_full.then(Box::default);
            self.memory = self.memory.resized(self.cells());
            (self.mode, self.is_locked) = (Mode::Character, false);
        }
    }

    fn cells(&self) -> usize {
        if self.full_teletype.is_some() { full_teletype::CELLS } else { memory::CELLS }
    }

    /// Restores the initial conditions, all but the operator's mode ("Reset Operation").
    /// What they are, besides an empty memory in replace mode, is inferred.
    pub(super) fn reset(&mut self, io: &mut Io) {
        self.memory = Memory::new(self.cells());
        self.transmission = Transmission::Idle;
        self.is_locked = false;
        self.set_hard_copy(io, false);
        if let Some(buffer) = &mut self.receive_buffer {
            buffer.reset();
        }
        self.full_teletype = self.full_teletype.as_ref().map(|_| Box::default());
        self.flow.release(io);
        io.show_movement(Movement::FreshLine);
    }

    fn set_hard_copy(&mut self, io: &mut Io, is_on: bool) {
        self.is_hard_copy_on = is_on && self.options.has_printer;
        if !is_on {
            self.printer.end_job(io);
        }
    }

    /// Carries out a function, for the line or the keyboard.
    pub(super) fn perform(&mut self, io: &mut Io, function: Function) -> Result<(), MemoryError> {
        match function {
            Function::Edit(edit) => return self.memory.apply(edit),
            Function::Select(mode) => self.memory.mode = mode,
            Function::HardCopyOn => self.set_hard_copy(io, true),
            Function::HardCopyOff => self.set_hard_copy(io, false),
            // Inferred: neither disturbs a message that is under way.
            Function::Transmit | Function::Proceed if self.transmission.is_under_way() => {}
            Function::Transmit => return self.transmit(io),
            Function::Proceed => self.is_locked = false,
            Function::Disconnect => io.hang_up(),
            Function::Nothing => {}
        }
        Ok(())
    }

    fn transmit(&mut self, io: &mut Io) -> Result<(), MemoryError> {
        if self.mode == Mode::Message {
            let message = self.memory.message()?;
            // With hard copy on, the line gets nothing ("Monitoring Delay Line Memory Data").
            self.transmission = if self.is_hard_copy_on {
                Transmission::to_printer(io, message)
            } else {
                show_message(io, &message);
                self.is_message_paused = self.flow.is_holding();
                Transmission::to_line(io, message)
            };
            if !self.flow.is_holding() {
                self.transmission.feed_line(io);
            }
        }
        self.is_locked = true;
        Ok(())
    }
}

/// What is edited in message mode is told of once, as it is sent.
fn show_message(io: &mut Io, message: &[u8]) {
    io.show_movement(Movement::FreshLine);
    for &code in message {
        match code {
            LF => io.show_movement(Movement::NewLine),
            _ if is_graphic(code) => io.show(&[code]),
            _ => {}
        }
    }
    io.show_movement(Movement::FreshLine);
}
