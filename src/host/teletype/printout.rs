//! A line's whole answer on its way to the printer, a batch of lines at a time.

use super::answer::{AFTER_OUTPUT, LONGEST_FOR_LINE, WHILE_OWED};
use crate::terminal::Time;
use crate::terminal::ascii::LF;
use crate::terminal::notation::counted;

/// About how many characters a printer is given at once, and so prints after an interrupt.
const BATCH_LENGTH: usize = 750;

pub(super) struct Printout {
    pub(super) columns: usize,
    /// The prompt at which the line was sent. Its return ends the answer.
    prompt: String,
    /// The line, until its echo has been left out.
    echo: Option<String>,
    batch: Vec<String>,
    batch_length: usize,
    /// The row that is still being written.
    open: String,
    printed: usize,
    quiet_since: Time,
    /// When the silence will have been long enough, if that is all that is awaited.
    pub(super) due: Option<Time>,
}

impl Printout {
    pub(super) fn new(now: Time, columns: usize, prompt: &str, line: &str) -> Self {
        Self {
            columns,
            prompt: prompt.trim_end().to_owned(),
            echo: Some(line.trim().to_owned()),
            batch: Vec::new(),
            batch_length: 0,
            open: String::new(),
            printed: 0,
            quiet_since: now,
            due: None,
        }
    }

    /// Takes codes until there is a whole batch, and says whether there is.
    /// `next_code` is told how long the open row is.
    pub(super) fn fill(
        &mut self,
        now: Time,
        mut next_code: impl FnMut(usize) -> Option<u8>,
    ) -> bool {
        while self.batch_length < BATCH_LENGTH
            && let Some(code) = next_code(self.open.len())
        {
            self.quiet_since = now;
            if code == LF {
                let row = std::mem::take(&mut self.open);
                self.add_row(row.trim_end());
            } else {
                self.open.push(char::from(code));
            }
        }
        self.batch_length >= BATCH_LENGTH
    }

    fn add_row(&mut self, row: &str) {
        if self.echo.take().is_none_or(|echo| !echo.eq_ignore_ascii_case(row.trim())) {
            self.batch_length += row.len() + 1;
            self.batch.push(row.to_owned());
        }
    }

    fn is_at_prompt(&self) -> bool {
        !self.prompt.is_empty() && self.open.trim_end().eq_ignore_ascii_case(&self.prompt)
    }

    /// When the answer is over, unless more comes.
    pub(super) fn ends_at(&self) -> Time {
        let has_begun = self.printed + self.batch.len() > 0;
        let silence = match self.open.is_empty() {
            _ if self.is_at_prompt() => AFTER_OUTPUT,
            true if !self.prompt.is_empty() || !has_begun => LONGEST_FOR_LINE,
            _ => WHILE_OWED,
        };
        self.quiet_since + silence
    }

    /// The lines so far, if there are any.
    pub(super) fn take_batch(&mut self) -> Option<Vec<String>> {
        self.batch_length = 0;
        self.printed += self.batch.len();
        Some(std::mem::take(&mut self.batch)).filter(|batch| !batch.is_empty())
    }

    /// Ends the answer, and gives its last row, which is for the screen. Unless that is the old
    /// prompt it may be the answer's end, and so is printed as well.
    pub(super) fn finish(&mut self) -> String {
        if !self.is_at_prompt() && !self.open.trim().is_empty() {
            self.batch.push(self.open.trim_end().to_owned());
        }
        std::mem::take(&mut self.open)
    }

    pub(super) fn unprinted(&self) -> usize {
        self.batch.len()
    }

    pub(super) fn summary(&self) -> String {
        format!("({} sent to the printer.)", counted(self.printed, "line"))
    }
}
