//! A line-oriented program behind a block-mode display, a page at a time.

mod pager;
mod plain_text;
mod program_copy;
#[cfg(test)]
pub(crate) mod scripted;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::time::Duration;

use super::application::{Application, DisplayLimits, Entry, Output};
use crate::terminal::{Programs, Station, Time, earliest};
use pager::{Pager, STOP};
pub(super) use program_copy::ProgramCopy;

/// How long output must pause before it is taken to be complete.
const OUTPUT_PAUSE: Duration = Duration::from_millis(200);

/// How long the operator waits for a page, if the program never pauses.
const LONGEST_WAIT: Duration = Duration::from_secs(1);

pub(crate) struct Bridge {
    programs: Box<dyn Programs>,
    conversations: BTreeMap<Station, Conversation>,
}

impl Bridge {
    pub(crate) fn new(programs: Box<dyn Programs>) -> Self {
        Self { programs, conversations: BTreeMap::new() }
    }
}

impl Application for Bridge {
    fn attach(&mut self, now: Time, display: Station, limits: DisplayLimits) {
        let programs = self.programs.as_mut();
        self.conversations
            .entry(display)
            .and_modify(|conversation| {
                conversation.pager.set_rows(limits.rows);
                conversation.pending = Some(PendingPage::at(now));
            })
            .or_insert_with(|| Conversation::start(programs, now, display, limits));
    }

    fn submit(&mut self, now: Time, display: Station, entry: Entry) {
        let text = match entry {
            Entry::Text(text) => text,
            Entry::Fields(fields) => fields.join("\n"),
        };
        if let Some(conversation) = self.conversations.get_mut(&display) {
            conversation.submit(self.programs.as_mut(), now, &text);
        }
    }

    fn poll_output(&mut self, now: Time, display: Station) -> Option<Output> {
        self.conversations.get_mut(&display)?.poll(self.programs.as_mut(), now).map(Output::Page)
    }

    fn deadline(&self) -> Option<Time> {
        earliest(
            self.conversations
                .values()
                .map(|conversation| conversation.pending.map(|pending| pending.due)),
        )
    }
}

/// A page that the display has yet to be given.
#[derive(Clone, Copy)]
struct PendingPage {
    due: Time,
    /// More output puts off `due`, but not past this.
    latest: Time,
}

impl PendingPage {
    fn at(due: Time) -> Self {
        Self { due, latest: due }
    }

    fn after_pause(now: Time) -> Self {
        Self { due: now + OUTPUT_PAUSE, latest: now + LONGEST_WAIT }
    }
}

/// One display and its copy of the program.
struct Conversation {
    limits: DisplayLimits,
    program: ProgramCopy,
    pager: Pager,
    pending: Option<PendingPage>,
}

impl Conversation {
    fn start(
        programs: &mut dyn Programs,
        now: Time,
        display: Station,
        limits: DisplayLimits,
    ) -> Self {
        let pager = Pager::new(limits);
        let mut program = ProgramCopy::new(display, limits.rows, pager.width());
        program.announce(&format!("Type a line for the program, then press {}.", limits.send_key));
        program.start(programs);
        Self { limits, program, pager, pending: Some(PendingPage::after_pause(now)) }
    }

    fn submit(&mut self, programs: &mut dyn Programs, now: Time, text: &str) {
        let text = text.trim_end();
        let had_more = self.pager.mark_page_read();
        if text.trim_start().eq_ignore_ascii_case(STOP) {
            self.pager.skip_unread();
            self.program.interrupt(programs);
        } else if !(had_more && text.is_empty()) {
            let folds_case = self.limits.capitals_only && programs.wants_small_letters();
            for line in text.split('\n') {
                let line = if folds_case { line.to_ascii_lowercase() } else { line.to_owned() };
                self.program.echo(&line);
                self.program.send_line(programs, &line);
            }
        }
        self.pending = Some(PendingPage::after_pause(now));
    }

    fn poll(&mut self, programs: &mut dyn Programs, now: Time) -> Option<Vec<String>> {
        if self.pager.fill(|column| self.program.next_code(programs, column)) {
            let latest = self.pending.map_or(now + LONGEST_WAIT, |pending| pending.latest);
            self.pending = Some(PendingPage { due: latest.min(now + OUTPUT_PAUSE), latest });
        }
        let is_full = self.pager.is_full();
        self.pending.take_if(|pending| is_full || pending.due <= now).map(|_| self.pager.page())
    }
}
