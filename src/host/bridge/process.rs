//! One display's copy of the program, as every host that runs programs sees it.

use super::plain_text::PlainText;
use crate::host::Programs;
use crate::terminal::Station;

/// How much output is taken at once. The program waits while any of it is unread.
const GULP: usize = 4096;

/// The most gulps in one go, so that an endless stream cannot hold up the host.
const MOST_GULPS: usize = 64;

pub(crate) struct Process {
    display: Station,
    rows: usize,
    columns: usize,
    text: PlainText,
    is_running: bool,
}

impl Process {
    /// A copy that has not been started, for a page of this size.
    pub(crate) fn new(display: Station, rows: usize, columns: usize) -> Self {
        Self { display, rows, columns, text: PlainText::default(), is_running: false }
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
        self.start(programs);
        if is_wanted {
            programs.send_line(self.display, line);
        }
    }

    /// Interrupts the program, and throws away what it has printed so far.
    pub(crate) fn interrupt(&mut self, programs: &mut dyn Programs) {
        for _ in 0..MOST_GULPS {
            if programs.take_output(self.display, GULP).is_empty() {
                break;
            }
        }
        programs.interrupt(self.display);
        self.text = PlainText::default();
        self.announce("(Interrupted.)");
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
        for _ in 0..MOST_GULPS {
            if !self.text.is_empty() || !self.is_running {
                break;
            }
            let bytes = programs.take_output(self.display, GULP);
            self.text.write(&bytes);
            if bytes.is_empty() {
                self.notice_ending(programs);
                break;
            }
        }
        !self.text.is_empty()
    }

    fn notice_ending(&mut self, programs: &dyn Programs) {
        if let Some(ending) = programs.ending(self.display) {
            self.is_running = false;
            self.announce(&format!("({ending}. The next line starts it again.)"));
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
