//! For tests and the fuzzer: a terminal and its host on the simulated clock, joined by a cable
//! that may be noisy.

#![cfg_attr(fuzzing, allow(dead_code, reason = "the fuzzer needs only part of it"))]
#![allow(clippy::unwrap_used, reason = "a test or a fuzz target fails by panicking")]

mod abuse;
mod noise;
mod stall;

use std::ops::{Deref, DerefMut};
use std::time::Duration;

use self::noise::Noise;
#[cfg(test)]
pub(crate) use self::stall::Stall;
use super::{Recorded, Recorders};
use crate::config::Profile;
use crate::engine::cable::{self, Pair};
use crate::engine::{
    Clocked, Incoming, Input, LineEnd, Outgoing, PacedPeer, Refused, Setup, parity,
};
use crate::host::{Host, Service};
use crate::terminal::{
    Cassette, Effect, Keystroke, Light, Pace, Peer, Refusal, ScratchCassette, Screen, Settings,
    Station, Time, notation,
};

pub(crate) struct Simulation {
    recorded: Recorded,
    pub(crate) host: Option<PacedPeer<Host>>,
    noise: Noise,
    /// What the host passed to `Io::finish`.
    pub(crate) outcome: Option<Result<String, String>>,
}

impl Simulation {
    /// Powers on a terminal as a script's `terminal` step does, such as `cdc65190 lines=16`.
    pub(crate) fn new(terminal: &str) -> Self {
        Self::with_pace(terminal, Pace::Real)
    }

    /// The same under `--fast`, which needs far fewer steps for a long exchange.
    pub(crate) fn fast(terminal: &str) -> Self {
        Self::with_pace(terminal, Pace::Fast)
    }

    fn with_pace(terminal: &str, pace: Pace) -> Self {
        let mut words = terminal.split_whitespace();
        let Profile { model, mut settings, .. } = Profile::built_in(words.next().unwrap()).unwrap();
        for (name, value) in words.map(|word| word.split_once('=').unwrap()) {
            settings.set(name, value).unwrap();
        }
        let setup = Setup { model, settings, pace };
        let noise = Noise::new(pace.of(setup.format().character_time()));
        let recorded = Recorded::power_on(setup).unwrap();
        let mut this = Self { recorded, host: None, noise, outcome: None };
        for drive in 0..this.engine.terminal().drives().len() {
            this.mount(drive, ScratchCassette::default());
        }
        this.set_connected(true);
        this
    }

    /// Connects the model's own host.
    pub(crate) fn serving(self, service: Service) -> Self {
        let host = self.engine.setup().host(service, self.now()).unwrap();
        self.hosted_by(*host.peer)
    }

    /// Connects a host that the test has built.
    pub(crate) fn hosted_by(mut self, host: Host) -> Self {
        let mut host = self.engine.setup().paced(Box::new(host), self.now());
        host.accept(Incoming::Connected);
        self.host = Some(host);
        self
    }

    /// From now on damages or drops one message in `one_in`, each way; 0 mends the line.
    pub(crate) fn set_noise(&mut self, seed: u64, one_in: u32) {
        self.noise.set(seed, one_in);
    }

    /// How many messages the line has damaged or dropped.
    pub(crate) fn messages_spoilt(&self) -> usize {
        self.noise.spoilt
    }

    pub(crate) fn settings(&self) -> &Settings {
        &self.engine.setup().settings
    }

    pub(crate) fn mount(&mut self, drive: usize, cassette: impl Cassette + 'static) {
        self.recorded.handle(Input::Mount(drive, Some(Box::new(cassette)))).unwrap();
    }

    pub(crate) fn load_card(&mut self, card: &[u8]) {
        _ = self.recorded.handle(Input::Cards([card].into_iter().collect()));
    }

    pub(crate) fn move_switch(&mut self, station: usize, name: &str, position: &str) {
        let switch = self.settings().spec(name).unwrap();
        self.recorded.handle(Input::Switch(Station(station), switch, position)).unwrap();
    }

    /// Presses a key, in no time. Stations count from 0.
    pub(crate) fn strike(&mut self, station: usize, key: Keystroke) -> Result<(), Refusal> {
        match self.recorded.handle(Input::Key(Station(station), key)) {
            Err(Refused::Key(refusal)) => Err(refusal),
            other => other.map(Ok).unwrap(),
        }
    }

    pub(crate) fn try_press(&mut self, station: usize, key: &str) -> Result<(), Refusal> {
        let key = self.engine.setup().model.key(key).unwrap();
        self.strike(station, Keystroke::Key(key))
    }

    #[track_caller]
    pub(crate) fn press(&mut self, station: usize, key: &str) {
        assert_eq!(self.try_press(station, key), Ok(()), "{key}\n{}", self.text(station));
    }

    #[track_caller]
    pub(crate) fn type_text(&mut self, station: usize, text: &str) {
        for character in text.chars() {
            let typed = self.strike(station, Keystroke::Character(character));
            assert_eq!(typed, Ok(()), "{character:?} of {text:?}\n{}", self.text(station));
        }
    }

    /// Puts codes on the line to the terminal, with good parity.
    pub(crate) fn feed(&mut self, codes: &[u8]) {
        let code = self.engine.setup().format().code;
        let bytes: Vec<u8> = codes.iter().map(|&each| parity::add(code, each)).collect();
        self.recorded.accept(Incoming::Data(&bytes));
    }

    /// The codes that a terminal with no host has sent since the last call.
    pub(crate) fn take_sent(&mut self) -> Vec<u8> {
        let code = self.engine.setup().format().code;
        let data = self.engine.take_outgoing().into_iter().flat_map(|outgoing| match outgoing {
            Outgoing::Data(bytes) => bytes,
            _ => Vec::new(),
        });
        data.map(|byte| parity::strip(code, byte)).collect()
    }

    /// Tells both ends that the line has opened or closed.
    pub(crate) fn set_connected(&mut self, is_connected: bool) {
        let event = if is_connected { Incoming::Connected } else { Incoming::Disconnected };
        self.tell_both(event);
    }

    pub(crate) fn tell_both(&mut self, event: Incoming<'_>) {
        self.recorded.accept(event);
        if let Some(host) = &mut self.host {
            host.accept(event);
        }
    }

    /// Calls the host's `handle_timeout`, as the event loop does when a program has written.
    pub(crate) fn wake_host(&mut self) {
        if let Some(host) = &mut self.host {
            host.act(|host, io| host.handle_timeout(io));
        }
    }

    pub(crate) fn wait(&mut self, span: Duration) {
        self.advance(self.now() + span);
    }

    /// Lets time run until `holds`, for at most `limit`, and says whether it came to hold.
    pub(crate) fn wait_until(
        &mut self,
        limit: Duration,
        mut holds: impl FnMut(&mut Self) -> bool,
    ) -> bool {
        let limit = self.now() + limit;
        while !holds(self) {
            if self.now() >= limit {
                return false;
            }
            let next = self.deadline().unwrap_or(limit).max(self.now() + Duration::from_millis(10));
            self.advance(next.min(limit));
        }
        true
    }

    /// Waits up to five simulated minutes for text on a screen.
    #[track_caller]
    pub(crate) fn expect_text(&mut self, station: usize, text: &str) {
        let came =
            self.wait_until(Duration::from_secs(300), |sim| sim.text(station).contains(text));
        assert!(came, "no {text:?} on:\n{}", self.text(station));
    }

    pub(crate) fn screen(&self, station: usize) -> Screen {
        self.engine.terminal().screen(Station(station))
    }

    pub(crate) fn text(&self, station: usize) -> String {
        self.screen(station).text()
    }

    pub(crate) fn is_lit(&self, station: usize, lamp: &str) -> bool {
        let lamp = self.engine.setup().model.lamp(lamp).unwrap();
        self.engine.terminal().lamp(Station(station), lamp) != Light::Off
    }

    /// All that a later visitor could read: a display's scrollback, and the line monitor's bytes.
    pub(crate) fn kept(&self, station: usize) -> String {
        let Recorders { shown, monitor, .. } = &self.recorders;
        let bytes = monitor.sent.latest.iter().chain(&monitor.received.latest);
        let codes = Vec::from_iter(bytes.map(|&byte| parity::strip(monitor.code, byte)));
        let lines = Vec::from_iter(shown.lines(Station(station))).join("\n");
        lines + "\n" + &notation::line_codes(monitor.code, &codes)
    }

    pub(crate) fn printed(&self, printer: usize) -> String {
        self.recorders.printers.printouts[printer].text()
    }
}

impl Deref for Simulation {
    type Target = Recorded;

    fn deref(&self) -> &Recorded {
        &self.recorded
    }
}

impl DerefMut for Simulation {
    fn deref_mut(&mut self) -> &mut Recorded {
        &mut self.recorded
    }
}

impl Clocked for Simulation {
    fn now(&self) -> Time {
        self.engine.now()
    }

    fn deadline(&self) -> Option<Time> {
        match &self.host {
            Some(host) => cable::deadline(&self.engine, host),
            None => self.engine.deadline(),
        }
    }

    fn advance(&mut self, until: Time) {
        let Some(host) = &mut self.host else { return self.recorded.advance(until) };
        Pair { terminal: &mut self.recorded, host, cable: &mut self.noise }.advance(until);
        for effect in host.effects.drain(..) {
            if let Effect::Finish(outcome) = effect {
                self.outcome = Some(outcome);
            }
        }
    }
}
