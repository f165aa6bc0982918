//! One display and its copy of the program: what a message does, and when a page is due.

use std::time::Duration;

use super::command::{self, Command};
use super::long_text::LongText;
use super::pager::{Pager, STOP};
use super::program_copy::ProgramCopy;
use crate::host::application::{DisplayLimits, Output};
use crate::terminal::{Announcement, Programs, Secret, Station, Time};

/// How long output must pause before it is taken to be complete.
pub(super) const OUTPUT_PAUSE: Duration = Duration::from_millis(200);

/// How long the operator waits for a page, if the program never pauses.
pub(super) const LONGEST_WAIT: Duration = Duration::from_secs(1);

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

/// What the next message is taken for.
enum Awaited {
    Lines,
    Screenful(LongText),
    Deck,
}

pub(super) struct Conversation {
    display: Station,
    limits: DisplayLimits,
    program: ProgramCopy,
    pager: Pager,
    pending: Option<PendingPage>,
    awaited: Awaited,
    pub(super) announcement: Announcement,
}

impl Conversation {
    pub(super) fn start(
        programs: &mut dyn Programs,
        now: Time,
        display: Station,
        limits: DisplayLimits,
    ) -> Self {
        let is_teletype = programs.call(display).is_some();
        let pager = Pager::new(limits, is_teletype);
        let mut program = ProgramCopy::new(display, limits.rows, pager.width());
        if is_teletype {
            program.announce(command::GREETING);
        } else {
            let key = limits.send_key;
            program.announce(&format!("Type a line for the program, then press {key}."));
        }
        program.start(programs);
        let pending = Some(PendingPage::after_pause(now));
        let announcement = Announcement::default();
        Self { display, limits, program, pager, pending, awaited: Awaited::Lines, announcement }
    }

    pub(super) fn attach(&mut self, now: Time, rows: usize) {
        self.limits.rows = rows;
        self.pager.set_rows(rows);
        self.pending = Some(PendingPage::at(now));
    }

    pub(super) fn withdraw(&mut self) {
        self.pager.withdraw_page();
    }

    pub(super) fn deadline(&self) -> Option<Time> {
        self.pending.map(|pending| pending.due)
    }

    pub(super) fn submit(&mut self, programs: &mut dyn Programs, now: Time, text: &str) {
        let had_more = self.pager.mark_page_read();
        self.pending = Some(PendingPage::after_pause(now));
        let is_teletype = programs.call(self.display).is_some();
        let text = &self.spell(programs, text, is_teletype);
        let command = Command::parse(text).filter(|_| is_teletype);
        match (std::mem::replace(&mut self.awaited, Awaited::Lines), command) {
            (Awaited::Deck, _) => self.add_screenful(programs, LongText::default(), text, true),
            // The end of a line may look like a command, so only an interrupt is obeyed.
            (Awaited::Screenful(long), command)
                if !matches!(command, Some(Command::Interrupt(_))) =>
            {
                let is_last = text.trim_matches(' ').is_empty();
                self.add_screenful(programs, long, text, is_last);
            }
            (_, Some(command)) => self.obey(programs, command),
            _ if text.trim().eq_ignore_ascii_case(STOP) => {
                self.pager.skip_unread();
                self.program.interrupt(programs);
            }
            _ if had_more && text.trim().is_empty() => {}
            _ => {
                for line in text.trim_end().split('\n') {
                    if !is_teletype {
                        self.program.echo(line);
                    }
                    self.program.send_line(programs, line);
                }
            }
        }
    }

    /// Text as the program wants it from this keyboard.
    fn spell(&self, programs: &dyn Programs, text: &str, is_teletype: bool) -> String {
        match (self.limits.capitals_only, programs.wants_small_letters()) {
            (true, true) => text.to_ascii_lowercase(),
            // One key may serve for both, and a host that knows only capitals has no bar.
            (true, false) if is_teletype => text.replace('|', "!"),
            _ => text.to_owned(),
        }
    }

    fn obey(&mut self, programs: &mut dyn Programs, command: Command<'_>) {
        match command {
            Command::Paste => self.awaited = Awaited::Screenful(LongText::default()),
            Command::Cards if self.limits.has_card_reader => self.awaited = Awaited::Deck,
            Command::Interrupt(how) => {
                let unread = self.pager.start_afresh();
                self.program.interrupt_call(programs, how, unread);
            }
            command => self.program.obey(programs, command),
        }
    }

    fn add_screenful(
        &mut self,
        programs: &mut dyn Programs,
        mut long: LongText,
        text: &str,
        is_last: bool,
    ) {
        let Some(mut call) = programs.call(self.display) else { return };
        long.add(text).iter().for_each(|line| call.paste_line(line));
        if is_last {
            long.finish().iter().for_each(|line| call.paste_line(line));
            self.pager.insert_row(&long.summary());
        } else {
            self.awaited = Awaited::Screenful(long);
        }
    }

    pub(super) fn poll(&mut self, programs: &mut dyn Programs, now: Time) -> Option<Output> {
        if programs.call(self.display).is_some_and(|call| call.is_abandoned()) {
            *self = Self::start(programs, now, self.display, self.limits);
        }
        let output = match &self.awaited {
            Awaited::Lines => self.poll_page(programs, now).map(Output::Page),
            Awaited::Screenful(long) => {
                self.pending.take().map(|_| Output::Sheet(self.limits.spell(&long.heading())))
            }
            Awaited::Deck => self.pending.take().map(|_| Output::ReadCards),
        }?;
        let (repeated, rows) = match &output {
            Output::Page(rows) => (self.pager.repeated_rows, rows.len()),
            _ => (0, 1),
        };
        let is_secret = programs.call(self.display).is_some_and(|call| call.asks_for_secret());
        self.announcement = Announcement {
            new_rows: repeated..rows,
            continues: repeated > 0,
            secret: Secret::whole_reply_if(is_secret),
        };
        Some(output)
    }

    /// A page unlocks the keyboard, and some terminals take no other unasked. So it waits for
    /// the whole of a teletype host's answer.
    fn poll_page(&mut self, programs: &mut dyn Programs, now: Time) -> Option<Vec<String>> {
        if self.pager.fill(|column| self.program.next_code(programs, column)) {
            let latest = self.pending.map_or(now + LONGEST_WAIT, |pending| pending.latest);
            self.pending = Some(PendingPage { due: latest.min(now + OUTPUT_PAUSE), latest });
        }
        let is_full = self.pager.is_full();
        let mut call = programs.call(self.display);
        if let Some(call) = call.as_mut().filter(|_| self.pending.is_none() && !is_full) {
            call.note_all_shown();
        }
        let is_ready = call.is_none_or(|call| !call.is_busy() && !call.is_abandoned());
        let is_due = |pending: &mut PendingPage| is_full || is_ready && pending.due <= now;
        self.pending.take_if(is_due).map(|_| self.pager.page())
    }
}
