//! `app:`, a user's program that speaks in pages and forms, with one JSON object to a line.
//! `docs/applications.md` has the protocol.

mod allowance;
mod display;
mod event;
mod lines;
mod request;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::time::Duration;

use self::allowance::Allowance;
use self::display::Display;
use self::event::{Event, KEYS};
use self::lines::{Line, Lines};
use self::request::{LONGEST_LINE, Request};
use super::application::{
    Application, Content, DisplayLimits, Entry, FarLineId, Key, Keys, News, Order,
};
use crate::terminal::notation::printable;
use crate::terminal::{Io, NoteKind, Report, Station, Time, earliest};

/// How much of a line of standard error is reported.
const LONGEST_REMARK: usize = 1000;

/// A program that has written nothing in this time has probably not flushed it.
const STARTING_TIME: Duration = Duration::from_secs(5);

const REFUSED: &str = "a line of the program's was refused";
const REMARKED: &str = "the program wrote to standard error";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Program {
    Stopped,
    Starting,
    Running,
}

/// One copy of the program, and every display that it serves. It leaves the displays' sizes, and
/// the wait for an answer, to [`Fitted`](super::fitted::Fitted).
pub(crate) struct App {
    model: &'static str,
    program: Program,
    first_output_due: Option<Time>,
    displays: BTreeMap<Station, Display>,
    output: Lines,
    standard_error: Lines,
    errors: Allowance,
    remarks: Allowance,
    /// Whether it has been reported that this copy is not reading.
    is_known_not_to_read: bool,
    orders: Vec<Order>,
    reports: Vec<Report>,
    /// Whether the displays' type-ahead has yet to be stopped.
    has_just_ended: bool,
}

impl App {
    pub(crate) fn new(model: &'static str) -> Self {
        Self {
            model,
            program: Program::Stopped,
            first_output_due: None,
            displays: BTreeMap::new(),
            output: Lines::new(LONGEST_LINE),
            standard_error: Lines::new(LONGEST_REMARK),
            errors: Allowance::default(),
            remarks: Allowance::default(),
            is_known_not_to_read: false,
            orders: Vec::new(),
            reports: Vec::new(),
            has_just_ended: false,
        }
    }

    fn start(&mut self) {
        if self.program == Program::Stopped {
            self.program = Program::Starting;
            // A pipe has no size.
            self.orders.push(Order::Dial { rows: 0, columns: 0 });
        }
    }

    fn is_running(&self) -> bool {
        self.program == Program::Running
    }

    fn send(&mut self, event: &Event<'_>) {
        if self.is_running() {
            self.orders.push(Order::Send(event.to_string().into_bytes()));
        }
    }

    fn report(&mut self, kind: NoteKind, heading: &'static str, detail: impl Into<String>) {
        self.reports.push(Report { kind, heading, detail: detail.into() });
    }

    /// Tells the program of a display, which then waits for its first screenful.
    fn introduce(&mut self, station: Station, limits: DisplayLimits) {
        self.displays.insert(station, Display::new(limits));
        self.send(&Event::Attach(station, self.model, &limits));
    }

    fn obey(&mut self, now: Time, line: &Line) {
        let attached = self.displays.iter().map(|(&station, it)| (station, &it.limits));
        let outcome = Request::read(line, attached).and_then(|request| {
            let display = self.displays.get_mut(&request.display);
            display.map_or(Ok(()), |display| display.take(request))
        });
        if let Err(fault) = outcome
            && self.errors.admit(now)
        {
            self.refuse(&fault);
        }
    }

    fn refuse(&mut self, fault: &str) {
        self.send(&Event::Error(fault));
        self.report(NoteKind::Error, REFUSED, fault);
    }

    fn pass_on_remark(&mut self, now: Time, line: &Line) {
        if self.remarks.admit(now) {
            let text = String::from_utf8_lossy(&line.bytes);
            let rest = if line.is_cut { "..." } else { "" };
            self.report(
                NoteKind::Message,
                REMARKED,
                format!("{}{rest}", printable(text.trim_end())),
            );
        }
    }

    fn end(&mut self, now: Time, why: &str) {
        if let Some(line) = self.output.finish() {
            self.obey(now, &line);
        }
        if let Some(line) = self.standard_error.finish() {
            self.pass_on_remark(now, &line);
        }
        self.program = Program::Stopped;
        self.first_output_due = None;
        self.orders.clear();
        self.has_just_ended = true;
        self.report(NoteKind::Message, "the program is not running", why);
        for display in self.displays.values_mut() {
            display.tell_end(why);
        }
    }

    /// Tells the displays that are waiting, since they would wait in vain.
    fn tell_waiting(&mut self, notice: &str) {
        for display in self.displays.values_mut().filter(|display| display.is_waiting()) {
            display.tell(vec![format!("({notice}.)")]);
        }
    }
}

impl Application for App {
    fn attach(&mut self, _now: Time, station: Station, limits: DisplayLimits) {
        let offer = |limits| Event::Attach(station, self.model, limits).to_string();
        match self.displays.get_mut(&station) {
            Some(known) if offer(&known.limits) == offer(&limits) => {
                known.limits = limits;
                return known.redraw();
            }
            // Another kind of display has taken its place.
            Some(_) => self.send(&Event::Detach(station)),
            None => self.start(),
        }
        self.introduce(station, limits);
    }

    fn detach(&mut self) {
        for station in std::mem::take(&mut self.displays).into_keys() {
            self.send(&Event::Detach(station));
        }
    }

    fn submit(&mut self, now: Time, station: Station, key: Key, entry: Entry) {
        let is_running = self.is_running();
        let Some(display) = self.displays.get_mut(&station) else { return };
        if let Some(answer) = display.answer(key, entry).filter(|_| is_running) {
            display.await_program(now);
            self.send(&Event::Entry(station, key, &answer));
        } else if display.dismiss_notice() && !is_running {
            *display = Display::new(display.limits);
            self.start();
        }
    }

    fn keys(&self) -> Keys {
        KEYS
    }

    fn note_printer(&mut self, station: Station, is_behind: bool) {
        if let Some(display) = self.displays.get_mut(&station) {
            display.is_printer_behind = is_behind;
        }
    }

    fn poll_content(&mut self, _now: Time, station: Station) -> Option<Content> {
        self.displays.get_mut(&station)?.poll()
    }

    fn withdraw(&mut self, station: Station) -> bool {
        if let Some(display) = self.displays.get_mut(&station) {
            display.withdraw();
        }
        true
    }

    fn hear(&mut self, now: Time, _: FarLineId, news: News<'_>) {
        match news {
            News::Connected if self.is_running() => {}
            News::Connected => {
                self.program = Program::Running;
                self.first_output_due = Some(now + STARTING_TIME);
                self.is_known_not_to_read = false;
                // It may have been running already, and then needs no call.
                self.orders.clear();
                for (station, display) in std::mem::take(&mut self.displays) {
                    self.introduce(station, display.limits);
                }
            }
            News::Received(bytes) => {
                self.first_output_due = None;
                self.output.add(bytes).iter().for_each(|line| self.obey(now, line));
            }
            News::StandardError(bytes) => {
                self.standard_error.add(bytes).iter().for_each(|it| self.pass_on_remark(now, it));
            }
            News::NotReading => {
                if !std::mem::replace(&mut self.is_known_not_to_read, true) {
                    self.report(NoteKind::Error, "the program is not reading", "events are lost");
                }
                self.tell_waiting("The program is not reading. That entry was not sent");
            }
            News::Unanswered(why) => {
                self.program = Program::Stopped;
                self.tell_waiting(&format!("The program is not running: {why}"));
            }
            News::Ended(why) => self.end(now, why),
        }
    }

    fn advance(&mut self, io: &mut Io) -> Vec<(FarLineId, Order)> {
        let now = io.now();
        if let Some(count) = self.errors.take_count(now) {
            self.refuse(&format!("{count} more lines in that second could not be used"));
        }
        if let Some(count) = self.remarks.take_count(now) {
            self.report(
                NoteKind::Message,
                REMARKED,
                format!("({count} more lines in that second)"),
            );
        }
        for (&station, display) in &mut self.displays {
            display.advance(now);
            if self.has_just_ended {
                io.end_far_call(station);
            }
        }
        self.has_just_ended = false;
        if self.first_output_due.take_if(|due| *due <= now).is_some() {
            let advice = "it must flush its output after each line";
            self.report(NoteKind::Error, "the program has written nothing", advice);
        }
        self.reports.drain(..).for_each(|report| io.report(report));
        self.orders.drain(..).map(|order| (FarLineId::default(), order)).collect()
    }

    fn deadline(&self) -> Option<Time> {
        let is_due = !self.orders.is_empty() || !self.reports.is_empty();
        let own = [
            is_due.then_some(Time::START),
            self.errors.deadline(),
            self.remarks.deadline(),
            self.first_output_due,
        ];
        earliest(self.displays.values().map(Display::deadline).chain(own))
    }
}
