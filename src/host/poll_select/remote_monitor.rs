//! One monitor as the host knows it: what it shows, what waits to go to it, and what it last sent.

use std::collections::VecDeque;
use std::time::Duration;

use super::screenful::{self, Interpretation, Screenful};
use crate::host::application::{Application, Content, Entry, Key, Page};
use crate::protocol::poll_select::text::{FIRST_POSITION, REPOSITION};
use crate::protocol::poll_select::{Address, Frame};
use crate::protocol::poll_select::{Area, Equipment};
use crate::terminal::ascii::{ESC, NUL};
use crate::terminal::{Io, NoteKind, Station, Time};

/// How long a screen that could not be reached is left alone.
const RETRY_TIME: Duration = Duration::from_millis(500);

/// The fill that a real unit needs after its cursor is moved (§I Display Options).
const REPOSITION_TIME: Duration = Duration::from_millis(34);

/// What the printer takes for a character (§I Printer).
const PRINT_TIME: Duration = Duration::from_millis(100);

/// How long the keyboards are left free in a long printout, so that an operator can end it.
const PRINT_PAUSE: Duration = Duration::from_secs(5);

/// One block that is owed to the unit.
#[derive(Debug, PartialEq, Eq)]
enum Delivery {
    Show(Screenful),
    /// What the screen was showing, in case the unit has been switched off since.
    Repeat(Screenful),
    Print(Screenful),
    /// Unlocks the keyboard with the cursor in a form's first field, and changes nothing else.
    HomeCursor(Vec<u8>),
}

#[derive(Debug)]
pub(super) struct RemoteMonitor {
    equipment: Equipment,
    station: Station,
    area: Area,
    outbox: VecDeque<Delivery>,
    /// Set while the first delivery has been tried and has failed.
    retry_at: Option<Time>,
    /// Whether the screen holds nothing of its operator's, so that it may be taken by force.
    may_be_forced: bool,
    shown: Option<Screenful>,
    /// The last message, until the screen accepts a select and so has had the ACK. An EOT is no
    /// proof of that, since it bears no address and may be the late answer to another poll.
    unconfirmed: Option<Vec<u8>>,
    /// The part of a form for which the cursor was last sent home.
    fragment: Option<Entry>,
    /// Until then, the last printing and the pause after it are not over.
    printing_until: Option<Time>,
}

/// Output.
impl RemoteMonitor {
    pub(super) fn new(equipment: Equipment, station: Station, area: Area) -> Self {
        Self {
            equipment,
            station,
            area,
            outbox: VecDeque::new(),
            retry_at: None,
            may_be_forced: false,
            shown: None,
            unconfirmed: None,
            fragment: None,
            printing_until: None,
        }
    }

    pub(super) fn address(&self) -> Address {
        self.equipment.rules.unit.of_screen(self.area.screen)
    }

    /// The monitor has come on line, and is owed its screen.
    pub(super) fn attach(&mut self, application: &mut dyn Application, io: &Io) {
        self.may_be_forced = true;
        self.retry_at = None;
        self.outbox
            .retain(|delivery| !matches!(delivery, Delivery::HomeCursor(_) | Delivery::Repeat(_)));
        self.withdraw_owed_screenful(application);
        if self.owed_screenful().is_none() {
            application.attach(io.now(), self.station, self.equipment.limits(self.area, io.pace()));
        }
    }

    /// As when the unit has missed a call, and the operator may have typed meanwhile.
    pub(super) fn forbid_force(&mut self) {
        self.may_be_forced = false;
    }

    /// The unit is back after a long silence. Only its operator can tell whether the screen was
    /// lost, so it is offered and not forced.
    pub(super) fn offer_screen_again(&mut self) {
        if self.outbox.is_empty() {
            self.outbox.extend(self.shown.clone().map(Delivery::Repeat));
        }
    }

    /// Asks the application for more, once the last has been delivered.
    pub(super) fn refill(&mut self, application: &mut dyn Application, io: &mut Io) {
        let capacity = self.area.capacity;
        self.printing_until.take_if(|until| *until <= io.now());
        application.note_printer(self.station, self.printing_until.is_some());
        while self.outbox.is_empty()
            && let Some(content) = application.poll_content(io.now(), self.station)
        {
            self.retry_at = None;
            let mut show = |page: Page| {
                io.announce(self.station, page.announcement(0));
                [Delivery::Show(Screenful::page(&page, capacity))].into()
            };
            self.outbox = match content {
                Content::Page(page) => show(page),
                Content::Sheet(heading) => show(Page::of(vec![heading])),
                Content::Form(form) => {
                    let limits = self.equipment.limits(self.area, io.pace());
                    let form = screenful::as_shown(form, &limits);
                    io.announce(self.station, form.announcement(0));
                    [Delivery::Show(Screenful::form(&form, &limits, self.equipment.has_reposition))]
                        .into()
                }
                Content::Print(lines) => {
                    let texts = screenful::printouts(&lines, self.print_area().capacity);
                    texts.into_iter().map(Delivery::Print).collect()
                }
                // It has no alarm and no card reader, and nothing is typed ahead on it.
                Content::Alarm | Content::Screen(_) | Content::ReadCards | Content::CallEnded => {
                    VecDeque::new()
                }
            };
        }
    }

    pub(super) fn delivery_due(&self) -> Option<Time> {
        (!self.outbox.is_empty()).then(|| self.retry_at.unwrap_or(Time::START))
    }

    /// When there may next be something to deliver.
    pub(super) fn deadline(&self) -> Option<Time> {
        self.delivery_due().or(self.printing_until)
    }

    /// The address that the next delivery goes to.
    pub(super) fn destination(&self) -> Address {
        match self.outbox.front() {
            Some(Delivery::Print(_)) => {
                self.address().of_screen(self.print_area().screen).printing()
            }
            _ => self.address(),
        }
    }

    fn is_forced(&self) -> bool {
        self.may_be_forced && self.equipment.has_sequential_select && self.is_for_monitor()
    }

    /// The cursor cannot be moved in a sequential select (§I Display Options). But the screen goes
    /// on waiting if that ends with no block, and so takes a plain select next.
    pub(super) fn needs_plain_select(&self) -> bool {
        self.is_forced() && self.next_text().contains(&ESC)
    }

    /// The call that opens the next delivery, and how much of an event it is.
    pub(super) fn call(&self) -> (Frame<'static>, NoteKind) {
        let frame = if self.is_forced() { Frame::ForcedSelect } else { Frame::Select };
        let kind = if self.retry_at.is_some() { NoteKind::Idle } else { NoteKind::Message };
        (frame(self.destination()), kind)
    }

    pub(super) fn next_text(&self) -> &[u8] {
        match self.outbox.front() {
            Some(Delivery::Show(it) | Delivery::Repeat(it) | Delivery::Print(it)) => &it.text,
            Some(Delivery::HomeCursor(text)) => text,
            None => &[],
        }
    }

    /// The screen has agreed to receive, so it is not sending. From now on it may be showing
    /// the delivery, even if its ACK never comes.
    pub(super) fn begin_delivery(&mut self) {
        if !self.is_for_monitor() {
            return;
        }
        self.unconfirmed = None;
        self.may_be_forced = false;
        if let Some(Delivery::Show(screenful) | Delivery::Print(screenful)) = self.outbox.front() {
            self.shown = Some(screenful.clone());
            self.fragment = None;
        }
    }

    pub(super) fn finish_delivery(&mut self, io: &Io) {
        let was_for_monitor = self.is_for_monitor();
        self.retry_at = None;
        if let Some(Delivery::Print(printed)) = self.outbox.pop_front() {
            let length = u32::try_from(printed.text.len()).unwrap_or(u32::MAX);
            self.printing_until = Some(io.after(PRINT_TIME * length + PRINT_PAUSE));
            self.may_be_forced |= was_for_monitor;
        }
    }

    pub(super) fn postpone(&mut self, now: Time) {
        self.retry_at = Some(now + RETRY_TIME);
    }

    fn owed_screenful(&self) -> Option<&Screenful> {
        match self.outbox.front()? {
            Delivery::Show(screenful) => Some(screenful),
            Delivery::Repeat(_) | Delivery::Print(_) | Delivery::HomeCursor(_) => None,
        }
    }

    fn withdraw_owed_screenful(&mut self, application: &mut dyn Application) {
        if self.owed_screenful().is_some() && application.withdraw(self.station) {
            self.outbox.pop_front();
        }
    }

    /// Without a buffer, the printer is reached through the monitor's own screen.
    fn print_area(&self) -> Area {
        self.equipment.printer_buffer.unwrap_or(self.area)
    }

    fn is_for_monitor(&self) -> bool {
        self.destination().screen() == self.area.screen
    }
}

/// Input.
impl RemoteMonitor {
    pub(super) fn take_message(
        &mut self,
        application: &mut dyn Application,
        io: &mut Io,
        message: Vec<u8>,
    ) {
        self.may_be_forced = false;
        self.retry_at = None;
        if self.unconfirmed.as_ref() == Some(&message) {
            return io.note_received(NoteKind::Retry, "the same message again: the ACK was lost");
        }
        if !message.is_empty() {
            self.outbox.retain(|delivery| !matches!(delivery, Delivery::Repeat(_)));
        }
        if let Some(entry) = self.interpret(io, &message) {
            // The operator has answered what is owed, so it has been seen.
            if self.shown.is_some() && self.owed_screenful() == self.shown.as_ref() {
                self.outbox.pop_front();
            }
            // Once shown it would unlock the keyboard, and so shut out the answer to this entry.
            self.withdraw_owed_screenful(application);
            application.submit(io.now(), self.station, Key::Send, entry);
        }
        self.unconfirmed = Some(message);
    }

    /// The entry in a message, unless the message calls for a delivery instead.
    fn interpret(&mut self, io: &mut Io, message: &[u8]) -> Option<Entry> {
        let interpretation = match &self.shown {
            Some(shown) => shown.read(message),
            None => Interpretation::Whole(screenful::typed_text(message)),
        };
        let is_blank = message.is_empty()
            || matches!(&interpretation, Interpretation::Whole(Entry::Text(it)) if it.trim().is_empty());
        match interpretation {
            // SEND with nothing typed does the work of RECEIVE.
            _ if is_blank && !self.outbox.is_empty() => None,
            Interpretation::Whole(entry) => Some(entry),
            // The same again, after the cursor was sent home, must have begun at the first field.
            Interpretation::Fragment(entry) if self.fragment.as_ref() == Some(&entry) => {
                Some(entry)
            }
            Interpretation::Fragment(entry) => {
                io.note_received(NoteKind::Retry, "part of a form: rewinding for another send");
                self.fragment = Some(entry);
                if self.outbox.is_empty() {
                    self.outbox.push_back(Delivery::HomeCursor(self.home_cursor_text()));
                }
                None
            }
        }
    }

    /// Without the option, it is enough that the ACK took the cursor round to the first field.
    fn home_cursor_text(&self) -> Vec<u8> {
        if !self.equipment.has_reposition {
            return Vec::new();
        }
        let fill =
            REPOSITION_TIME.div_duration_f64(self.equipment.rules.character_time).ceil() as usize;
        [&[ESC, REPOSITION, FIRST_POSITION, FIRST_POSITION], &vec![NUL; fill][..]].concat()
    }
}
