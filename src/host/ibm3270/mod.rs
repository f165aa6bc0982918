//! A 3270 host, served to each display as the screen of a 3278 that makes its own call.

#[cfg(any(test, fuzzing))]
mod bench;
mod keys;
mod refresh;
mod screen;
mod session;
#[cfg(test)]
mod tests;
mod typing;
mod view;

use std::collections::BTreeMap;

use super::application::{Application, Content, DisplayLimits, Entry, FarLineId, Key, Keys};
use super::application::{News, Order};
use super::calls::PendingHangUp;
use crate::protocol::ibm3270::CodePage;
use crate::terminal::{Io, Station, Time, earliest};
#[cfg(fuzzing)]
pub(crate) use bench::check_any_records;
pub(crate) use keys::TIP;
use session::Session;

/// It gives exact screens to every display, so it belongs behind [`Fitted`](super::fitted::Fitted).
pub(crate) struct Ibm3270 {
    page: CodePage,
    /// Whether the end of the last call is passed on, to a terminal in another process.
    hangs_up_terminal: bool,
    sessions: BTreeMap<Station, Session>,
    /// The lines of displays that have gone, which are yet to be hung up.
    abandoned: Vec<FarLineId>,
    hang_up: PendingHangUp,
}

impl Ibm3270 {
    pub(crate) fn new(page: CodePage, hangs_up_terminal: bool) -> Self {
        Self {
            page,
            hangs_up_terminal,
            sessions: BTreeMap::new(),
            abandoned: Vec::new(),
            hang_up: PendingHangUp::default(),
        }
    }

    /// Whether the host has ended the last call, and its operator has been told why.
    fn are_calls_over(&self) -> bool {
        let sessions = || self.sessions.values();
        sessions().any(Session::was_ended_by_host) && sessions().all(Session::is_at_rest)
    }
}

impl Application for Ibm3270 {
    fn attach(&mut self, now: Time, display: Station, limits: DisplayLimits) {
        let page = self.page;
        self.sessions.entry(display).or_insert_with(|| Session::new(now, page)).attach(limits);
    }

    /// The next caller starts afresh, and sees nothing of this one's calls.
    fn detach(&mut self) {
        self.hang_up.cancel();
        let displays = std::mem::take(&mut self.sessions).into_keys();
        self.abandoned.extend(displays.map(|display| FarLineId(display.0)));
    }

    fn submit(&mut self, now: Time, display: Station, key: Key, entry: Entry) {
        self.hang_up.cancel();
        if let Some(session) = self.sessions.get_mut(&display) {
            session.submit(now, key, entry);
        }
    }

    fn poll_content(&mut self, now: Time, display: Station) -> Option<Content> {
        let content = self.sessions.get_mut(&display)?.poll();
        self.hang_up.follow(now, self.hangs_up_terminal && self.are_calls_over());
        content
    }

    fn withdraw(&mut self, display: Station) -> bool {
        if let Some(session) = self.sessions.get_mut(&display) {
            session.withdraw();
        }
        true
    }

    fn keys(&self) -> Keys {
        keys::KEYS
    }

    fn hear(&mut self, now: Time, line: FarLineId, news: News<'_>) {
        if let Some(session) = self.sessions.get_mut(&Station(line.0))
            && !self.abandoned.contains(&line)
        {
            session.hear(now, news);
        }
    }

    fn advance(&mut self, io: &mut Io) -> Vec<(FarLineId, Order)> {
        if self.hang_up.advance(io) {
            self.detach();
        }
        let mut orders = Vec::from_iter(self.abandoned.drain(..).map(|line| (line, Order::HangUp)));
        for (&display, session) in &mut self.sessions {
            let line = FarLineId(display.0);
            orders.extend(session.advance(io, display).into_iter().map(|order| (line, order)));
        }
        orders
    }

    fn deadline(&self) -> Option<Time> {
        let own = [self.hang_up.deadline(), (!self.abandoned.is_empty()).then_some(Time::START)];
        earliest(self.sessions.values().map(Session::deadline).chain(own))
    }
}
