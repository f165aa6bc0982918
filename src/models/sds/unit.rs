//! The unit as a whole, and the functions that it performs ("Operating Description").

use super::codes::Function;
use super::flow_control::FlowControl;
use super::full_teletype::{self, FullTeletype};
use super::memory::{self, Memory, MemoryError};
use super::overrun::ReceiveBuffer;
use super::printer::Printer;
use super::switches::{ANSWERBACK, Adaptations, OVERRUN, Options, Teletype};
use super::transmission::{Record, Transmission};
use crate::terminal::ascii::NUL;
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
    pub(super) answerback: Vec<u8>,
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
        let adaptations = Adaptations::new(settings);
        let full_teletype = (adaptations.teletype == Teletype::Full).then(Box::default);
        Self {
            options,
            mode: Mode::Character,
            memory: Memory::new(cells(full_teletype.is_some())),
            transmission: Transmission::Idle,
            is_locked: false,
            is_hard_copy_on: false,
            is_on_line: false,
            printer: Printer::default(),
            receive_buffer: settings.get(&OVERRUN).then(|| ReceiveBuffer::new(options.speed)),
            adaptations,
            answerback: settings.get(&ANSWERBACK),
            full_teletype,
            flow: FlowControl::default(),
            is_message_paused: false,
            previous_code: NUL,
            is_line_fed: false,
        }
    }

    /// Becomes a full teletype, or stops being one, and keeps the text.
    pub(super) fn follow_teletype_switch(&mut self, io: &mut Io) {
        let is_full = self.adaptations.teletype == Teletype::Full;
        if is_full != self.full_teletype.is_some() {
            self.stop_transmission(io);
            self.full_teletype = is_full.then(Box::default);
            self.memory = self.memory.resized(cells(is_full));
            self.mode = Mode::Character;
            self.is_locked = false;
        }
    }

    /// Restores the initial conditions, all but the operator's mode ("Reset Operation").
    /// What they are, besides an empty memory in replace mode, is inferred.
    pub(super) fn reset(&mut self, io: &mut Io) {
        self.stop_transmission(io);
        self.memory = Memory::new(cells(self.full_teletype.is_some()));
        self.is_locked = false;
        self.set_hard_copy(io, false);
        if let Some(buffer) = &mut self.receive_buffer {
            buffer.reset();
        }
        self.full_teletype = self.full_teletype.as_ref().map(|_| Box::default());
        self.flow.release(io);
        io.show_movement(Movement::FreshLine);
    }

    /// FF takes a message off the line, and DLE one off the printer ("Hard-Copy Control Codes").
    /// Inferred: the rest of it does not go to the other.
    pub(super) fn set_hard_copy(&mut self, io: &mut Io, is_on: bool) {
        let is_on = is_on && self.options.has_printer;
        if is_on != self.is_hard_copy_on {
            self.stop_transmission(io);
        }
        self.is_hard_copy_on = is_on;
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
            self.memory.start_reading()?;
            // With hard copy on, the line gets nothing ("Monitoring Delay Line Memory Data").
            if self.is_hard_copy_on {
                self.transmission = Transmission::to_printer(io, &mut self.printer);
            } else {
                self.transmission = Transmission::ToLine(Record::default());
                self.feed_line(io);
            }
        }
        self.is_locked = true;
        Ok(())
    }

    /// Goes on with a message, unless the host is holding it.
    pub(super) fn feed_line(&mut self, io: &mut Io) {
        self.is_message_paused = self.flow.is_holding();
        if !self.is_message_paused {
            self.transmission.feed_line(io, &mut self.memory);
        }
    }

    pub(super) fn stop_transmission(&mut self, io: &mut Io) {
        self.transmission.stop(io, &mut self.memory, &mut self.printer);
    }
}

fn cells(is_full_teletype: bool) -> usize {
    if is_full_teletype { full_teletype::CELLS } else { memory::CELLS }
}
