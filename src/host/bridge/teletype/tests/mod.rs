//! Each terminal, its host and a teletype host, on the simulated clock.

mod dialogue;
mod far_host;
mod hang_ups;
mod long_texts;

use std::collections::BTreeMap;
use std::time::Duration;

use self::far_host::FarHost;
use super::{CallOptions, Calls, EchoRule, HangUpRelay, News, Order};
use crate::engine::{Clocked, Input};
use crate::host::{self, Service};
use crate::run::simulation::Simulation;
use crate::terminal::{Station, Time};

const STEP: Duration = Duration::from_millis(10);
const SECOND: Duration = Duration::from_secs(1);

const CDC: &str = "cdc65190";
const B9353: &str = "b9353 baud=9600";
const SYCOR: &str = "sycor340 printer=off";
const SDS: &str = "sds7555";
/// Never set here, so it names the SDS that the bench puts in message mode.
const SDS_MESSAGES: &str = "sds7555 message-option=true";

const TERMINALS: [&str; 6] =
    [CDC, B9353, "b9353-point-to-point baud=9600", SYCOR, SDS, SDS_MESSAGES];

const OPTIONS: CallOptions = CallOptions {
    character_time: Duration::from_millis(1),
    line_end: b"\r",
    line_delay: Duration::ZERO,
    echo: EchoRule::Auto,
    carries_break: true,
    is_shared: false,
    wants_small_letters: false,
};

struct Bench {
    terminal: &'static str,
    sim: Simulation,
    calls: Calls,
    /// What each new call reaches.
    model: FarHost,
    hosts: BTreeMap<Station, FarHost>,
    dials: usize,
    /// Until then the far hosts neither read nor write, and what is sent to them waits here.
    stall: Option<(Time, Vec<u8>)>,
    station: usize,
}

impl Bench {
    /// A terminal that shows the host's first prompt.
    fn new(terminal: &'static str) -> Self {
        Self::with(terminal, OPTIONS, FarHost::default(), false)
    }

    fn with(
        terminal: &'static str,
        options: CallOptions,
        far: FarHost,
        is_elsewhere: bool,
    ) -> Self {
        let (sim, calls) = (Simulation::new(terminal), Calls::new(options));
        let equipment = (sim.engine.setup().model.equipment)(sim.settings()).unwrap();
        let host = host::start(equipment, Service::Programs(Box::new(calls.clone()))).unwrap();
        let mut sim = sim.hosted_by(Box::new(HangUpRelay::new(host, calls.clone(), is_elsewhere)));
        if terminal == SYCOR {
            sim.press(0, "job-select");
            sim.type_text(0, "A");
            sim.press(0, "enter");
        } else if terminal == SDS_MESSAGES {
            sim.press(0, "char-message");
        } else if terminal.contains("point-to-point") {
            sim.press(0, "receive");
        }
        let hosts = BTreeMap::new();
        let mut this =
            Self { terminal, sim, calls, model: far, hosts, dials: 0, stall: None, station: 0 };
        this.expect("NAME?");
        this
    }

    fn far(&mut self) -> &mut FarHost {
        self.hosts.values_mut().next().expect("there is no call")
    }

    /// One turn of the event loop.
    fn step(&mut self) {
        self.sim.wait(STEP);
        let now = self.sim.now();
        let mut has_news = self.calls.deadline().is_some_and(|due| due <= now);
        if let Some((_, held)) = self.stall.take_if(|(until, _)| *until <= now) {
            self.far().receive(now, &held);
        }
        let is_read = |line| self.stall.is_none() && self.calls.has_room(line);
        for (&line, host) in self.hosts.iter_mut().filter(|it| is_read(*it.0)) {
            let output = host.take_output(now);
            has_news |= !output.is_empty();
            if !output.is_empty() {
                self.calls.hear(now, line, News::Received(&output));
            }
        }
        for (line, _) in self.hosts.iter().filter(|(_, host)| host.has_hung_up()) {
            self.calls.hear(now, *line, News::Ended("it closed"));
            has_news = true;
        }
        self.hosts.retain(|_, host| !host.has_hung_up());
        for (line, order) in self.calls.advance(now) {
            match (order, self.hosts.get_mut(&line)) {
                (Order::Dial { .. }, _) => {
                    self.dials += 1;
                    self.hosts.entry(line).or_insert_with(|| self.model.answering(now));
                    self.calls.hear(now, line, News::Connected);
                }
                (Order::Send(codes), Some(host)) => match &mut self.stall {
                    Some((_, held)) => held.extend(codes),
                    None => host.receive(now, &codes),
                },
                (Order::Break, Some(host)) => host.interrupt(now),
                (Order::HangUp, _) => _ = self.hosts.remove(&line),
                (order, None) => panic!("{order:?} with no call"),
            }
        }
        if has_news {
            self.sim.wake_host();
        }
    }

    fn wait(&mut self, span: Duration) {
        let until = self.sim.now() + span;
        while self.sim.now() < until {
            self.step();
        }
    }

    /// Returns how long it took.
    #[track_caller]
    fn wait_until(&mut self, what: &str, holds: impl Fn(&mut Self) -> bool) -> Duration {
        let start = self.sim.now();
        while !holds(self) {
            let is_in_time = self.sim.now() - start < 120 * SECOND;
            assert!(is_in_time, "{}: no {what:?} with:\n{}", self.terminal, self.text());
            (0..5).for_each(|_| self.step());
        }
        self.sim.now() - start
    }

    fn text(&self) -> String {
        self.sim.text(self.station).to_ascii_uppercase()
    }

    fn is_locked(&self) -> bool {
        self.sim.engine.terminal().is_keyboard_locked(Station(self.station))
    }

    /// Waits for text and a free keyboard, turning pages if need be.
    #[track_caller]
    fn expect(&mut self, text: &str) {
        loop {
            self.wait_until(text, |it| {
                !it.is_locked() && (it.text().contains(text) || it.text().contains("-- MORE:"))
            });
            if self.text().contains(text) {
                return self.wait(SECOND);
            }
            self.send("");
            self.wait(SECOND / 2);
        }
    }

    /// Types a message and sends it. A Sycor's keyboard is never locked, so its page is awaited.
    #[track_caller]
    fn send(&mut self, text: &str) {
        self.sim.type_text(self.station, text);
        let key = match self.terminal {
            SYCOR => "enter",
            SDS => "new-line",
            SDS_MESSAGES => "transmit",
            _ => "send",
        };
        self.sim.press(self.station, key);
        if self.terminal == SYCOR {
            self.wait_until("cleared screen", |it| !it.text().contains('■'));
        }
    }

    fn log_on(&mut self) {
        self.send("ADA");
        self.expect("PASSWORD?");
        self.send("SESAME");
        self.expect("WELCOME");
    }
}
