//! How the unit obeys what the line brings ("Operating Description").

use std::mem;

use super::codes::{CursorMotion, Edit, Function, GARBLED, for_output};
use super::memory::MemoryError;
use super::overrun::ReceiveBuffer;
use super::switches::{HostLineEnd, Speed, Teletype};
use super::unit::{Mode, Unit};
use super::{full_teletype, picture, teletype};
use crate::terminal::ascii::{
    ACK, BEL, BS, CR, DC1, DC3, DEL, ENQ, HT, LF, NUL, SP, is_graphic, leading_graphics,
};
use crate::terminal::{Io, LineEvent, Movement, NoteKind, Peer, Time, earliest};

/// A memory that is full takes none of a run, which is then looked at again for each of its codes.
const LONGEST_RUN: usize = 128;

impl Unit {
    /// Takes text, or a teletype's CR LF, from the start of `codes` in one piece, if it concerns
    /// only the end of a visible line, as nearly all traffic does. Returns how many codes that was.
    fn receive_run(&mut self, io: &mut Io, codes: &[u8]) -> usize {
        let is_in_view = self.memory.cursor().is_some_and(|position| position.row < picture::ROWS);
        let is_overstruck = self.previous_code == BS;
        let is_in_escape = self.full_teletype.as_ref().is_some_and(|it| it.is_in_escape());
        let is_watched = self.receive_buffer.is_some() || self.is_monitoring();
        let taken = match codes {
            _ if !is_in_view || is_overstruck || is_in_escape || is_watched => 0,
            [CR, LF, ..] if self.is_teletype() => self.add_last_line(io),
            _ => self.append_text(io, codes),
        };
        if let Some(&last) = codes[..taken].last() {
            self.previous_code = last;
            self.is_line_fed = false;
        }
        taken
    }

    fn append_text(&mut self, io: &mut Io, codes: &[u8]) -> usize {
        let room =
            self.full_teletype.as_ref().map_or(LONGEST_RUN, |_| full_teletype::room(&self.memory));
        let length = leading_graphics(&codes[..codes.len().min(room)]);
        let taken = self.memory.append(&codes[..length]);
        io.show(&codes[..taken]);
        taken
    }

    fn add_last_line(&mut self, io: &mut Io) -> usize {
        let is_at_end = self.memory.is_on_last_line() && self.memory.is_at_line_end();
        if !is_at_end || self.is_line_fed || teletype::enter(&mut self.memory, LF).is_err() {
            return 0;
        }
        if let Some(teletype) = &mut self.full_teletype {
            teletype.wrapped_rows = 0;
        }
        io.show_movement(Movement::NewLine);
        [CR, LF].len()
    }

    fn receive(&mut self, io: &mut Io, code: u8) {
        match code {
            DC3 if self.adaptations.obeys_xoff => return self.flow.hold(),
            DC1 if self.adaptations.obeys_xoff => return self.release(io),
            ENQ => self.answer_back(io),
            // Only TRANSMIT, with `sds-keys=on`, can have locked a full teletype.
            ACK if self.full_teletype.is_some() => _ = self.perform(io, Function::Proceed),
            _ => {}
        }
        match &mut self.receive_buffer {
            None => self.obey(io, code),
            Some(buffer) => {
                buffer.offer(io, code);
                self.obey_waiting_codes(io);
            }
        }
    }

    /// It is never put in the middle of a message.
    fn answer_back(&mut self, io: &mut Io) {
        if !(self.answerback.is_empty() || self.transmission.is_under_way() || self.flow.is_full())
        {
            io.note_received(NoteKind::Message, "ENQ: answer back");
            self.flow.send(io, &self.answerback);
        }
    }

    fn obey_waiting_codes(&mut self, io: &mut Io) {
        while let Some(code) = self.receive_buffer.as_mut().and_then(|buffer| buffer.take(io.now()))
        {
            self.obey(io, code);
        }
    }

    /// Sends what a DC3 has held up.
    pub(super) fn release(&mut self, io: &mut Io) {
        let has_keys = self.flow.has_unsent();
        self.flow.release(io);
        if mem::take(&mut self.is_message_paused) && !has_keys {
            self.feed_line(io);
        }
    }

    /// Obeys a code from the host, with its line ends as `host-line-end` has them.
    fn obey(&mut self, io: &mut Io, code: u8) {
        let Some(code) = self.full_teletype.as_mut().map_or(Some(code), |it| it.filter(code))
        else {
            return;
        };
        match code {
            CR if self.adaptations.host_line_end == HostLineEnd::Cr => self.end_line(io),
            CR | NUL | DEL => self.display(io, code),
            _ if mem::take(&mut self.is_line_fed) && code == LF => {}
            _ => self.display(io, code),
        }
    }

    /// Shows a code that has been typed, for `local-echo`. None of them commands the unit.
    pub(super) fn echo(&mut self, io: &mut Io, code: u8) {
        match code {
            CR | LF => self.end_line(io),
            DEL if self.adaptations.teletype != Teletype::No => {
                for code in [BS, SP, BS] {
                    self.display(io, code);
                }
            }
            _ if is_graphic(code) || matches!(code, BS | HT) => {
                self.is_line_fed = false;
                self.display(io, code);
            }
            _ => {}
        }
    }

    fn end_line(&mut self, io: &mut Io) {
        // An error here comes up again when the NL is entered.
        _ = self.memory.apply(Edit::Move(CursorMotion::LineEnd));
        self.display(io, LF);
        self.is_line_fed = true;
    }

    fn display(&mut self, io: &mut Io, code: u8) {
        if self.is_monitoring() {
            self.printer.print(io, code);
        }
        // The line is never told that the memory refused something.
        _ = match &mut self.full_teletype {
            Some(teletype) => teletype.obey(io, &mut self.memory, code),
            None if self.adaptations.teletype == Teletype::No => {
                self.obey_natively(io, Function::of(code))
            }
            None => self.obey_as_teletype(io, code),
        };
        if code != NUL && code != DEL {
            self.previous_code = code;
        }
    }

    fn is_monitoring(&self) -> bool {
        self.is_hard_copy_on && self.mode == Mode::Character && self.can_monitor()
    }

    /// The printer can keep up only with a slow line ("Monitoring Communication Line Input Data").
    pub(super) fn can_monitor(&self) -> bool {
        self.options.speed == Speed::Low || self.full_teletype.is_some()
    }

    fn obey_natively(&mut self, io: &mut Io, function: Function) -> Result<(), MemoryError> {
        self.occupy_logic(io, function);
        self.note(io, function);
        self.perform(io, function)?;
        if let Function::Edit(edit) = function {
            self.show(io, edit);
        }
        Ok(())
    }

    fn obey_as_teletype(&mut self, io: &mut Io, code: u8) -> Result<(), MemoryError> {
        match (code, Function::of(code)) {
            (DEL, _) => Ok(()),
            (BEL, _) => {
                io.alarm();
                Ok(())
            }
            (BS, _) => teletype::backspace(io, &mut self.memory),
            (HT, motion) => {
                self.occupy_logic(io, motion);
                teletype::tab(io, &mut self.memory, usize::MAX)
            }
            (_, function @ Function::Edit(entry @ Edit::Enter(_))) => {
                if code == LF && self.previous_code == CR {
                    // An error here comes up again when the NL is entered.
                    _ = self.memory.apply(Edit::Move(CursorMotion::LineEnd));
                }
                self.occupy_logic(io, function);
                teletype::enter(&mut self.memory, code).map(|()| self.show(io, entry))
            }
            (_, function) => self.obey_natively(io, function),
        }
    }

    /// Tells of an edit as the nearest thing that a roll of text can do.
    fn show(&self, io: &mut Io, edit: Edit) {
        let is_overstruck = self.previous_code == BS && self.adaptations.teletype == Teletype::No;
        io.show_movement(match edit {
            Edit::Enter(LF) => Movement::NewLine,
            Edit::Enter(BS) | Edit::Move(CursorMotion::Left) => Movement::Left,
            Edit::Enter(SP | b'_') if is_overstruck => Movement::Right,
            Edit::Enter(code) => return io.show(&[for_output(code)]),
            Edit::Move(CursorMotion::Right) => Movement::Right,
            Edit::Move(CursorMotion::Return) => Movement::Return,
            Edit::Move(_) => Movement::FreshLine,
            Edit::EraseText => Movement::Erase,
            Edit::Delete | Edit::RollForward | Edit::RollBackward => return,
        });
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
            LineEvent::Drained => self.feed_line(io),
            LineEvent::Break if self.full_teletype.is_some() => {
                io.note_received(NoteKind::Message, "break");
            }
            // A break locks the keyboard and ends a message ("Interrupt (Long Space) Switch").
            LineEvent::Break => {
                io.note_received(NoteKind::Message, "break: lock the keyboard");
                self.stop_transmission(io);
                self.is_locked = true;
            }
            LineEvent::BreakEnded => {}
            LineEvent::Connected => self.is_on_line = true,
            LineEvent::Disconnected => {
                self.is_on_line = false;
                // What was held goes nowhere, and is counted so.
                self.release(io);
            }
        }
    }

    fn handle_burst(&mut self, io: &mut Io, codes: &[u8]) -> usize {
        let mut taken = 0;
        while let Some(&code) = codes.get(taken) {
            let run = self.receive_run(io, &codes[taken..]);
            taken += run.max(1);
            if run == 0 {
                self.receive(io, code);
                if io.has_effects() || self.deadline().is_some_and(|due| due <= io.now()) {
                    break;
                }
            }
        }
        taken
    }

    fn handle_timeout(&mut self, io: &mut Io) {
        self.obey_waiting_codes(io);
        self.transmission.feed_printer(io, &mut self.memory, &mut self.printer);
    }

    fn is_teletype(&self) -> bool {
        self.adaptations.teletype != Teletype::No
    }

    fn deadline(&self) -> Option<Time> {
        earliest([
            self.transmission.deadline(),
            self.receive_buffer.as_ref().and_then(ReceiveBuffer::deadline),
        ])
    }
}
