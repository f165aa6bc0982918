//! A test bench: a terminal and its host on the simulated clock, joined by a line that may be noisy.

use std::time::Duration;

use fastrand::Rng;

use super::end::{End, Outgoing};
use super::local_host::{self, Cable, Pair};
use super::{Clocked, Session, Setup, parity};
use crate::config::Profile;
use crate::host::{Host, Service};
use crate::line::Incoming;
use crate::terminal::{
    Direction, Effect, KeyId, Light, Pace, Peer, Refusal, ScratchCassette, Screen, Settings,
    Station, Time, Values, ascii,
};

/// Damages or drops whole messages. A message is a run of characters with no gap,
/// or on an unpaced line one write.
struct Noise {
    rng: Rng,
    /// One message in this many suffers; 0 spares them all.
    one_in: u32,
    character_time: Duration,
    /// For each direction, when its last character started, and its message's fate.
    messages: [(Option<Time>, Fate); 2],
    faults: usize,
}

#[derive(Clone, Copy)]
enum Fate {
    Sound,
    Dropped,
    /// One bit flips, in the first character if this is true, or by chance in a later one.
    Damaged {
        soon: bool,
    },
}

impl Cable for Noise {
    fn carry(&mut self, direction: Direction, now: Time, outgoing: Outgoing) -> Option<Outgoing> {
        let Outgoing::Data(mut bytes) = outgoing else { return Some(outgoing) };
        let (last, fate) = &mut self.messages[usize::from(direction == Direction::Sent)];
        let follows_on = last.replace(now).is_some_and(|last| now - last <= self.character_time);
        if !follows_on || self.character_time.is_zero() {
            *fate = match self.one_in > 0 && self.rng.u32(..self.one_in) == 0 {
                false => Fate::Sound,
                true if self.rng.bool() => Fate::Dropped,
                true => Fate::Damaged { soon: self.rng.bool() },
            };
            self.faults += usize::from(matches!(fate, Fate::Dropped));
        }
        match *fate {
            Fate::Sound => {}
            Fate::Dropped => return None,
            Fate::Damaged { soon } => {
                // Damage to the leading SYNs would mostly go unnoticed.
                let is_text = |byte: &u8| ![ascii::SYN, 0x32].contains(&(byte & 0x7F));
                let skipped = bytes.iter().position(is_text).unwrap_or(bytes.len());
                let text = &mut bytes[skipped..];
                if text.len() > 1 || !text.is_empty() && (soon || self.rng.u8(..4) == 0) {
                    text[self.rng.usize(..text.len())] ^= 1 << self.rng.u8(..8);
                    *fate = Fate::Sound;
                    self.faults += 1;
                }
            }
        }
        Some(Outgoing::Data(bytes))
    }
}

pub(crate) struct Rig {
    pub(crate) session: Session,
    host: Option<End<dyn Peer>>,
    noise: Noise,
    /// What the host passed to `Io::finish`.
    pub(crate) outcome: Option<Result<String, String>>,
}

impl Rig {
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
        let noise = Noise {
            rng: Rng::with_seed(0),
            one_in: 0,
            character_time: pace.of(setup.format().character_time()),
            messages: [(None, Fate::Sound); 2],
            faults: 0,
        };
        let mut session = Session::power_on(setup, Time::START).unwrap();
        for drive in 0..session.terminal().drives().len() {
            session.mount(drive, Some(Box::new(ScratchCassette::default())));
        }
        session.accept(&Incoming::Connected);
        Self { session, host: None, noise, outcome: None }
    }

    /// Connects the model's own host.
    pub(crate) fn serving(self, service: Service) -> Self {
        let equipment = (self.session.setup().model.equipment)(self.settings()).unwrap();
        let host = crate::host::start(equipment, service).unwrap();
        self.hosted_by(host)
    }

    /// Connects a host that the test has built.
    pub(crate) fn hosted_by(mut self, host: Host) -> Self {
        let setup = self.session.setup();
        let mut host = End::new(host, setup.format(), setup.pace, self.now());
        host.accept(&Incoming::Connected);
        self.host = Some(host);
        self
    }

    /// From now on damages or drops one message in `one_in`, each way; 0 mends the line.
    pub(crate) fn set_noise(&mut self, seed: u64, one_in: u32) {
        (self.noise.rng, self.noise.one_in) = (Rng::with_seed(seed), one_in);
    }

    /// How many messages the line has damaged or dropped.
    pub(crate) fn faults(&self) -> usize {
        self.noise.faults
    }

    pub(crate) fn settings(&self) -> &Settings {
        &self.session.setup().settings
    }

    /// Presses a key, in no time. Stations count from 0.
    pub(crate) fn try_press(&mut self, station: usize, key: &str) -> Result<(), Refusal> {
        let key = self.session.setup().model.key(key).unwrap();
        self.session.press(Station(station), key)
    }

    #[track_caller]
    pub(crate) fn press(&mut self, station: usize, key: &str) {
        assert_eq!(self.try_press(station, key), Ok(()), "{key}\n{}", self.text(station));
    }

    #[track_caller]
    pub(crate) fn type_text(&mut self, station: usize, text: &str) {
        for character in text.chars() {
            let typed = self.session.type_character(Station(station), character);
            assert_eq!(typed, Ok(()), "{character:?} of {text:?}\n{}", self.text(station));
        }
    }

    /// Puts codes on the line to the terminal, with good parity.
    pub(crate) fn feed(&mut self, codes: &[u8]) {
        let code = self.session.setup().format().code;
        let bytes: Vec<u8> = codes.iter().map(|&each| parity::add(code, each)).collect();
        self.session.accept(&Incoming::Data(&bytes));
    }

    /// The codes that a terminal with no host has sent since the last call.
    pub(crate) fn take_sent(&mut self) -> Vec<u8> {
        let code = self.session.setup().format().code;
        let data = self.session.take_outgoing().into_iter().flat_map(|outgoing| match outgoing {
            Outgoing::Data(bytes) => bytes,
            _ => Vec::new(),
        });
        data.map(|byte| parity::strip(code, byte)).collect()
    }

    /// Tells both ends that the line has opened or closed.
    pub(crate) fn set_connected(&mut self, is_connected: bool) {
        let event = if is_connected { Incoming::Connected } else { Incoming::Disconnected };
        self.tell_both(&event);
    }

    fn tell_both(&mut self, event: &Incoming<'_>) {
        self.session.accept(event);
        self.host.iter_mut().for_each(|host| host.accept(event));
    }

    /// Calls the host's `handle_timeout`, as the event loop does when a program has written.
    pub(crate) fn wake_host(&mut self) {
        self.host.iter_mut().for_each(|host| host.act(|host, io| host.handle_timeout(io)));
    }

    pub(crate) fn wait(&mut self, span: Duration) {
        self.run_until(self.now() + span);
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
            self.run_until(next.min(limit));
        }
        true
    }

    /// Waits up to five simulated minutes for text on a screen.
    #[track_caller]
    pub(crate) fn expect_text(&mut self, station: usize, text: &str) {
        let came =
            self.wait_until(Duration::from_secs(300), |rig| rig.text(station).contains(text));
        assert!(came, "no {text:?} on:\n{}", self.text(station));
    }

    pub(crate) fn screen(&self, station: usize) -> Screen {
        self.session.screen(Station(station))
    }

    pub(crate) fn text(&self, station: usize) -> String {
        self.screen(station).text()
    }

    pub(crate) fn is_lit(&self, station: usize, lamp: &str) -> bool {
        let lamp = self.session.setup().model.lamp(lamp).unwrap();
        self.session.terminal().lamp(Station(station), lamp) != Light::Off
    }

    pub(crate) fn printed(&self, printer: usize) -> String {
        self.session.printers.printouts[printer].text()
    }

    /// Inflicts `steps` random keys, switches, bytes, faults and waits on both ends, calling
    /// `check` after each. Afterwards the line is connected and the switches are as they were.
    ///
    /// Pieces of `samples`, which should be good messages, take the bytes past the framing.
    pub(crate) fn abuse(
        &mut self,
        seed: u64,
        steps: usize,
        samples: &[&[u8]],
        mut check: impl FnMut(&mut Self),
    ) {
        let mut rng = Rng::with_seed(seed);
        let before = self.settings().clone();
        let stations = self.session.terminal().station_count();
        for _ in 0..steps {
            self.abuse_once(&mut rng, samples);
            self.screen(rng.usize(..stations));
            check(self);
        }
        for (spec, value) in before.iter().filter(|(spec, _)| spec.is_operators) {
            for station in (0..stations).map(Station) {
                self.session.move_switch(station, spec.name, value).unwrap();
            }
        }
        self.set_connected(true);
    }

    fn abuse_once(&mut self, rng: &mut Rng, samples: &[&[u8]]) {
        let model = self.session.setup().model;
        let station = Station(rng.usize(..self.session.terminal().station_count()));
        match rng.u8(..32) {
            0..8 => _ = self.session.press(station, KeyId(rng.usize(..model.keys.len()))),
            8..14 => (0..rng.u8(1..40)).for_each(|_| {
                _ = self.session.type_character(station, char::from(rng.u8(..128)));
            }),
            14..22 => {
                let sample = rng.choice(samples).copied().unwrap_or_default();
                let length = if rng.bool() { sample.len() } else { rng.usize(..=sample.len()) };
                self.feed(&sample[..length]);
            }
            22..24 => self.feed(&random_bytes(rng)),
            24 => self.tell_both(&Incoming::Data(&random_bytes(rng))),
            25 => self.tell_both(&Incoming::Break),
            26 => self.set_connected(rng.u8(..4) > 0),
            27 => {
                let movable: Vec<_> = model.switches.iter().filter(|s| s.is_operators).collect();
                if let Some(spec) = rng.choice(movable)
                    && let Values::OneOf(values) = spec.values
                {
                    let value = rng.choice(values).unwrap();
                    self.session.move_switch(station, spec.name, value).unwrap();
                }
            }
            28..31 => self.wait(Duration::from_millis(rng.u64(..300))),
            _ => self.wait(Duration::from_millis(rng.u64(..5000))),
        }
    }
}

fn random_bytes(rng: &mut Rng) -> Vec<u8> {
    (0..rng.u8(1..40)).map(|_| if rng.bool() { rng.u8(..32) } else { rng.u8(..) }).collect()
}

impl Clocked for Rig {
    fn now(&self) -> Time {
        self.session.now()
    }

    fn deadline(&self) -> Option<Time> {
        match &self.host {
            Some(host) => local_host::deadline(&self.session, host),
            None => self.session.deadline(),
        }
    }

    fn step(&mut self, now: Time) {
        let Some(host) = &mut self.host else { return self.session.step(now) };
        Pair { session: &mut self.session, host, cable: &mut self.noise }.step(now);
        for effect in host.effects.drain(..) {
            if let Effect::Finish(outcome) = effect {
                self.outcome = Some(outcome);
            }
        }
    }
}
