//! The SDS 7550's host: a full-duplex line discipline, in front of a demonstration or a program.
//!
//! It uses only codes that mean the same with `teletype=true` as without.

mod application;
mod demo;
mod memo;
mod program;
mod reader;
#[cfg(test)]
mod tests;
mod writer;

use super::{Host, HostError, Service};
use crate::protocol::time_sharing::Equipment;
use crate::terminal::ascii::{self, ACK, BS, CAN, CR, DEL, DLE, EM, FS, HT, LF, NAK, SI, SP};
use crate::terminal::ascii::{DC2, DC4, ENQ, EOT, ESC, ETB, SOH, STX, SYN};
use crate::terminal::{
    Announcement, Interrupt, Io, LineEvent, NoteKind, Peer, Secret, Station, Time, earliest,
};
use application::LineApplication;
use demo::Demo;
use program::ProgramApplication;
use reader::{Reader, Received};
use writer::Writer;

/// The longest line that can be typed. All of it is still on the screen, to be rubbed out.
const LONGEST_LINE: usize = 1920;

pub(crate) fn start(equipment: Equipment, service: Service) -> Result<Host, HostError> {
    let application: Box<dyn LineApplication> = match service {
        Service::Demo => Box::new(Demo::new(equipment)),
        Service::Programs(programs) => Box::new(ProgramApplication::new(programs)),
        Service::Batch { .. } => return Err(HostError::NoBatches),
    };
    Ok(Box::new(TimeSharingHost {
        application,
        reader: Reader::new(equipment.cells),
        writer: Writer::new(equipment),
        line: LineState::Down,
        typed: String::new(),
        is_echoing: true,
        has_asked_for_row: false,
        is_secret: Some(false),
        is_writing: false,
        is_message_mixed: false,
    }))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum LineState {
    Down,
    Idle,
    Sending,
}

struct TimeSharingHost {
    application: Box<dyn LineApplication>,
    reader: Reader,
    writer: Writer,
    line: LineState,
    /// The line that the operator has begun.
    typed: String,
    is_echoing: bool,
    has_asked_for_row: bool,
    /// As announced for the line that is being typed.
    is_secret: Option<bool>,
    /// The codes last given to the line add to the terminal's text.
    is_writing: bool,
    /// The latest message began meanwhile, so it may have some of that text in it.
    is_message_mixed: bool,
}

impl Peer for TimeSharingHost {
    fn handle_line(&mut self, io: &mut Io, event: LineEvent) {
        if event == LineEvent::Received(STX) {
            self.is_message_mixed = self.line == LineState::Sending && self.is_writing;
        }
        match event {
            LineEvent::Received(code) if self.reader.is_interrupt(code) => {
                self.interrupt(io, Interrupt::ControlC);
            }
            LineEvent::Received(code) => self.reader.receive(io, code),
            LineEvent::ParityError(_) => self.reader.receive_garbled(io),
            LineEvent::Break => self.interrupt(io, Interrupt::Break),
            LineEvent::Drained if self.line == LineState::Sending => self.line = LineState::Idle,
            LineEvent::Drained | LineEvent::BreakEnded => {}
            LineEvent::Connected => {
                self.line = LineState::Idle;
                self.start_afresh();
                self.redraw();
            }
            LineEvent::Disconnected => self.line = LineState::Down,
        }
        self.work(io);
    }

    fn handle_timeout(&mut self, io: &mut Io) {
        self.reader.handle_timeout(io);
        if self.application.has_just_ended() {
            self.typed.clear();
            self.reader.discard();
        }
        self.work(io);
    }

    fn deadline(&self) -> Option<Time> {
        let application = self.application.deadline().filter(|_| self.line == LineState::Idle);
        earliest([self.reader.deadline(), application])
    }
}

impl TimeSharingHost {
    /// Finds an idle line something to send. What is typed ahead waits its turn.
    fn work(&mut self, io: &mut Io) {
        while self.line == LineState::Idle {
            let is_secret = self.application.asks_for_secret();
            if self.is_secret.replace(is_secret) != Some(is_secret) {
                let secret = Secret::whole_reply_if(is_secret);
                io.announce(Station(0), Announcement { secret, ..Announcement::default() });
            }
            if self.writer.is_idle() && self.typed.is_empty() {
                self.application.proceed(io, &mut self.writer);
            }
            if !self.writer.is_idle() {
                let codes = self.writer.next_codes();
                self.is_writing = codes.iter().any(|&code| ascii::is_graphic(code) || code == LF);
                io.send(codes);
                self.line = LineState::Sending;
            } else if self.application.is_ready()
                && let Some(received) = self.reader.next_received()
            {
                self.take(io, received);
            } else {
                return;
            }
        }
    }

    /// Drops what is queued each way, and undoes whatever modes the terminal is in.
    fn start_afresh(&mut self) {
        self.typed.clear();
        self.reader.discard();
        self.writer.discard();
        self.writer.control(&[DLE, SI, ACK]);
    }

    fn redraw(&mut self) {
        self.typed.clear();
        self.writer.clear();
        self.application.greet(&mut self.writer);
    }

    fn interrupt(&mut self, io: &mut Io, how: Interrupt) {
        io.note_received(NoteKind::Message, "interrupt");
        self.start_afresh();
        self.application.interrupt(&mut self.writer, how);
    }

    fn take(&mut self, io: &mut Io, received: Received) {
        match received {
            // TRANSMIT in character mode, like a lost message, leaves the keyboard locked.
            Received::Key(NAK) => self.writer.control(&[ACK]),
            // In message mode this has it sent again, and the ACK is ignored. Otherwise they cancel.
            Received::Doubtful => self.writer.control(&[NAK, ACK]),
            Received::Message(_) if self.is_message_mixed => self.writer.control(&[NAK, ACK]),
            _ if self.application.intercept(&mut self.writer, &received) => {}
            Received::Garbled => self.writer.control(&[ACK]),
            Received::Key(code) => self.take_key(io, code),
            Received::Message(text) => self.take_message(&text),
        }
    }

    fn take_key(&mut self, io: &mut Io, code: u8) {
        match code {
            LF | CR => {
                let line = std::mem::take(&mut self.typed);
                self.is_secret = None;
                self.application.take_line(&mut self.writer, &line, self.reader.mode());
            }
            BS | DEL | EM if self.typed.pop().is_some() && self.is_echoing => self.writer.rub_out(),
            CAN if !self.typed.is_empty() => {
                self.typed.clear();
                self.writer.line(" (cancelled)");
                self.application.prompt(&mut self.writer);
            }
            FS => self.redraw(),
            HT => self.take_key(io, SP),
            // No key of the terminal's own sends these, but for ESC.
            SOH | EOT | ENQ | DC2 | DC4 | SYN | ETB | ESC if self.typed.is_empty() => {
                self.application.take_control(code);
            }
            _ if !ascii::is_graphic(code) => {}
            _ if self.typed.len() == LONGEST_LINE => {
                io.warn(format_args!("The host takes lines of {LONGEST_LINE} characters at most"));
            }
            _ => {
                if self.typed.is_empty() {
                    self.is_echoing = self.application.begin_line();
                }
                self.typed.push(char::from(code));
                if self.is_echoing {
                    self.writer.put(code);
                }
            }
        }
    }

    /// A message counts as typing, on a cleared screen since its author may have edited anywhere.
    fn take_message(&mut self, text: &str) {
        // The cursor was after the text, as it is after typing, so ask for its whole row.
        self.has_asked_for_row = text.is_empty() && !self.has_asked_for_row;
        if self.has_asked_for_row {
            self.writer.control(&[CR, NAK]);
            return;
        }
        self.typed.clear();
        self.writer.clear();
        self.application.prompt(&mut self.writer);
        self.writer.control(&[ACK]);
        self.reader.retype(text.strip_prefix(self.writer.row()).unwrap_or(text));
    }
}
