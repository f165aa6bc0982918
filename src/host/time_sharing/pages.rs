//! An application's pages, on a screen that is written as a teletype's paper is.

use std::time::Duration;

use super::discipline::{Discipline, Request};
use super::printout::{BACK_TO_CHARACTERS, Outcome, Printout};
use super::reader::Received;
use super::writer::WIDTH;
use crate::host::Protocol;
use crate::host::application::{Application, Content, DisplayLimits, Entry, Key, Page, Reply};
use crate::protocol::time_sharing::Equipment;
use crate::terminal::ascii::{ACK, BEL, CR, DLE, LF, SP};
use crate::terminal::{Io, LineEvent, Station, Time, earliest};

const DISPLAY: Station = Station(0);

/// A command and twenty rows. With a prompt below, that fits a console of 24 rows.
const PAGE_ROWS: usize = 21;

/// Marks the place for a reply on a fresh page that has no prompt of its own.
const PROMPT: &str = "> ";

/// Keys that come this soon after a call's end, or after another such key, were typed for it.
const IN_FLIGHT: Duration = Duration::from_millis(250);
const PASTE_GAP: Duration = Duration::from_secs(1);

pub(super) struct PageHost {
    line: Discipline,
    equipment: Equipment,
    limits: DisplayLimits,
    printout: Option<Printout>,
    /// Whether there has been printing since the last page.
    has_printed: bool,
    /// What the last page wanted. What is typed ahead waits for the page that it answers.
    reply: Reply,
    /// Whether the screen has lost the rows that the next page repeats.
    is_cleared: bool,
    /// Whether the line that is being typed is a secret, once the log has been told.
    announced_secret: Option<bool>,
    last_key_at: Time,
    /// Until then, what is typed is the rest of what was meant for a call that has ended.
    is_stale_until: Option<Time>,
}

impl PageHost {
    pub(super) fn new(equipment: Equipment) -> Self {
        let limits = DisplayLimits {
            rows: PAGE_ROWS,
            columns: WIDTH,
            scrolls: true,
            has_place_for_more: true,
            printer_columns: Printout::obstacle(equipment).is_none().then_some(WIDTH),
            prints_through_screen: true,
            send_key: "NEW LINE",
            interrupt_key: Some("INTERRUPT (F9)"),
            // A plain teletype has no OP keys.
            redraw_key: (!equipment.is_teletype).then_some("OP 1 (F5)"),
            ..DisplayLimits::PLAIN
        };
        Self {
            line: Discipline::new(equipment),
            equipment,
            limits,
            printout: None,
            has_printed: false,
            reply: Reply::NotYet,
            is_cleared: true,
            announced_secret: None,
            last_key_at: Time::START,
            is_stale_until: None,
        }
    }

    /// Finds an idle line something to send.
    fn work(&mut self, io: &mut Io, application: &mut dyn Application) {
        while self.line.send_or_rest(io) {
            if self.printout.is_some() {
                if !self.follow_printing(io) {
                    return;
                }
            } else if self.has_printed
                && (self.line.is_line_begun() || self.line.reader.is_next_key(b'/'))
                && let Some(received) = self.line.reader.next_received()
            {
                // No page comes until a long printout is over, and this may be meant to end it.
                if let Some(request) = self.line.take(io, received) {
                    self.obey(io, application, request);
                }
            } else if !self.line.is_line_begun()
                && self.is_stale_until.is_none()
                && let Some(content) = application.poll_content(io.now(), DISPLAY)
            {
                self.show(io, content);
            } else if (self.reply != Reply::NotYet || self.is_stale_until.is_some())
                && let Some(received) = self.line.reader.next_received()
            {
                if let Some(request) = self.take(io, received) {
                    self.obey(io, application, request);
                }
            } else if self.is_stale_until.take_if(|until| *until <= io.now()).is_some() {
                self.line.drop_line();
                self.line.is_echoing = true;
            } else {
                return;
            }
        }
    }

    /// Says whether anything has come of it.
    fn follow_printing(&mut self, io: &mut Io) -> bool {
        let Some(printout) = &mut self.printout else { return false };
        printout.follow(io, &mut self.line.writer);
        if printout.awaits_operator()
            && let Some(received) = self.line.reader.next_received()
        {
            if !printout.intercept(&mut self.line.writer, &received) && printout.awaits_operator() {
                self.line.take(io, received);
            }
            return true;
        }
        let Some(outcome) = printout.outcome() else { return !self.line.writer.is_idle() };
        self.printout = None;
        let writer = &mut self.line.writer;
        writer.control(&[DLE]);
        writer.clear();
        match outcome {
            Outcome::PrintedAsReceived => {}
            Outcome::PrintedFromMemory => writer.line(BACK_TO_CHARACTERS),
            Outcome::NotPrinted(why) => writer.line(why),
        }
        writer.control(&[ACK]);
        true
    }

    /// Any key ends a pause. One that is not just asking for more begins a line.
    fn take(&mut self, io: &mut Io, received: Received) -> Option<Request> {
        if let Some(until) = &mut self.is_stale_until {
            *until = io.now() + PASTE_GAP;
        }
        if let (Reply::More, Received::Key(code)) = (self.reply, &received) {
            self.reply = Reply::Text;
            self.line.prompt.clear();
            self.line.writer.erase_row();
            if matches!(*code, SP | LF | CR) {
                return Some(Request::Line(String::new()));
            }
        }
        self.line.take(io, received)
    }

    fn obey(&mut self, io: &mut Io, application: &mut dyn Application, request: Request) {
        self.reply = Reply::NotYet;
        self.announced_secret = None;
        if self.printout.take().is_some() {
            self.line.writer.clear();
        }
        let Discipline { writer, prompt, is_echoing, .. } = &mut self.line;
        let (key, text) = match request {
            Request::Line(text) => {
                if text.is_empty() && !prompt.is_empty() && writer.has_rolled() {
                    writer.clear();
                    prompt.clear();
                }
                if *is_echoing {
                    prompt.push_str(&text);
                }
                (Key::Send, text)
            }
            Request::Function(number, text) => {
                if *is_echoing {
                    prompt.push_str(&text);
                }
                (Key::Function(number), text)
            }
            Request::Control(code) => (Key::Control(code), String::new()),
            Request::Interrupt(how) => {
                writer.put(LF);
                prompt.clear();
                (Key::Interrupt(how), String::new())
            }
            Request::Redraw => {
                self.is_cleared = true;
                prompt.clear();
                return application.attach(io.now(), DISPLAY, self.limits);
            }
        };
        application.submit(io.now(), DISPLAY, key, Entry::Text(text));
    }

    fn show(&mut self, io: &mut Io, content: Content) {
        match content {
            Content::Page(page) => self.show_page(io, page),
            Content::Print(lines) => {
                let Discipline { reader, writer, prompt, .. } = &mut self.line;
                prompt.clear();
                writer.clear();
                self.printout = Some(Printout::start(writer, self.equipment, reader.mode(), lines));
                self.reply = Reply::NotYet;
                self.is_cleared = true;
                self.has_printed = true;
            }
            Content::Alarm if self.equipment.has_bell => self.line.writer.control(&[BEL]),
            // The application refuses those lines and counts them, until it has shown the end.
            Content::CallEnded => {
                self.is_stale_until = Some(self.last_key_at + IN_FLIGHT);
                self.line.is_echoing = false;
            }
            // Its limits rule out the rest.
            _ => {}
        }
    }

    fn show_page(&mut self, io: &mut Io, mut page: Page) {
        if !page.continues && page.prompt.is_empty() {
            page.prompt = PROMPT.to_owned();
        }
        self.has_printed = false;
        let Discipline { writer, prompt, .. } = &mut self.line;
        if !page.continues && !self.is_cleared {
            writer.clear();
            prompt.clear();
        }
        let is_whole = std::mem::take(&mut self.is_cleared) || !page.continues;
        let rows = page.rows.iter().skip(if is_whole { 0 } else { page.repeated });
        writer.replace(prompt, rows.chain([&page.prompt]));
        // The log follows a scrolling terminal by itself, and has to be told only of secrets.
        if self.announced_secret.replace(page.is_secret) != Some(page.is_secret)
            || page.follows_secret
        {
            io.announce(DISPLAY, page.announcement(0));
        }
        self.reply = page.reply;
        self.line.is_echoing = !page.is_secret;
        self.line.prompt = page.prompt;
    }
}

impl Protocol for PageHost {
    fn handle_line(&mut self, io: &mut Io, application: &mut dyn Application, event: LineEvent) {
        self.line.has_function_keys =
            !self.equipment.is_teletype && application.keys().function_keys > 0;
        if let LineEvent::Received(_) = event {
            self.last_key_at = io.now();
        }
        if let Some(request) = self.line.handle_line(io, event) {
            self.obey(io, application, request);
        }
        self.work(io, application);
    }

    fn handle_timeout(&mut self, io: &mut Io, application: &mut dyn Application) {
        self.line.reader.handle_timeout(io);
        self.work(io, application);
    }

    fn deadline(&self) -> Option<Time> {
        let own = self.printout.as_ref().map_or(self.is_stale_until, Printout::deadline);
        earliest([self.line.reader.deadline(), own.filter(|_| self.line.is_idle())])
    }
}
