//! The unit as a whole, and how it obeys a code ("Operating Description").

use super::codes::{CursorMotion, Edit, Function, GARBLED};
use super::memory::{Memory, MemoryError};
use super::overrun::ReceiveBuffer;
use super::printer::Printer;
use super::switches::{OVERRUN, Options, Speed, TELETYPE};
use super::transmission::Transmission;
use super::{picture, teletype};
use crate::terminal::ascii::{BEL, BS, CR, DEL, HT, LF, NUL, is_graphic};
use crate::terminal::{Io, LineEvent, NoteKind, Peer, Settings, Time, earliest};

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
    printer: Printer,
    /// Present only with `overrun=true`; otherwise every operation is instant.
    receive_buffer: Option<ReceiveBuffer>,
    pub(super) is_teletype: bool,
    /// The last code received that was not fill.
    previous_code: u8,
}

impl Unit {
    pub(super) fn new(settings: &Settings) -> Self {
        let options = Options::new(settings);
        Self {
            options,
            mode: Mode::Character,
            memory: Memory::default(),
            transmission: Transmission::Idle,
            is_locked: false,
            is_hard_copy_on: false,
            is_on_line: false,
            printer: Printer::default(),
            receive_buffer: settings.get(&OVERRUN).then(|| ReceiveBuffer::new(options.speed)),
            is_teletype: settings.get(&TELETYPE),
            previous_code: NUL,
        }
    }

    /// Restores the initial conditions, all but the operator's mode ("Reset Operation").
    /// What they are, besides an empty memory in replace mode, is inferred.
    pub(super) fn reset(&mut self) {
        self.memory = Memory::default();
        self.transmission = Transmission::Idle;
        self.is_locked = false;
        self.is_hard_copy_on = false;
        if let Some(buffer) = &mut self.receive_buffer {
            buffer.reset();
        }
    }

    /// Carries out a function, for the line or the keyboard.
    pub(super) fn perform(&mut self, io: &mut Io, function: Function) -> Result<(), MemoryError> {
        match function {
            Function::Edit(edit) => return self.memory.apply(edit),
            Function::Select(mode) => self.memory.mode = mode,
            Function::HardCopyOn => self.is_hard_copy_on = self.options.has_printer,
            Function::HardCopyOff => self.is_hard_copy_on = false,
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
                Transmission::to_line(io, message)
            };
        }
        self.is_locked = true;
        Ok(())
    }
}

/// Receiving.
impl Unit {
    /// Takes the text at the start of `codes` in one piece, if it concerns only the end of a
    /// visible line, as nearly all traffic does. Returns how many codes that was.
    fn receive_plain_text(&mut self, codes: &[u8]) -> usize {
        let is_in_view = self.memory.cursor().is_some_and(|position| position.row < picture::ROWS);
        if !is_in_view || self.receive_buffer.is_some() || self.is_monitoring() {
            return 0;
        }
        let text = codes.split(|&code| !is_graphic(code)).next().unwrap_or_default();
        let taken = self.memory.append(text);
        self.previous_code = text[..taken].last().copied().unwrap_or(self.previous_code);
        taken
    }

    fn receive(&mut self, io: &mut Io, code: u8) {
        match &mut self.receive_buffer {
            None => self.obey(io, code),
            Some(buffer) => {
                buffer.offer(io, code);
                self.obey_waiting_codes(io);
            }
        }
    }

    fn obey_waiting_codes(&mut self, io: &mut Io) {
        while let Some(code) = self.receive_buffer.as_mut().and_then(|buffer| buffer.take(io.now()))
        {
            self.obey(io, code);
        }
    }

    fn obey(&mut self, io: &mut Io, code: u8) {
        if self.is_monitoring() {
            self.printer.print(io, code);
        }
        // The line is never told that the memory refused something.
        _ = if self.is_teletype {
            self.obey_as_teletype(io, code)
        } else {
            self.obey_natively(io, Function::of(code))
        };
        if code != NUL && code != DEL {
            self.previous_code = code;
        }
    }

    /// The printer can keep up only with a slow line ("Monitoring Communication Line Input Data").
    fn is_monitoring(&self) -> bool {
        self.is_hard_copy_on && self.mode == Mode::Character && self.options.speed == Speed::Low
    }

    fn obey_natively(&mut self, io: &mut Io, function: Function) -> Result<(), MemoryError> {
        self.occupy_logic(io, function);
        self.note(io, function);
        self.perform(io, function)
    }

    fn obey_as_teletype(&mut self, io: &mut Io, code: u8) -> Result<(), MemoryError> {
        match (code, Function::of(code)) {
            (DEL, _) => Ok(()),
            (BEL, _) => {
                io.alarm();
                Ok(())
            }
            (BS, _) => teletype::backspace(&mut self.memory),
            (HT, motion) => {
                self.occupy_logic(io, motion);
                teletype::tab(&mut self.memory)
            }
            (_, entry @ Function::Edit(Edit::Enter(_))) => {
                if code == LF && self.previous_code == CR {
                    // An error here comes up again when the NL is entered.
                    _ = self.memory.apply(Edit::Move(CursorMotion::LineEnd));
                }
                self.occupy_logic(io, entry);
                teletype::enter(&mut self.memory, code)
            }
            (_, function) => self.obey_natively(io, function),
        }
    }

    fn occupy_logic(&mut self, io: &Io, function: Function) {
        if let Some(buffer) = &mut self.receive_buffer {
            buffer.begin(io, function, &self.memory);
        }
    }

    /// Tells the line monitor of the codes that control the conversation.
    fn note(&self, io: &mut Io, function: Function) {
        let is_sending = self.transmission.is_under_way();
        let text = match function {
            Function::Transmit if is_sending => "NAK: ignored while transmitting",
            Function::Proceed if is_sending => "ACK: ignored while transmitting",
            Function::Transmit if self.mode == Mode::Message => "NAK: transmit",
            Function::Transmit => "NAK: lock the keyboard",
            Function::Proceed => "ACK: unlock the keyboard",
            Function::Disconnect => "EOT: disconnect",
            _ => return,
        };
        io.note_received(NoteKind::Message, text);
    }
}

impl Peer for Unit {
    fn handle_line(&mut self, io: &mut Io, event: LineEvent) {
        match event {
            LineEvent::Received(code) => self.receive(io, code),
            LineEvent::ParityError(_) => self.receive(io, GARBLED),
            LineEvent::Drained => self.transmission.feed_line(io),
            // A break locks the keyboard and ends a message ("Interrupt (Long Space) Switch").
            LineEvent::Break => {
                io.note_received(NoteKind::Message, "break: lock the keyboard");
                self.transmission = Transmission::Idle;
                self.is_locked = true;
            }
            LineEvent::Connected => self.is_on_line = true,
            LineEvent::Disconnected => self.is_on_line = false,
        }
    }

    fn handle_burst(&mut self, io: &mut Io, codes: &[u8]) -> usize {
        let mut taken = 0;
        loop {
            taken += self.receive_plain_text(&codes[taken..]);
            let Some(&code) = codes.get(taken) else { return taken };
            self.receive(io, code);
            taken += 1;
            if io.has_effects() || self.deadline().is_some_and(|due| due <= io.now()) {
                return taken;
            }
        }
    }

    fn handle_timeout(&mut self, io: &mut Io) {
        self.obey_waiting_codes(io);
        self.transmission.feed_printer(io, &mut self.printer);
    }

    fn deadline(&self) -> Option<Time> {
        earliest([
            self.transmission.deadline(),
            self.receive_buffer.as_ref().and_then(ReceiveBuffer::deadline),
        ])
    }
}
