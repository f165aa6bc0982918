//! The host's dealings with one display.
//!
//! A display repeats its read until it is written to, and any write ends the read. So each
//! read is followed by a write before another is believed, and a write that the operator
//! did not ask for follows a poll.

use super::request::{Answer, Backoff, Request};
use super::screenful::{Layout, Screenful, Shown, fill, row_cells};
use super::survey::{Found, Progress, Survey};
use super::typed::{Flaw, Typed};
use super::update;
use super::writes::{self, Keyboard, Writes};
use crate::host::application::{Application, DisplayLimits, Key, Page};
use crate::protocol::mode4::{COLUMNS, Code, Codes, Control, DeviceAddress, Sequence, WriteKind};
use crate::terminal::{Announcement, Io, Station, Time};

const SCREENFUL_WAITS: &str = "A new screen is waiting. It comes when you have sent this one.";
const SEND_AGAIN: &str = "The screen changed as you sent it. Please send it again.";

/// What the host is in the midst of.
#[derive(Debug)]
enum Task {
    /// For the entry that a key has sent, or else for an update.
    Surveying(Survey, Option<Key>),
    Writing(Box<Delivery>),
}

/// Writes, and what follows from the last of them.
#[derive(Debug)]
struct Delivery {
    writes: Writes,
    shown: Shown,
    keyboard: Keyboard,
    /// What the log is told, if it is the application's output.
    news: Option<Announcement>,
    /// Whether it leaves the operator to go on typing.
    is_unobtrusive: bool,
}

/// Whose turn it is at the screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Turn {
    /// The host's, and it does not know what the cells hold.
    Afresh,
    /// The host's, and the cells are as it left them.
    Answered,
    Operator,
    /// The operator's, and the output has no room for what is typed.
    OperatorFirst,
}

#[derive(Debug)]
pub(super) struct Display {
    pub(super) device: DeviceAddress,
    pub(super) station: Station,
    shown: Shown,
    turn: Turn,
    task: Option<Task>,
    /// Whether there was no read request a moment ago.
    is_clear: bool,
    /// Whether the keyboard is locked for the task, which must then be seen through.
    has_begun: bool,
    output: Option<Screenful>,
    pub(super) owes_alert: bool,
    backoff: Backoff,
}

impl Display {
    pub(super) fn new(device: DeviceAddress, station: Station, height: usize) -> Self {
        Self {
            device,
            station,
            shown: Shown::new(Screenful::page(&Page::default(), height)),
            turn: Turn::Afresh,
            task: None,
            is_clear: false,
            has_begun: false,
            output: None,
            owes_alert: false,
            backoff: Backoff::default(),
        }
    }

    pub(super) fn height(&self) -> usize {
        self.shown.cells.len() / COLUMNS
    }

    /// Has the application draw the screen, or draw it again. An entry under way is still taken.
    pub(super) fn attach(
        &mut self,
        now: Time,
        limits: DisplayLimits,
        application: &mut dyn Application,
    ) {
        self.withdraw_output(application);
        self.output = None;
        self.turn = Turn::Afresh;
        self.is_clear = false;
        if !self.is_taking_entry() {
            self.task = None;
            self.has_begun = false;
        }
        application.attach(now, self.station, limits);
    }

    fn withdraw_output(&mut self, application: &mut dyn Application) {
        self.output.take_if(|_| application.withdraw(self.station));
    }

    fn is_taking_entry(&self) -> bool {
        matches!(self.task, Some(Task::Surveying(_, Some(_))))
    }

    /// Whether it should have the line before its operator can act again.
    pub(super) fn is_in_exchange(&self) -> bool {
        self.is_clear || self.task.is_some()
    }

    pub(super) fn has_room(&self) -> bool {
        self.output.is_none() && !self.is_taking_entry()
    }

    pub(super) fn offer(&mut self, screenful: Screenful) {
        let is_form = !matches!(screenful.layout, Layout::Page { .. });
        let is_on_show = self.turn == Turn::Operator && screenful == self.shown.screenful;
        if !(is_form && is_on_show && self.task.is_none()) {
            self.output = Some(screenful);
        }
    }

    /// Tells the log what a write that is about to be made will show.
    pub(super) fn announce(&self, io: &mut Io, request: &Request) {
        let announcement = match &self.task {
            Some(Task::Writing(delivery)) => {
                let is_last = delivery.writes.len() == 1 && !request.is_only_for_keyboard();
                let news = delivery.news.clone().filter(|_| is_last);
                news.unwrap_or_else(|| Announcement::nothing_new(delivery.shown.secret.clone()))
            }
            _ => Announcement::nothing_new(self.shown.secret.clone()),
        };
        io.announce(self.station, announcement);
    }

    /// The write that unlocks always goes with the sequence bit set, after one that shows nothing
    /// if need be. The bit thus rests at 1, and a restart shows as a change.
    pub(super) fn next_request(&mut self, now: Time, sequence: Sequence) -> Option<Request> {
        if self.backoff.is_delaying(now) {
            return None;
        }
        // An echo would end the alert.
        if self.owes_alert && !matches!(self.task, Some(Task::Surveying(..))) {
            return Some(Request::bare(self.device, Control::Alert));
        }
        if self.task.is_none() {
            let output = self.output.as_ref().filter(|_| self.turn != Turn::OperatorFirst)?;
            if !self.is_clear {
                return Some(Request::poll(self.device));
            }
            self.task = Some(self.plan(output));
        }
        let (kind, codes) = match self.task.as_ref()? {
            Task::Surveying(Survey { write: Some(codes), .. }, _) => (WriteKind::Plain, &codes[..]),
            // It has no data, since even a damaged one is stored.
            Task::Surveying(..) => (WriteKind::Diagnostic, &[][..]),
            Task::Writing(delivery) => delivery.next_write(sequence)?,
        };
        Some(Request::write(self.device, kind, codes.iter().copied()))
    }

    fn plan(&self, output: &Screenful) -> Task {
        if self.turn == Turn::Operator {
            let Some((codes, cells)) = update::while_typing(&self.shown, output) else {
                return Task::Surveying(Survey::unasked(&self.shown), None);
            };
            let delivery = self.revision([codes].into(), output, cells);
            return Task::Writing(Box::new(Delivery { is_unobtrusive: true, ..delivery }));
        }
        let write = |from| writes::change(from, &output.cells, output.cursor, Keyboard::Unlocked);
        let whole = write(None);
        // The log keeps a secret until the screen is cleared.
        if (self.turn, output.layout) == (Turn::Answered, Layout::Exact)
            && self.shown.secret == output.announcement.secret
        {
            let changes = write(Some(&self.shown.cells));
            if changes.iter().flatten().count() < whole.iter().flatten().count() {
                let mut delivery = self.revision(changes, output, output.cells.clone());
                delivery.shown.has_asked = false;
                return Task::Writing(Box::new(delivery));
            }
        }
        let delivery = Delivery::new(whole, Shown::new(output.clone()), Keyboard::Unlocked);
        Task::Writing(Box::new(Delivery { news: Some(output.announcement.clone()), ..delivery }))
    }

    /// Delivers output to a screen that is not cleared for it.
    fn revision(&self, writes: Writes, output: &Screenful, cells: Vec<Code>) -> Delivery {
        let mut news = output.announcement.clone();
        if !matches!(output.layout, Layout::Page { .. }) {
            let old = &self.shown.screenful.cells;
            let differs = |&row: &usize| old[row_cells(row)] != output.cells[row_cells(row)];
            let first = news.new_rows.clone().find(differs).unwrap_or_default();
            news.new_rows = first..news.new_rows.rfind(differs).map_or(first, |last| last + 1);
            news.continues = news.new_rows.is_empty();
        }
        let shown = self.shown.followed_by(output, cells);
        Delivery { news: Some(news), ..Delivery::new(writes, shown, Keyboard::Unlocked) }
    }

    fn begin(&mut self, delivery: Delivery) {
        self.task = Some(Task::Writing(Box::new(delivery)));
    }

    pub(super) fn take_read(&mut self, now: Time, data: &[u8], application: &mut dyn Application) {
        if std::mem::replace(&mut self.has_begun, true) {
            return;
        }
        self.is_clear = false;
        let form = &self.shown.screenful;
        let key = match Codes::new(data).find_map(Code::function_number) {
            Some(0) if matches!(form.layout, Layout::Flowing { .. }) => Key::Cancel,
            number => number.map_or(Key::Send, Key::Function),
        };
        if key == Key::Cancel {
            let entry = Typed::nothing(form, None).entry(form);
            let writes = [vec![Code::ACCESS, Code::END_ACCESS, Code::LOCK]].into();
            self.begin(Delivery::new(writes, self.shown.clone(), Keyboard::Locked));
            self.turn = Turn::Afresh;
            self.withdraw_output(application);
            application.submit(now, self.station, key, entry);
        } else {
            let is_cell = |code: &Code| code.is_for_display() && *code != Code::SEND;
            let read = Vec::from_iter(Codes::new(data).filter(is_cell));
            self.task = Some(Task::Surveying(Survey::after_read(&self.shown, &read), Some(key)));
        }
    }

    pub(super) fn conclude(
        &mut self,
        io: &mut Io,
        request: &Request,
        answer: &Answer,
        application: &mut dyn Application,
    ) {
        self.backoff.note(io.now(), request, answer);
        match (request.control, answer) {
            (Control::Write(WriteKind::Diagnostic), Answer::Read(_, data)) => {
                self.take_echo(io, data, application);
            }
            (Control::Write(WriteKind::Diagnostic), _) => {}
            (Control::Write(_), Answer::Acknowledged) => self.note_write(request),
            (Control::Poll, Answer::Rejected) => self.is_clear = self.output.is_some(),
            (control, _) => {
                if control == Control::Alert {
                    self.owes_alert = *answer != Answer::Acknowledged;
                }
                // The operator has had time to press SEND.
                self.is_clear = false;
                self.task.take_if(|_| !self.has_begun);
            }
        }
    }

    fn note_write(&mut self, request: &Request) {
        let delivery = match &mut self.task {
            Some(Task::Writing(delivery)) => delivery,
            Some(Task::Surveying(survey, _)) => {
                survey.write = None;
                self.has_begun = true;
                return;
            }
            None => return,
        };
        self.has_begun = !delivery.is_unobtrusive;
        if !request.is_only_for_keyboard() {
            delivery.writes.pop_front();
        }
        if delivery.writes.is_empty() {
            self.output.take_if(|_| delivery.news.is_some());
            if delivery.keyboard == Keyboard::Unlocked && self.turn != Turn::OperatorFirst {
                self.turn = Turn::Operator;
            }
            self.is_clear = delivery.keyboard == Keyboard::Locked && self.output.is_some();
            self.shown = delivery.shown.clone();
            self.task = None;
            self.has_begun = false;
        }
    }

    fn take_echo(&mut self, io: &mut Io, data: &[u8], application: &mut dyn Application) {
        let Some(Task::Surveying(survey, key)) = &mut self.task else { return };
        match (survey.take_echo(&self.shown, data), *key) {
            (Progress::Unfinished, _) => {}
            (Progress::Done(found), Some(key)) => self.take_entry(io, &found, key, application),
            (Progress::Done(found), None) => self.update(io, &found),
            (Progress::GivenUp, _) => {
                io.warn(format_args!(
                    "Display {} could not be read, and is drawn again",
                    self.device
                ));
                self.draw_again();
            }
        }
    }

    fn take_entry(
        &mut self,
        io: &mut Io,
        found: &Found,
        key: Key,
        application: &mut dyn Application,
    ) {
        let typed = Typed::of(&self.shown, found);
        let notice = match typed.flaw {
            Some(Flaw::LostCharacter) => {
                "SEND covered the character at the cursor. Type it again, and send again."
            }
            Some(Flaw::OutsideFields) => {
                "What was typed outside the fields is gone. Check them, and send again."
            }
            Some(Flaw::ClearedForm) => {
                "The form was cleared, so nothing was sent. Here it is again."
            }
            Some(Flaw::NoReply) if key == Key::Send => {
                if found.cursor > 0 {
                    io.warn(format_args!(
                        "The host ignored display {}: SEND was outside the place for a reply",
                        self.device
                    ));
                }
                return self.draw_again();
            }
            Some(Flaw::NoReply) | None => {
                let entry = typed.entry(&self.shown.screenful);
                self.put_back(found, typed.cells, typed.cursor, Keyboard::Locked);
                self.turn = Turn::Answered;
                self.withdraw_output(application);
                return application.submit(io.now(), self.station, key, entry);
            }
        };
        self.shown.has_asked = true;
        self.turn = Turn::Operator;
        self.hand_back(io, found, typed, notice);
    }

    fn update(&mut self, io: &mut Io, found: &Found) {
        let typed = Typed::of(&self.shown, found);
        let merged = self.output.as_ref().and_then(|output| {
            Some((output, update::merge(&self.shown.screenful, &typed, output)?))
        });
        let Some((output, (mut cells, cursor))) = merged else {
            self.turn = Turn::OperatorFirst;
            return self.hand_back(io, found, typed, SCREENFUL_WAITS);
        };
        if found.has_missed_send
            && let Some(row) = output.notice_row()
        {
            fill(&mut cells[row_cells(row)], Code::from_text(SEND_AGAIN));
        }
        if cells == output.cells && cursor == output.cursor && output.layout != Layout::Exact {
            self.turn = Turn::Afresh;
            self.task = Some(self.plan(output));
        } else {
            let writes = writes::change(Some(&found.memory), &cells, cursor, Keyboard::Unlocked);
            self.begin(self.revision(writes, output, cells));
        }
    }

    /// Lets the operator go on with the screen, and says why.
    fn hand_back(&mut self, io: &mut Io, found: &Found, mut typed: Typed, notice: &str) {
        io.warn(format_args!("Display {}: {notice}", self.device));
        let is_above_reply =
            |&row: &usize| typed.reply.is_empty() || row_cells(row).end <= typed.reply.start;
        if let Some(row) = self.shown.screenful.notice_row().filter(is_above_reply) {
            fill(&mut typed.cells[row_cells(row)], Code::from_text(notice));
        }
        self.put_back(found, typed.cells, typed.cursor, Keyboard::Unlocked);
    }

    /// Takes a survey's marks away.
    fn put_back(&mut self, found: &Found, cells: Vec<Code>, cursor: usize, keyboard: Keyboard) {
        let writes = writes::change(Some(&found.memory), &cells, cursor, keyboard);
        self.begin(Delivery::new(writes, Shown { cells, ..self.shown.clone() }, keyboard));
    }

    fn draw_again(&mut self) {
        let screenful = self.shown.screenful.clone();
        let writes = writes::change(None, &screenful.cells, screenful.cursor, Keyboard::Unlocked);
        self.turn = Turn::Operator;
        self.begin(Delivery::new(writes, Shown::new(screenful), Keyboard::Unlocked));
    }
}

impl Delivery {
    fn new(writes: Writes, shown: Shown, keyboard: Keyboard) -> Self {
        Self { writes, shown, keyboard, news: None, is_unobtrusive: false }
    }

    fn next_write(&self, sequence: Sequence) -> Option<(WriteKind, &[Code])> {
        let codes = self.writes.front()?;
        let unlocks = self.writes.len() == 1 && self.keyboard == Keyboard::Unlocked;
        Some(match sequence {
            // An operator who is typing would lose keys to a lock.
            Sequence::Zero if self.is_unobtrusive => (WriteKind::Plain, &[Code::UNLOCK]),
            Sequence::Zero if unlocks => (WriteKind::Plain, &[Code::LOCK]),
            _ if codes.contains(&Code::SELECT_CLEAR) => (WriteKind::Clear, codes),
            _ => (WriteKind::Plain, codes),
        })
    }
}
