//! A line-oriented program or a teletype host, whose output pauses after each page.

use std::collections::VecDeque;

use super::application::LineApplication;
use super::reader::{Mode, Received};
use super::writer::{WIDTH, Writer};
use crate::host::bridge::{Command, ProgramCopy};
use crate::terminal::ascii::{CR, LF, SP};
use crate::terminal::{Interrupt, Io, Programs, Station};

const DISPLAY: Station = Station(0);

/// With its command above and a prompt below, a page fits a console of 24 rows.
const PAGE_ROWS: usize = 20;

const GREETING: &str = "Type a line for the program. INTERRUPT (F9) stops it; OP 1 (F5) redraws.";
const TELETYPE_GREETING: &str = "INTERRUPT (F9) is BREAK; OP 1 (F5) redraws; /HELP lists the rest.";
const REDRAWS: &str = "; OP 1 (F5) redraws";
const MORE: &str = "-- More: space bar, or INTERRUPT (F9) to stop --";

pub(super) struct ProgramApplication {
    programs: Box<dyn Programs>,
    copy: ProgramCopy,
    /// The last page of the conversation, for a screen that has to be drawn again.
    recent: VecDeque<String>,
    /// The row that the program has not finished, which is usually its prompt.
    open_row: String,
    /// Rows of output since the operator last asked for any.
    unread: usize,
    is_paused: bool,
    /// Whether the line being typed is kept off the screen.
    is_secret: bool,
    /// What stands on the screen after the open row: the rest of a line that was echoed as it was
    /// typed. A teletype host's output has the line too, unless it is secret, and that decides.
    ahead: VecDeque<u8>,
}

impl ProgramApplication {
    pub(super) fn new(programs: Box<dyn Programs>) -> Self {
        let mut this = Self {
            programs,
            copy: ProgramCopy::new(DISPLAY, PAGE_ROWS, WIDTH),
            recent: VecDeque::new(),
            open_row: String::new(),
            unread: 0,
            is_paused: false,
            is_secret: false,
            ahead: VecDeque::new(),
        };
        this.start_afresh();
        this
    }

    fn start_afresh(&mut self) {
        let greeting = if self.is_teletype() { TELETYPE_GREETING } else { GREETING };
        self.copy = ProgramCopy::new(DISPLAY, PAGE_ROWS, WIDTH);
        self.recent = VecDeque::from([greeting.to_owned()]);
        self.open_row.clear();
        (self.unread, self.is_paused) = (0, false);
    }

    fn is_teletype(&self) -> bool {
        self.programs.call(DISPLAY).is_some()
    }

    /// Writes a code, unless it is on the screen already.
    fn write(&mut self, out: &mut Writer, code: u8) {
        let Some(next) = self.ahead.front() else { return out.put(code) };
        if next.eq_ignore_ascii_case(&code) {
            self.ahead.pop_front();
        } else if code != LF || self.open_row.len() < WIDTH {
            self.erase_ahead(out);
            out.put(code);
        }
    }

    fn erase_ahead(&mut self, out: &mut Writer) {
        match std::mem::take(&mut self.ahead).len() {
            0 => {}
            length if self.open_row.len() + length <= WIDTH => {
                out.erase_row();
                out.text(&self.open_row);
            }
            length => (0..length).for_each(|_| out.rub_out()),
        }
    }

    fn take_teletype_line(&mut self, out: &mut Writer, line: &str) {
        self.ahead = line.bytes().filter(|_| !self.is_secret).collect();
        match Command::parse(line) {
            Some(Command::Interrupt(how)) => self.interrupt(out, how),
            Some(command) => {
                self.erase_ahead(out);
                self.copy.obey(self.programs.as_mut(), command);
            }
            None => self.copy.send_line(self.programs.as_mut(), line),
        }
    }

    fn close_row(&mut self) {
        self.recent.push_back(std::mem::take(&mut self.open_row));
        self.recent.drain(..self.recent.len().saturating_sub(PAGE_ROWS));
    }

    fn copy_row(&mut self, out: &mut Writer) {
        while let Some(code) = self.copy.next_code(self.programs.as_mut(), self.open_row.len()) {
            self.write(out, code);
            if code == LF {
                self.close_row();
                self.unread += 1;
                return;
            }
            self.open_row.push(char::from(code));
        }
        if self.is_ready() {
            self.erase_ahead(out);
        }
        if let Some(mut call) = self.programs.call(DISPLAY).filter(|_| out.is_idle()) {
            call.note_all_shown();
        }
    }
}

impl LineApplication for ProgramApplication {
    fn greet(&mut self, out: &mut Writer) {
        if self.programs.call(DISPLAY).is_some_and(|call| call.is_abandoned()) {
            self.start_afresh();
        }
        self.ahead.clear();
        self.copy.start(self.programs.as_mut());
        for row in &self.recent {
            // A plain teletype has no OP keys.
            out.line(&if out.is_teletype { row.replace(REDRAWS, "") } else { row.clone() });
        }
        self.prompt(out);
    }

    fn prompt(&mut self, out: &mut Writer) {
        out.text(if self.is_paused { MORE } else { &self.open_row });
    }

    /// Any key ends a pause. One that is not just asking for more begins a line.
    fn intercept(&mut self, out: &mut Writer, received: &Received) -> bool {
        let Received::Key(code) = received else { return false };
        if !std::mem::take(&mut self.is_paused) {
            return false;
        }
        self.unread = 0;
        out.erase_row();
        matches!(*code, SP | LF | CR)
    }

    /// A line that is typed ahead, or pasted, waits for the prompt that it answers.
    fn is_ready(&self) -> bool {
        self.is_paused || self.programs.call(DISPLAY).is_none_or(|call| !call.is_busy())
    }

    fn asks_for_secret(&self) -> bool {
        self.programs.call(DISPLAY).is_some_and(|call| call.asks_for_secret())
    }

    fn has_just_ended(&self) -> bool {
        self.programs.has_just_ended(DISPLAY)
    }

    fn begin_line(&mut self) -> bool {
        self.is_secret = self.asks_for_secret();
        !self.is_secret
    }

    fn take_control(&mut self, code: u8) {
        self.copy.obey(self.programs.as_mut(), Command::Keys(vec![code]));
    }

    fn take_line(&mut self, out: &mut Writer, line: &str, _mode: Mode) {
        self.unread = 0;
        if self.is_teletype() {
            return self.take_teletype_line(out, line);
        }
        out.line("");
        if line.is_empty() && out.has_rolled() {
            out.clear();
        }
        self.open_row.push_str(line);
        self.close_row();
        self.copy.send_line(self.programs.as_mut(), line);
    }

    fn interrupt(&mut self, out: &mut Writer, how: Interrupt) {
        out.put(LF);
        self.close_row();
        (self.unread, self.is_paused) = (0, false);
        self.ahead.clear();
        if self.is_teletype() {
            self.copy.interrupt_call(self.programs.as_ref(), how, 0);
        } else {
            self.copy.interrupt(self.programs.as_mut());
        }
    }

    fn proceed(&mut self, _io: &Io, out: &mut Writer) {
        if self.unread < PAGE_ROWS {
            self.copy_row(out);
        } else if !self.is_paused && self.copy.has_output(self.programs.as_mut()) {
            self.is_paused = true;
            out.text(MORE);
        }
    }
}
