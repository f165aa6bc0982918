//! A terminal that is switched on, with its paper, its monitor and its trace.

use std::mem;

use super::Clocked;
use super::end::{End, Outgoing, Outlet};
use super::monitor::Monitor;
use super::notices::Notices;
use super::printers::Printers;
use crate::config::Profile;
use crate::line::Incoming;
use crate::models::Model;
use crate::script::{Input, Trace};
use crate::terminal::{
    Block, Cassette, Code, Direction, Effect, KeyId, LineFormat, PARITY, Pace, Refusal, Screen,
    Settings, Station, SwitchError, Terminal, Time, WriteError,
};

/// Which terminal to power on.
#[derive(Clone, Debug)]
pub(crate) struct Setup {
    pub(crate) model: &'static Model,
    pub(crate) settings: Settings,
    pub(crate) pace: Pace,
}

impl Setup {
    pub(crate) fn of(profile: &Profile) -> Self {
        Self { model: profile.model, settings: profile.settings_on_line(), pace: profile.pace }
    }

    /// The model's line, with the `parity` switch applied.
    pub(crate) fn format(&self) -> LineFormat {
        let mut format = (self.model.line_format)(&self.settings);
        if let Code::Ascii(parity) = &mut format.code {
            *parity = self.settings.get(&PARITY).unwrap_or(*parity);
        }
        format
    }
}

/// How often things have happened. Whoever cares remembers the counts that they last saw.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Counts {
    pub(crate) alarms: u64,
    pub(crate) clicks: u64,
    pub(crate) print_ops: u64,
    pub(crate) notes: u64,
    pub(crate) switches: u64,
}

/// All that is done to a terminal passes through here, so that a trace misses nothing.
pub(crate) struct Session {
    setup: Setup,
    end: End<dyn Terminal>,
    outgoing: Vec<Outgoing>,
    monitor: Monitor,
    counts: Counts,
    pub(crate) printers: Printers,
    pub(crate) notices: Notices,
    pub(crate) has_card_reader: bool,
    pub(super) trace: Option<Trace>,
}

impl Session {
    /// Powers on a terminal that is disconnected and has empty drives.
    pub(crate) fn power_on(setup: Setup, now: Time) -> Result<Self, SwitchError> {
        let mut terminal = (setup.model.power_on)(&setup.settings)?;
        let format = setup.format();
        let (mut printers, mut notices) = (Printers::default(), Notices::default());
        printers.fit(terminal.printers(), &mut notices);
        Ok(Self {
            printers,
            has_card_reader: terminal.hopper().is_some(),
            end: End::new(terminal, format, setup.pace, now),
            outgoing: Vec::new(),
            monitor: Monitor::new(format.code),
            counts: Counts::default(),
            notices,
            trace: None,
            setup,
        })
    }

    pub(crate) fn setup(&self) -> &Setup {
        &self.setup
    }

    pub(crate) fn terminal(&self) -> &dyn Terminal {
        &*self.end.peer
    }

    pub(crate) fn screen(&self, station: Station) -> Screen {
        let mut screen = Screen::default();
        self.terminal().draw(station, &mut screen);
        screen
    }

    pub(crate) fn monitor(&self) -> &Monitor {
        &self.monitor
    }

    pub(crate) fn counts(&self) -> Counts {
        self.counts
    }

    /// The blocks of the cassette in a drive.
    pub(crate) fn blocks(&mut self, drive: usize) -> Option<&[Block]> {
        self.end.peer.cassette(drive).map(|cassette| Cassette::blocks(cassette))
    }

    /// Records an input, does it, and lets the terminal finish what it can in this instant.
    fn operate<R>(
        &mut self,
        input: Input<'_>,
        action: impl FnOnce(&mut End<dyn Terminal>) -> R,
    ) -> R {
        if let Some(trace) = &mut self.trace {
            trace.input(self.end.now(), input);
        }
        let result = action(&mut self.end);
        self.run_until(self.now());
        result
    }

    fn collect(&mut self) {
        for outgoing in self.end.outgoing.drain(..) {
            if let Outgoing::Data(bytes) = &outgoing {
                self.monitor.count(Direction::Sent, bytes);
            }
            if let Some(trace) = &mut self.trace {
                trace.output(&outgoing);
            }
            outgoing.join(&mut self.outgoing);
        }
        for effect in self.end.effects.drain(..) {
            match effect {
                Effect::Print { printer, op } => {
                    self.printers.print(printer, op, &mut self.notices);
                    self.counts.print_ops += 1;
                }
                Effect::Alarm => self.counts.alarms += 1,
                Effect::Click => self.counts.clicks += 1,
                Effect::Warn(text) => self.notices.tell(text),
                Effect::Note(note) => {
                    if let Some(trace) = &mut self.trace {
                        trace.note(&note);
                    }
                    self.monitor.note(note);
                    self.counts.notes += 1;
                }
                _ => {}
            }
        }
    }
}

/// The operator's side.
impl Session {
    pub(crate) fn press(&mut self, station: Station, key: KeyId) -> Result<(), Refusal> {
        self.operate(Input::Key(station, key), |end| {
            end.act(|terminal, io| terminal.press(io, station, key))
        })
    }

    pub(crate) fn type_character(
        &mut self,
        station: Station,
        character: char,
    ) -> Result<(), Refusal> {
        if !self.terminal().has_character(character) {
            return Err(Refusal::new("This keyboard has no such character"));
        }
        self.operate(Input::Character(station, character), |end| {
            end.act(|terminal, io| terminal.type_character(io, station, character))
        })
    }

    /// Moves one of the operator's switches.
    pub(crate) fn move_switch(
        &mut self,
        station: Station,
        name: &str,
        value: &str,
    ) -> Result<(), SwitchError> {
        let moved = self.setup.settings.set(name, value)?;
        let name = moved.name;
        self.counts.switches += 1;
        if self.setup.model.switches.iter().any(|spec| spec.name == name) {
            let settings = self.setup.settings.clone();
            self.operate(Input::Switch(station, name, settings.text(name)), |end| {
                end.act(|terminal, io| terminal.move_switch(io, station, moved, &settings));
            });
        }
        Ok(())
    }

    /// Where a switch stands for this station.
    pub(crate) fn switch_position(&self, station: Station, name: &str) -> &str {
        let spec = self.setup.settings.spec(name).ok();
        let own = spec.and_then(|spec| self.terminal().switch_position(station, spec));
        own.unwrap_or_else(|| self.setup.settings.text(name))
    }

    /// Changes the cassette in a drive, and returns the one that it held.
    pub(crate) fn mount(
        &mut self,
        drive: usize,
        cassette: Option<Box<dyn Cassette>>,
    ) -> Option<Box<dyn Cassette>> {
        if let Some(trace) = &mut self.trace {
            trace.input(self.end.now(), Input::Mount(drive, cassette.as_deref()));
        }
        let ejected = self.end.act(|terminal, io| terminal.mount(io, drive, cassette));
        self.run_until(self.now());
        ejected
    }

    /// Appends a block to a cassette without moving the tape.
    pub(crate) fn load_block(&mut self, drive: usize, block: &[u8]) -> Result<(), WriteError> {
        self.operate(Input::Block(drive, block), |end| match end.peer.cassette(drive) {
            Some(cassette) => cassette.append(block.to_vec()),
            None => Err(WriteError(format!("there is no cassette in drive {}", drive + 1))),
        })
    }

    /// Adds cards to the hopper, if there is one.
    pub(crate) fn load_cards(&mut self, cards: crate::terminal::Cards) {
        let now = self.now();
        let Some(hopper) = self.end.peer.hopper() else { return };
        if let Some(trace) = &mut self.trace {
            cards.iter().for_each(|card| trace.input(now, Input::Card(&card)));
        }
        hopper.append(cards);
        self.run_until(self.now());
    }

    #[cfg(test)]
    pub(crate) fn load_card(&mut self, card: &[u8]) {
        self.load_cards([card].into_iter().collect());
    }

    pub(super) fn cassette(&mut self, drive: usize) -> Option<&mut dyn Cassette> {
        self.end.peer.cassette(drive)
    }

    pub(super) fn take_cards(&mut self) -> crate::terminal::Cards {
        self.end.peer.hopper().map(mem::take).unwrap_or_default()
    }
}

/// The line's side.
impl Session {
    pub(crate) fn accept(&mut self, incoming: &Incoming<'_>) {
        if let Incoming::Data(bytes) = incoming {
            self.monitor.count(Direction::Received, bytes);
        }
        let follows_on = self.end.is_receiving();
        self.operate(Input::Line { incoming, follows_on }, |end| end.accept(incoming));
    }

    /// For a simulated host, whose characters only begin when they are accepted.
    pub(crate) fn begin_receiving(&mut self) {
        self.end.begin_receiving();
    }

    pub(crate) fn take_outgoing(&mut self) -> Vec<Outgoing> {
        mem::take(&mut self.outgoing)
    }

    pub(super) fn has_outgoing(&self) -> bool {
        !self.outgoing.is_empty()
    }

    pub(super) fn set_outlet(&mut self, outlet: Outlet) {
        self.end.set_outlet(outlet);
    }

    pub(super) fn wants_input(&self) -> bool {
        self.end.wants_input()
    }

    pub(crate) fn is_connected(&self) -> bool {
        self.end.is_connected()
    }

    pub(crate) fn is_sending(&self) -> bool {
        self.end.is_sending()
    }

    /// When the character that is now leaving, and up to `more` of those queued, have gone.
    pub(crate) fn sending_until(&self, more: usize) -> Time {
        self.end.sending_until(more)
    }

    /// When a typist who keeps the line just busy presses the next key.
    pub(crate) fn next_key_at(&self) -> Time {
        self.end.last_send_begins()
    }

    /// When all that has been accepted will have reached the terminal.
    pub(crate) fn receiving_until(&self) -> Time {
        self.end.receiving_until()
    }
}

impl Clocked for Session {
    fn now(&self) -> Time {
        self.end.now()
    }

    fn deadline(&self) -> Option<Time> {
        self.end.deadline()
    }

    fn step(&mut self, now: Time) {
        self.trace.iter_mut().for_each(|trace| trace.target = now);
        self.end.step(now);
        self.collect();
    }
}
