//! A line-oriented program, whose output pauses after each page.

use std::collections::VecDeque;

use super::application::LineApplication;
use super::reader::{Mode, Received};
use super::writer::{WIDTH, Writer};
use crate::host::bridge::ProgramCopy;
use crate::terminal::ascii::{CR, LF, SP};
use crate::terminal::{Io, Programs, Station};

/// With its command above and a prompt below, a page fits a console of 24 rows.
const PAGE_ROWS: usize = 20;

const GREETING: &str = "Type a line for the program. INTERRUPT (F9) stops it; OP 1 (F5) redraws.";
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
}

impl ProgramApplication {
    pub(super) fn new(programs: Box<dyn Programs>) -> Self {
        Self {
            programs,
            copy: ProgramCopy::new(Station::default(), PAGE_ROWS, WIDTH),
            recent: VecDeque::from([GREETING.to_owned()]),
            open_row: String::new(),
            unread: 0,
            is_paused: false,
        }
    }

    fn close_row(&mut self) {
        self.recent.push_back(std::mem::take(&mut self.open_row));
        self.recent.drain(..self.recent.len().saturating_sub(PAGE_ROWS));
    }

    fn copy_row(&mut self, out: &mut Writer) {
        while let Some(code) = self.copy.next_code(self.programs.as_mut(), out.row().len()) {
            out.put(code);
            if code == LF {
                self.close_row();
                self.unread += 1;
                return;
            }
            self.open_row.push(char::from(code));
        }
    }
}

impl LineApplication for ProgramApplication {
    fn greet(&mut self, out: &mut Writer) {
        self.copy.start(self.programs.as_mut());
        self.recent.iter().for_each(|row| out.line(row));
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

    fn take_line(&mut self, out: &mut Writer, line: &str, _mode: Mode) {
        if line.is_empty() && out.has_rolled() {
            out.clear();
        }
        self.open_row.push_str(line);
        self.close_row();
        self.unread = 0;
        self.copy.send_line(self.programs.as_mut(), line);
    }

    fn interrupt(&mut self, out: &mut Writer) {
        out.put(LF);
        self.close_row();
        (self.unread, self.is_paused) = (0, false);
        self.copy.interrupt(self.programs.as_mut());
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
