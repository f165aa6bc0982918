//! One display and its call: what a message does, and when a page is due.

use std::time::Duration;

use super::call::FarCall;
use super::command::{Command, HELP, STOP};
use super::long_text::LongText;
use super::pager::Pager;
use super::plain_text::PlainText;
use super::policy::Policy;
use super::printout::Printout;
use crate::host::application::{Content, DisplayLimits, Key, Order, Page, Reply};
use crate::terminal::{Io, Station, Time, earliest};

/// How long output must pause before it is taken to be complete.
pub(super) const OUTPUT_PAUSE: Duration = Duration::from_millis(200);

/// How long the operator waits for a page, if the far end never pauses.
pub(super) const LONGEST_WAIT: Duration = Duration::from_secs(1);

/// How much of the call's output is made plain at once.
const READ_SIZE: usize = 4096;

/// A page that the display has yet to be given.
#[derive(Clone, Copy, PartialEq, Eq)]
enum PendingPage {
    None,
    /// More output puts off `due`, but not past `latest`.
    Waiting {
        due: Time,
        latest: Time,
    },
    Due {
        latest: Time,
    },
}

/// What the next message is taken for.
enum Awaited {
    Lines,
    Screenful(LongText),
    Deck,
}

pub(super) struct Session {
    policy: Policy,
    pub(super) call: FarCall,
    pub(super) is_attached: bool,
    text: PlainText,
    pager: Pager,
    pending: PendingPage,
    awaited: Awaited,
    /// While there is one, output goes there and not to the pager.
    printout: Option<Printout>,
    pub(super) is_printer_behind: bool,
    /// Whether the host has yet to be told of [`Content::CallEnded`].
    owes_call_end: bool,
}

impl Session {
    pub(super) fn new(policy: Policy) -> Self {
        Self {
            policy,
            call: FarCall::new(policy),
            is_attached: false,
            text: PlainText::default(),
            pager: Pager::new(policy.spaces_freely()),
            pending: PendingPage::None,
            awaited: Awaited::Lines,
            printout: None,
            is_printer_behind: false,
            owes_call_end: false,
        }
    }

    pub(super) fn attach(&mut self, now: Time, limits: DisplayLimits, has_line: bool) {
        self.pager.limits = limits;
        self.pending = PendingPage::Due { latest: now };
        if !std::mem::replace(&mut self.is_attached, true) {
            self.text.announce(&self.policy.greeting(&limits));
            self.call.start(limits.rows, self.pager.width(), has_line);
            self.put_off_page(now, now + LONGEST_WAIT);
        }
    }

    /// Ends the call, and forgets it, so that the next caller sees nothing of it.
    pub(super) fn abandon(&mut self) {
        *self = Self { call: self.call.abandoned(), ..Self::new(self.policy) };
    }

    pub(super) fn withdraw(&mut self) {
        self.pager.withdraw_page();
    }

    pub(super) fn submit(&mut self, now: Time, key: Key, typed: &str) {
        let had_more = self.pager.mark_page_read();
        self.put_off_page(now, now + LONGEST_WAIT);
        let text = &self.policy.spell(&self.pager.limits, typed);
        let command = match key {
            Key::Send | Key::Function(_) | Key::Named(_) | Key::Cancel => {
                self.policy.command(text, self.printout.is_some())
            }
            Key::Control(code) => Some(Command::Keys(vec![code])),
            Key::Interrupt(how) => Some(Command::Interrupt(how)),
        };
        match (std::mem::replace(&mut self.awaited, Awaited::Lines), command) {
            (Awaited::Deck, _) => {
                let mut long = LongText::default();
                let deck = self.policy.spell_deck(typed);
                long.note_changes(typed, &deck, false);
                self.add_screenful(long, &deck, true);
            }
            // The end of a line may look like a command, so only an interrupt is obeyed.
            (Awaited::Screenful(mut long), command)
                if !matches!(command, Some(Command::Interrupt(_))) =>
            {
                long.note_changes(typed, text, self.pager.limits.capitals_only);
                self.add_screenful(long, text, text.trim_matches(' ').is_empty());
            }
            (_, Some(command)) => self.obey(now, command, had_more),
            _ if (had_more || self.printout.is_some()) && text.trim().is_empty() => {}
            _ => text.trim_end().split('\n').for_each(|line| self.call.send_line(line)),
        }
    }

    fn obey(&mut self, now: Time, command: Command<'_>, had_more: bool) {
        let limits = self.pager.limits;
        match command {
            Command::Interrupt(how) => {
                let unread = self.pager.start_afresh() + std::mem::take(&mut self.text).lines();
                let printout = self.printout.take();
                self.call.interrupt(
                    now,
                    how,
                    unread + printout.as_ref().map_or(0, Printout::unprinted),
                );
                if let Some(printout) = printout {
                    self.pager.insert_row(&printout.summary());
                }
            }
            Command::Line(line) => self.call.send_line(line),
            Command::Print(line) => match limits.printer_columns {
                Some(columns) => self.print(now, line, columns, had_more),
                None => self.text.announce("(This terminal has no printer. Nothing was sent.)"),
            },
            Command::Keys(codes) => self.call.send_keys(codes),
            Command::HangUp => self.call.hang_up(now),
            Command::Help => HELP.iter().for_each(|row| self.text.announce(row)),
            Command::Paste if limits.scrolls => {
                self.text.announce("(This terminal can paste without /PASTE.)");
            }
            Command::Paste => self.awaited = Awaited::Screenful(LongText::default()),
            Command::Cards if limits.has_card_reader => self.awaited = Awaited::Deck,
            Command::Cards => self.text.announce("(This terminal has no card reader.)"),
            Command::Mistake(cure) => self.text.announce(&format!("({cure}.)")),
        }
    }

    /// Output that has not been shown yet is printed first, as it comes first.
    fn print(&mut self, now: Time, line: &str, columns: usize, had_more: bool) {
        if self.printout.is_none() && self.call.takes_lines() {
            let (rows, mut prompt) = self.pager.take_unread();
            if had_more || !rows.is_empty() {
                let rest = rows.into_iter().chain([std::mem::take(&mut prompt)]);
                self.text.put_back(&rest.collect::<Vec<_>>().join("\n"));
            }
            self.printout = Some(Printout::new(now, columns, &prompt, line));
            self.pager.insert_row(&format!("{prompt}{line}"));
            if !self.pager.limits.prints_through_screen {
                self.pager.insert_row(&format!("(Printing. {STOP} ends it.)"));
            }
        }
        self.call.send_line(line);
    }

    fn add_screenful(&mut self, mut long: LongText, text: &str, is_last: bool) {
        long.add(text).iter().for_each(|line| self.call.paste_line(line));
        if is_last {
            long.finish().iter().for_each(|line| self.call.paste_line(line));
            long.summary().for_each(|row| self.pager.insert_row(&row));
        } else {
            self.awaited = Awaited::Screenful(long);
        }
    }

    /// A display that scrolls is given each piece of output as it comes.
    fn put_off_page(&mut self, now: Time, latest: Time) {
        let due = if self.pager.limits.scrolls { now } else { latest.min(now + OUTPUT_PAUSE) };
        self.pending = match due <= now {
            true => PendingPage::Due { latest },
            false => PendingPage::Waiting { due, latest },
        };
    }

    pub(super) fn is_busy(&self) -> bool {
        self.call.is_busy() || self.pending != PendingPage::None
    }

    pub(super) fn deadline(&self) -> Option<Time> {
        let page =
            if let PendingPage::Waiting { due, .. } = self.pending { Some(due) } else { None };
        earliest([page, self.printout.as_ref().and_then(|it| it.due), self.call.deadline()])
    }

    pub(super) fn advance(&mut self, io: &mut Io, display: Station) -> Vec<Order> {
        if let PendingPage::Waiting { due, latest } = self.pending
            && due <= io.now()
        {
            self.pending = PendingPage::Due { latest };
        }
        if let Some(printout) = &mut self.printout {
            printout.due.take_if(|due| *due <= io.now());
        }
        if self.call.take_end() {
            self.owes_call_end = true;
            // The rest of a long text was meant for that call too.
            self.awaited = Awaited::Lines;
            io.end_far_call(display);
        }
        self.call.advance(io.now())
    }

    pub(super) fn poll(&mut self, now: Time) -> Option<Content> {
        if std::mem::take(&mut self.owes_call_end) {
            return Some(Content::CallEnded);
        }
        let content = match &self.awaited {
            Awaited::Lines if self.printout.is_some() => return self.poll_printout(now),
            Awaited::Lines => return self.poll_page(now),
            Awaited::Screenful(long) => Content::Sheet(self.pager.limits.spell(&long.heading())),
            Awaited::Deck => Content::ReadCards,
        };
        (std::mem::replace(&mut self.pending, PendingPage::None) != PendingPage::None)
            .then_some(content)
    }

    fn poll_printout(&mut self, now: Time) -> Option<Content> {
        let is_page_owed =
            std::mem::replace(&mut self.pending, PendingPage::None) != PendingPage::None;
        if is_page_owed && !self.pager.limits.prints_through_screen {
            return Some(Content::Page(self.pager.page()));
        }
        let printout = self.printout.as_mut()?;
        let columns = printout.columns;
        let is_full =
            printout.fill(now, |column| next_code(&mut self.text, &mut self.call, column, columns));
        let is_quiet = printout.ends_at() <= now || !self.call.is_live();
        printout.due = (!is_full && !is_quiet).then(|| printout.ends_at());
        let is_over = !is_full && is_quiet && !self.call.is_busy();
        if !is_full && !is_over || self.is_printer_behind && printout.unprinted() > 0 {
            return None;
        }
        if is_full {
            return printout.take_batch().map(Content::Print);
        }
        self.text.put_back(&printout.finish());
        let batch = printout.take_batch();
        self.pager.insert_row(&printout.summary());
        self.printout = None;
        self.pending = PendingPage::Due { latest: now };
        // The reason has gone to the printer with the rest.
        if !self.call.is_live() {
            self.call.tell_ending();
        }
        batch.map(Content::Print).or_else(|| self.poll_page(now))
    }

    /// A page unlocks the keyboard, and some terminals take no other unasked. So unless the
    /// display scrolls, it waits for the whole of a host's answer.
    fn poll_page(&mut self, now: Time) -> Option<Content> {
        let has_grown = self.fill_page();
        match self.pending {
            PendingPage::None if has_grown => self.put_off_page(now, now + LONGEST_WAIT),
            PendingPage::Waiting { latest, .. } | PendingPage::Due { latest } if has_grown => {
                self.put_off_page(now, latest);
            }
            _ => {}
        }
        if self.text.take_bell() {
            return Some(Content::Alarm);
        }
        let reply = match self.pending {
            PendingPage::None if self.pager.is_full() => return None,
            PendingPage::None => {
                self.call.note_all_shown();
                return None;
            }
            _ if self.pager.is_full() => Reply::More,
            PendingPage::Waiting { .. } => return None,
            _ if self.call.is_busy() && has_grown && self.pager.limits.scrolls => Reply::NotYet,
            _ if self.call.is_busy() => return None,
            _ => Reply::Text,
        };
        if reply != Reply::NotYet {
            self.pending = PendingPage::None;
        }
        let is_secret = reply != Reply::More && self.call.asks_for_secret();
        let follows_secret = std::mem::take(&mut self.call.has_sent_secret);
        Some(Content::Page(Page { reply, is_secret, follows_secret, ..self.pager.page() }))
    }

    /// Says whether there was anything to add.
    fn fill_page(&mut self) -> bool {
        let width = self.pager.width();
        self.pager.fill(|column| next_code(&mut self.text, &mut self.call, column, width))
    }
}

/// The call's next code for a row that is filled up to `column`, and wraps at `width`.
fn next_code(text: &mut PlainText, call: &mut FarCall, column: usize, width: usize) -> Option<u8> {
    loop {
        if let Some(code) = text.next_code(column, width) {
            return Some(code);
        }
        text.write(&call.read(READ_SIZE)?);
    }
}
