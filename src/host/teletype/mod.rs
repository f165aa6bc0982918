//! A teletype host or a line-oriented program, served to each display a page at a time.

mod answer;
mod backlog;
mod call;
mod command;
mod echo;
mod long_text;
mod pager;
mod plain_text;
mod policy;
mod printout;
mod prompt;
mod session;
#[cfg(test)]
mod tests;
mod unread;

use std::collections::BTreeMap;

use super::application::{
    Application, Content, DisplayLimits, Entry, FarLineId, Key, Keys, News, Order,
};
use super::calls::PendingHangUp;
use crate::terminal::{Io, Station, Time, earliest};
pub(crate) use command::TIP;
pub(crate) use echo::EchoRule;
pub(crate) use policy::{FarEnd, Policy};
use session::Session;

/// Every display's session, and who has the far line if there is only one.
pub(crate) struct Teletype {
    policy: Policy,
    sessions: BTreeMap<Station, Session>,
    /// The display that has the shared line.
    holder: Station,
    /// What the far end says now was meant for the last caller, and the next must not see it.
    is_between_callers: bool,
    hang_up: PendingHangUp,
}

impl Teletype {
    pub(crate) fn new(policy: Policy) -> Self {
        Self {
            policy,
            sessions: BTreeMap::new(),
            holder: Station(0),
            is_between_callers: false,
            hang_up: PendingHangUp::default(),
        }
    }

    fn session(&mut self, display: Station) -> &mut Session {
        self.sessions.entry(display).or_insert_with(|| Session::new(self.policy))
    }

    fn user_of(&self, line: FarLineId) -> Station {
        if self.policy.is_shared { self.holder } else { Station(line.0) }
    }

    /// The line that carries out a display's order, if it may have one.
    fn route(&mut self, now: Time, display: Station, order: &Order) -> Option<FarLineId> {
        if !self.policy.is_shared {
            return Some(FarLineId(display.0));
        }
        if display != self.holder && matches!(order, Order::Dial { .. }) {
            let holder = self.holder;
            if self.session(holder).call.is_in_use() {
                let notice = "Another display has the line, until it sends /HANGUP";
                self.session(display).call.stop(now, notice);
            } else {
                self.session(holder).call.stop(now, "Another display has taken the line");
                self.holder = display;
            }
        }
        (display == self.holder).then_some(FarLineId::default())
    }

    /// Whether the far end has ended the last call, and its operator has seen why.
    fn are_calls_over(&self) -> bool {
        let sessions = || self.sessions.values();
        sessions().any(|session| session.is_attached && session.call.ending.is_some())
            && sessions().all(|session| session.call.is_at_rest())
    }
}

impl Application for Teletype {
    fn attach(&mut self, now: Time, display: Station, limits: DisplayLimits) {
        self.is_between_callers = false;
        let has_line = !self.policy.is_shared || display == self.holder;
        self.session(display).attach(now, limits, has_line);
    }

    fn detach(&mut self) {
        if self.policy.ends_with_terminal() {
            self.is_between_callers = true;
            self.hang_up.cancel();
            self.sessions.values_mut().for_each(Session::abandon);
        }
    }

    fn submit(&mut self, now: Time, display: Station, key: Key, entry: Entry) {
        if let Entry::Text(text) = entry {
            self.hang_up.cancel();
            self.session(display).submit(now, key, &text);
        }
    }

    fn poll_content(&mut self, now: Time, display: Station) -> Option<Content> {
        let content = self.sessions.get_mut(&display)?.poll(now);
        self.hang_up.follow(now, self.policy.hangs_up_terminal && self.are_calls_over());
        content
    }

    fn withdraw(&mut self, display: Station) -> bool {
        self.session(display).withdraw();
        true
    }

    fn keys(&self) -> Keys {
        Keys::default()
    }

    fn note_printer(&mut self, display: Station, is_behind: bool) {
        if let Some(session) = self.sessions.get_mut(&display) {
            session.is_printer_behind = is_behind;
        }
    }

    fn hear(&mut self, now: Time, line: FarLineId, news: News<'_>) {
        if !self.is_between_callers {
            self.session(self.user_of(line)).call.hear(now, news);
        }
    }

    fn has_room(&self, line: FarLineId) -> bool {
        self.sessions.get(&self.user_of(line)).is_none_or(|session| session.call.has_room())
    }

    fn is_busy(&self, line: FarLineId) -> bool {
        self.sessions.get(&self.user_of(line)).is_some_and(Session::is_busy)
    }

    fn advance(&mut self, io: &mut Io) -> Vec<(FarLineId, Order)> {
        let now = io.now();
        if self.hang_up.advance(io) {
            self.detach();
        }
        let mut orders = Vec::new();
        for (&display, session) in &mut self.sessions {
            orders.extend(session.advance(io, display).into_iter().map(|order| (display, order)));
        }
        let route = |(display, order)| Some((self.route(now, display, &order)?, order));
        orders.into_iter().filter_map(route).collect()
    }

    fn deadline(&self) -> Option<Time> {
        earliest(self.sessions.values().map(Session::deadline).chain([self.hang_up.deadline()]))
    }
}
