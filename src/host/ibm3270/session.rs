//! One display, its 3278 and its call: what an entry does, and when a screenful is due.

use std::time::Duration;

use super::keys::Action;
use super::refresh::{LONGEST_WAIT, Refresh};
use super::screen::{screen, text_rows};
use super::typing::{Change, take_changes};
use super::view::{Aside, View, notices};
use crate::host::application::{Content, DisplayLimits, Entry, Key, News, Order};
use crate::host::calls;
use crate::host::form::{Place, Screen};
use crate::protocol::ibm3270::{Aid, CodePage, Deframer, Display, frame};
use crate::terminal::{Io, Station, Time};

/// How long a new call has for its first screen, before the operator is told that there is none.
const FIRST_SCREEN_TIME: Duration = Duration::from_secs(3);

/// A host waits for each answer. One that asks for more than this many at once gets no more.
const MOST_ANSWERS: usize = 64;

enum CallState {
    Dialling,
    Up(Box<Connection>),
    /// The rows that say why. A line that was not answered may still be.
    Down {
        rows: Vec<String>,
        was_ended_by_host: bool,
    },
}

struct Connection {
    deframer: Deframer,
    terminal: Display,
    has_screen: bool,
    /// Whether the host has written since the operator's last key.
    has_answered: bool,
    aside: Option<Aside>,
}

pub(super) struct Session {
    page: CodePage,
    limits: DisplayLimits,
    call: CallState,
    orders: Vec<Order>,
    /// What the next entry answers, and what that was before, in case this is withdrawn.
    shown: Option<View>,
    shown_before: Option<View>,
    refresh: Refresh,
    /// Whether the display needs a screenful even if nothing has changed.
    owes_screenful: bool,
    owes_alarm: bool,
    /// Whether the terminal, and then its host, have yet to be told that a call has ended.
    has_just_ended: bool,
    owes_call_end: bool,
}

/// The display's side.
impl Session {
    pub(super) fn new(now: Time, page: CodePage) -> Self {
        let mut session = Self {
            page,
            limits: DisplayLimits::PLAIN,
            call: CallState::Dialling,
            orders: Vec::new(),
            shown: None,
            shown_before: None,
            refresh: Refresh::None,
            owes_screenful: true,
            owes_alarm: false,
            has_just_ended: false,
            owes_call_end: false,
        };
        session.dial(now);
        session
    }

    pub(super) fn attach(&mut self, limits: DisplayLimits) {
        self.limits = limits;
        self.owes_screenful = true;
        if self.refresh == Refresh::None {
            self.refresh = Refresh::Due;
        }
    }

    pub(super) fn withdraw(&mut self) {
        self.shown = self.shown_before.clone();
        self.refresh = Refresh::Due;
    }

    /// An entry counts only for what it answers, so nothing typed for one call reaches the next.
    pub(super) fn submit(&mut self, now: Time, key: Key, entry: Entry) {
        self.owes_screenful = true;
        self.refresh = Refresh::Due;
        let action = match (&mut self.call, &self.shown, entry) {
            (CallState::Down { .. }, Some(View::NoCall(_)), _) => return self.dial(now),
            (CallState::Up(_), Some(View::Screen(_)), Entry::Fields { values, cursor }) => {
                Action::of(key).filter(|&action| self.key_in(action, &values, cursor))
            }
            (CallState::Up(connection), Some(View::Aside(aside)), Entry::Text(text)) => {
                connection.aside = None;
                match (aside, key) {
                    (Aside::KeyList, Key::Send) if text.trim().is_empty() => None,
                    (Aside::KeyList, Key::Send) => Action::named(&text).or(Some(Action::ListKeys)),
                    (Aside::KeyList, _) => Action::of(key),
                    (Aside::NotSent(_), _) => None,
                }
            }
            _ => Action::of(key).filter(|&action| action == Action::HangUp),
        };
        if let Some(action) = action {
            self.act(now, action);
        }
    }

    /// Puts an entry into the 3278, and says whether its key may follow.
    ///
    /// It may not if the host has since moved the fields, for it would answer a screen unseen.
    fn key_in(&mut self, action: Action, values: &[String], cursor: Option<Place>) -> bool {
        let (CallState::Up(connection), Some(View::Screen(shown))) =
            (&mut self.call, &mut self.shown)
        else {
            return false;
        };
        if action.ignores_fields() {
            return true;
        }
        let buffer = &mut connection.terminal.buffer;
        let present = screen(buffer, self.page).fields;
        let changes = take_changes(shown, values, self.limits.capitals_only);
        if changes.is_empty() && shown.fields != present {
            return action == Action::ListKeys;
        }
        if changes.iter().any(|change| !present.contains(&change.field)) {
            connection.aside =
                Some(Aside::NotSent(changes.iter().filter_map(Change::text).collect()));
            self.owes_alarm = true;
            return false;
        }
        for change in changes {
            change.key_into(buffer, self.page, Screen::cell_at(shown.cursor));
        }
        if let Some(cursor) = cursor {
            buffer.move_cursor(Screen::cell_at(cursor));
        }
        true
    }

    fn act(&mut self, now: Time, action: Action) {
        match (action, &mut self.call) {
            (Action::HangUp, _) => {
                self.orders.push(Order::HangUp);
                self.end_call(notices([calls::HUNG_UP.to_owned()]), false);
            }
            (Action::ListKeys, CallState::Up(connection)) => {
                connection.aside = Some(Aside::KeyList);
            }
            (Action::Press(aid), CallState::Up(connection)) => {
                self.orders.push(Order::Send(frame(&connection.terminal.press(aid))));
                connection.has_answered = false;
                // These have changed the screen, whether the host answers or not.
                let is_stale = aid == Aid::CLEAR || matches!(self.shown, Some(View::Aside(_)));
                self.refresh = match is_stale {
                    true => Refresh::after(now, LONGEST_WAIT),
                    false => Refresh::None,
                };
            }
            (Action::ListKeys | Action::Press(_), _) => {}
        }
    }

    fn dial(&mut self, now: Time) {
        self.call = CallState::Dialling;
        self.orders.push(Order::Dial { rows: Screen::ROWS, columns: Screen::COLUMNS });
        self.refresh = Refresh::after(now, FIRST_SCREEN_TIME);
    }

    fn end_call(&mut self, rows: Vec<String>, was_ended_by_host: bool) {
        self.has_just_ended |= matches!(self.call, CallState::Up(_));
        self.call = CallState::Down { rows, was_ended_by_host };
        self.refresh = Refresh::Due;
    }

    pub(super) fn was_ended_by_host(&self) -> bool {
        matches!(self.call, CallState::Down { was_ended_by_host: true, .. })
    }

    pub(super) fn is_at_rest(&self) -> bool {
        matches!((&self.call, self.refresh), (CallState::Down { .. }, Refresh::None))
    }

    pub(super) fn poll(&mut self) -> Option<Content> {
        if std::mem::take(&mut self.owes_call_end) {
            return Some(Content::CallEnded);
        }
        if self.refresh != Refresh::Due || self.has_just_ended {
            return None;
        }
        if std::mem::take(&mut self.owes_alarm) {
            return Some(Content::Alarm);
        }
        self.refresh = Refresh::None;
        let view = self.view();
        if !std::mem::take(&mut self.owes_screenful) && self.shown.as_ref() == Some(&view) {
            return None;
        }
        self.shown_before = self.shown.replace(view.clone());
        Some(view.into_content())
    }

    fn view(&self) -> View {
        match &self.call {
            CallState::Dialling => View::Waiting { is_connected: false },
            CallState::Up(connection) => match &connection.aside {
                Some(aside) => View::Aside(aside.clone()),
                None if !connection.has_screen => View::Waiting { is_connected: true },
                None => View::Screen(screen(&connection.terminal.buffer, self.page)),
            },
            CallState::Down { rows, .. } => View::NoCall(rows.clone()),
        }
    }
}

/// The line's side.
impl Session {
    pub(super) fn hear(&mut self, now: Time, news: News<'_>) {
        if self.orders.contains(&Order::HangUp) {
            return;
        }
        match (news, &self.call) {
            (News::Connected, CallState::Dialling | CallState::Down { .. }) => {
                self.call = CallState::Up(Box::new(Connection::new(self.page)));
                self.refresh = Refresh::after(now, FIRST_SCREEN_TIME);
            }
            (News::Received(bytes), _) => self.receive(now, bytes),
            (News::Unanswered(why), CallState::Dialling) => {
                self.end_call(notices([calls::unanswered(why)]), false);
            }
            (News::Ended(why), CallState::Up(connection)) => {
                let rows = self.after_last_words(connection, notices(calls::ended(why)));
                self.end_call(rows, true);
            }
            _ => {}
        }
    }

    fn receive(&mut self, now: Time, bytes: &[u8]) {
        let CallState::Up(connection) = &mut self.call else { return };
        for record in bytes.iter().filter_map(|&byte| connection.deframer.push(byte)) {
            let outcome = connection.terminal.receive(&record);
            if let Some(reply) = outcome.reply.filter(|_| self.orders.len() < MOST_ANSWERS) {
                self.orders.push(Order::Send(frame(&reply)));
            }
            if outcome.has_written {
                connection.has_screen = true;
                connection.has_answered = true;
                self.owes_alarm |= outcome.sounds_alarm;
                self.refresh.follow_write(now, connection.terminal.is_locked());
            }
        }
    }

    /// A host may say on its screen why it hangs up, so as much of that as fits goes first.
    fn after_last_words(&self, connection: &Connection, notices: Vec<String>) -> Vec<String> {
        let mut rows = text_rows(&screen(&connection.terminal.buffer, self.page));
        let room = self.limits.holds(notices.iter().chain(rows.iter().rev()));
        let kept = if connection.has_answered { room.saturating_sub(notices.len()) } else { 0 };
        rows.drain(..rows.len() - kept);
        [rows, notices].concat()
    }

    pub(super) fn deadline(&self) -> Option<Time> {
        match self.refresh {
            _ if !self.orders.is_empty() || self.has_just_ended => Some(Time::START),
            Refresh::Waiting { due, .. } => Some(due),
            Refresh::None | Refresh::Due => None,
        }
    }

    /// Does what is due, and says what the line is to do.
    pub(super) fn advance(&mut self, io: &mut Io, display: Station) -> Vec<Order> {
        if matches!(self.refresh, Refresh::Waiting { due, .. } if due <= io.now()) {
            self.refresh = Refresh::Due;
        }
        if std::mem::take(&mut self.has_just_ended) {
            self.owes_call_end = true;
            io.end_far_call(display);
        }
        std::mem::take(&mut self.orders)
    }
}

impl Connection {
    fn new(page: CodePage) -> Self {
        Self {
            deframer: Deframer::default(),
            terminal: Display::new(page),
            has_screen: false,
            has_answered: false,
            aside: None,
        }
    }
}
