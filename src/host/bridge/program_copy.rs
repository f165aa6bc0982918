//! One display's copy of the program, as every host that runs programs sees it.

use super::command::{Command, HELP};
use super::plain_text::PlainText;
use crate::terminal::{Interrupt, Programs, Station};

/// How much output is taken at once. The program waits while any of it is unread.
const READ_SIZE: usize = 4096;

/// The most reads in one go, so that an endless stream cannot hold up the host.
const MOST_READS: usize = 64;

/// A program with this much output untaken may be blocked, with more still on its way.
const LARGE_BACKLOG: usize = 32 * 1024;

/// More than can be on its way. A program that prints beyond it has ignored the interrupt.
const MOST_IN_TRANSIT: usize = 128 * 1024;

pub(crate) struct ProgramCopy {
    display: Station,
    rows: usize,
    columns: usize,
    text: PlainText,
    is_running: bool,
    /// How much more output may have been on its way at the interrupt.
    to_discard: usize,
}

impl ProgramCopy {
    /// A copy that has not been started, for a page of this size.
    pub(crate) fn new(display: Station, rows: usize, columns: usize) -> Self {
        Self {
            display,
            rows,
            columns,
            text: PlainText::default(),
            is_running: false,
            to_discard: 0,
        }
    }

    /// Starts the program, unless it is running.
    pub(crate) fn start(&mut self, programs: &mut dyn Programs) {
        if !std::mem::replace(&mut self.is_running, true) {
            programs.start(self.display, self.rows, self.columns);
        }
    }

    /// Gives the program a line. If it has ended it starts again, and an empty line does no more.
    pub(crate) fn send_line(&mut self, programs: &mut dyn Programs, line: &str) {
        let is_wanted = self.is_running || !line.is_empty();
        self.to_discard = 0;
        self.start(programs);
        if is_wanted {
            programs.send_line(self.display, line);
        }
    }

    /// Interrupts the program, and throws away what it has printed so far.
    pub(crate) fn interrupt(&mut self, programs: &mut dyn Programs) {
        if programs.take_output(self.display, usize::MAX).len() >= LARGE_BACKLOG {
            self.to_discard = MOST_IN_TRANSIT;
        }
        programs.interrupt(self.display);
        self.text = PlainText::default();
        self.announce("(Interrupted.)");
    }

    /// Interrupts a teletype host. The caller has thrown away so many `unread` rows of its own.
    pub(crate) fn interrupt_call(
        &mut self,
        programs: &dyn Programs,
        how: Interrupt,
        unread: usize,
    ) {
        if let Some(mut call) = programs.call(self.display) {
            call.interrupt(how, unread + std::mem::take(&mut self.text).count_lines());
        }
    }

    /// Does what an operator has asked of a teletype host's call.
    pub(crate) fn obey(&mut self, programs: &mut dyn Programs, command: Command<'_>) {
        let display = self.display;
        match command {
            Command::Interrupt(how) => self.interrupt_call(programs, how, 0),
            Command::Line(line) => self.send_line(programs, line),
            Command::Keys(codes) => {
                programs.call(display).into_iter().for_each(|mut call| call.send_keys(&codes));
            }
            Command::HangUp => programs.call(display).into_iter().for_each(|mut it| it.hang_up()),
            Command::Help => HELP.iter().for_each(|row| self.announce(row)),
            Command::Paste => self.announce("(This terminal can paste without /PASTE.)"),
            Command::Cards => self.announce("(This terminal has no card reader.)"),
            Command::Mistake(cure) => self.announce(&format!("({cure}.)")),
        }
    }

    /// Puts the operator's line among the output, after the prompt that it answers.
    pub(crate) fn echo(&mut self, line: &str) {
        self.text.write(line.as_bytes());
        self.text.write(b"\n");
    }

    /// Puts a line of the host's own among the output.
    pub(crate) fn announce(&mut self, line: &str) {
        self.text.announce(line);
    }

    /// Whether there is output to read. The end of the program is told as a last line of it.
    pub(crate) fn has_output(&mut self, programs: &mut dyn Programs) -> bool {
        for _ in 0..MOST_READS {
            if !self.text.is_empty() || !self.is_running {
                break;
            }
            if !self.take_output(programs) {
                self.notice_ending(programs);
                break;
            }
        }
        !self.text.is_empty()
    }

    /// Says whether there was any. Of what is to be discarded only the open row is kept: the
    /// new prompt.
    fn take_output(&mut self, programs: &mut dyn Programs) -> bool {
        let bytes = programs.take_output(self.display, READ_SIZE.max(self.to_discard));
        let open_row = bytes.rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
        self.text.write(if self.to_discard > 0 { open_row } else { &bytes });
        self.to_discard = self.to_discard.saturating_sub(bytes.len());
        !bytes.is_empty()
    }

    fn notice_ending(&mut self, programs: &dyn Programs) {
        if let Some(ending) = programs.ending(self.display) {
            self.is_running = false;
            let cure = match programs.may_start_again(self.display) {
                true => "The next line starts it again",
                false => "A visitor cannot start it again",
            };
            self.announce(&format!("({ending}. {cure}.)"));
        }
    }

    /// The next graphic or LF for a row that is filled up to `column`.
    pub(crate) fn next_code(&mut self, programs: &mut dyn Programs, column: usize) -> Option<u8> {
        while self.has_output(programs) {
            if let Some(code) = self.text.next_code(column, self.columns) {
                return Some(code);
            }
        }
        None
    }
}
