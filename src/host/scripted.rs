//! Programs whose every move is made by a test.

use std::cell::{RefCell, RefMut};
use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;

use super::Service;
use super::application::{
    Application, Content, DisplayLimits, Entry, FarLineId, Key, Keys, News, Order,
};
use super::teletype::{Policy, Teletype};
use crate::terminal::{Io, Station, Time};

/// What has happened to one display's copy.
#[derive(Debug, Default)]
pub(crate) struct ScriptedCopy {
    pub(crate) starts: usize,
    pub(crate) interrupts: usize,
    pub(crate) input: Vec<String>,
    pub(crate) output: VecDeque<u8>,
    pub(crate) ending: Option<String>,
}

/// The host has one clone, and the test another.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scripted(Rc<RefCell<BTreeMap<Station, ScriptedCopy>>>);

impl Scripted {
    pub(crate) fn copy(&self, display: Station) -> RefMut<'_, ScriptedCopy> {
        RefMut::map(self.0.borrow_mut(), |copies| copies.entry(display).or_default())
    }

    pub(crate) fn print(&self, display: Station, output: impl AsRef<[u8]>) {
        self.copy(display).output.extend(output.as_ref());
    }

    /// What `run:` serves in front of these copies.
    pub(crate) fn application(&self) -> Box<dyn Application> {
        let teletype = Teletype::new(Policy { wants_small_letters: true, ..Policy::PROGRAM });
        Box::new(Joined { teletype, programs: self.clone() })
    }

    pub(crate) fn service(&self) -> Service {
        Service::Application(self.application())
    }
}

/// An application with the copies in the place of its far lines.
struct Joined {
    teletype: Teletype,
    programs: Scripted,
}

impl Joined {
    fn bring_news(&mut self, now: Time, display: Station) {
        let line = FarLineId(display.0);
        let mut copy = self.programs.copy(display);
        if copy.starts == 0 {
            return;
        }
        while !copy.output.is_empty() && self.teletype.has_room(line) {
            let most = copy.output.len().min(4096);
            self.teletype.hear(
                now,
                line,
                News::Received(&Vec::from_iter(copy.output.drain(..most))),
            );
        }
        if copy.output.is_empty()
            && let Some(why) = copy.ending.take()
        {
            self.teletype.hear(now, line, News::Ended(&why));
        }
    }
}

impl Application for Joined {
    fn attach(&mut self, now: Time, display: Station, limits: DisplayLimits) {
        self.teletype.attach(now, display, limits);
    }

    fn detach(&mut self) {
        self.teletype.detach();
    }

    fn submit(&mut self, now: Time, display: Station, key: Key, entry: Entry) {
        self.teletype.submit(now, display, key, entry);
    }

    fn poll_content(&mut self, now: Time, display: Station) -> Option<Content> {
        self.bring_news(now, display);
        self.teletype.poll_content(now, display)
    }

    fn withdraw(&mut self, display: Station) -> bool {
        self.teletype.withdraw(display)
    }

    fn keys(&self) -> Keys {
        self.teletype.keys()
    }

    fn note_printer(&mut self, display: Station, is_behind: bool) {
        self.teletype.note_printer(display, is_behind);
    }

    fn advance(&mut self, io: &mut Io) -> Vec<(FarLineId, Order)> {
        for (line, order) in self.teletype.advance(io) {
            let mut copy = self.programs.copy(Station(line.0));
            match order {
                Order::Dial { .. } => {
                    copy.starts += 1;
                    self.teletype.hear(io.now(), line, News::Connected);
                }
                Order::Send(line) => {
                    copy.input.push(str::from_utf8(&line).unwrap().trim_end().into());
                }
                Order::Break => copy.interrupts += 1,
                Order::Discard | Order::HangUp => {}
            }
        }
        Vec::new()
    }

    fn deadline(&self) -> Option<Time> {
        self.teletype.deadline()
    }
}
