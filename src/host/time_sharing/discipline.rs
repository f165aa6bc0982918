//! The line discipline: it echoes keys, lets a line be corrected, and takes a message as typing.

use super::reader::{Reader, Received};
use super::writer::Writer;
use crate::host::application::Interrupt;
use crate::protocol::time_sharing::Equipment;
use crate::terminal::ascii::{self, ACK, BS, CAN, CR, DEL, DLE, EM, FS, HT, LF, NAK, SI, SP};
use crate::terminal::ascii::{DC2, DC4, ENQ, EOT, ESC, ETB, GS, SOH, STX, SYN, US};
use crate::terminal::{Io, LineEvent, NoteKind};

/// The longest line that can be typed. All of it is still on the screen, to be rubbed out.
const LONGEST_LINE: usize = 1920;

/// What the operator wants, beyond the line that is being typed.
pub(super) enum Request {
    /// A line, which has been echoed but for its NL.
    Line(String),
    /// OP 2, 3 or 4, by its number, and the line that had been typed.
    Function(u8, String),
    /// A control code that was typed between lines, and means nothing here.
    Control(u8),
    /// What had not been sent is gone, and so is what had been typed.
    Interrupt(Interrupt),
    /// The screen has been cleared, and is to be drawn afresh.
    Redraw,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum LineState {
    Down,
    Idle,
    Sending,
}

pub(super) struct Discipline {
    pub(super) reader: Reader,
    pub(super) writer: Writer,
    /// What stands before the typing, and is written again when a line starts over.
    pub(super) prompt: String,
    pub(super) is_echoing: bool,
    pub(super) has_function_keys: bool,
    line: LineState,
    /// The line that the operator has begun.
    typed: String,
    has_asked_for_row: bool,
    /// The codes last given to the line add to the terminal's text.
    is_writing: bool,
    /// The latest message began meanwhile, so it may have some of that text in it.
    is_message_mixed: bool,
}

impl Discipline {
    pub(super) fn new(equipment: Equipment) -> Self {
        Self {
            reader: Reader::new(equipment.cells),
            writer: Writer::new(equipment),
            prompt: String::new(),
            is_echoing: true,
            has_function_keys: false,
            line: LineState::Down,
            typed: String::new(),
            has_asked_for_row: false,
            is_writing: false,
            is_message_mixed: false,
        }
    }

    /// Gives what cannot wait its turn. The rest is left in the reader.
    pub(super) fn handle_line(&mut self, io: &mut Io, event: LineEvent) -> Option<Request> {
        if event == LineEvent::Received(STX) {
            self.is_message_mixed = self.line == LineState::Sending && self.is_writing;
        }
        match event {
            LineEvent::Received(code) if self.reader.is_interrupt(code) => {
                return Some(self.interrupt(io, Interrupt::ControlC));
            }
            LineEvent::Received(code) => self.reader.receive(io, code),
            LineEvent::ParityError(_) => self.reader.receive_garbled(io),
            LineEvent::Break => return Some(self.interrupt(io, Interrupt::Break)),
            LineEvent::Drained if self.line == LineState::Sending => self.line = LineState::Idle,
            LineEvent::Drained | LineEvent::BreakEnded => {}
            LineEvent::Connected => {
                self.line = LineState::Idle;
                self.start_afresh();
                return Some(self.redraw());
            }
            LineEvent::Disconnected => self.line = LineState::Down,
        }
        None
    }

    /// Sends some of what waits, and says whether the line is left with nothing to do.
    pub(super) fn send_or_rest(&mut self, io: &mut Io) -> bool {
        if self.line == LineState::Idle && !self.writer.is_idle() {
            let codes = self.writer.next_codes();
            self.is_writing = codes.iter().any(|&code| ascii::is_graphic(code) || code == LF);
            io.send(codes);
            self.line = LineState::Sending;
        }
        self.is_idle()
    }

    pub(super) fn is_idle(&self) -> bool {
        self.line == LineState::Idle
    }

    /// Whether output would now land in the middle of the operator's line.
    pub(super) fn is_line_begun(&self) -> bool {
        !self.typed.is_empty()
    }

    pub(super) fn drop_line(&mut self) {
        self.typed.clear();
    }

    /// Drops what is queued each way, and undoes whatever modes the terminal is in.
    fn start_afresh(&mut self) {
        self.typed.clear();
        self.reader.discard();
        self.writer.discard();
        self.writer.control(&[DLE, SI, ACK]);
    }

    fn redraw(&mut self) -> Request {
        self.typed.clear();
        self.writer.clear();
        Request::Redraw
    }

    fn interrupt(&mut self, io: &mut Io, how: Interrupt) -> Request {
        io.note_received(NoteKind::Message, "interrupt");
        self.start_afresh();
        Request::Interrupt(how)
    }

    pub(super) fn take(&mut self, io: &mut Io, received: Received) -> Option<Request> {
        match received {
            // TRANSMIT in character mode, like a lost message, leaves the keyboard locked.
            Received::Transmit | Received::Garbled => self.writer.control(&[ACK]),
            // In message mode this has it sent again, and the ACK is ignored. Otherwise they cancel.
            Received::Doubtful => self.writer.control(&[NAK, ACK]),
            Received::Key(code) => return self.take_key(io, code),
            Received::Message(_) if self.is_message_mixed => self.writer.control(&[NAK, ACK]),
            Received::Message(text) => self.take_message(&text),
        }
        None
    }

    fn take_key(&mut self, io: &mut Io, code: u8) -> Option<Request> {
        match code {
            LF | CR => return Some(Request::Line(std::mem::take(&mut self.typed))),
            BS | DEL | EM if self.typed.pop().is_some() && self.is_echoing => self.writer.rub_out(),
            CAN if !self.typed.is_empty() => {
                self.typed.clear();
                self.writer.line(" (cancelled)");
                self.writer.text(&self.prompt);
            }
            FS => return Some(self.redraw()),
            GS..=US if self.has_function_keys => {
                return Some(Request::Function(code - FS + 1, std::mem::take(&mut self.typed)));
            }
            HT => return self.take_key(io, SP),
            // No key of the terminal's own sends these, but for ESC.
            SOH | EOT | ENQ | DC2 | DC4 | SYN | ETB | ESC if self.typed.is_empty() => {
                return Some(Request::Control(code));
            }
            _ if !ascii::is_graphic(code) => {}
            _ if self.typed.len() == LONGEST_LINE => {
                io.warn(format_args!("The host takes lines of {LONGEST_LINE} characters at most"));
            }
            _ => {
                self.typed.push(char::from(code));
                if self.is_echoing {
                    self.writer.put(code);
                }
            }
        }
        None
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
        self.writer.text(&self.prompt);
        self.writer.control(&[ACK]);
        self.reader.retype(text.strip_prefix(self.writer.row()).unwrap_or(text));
    }
}
