//! Each terminal, its host and a teletype host, on the simulated clock.

mod dialogue;
mod far_host;
mod hang_ups;
mod long_texts;
mod printing;
mod programs;

use std::collections::BTreeMap;
use std::time::Duration;

use self::far_host::FarHost;
use super::{EchoRule, FarEnd, Policy, Teletype};
use crate::engine::{Clocked, Input};
use crate::host::application::{FarLineId, News, Order};
use crate::host::{Host, Service};
use crate::run::simulation::Simulation;
use crate::terminal::{Station, Time};

const STEP: Duration = Duration::from_millis(10);
const SECOND: Duration = Duration::from_secs(1);

const CDC: &str = "cdc65190";
const B9353: &str = "b9353 baud=9600";
const SYCOR: &str = "sycor340 printer=off";
const SYCOR_WITH_PRINTER: &str = "sycor340";
const SLOW_SDS: &str = "sds7550";
const SDS: &str = "sds7555";
/// Never set here, so it names the SDS that the bench puts in message mode.
const SDS_MESSAGES: &str = "sds7555 message-option=true";

const TERMINALS: [&str; 6] =
    [CDC, B9353, "b9353-point-to-point baud=9600", SYCOR, SDS, SDS_MESSAGES];

const HOST: Policy = Policy {
    far_end: FarEnd::Host,
    character_time: Duration::from_millis(1),
    line_end: b"\r",
    echo: EchoRule::Auto,
    ..Policy::PROGRAM
};

struct Bench {
    terminal: &'static str,
    sim: Simulation,
    /// What each new call reaches.
    model: FarHost,
    hosts: BTreeMap<FarLineId, FarHost>,
    dials: usize,
    /// Until then the far hosts neither read nor write, and what is sent to them waits here.
    stall: Option<(Time, Vec<u8>)>,
    station: usize,
}

fn host(sim: &mut Simulation) -> &mut Host {
    &mut sim.host.as_mut().unwrap().peer
}

impl Bench {
    /// A terminal that shows the host's first prompt.
    fn new(terminal: &'static str) -> Self {
        Self::with(terminal, HOST, FarHost::default())
    }

    fn with(terminal: &'static str, policy: Policy, far: FarHost) -> Self {
        let service = Service::Application(Box::new(Teletype::new(policy)));
        let mut sim = Simulation::new(terminal).serving(service);
        if terminal.starts_with("sycor") {
            sim.press(0, "job-select");
            sim.type_text(0, "A");
            sim.press(0, "enter");
        } else if terminal == SDS_MESSAGES {
            sim.press(0, "char-message");
        } else if terminal.contains("point-to-point") {
            sim.press(0, "receive");
        }
        let hosts = BTreeMap::new();
        let mut this = Self { terminal, sim, model: far, hosts, dials: 0, stall: None, station: 0 };
        this.expect("NAME?");
        this
    }

    fn far(&mut self) -> &mut FarHost {
        self.hosts.values_mut().next().expect("there is no call")
    }

    /// The far host of the first display says something of its own.
    fn hear(&mut self, output: &str) {
        let now = self.sim.now();
        host(&mut self.sim).hear(now, FarLineId(0), News::Received(output.as_bytes()));
    }

    /// One turn of the event loop.
    fn step(&mut self) {
        self.sim.wait(STEP);
        let now = self.sim.now();
        if let Some((_, held)) = self.stall.take_if(|(until, _)| *until <= now) {
            self.far().receive(now, &held);
        }
        let host = host(&mut self.sim);
        for (&line, far) in &mut self.hosts {
            let is_read = self.stall.is_none() && host.has_room(line);
            let output = if is_read { far.take_output(now) } else { Vec::new() };
            if !output.is_empty() {
                host.hear(now, line, News::Received(&output));
            }
            if far.has_hung_up() {
                host.hear(now, line, News::Ended("it closed"));
            }
        }
        self.hosts.retain(|_, far| !far.has_hung_up());
        for (line, order) in host.take_orders() {
            match (order, self.hosts.get_mut(&line)) {
                (Order::Dial { .. }, _) => {
                    self.dials += 1;
                    self.hosts.entry(line).or_insert_with(|| self.model.answering(now));
                    host.hear(now, line, News::Connected);
                }
                (Order::Send(codes), Some(far)) => match &mut self.stall {
                    Some((_, held)) => held.extend(codes),
                    None => far.receive(now, &codes),
                },
                (Order::Discard, Some(_)) => {}
                (Order::Break, Some(far)) => far.interrupt(now),
                (Order::HangUp, _) => _ = self.hosts.remove(&line),
                (order, None) => panic!("{order:?} with no call"),
            }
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
            SYCOR | SYCOR_WITH_PRINTER => "enter",
            SDS | SLOW_SDS => "new-line",
            SDS_MESSAGES => "transmit",
            _ => "send",
        };
        self.sim.press(self.station, key);
        if self.terminal.starts_with("sycor") {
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
