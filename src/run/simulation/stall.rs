//! For tests: a host whose line stands still for a while.
//!
//! That is how a stopped process looks, at either end. Nothing is lost, but nothing crosses,
//! and both ends run through their time-outs before they hear what was on its way.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::rc::Rc;
use std::time::Duration;

use crate::host::application::Application;
use crate::host::{Host, Protocol};
use crate::terminal::{Effect, Io, LineEvent, Pace, Time, earliest};

/// When the line stands still. The test keeps a clone.
#[derive(Clone)]
pub(crate) struct Stall {
    /// How many more codes cross first, counting both ways.
    codes_before: Rc<Cell<usize>>,
    length: Duration,
    end: Rc<Cell<Option<Time>>>,
    warnings: Rc<RefCell<Vec<String>>>,
}

impl Stall {
    pub(crate) fn after(codes: usize, length: Duration) -> Self {
        Self {
            codes_before: Rc::new(Cell::new(codes)),
            length,
            end: Rc::default(),
            warnings: Rc::default(),
        }
    }

    pub(crate) fn has_begun(&self) -> bool {
        self.end.get().is_some()
    }

    /// Those of the host behind it.
    pub(crate) fn warnings(&self) -> Vec<String> {
        self.warnings.borrow().clone()
    }

    /// Puts a host behind it. A `character_time` of zero stands for `--fast`.
    pub(crate) fn around(&self, mut host: Host, character_time: Duration) -> Host {
        host.protocol = Box::new(StalledHost {
            host: host.protocol,
            stall: self.clone(),
            character_time,
            leaving: VecDeque::new(),
            held: Vec::new(),
            arriving: VecDeque::new(),
        });
        host
    }

    /// Counts a code that sets out now, and says when the line will carry it.
    fn admit(&self, now: Time) -> Time {
        match self.codes_before.get().checked_sub(1) {
            Some(fewer) => self.codes_before.set(fewer),
            None => self.end.set(self.end.get().or(Some(now + self.length))),
        }
        self.end.get().map_or(now, |end| end.max(now))
    }
}

struct StalledHost {
    host: Box<dyn Protocol>,
    stall: Stall,
    character_time: Duration,
    /// The host's codes, each at its turn, and then `None` for the moment that they have all left.
    leaving: VecDeque<(Time, Option<u8>)>,
    /// Those that have left, but not crossed.
    held: Vec<u8>,
    arriving: VecDeque<(Time, LineEvent)>,
}

impl StalledHost {
    fn run_host(&mut self, now: Time, action: impl FnOnce(&mut dyn Protocol, &mut Io)) {
        let pace = if self.character_time.is_zero() { Pace::Fast } else { Pace::Real };
        let mut io = Io::new(now, pace);
        action(self.host.as_mut(), &mut io);
        for effect in io.drain_effects() {
            if let Effect::Warn(text) = &effect {
                self.stall.warnings.borrow_mut().push(text.clone());
            }
            let Effect::Send(codes) = effect else { continue };
            let mut turn = self.leaving.pop_back().map_or(now, |(drained, _)| drained);
            for code in codes.into_iter().map(Some).chain([None]) {
                self.leaving.push_back((turn, code));
                turn += self.character_time;
            }
        }
    }
}

impl Protocol for StalledHost {
    fn handle_line(&mut self, io: &mut Io, application: &mut dyn Application, event: LineEvent) {
        match event {
            LineEvent::Drained => {}
            LineEvent::Received(_) => {
                let turn = self.arriving.back().map(|&(last, _)| last + self.character_time);
                let due = self.stall.admit(io.now()).max(turn.unwrap_or(Time::START));
                self.arriving.push_back((due, event));
            }
            _ => self.run_host(io.now(), |host, io| host.handle_line(io, application, event)),
        }
    }

    fn handle_timeout(&mut self, io: &mut Io, application: &mut dyn Application) {
        let now = io.now();
        if self.leaving.front().is_some_and(|&(due, _)| due <= now) {
            match self.leaving.pop_front().and_then(|(_, code)| code) {
                Some(code) => {
                    self.stall.admit(now);
                    self.held.push(code);
                }
                None => self.run_host(now, |host, io| {
                    host.handle_line(io, application, LineEvent::Drained);
                }),
            }
        } else if let Some(&(_, event)) = self.arriving.front().filter(|&&(due, _)| due <= now) {
            self.arriving.pop_front();
            self.run_host(now, |host, io| host.handle_line(io, application, event));
        } else {
            self.run_host(now, |host, io| host.handle_timeout(io, application));
        }
        if !self.held.is_empty() && self.stall.end.get().is_none_or(|end| end <= now) {
            io.send(std::mem::take(&mut self.held));
        }
    }

    fn deadline(&self) -> Option<Time> {
        earliest([
            self.host.deadline(),
            self.leaving.front().map(|&(due, _)| due),
            self.arriving.front().map(|&(due, _)| due),
            self.stall.end.get().filter(|_| !self.held.is_empty()),
        ])
    }
}
