//! A terminal that is switched on.

mod pasting;

use std::collections::BTreeMap;
use std::mem;

use super::clock::{CatchUp, Clocked};
use super::paste::{PasteQueue, Stop};
use super::paste_pacing::Pacing;
use super::queue::Queue;
use super::{
    Incoming, Input, LineEnd, LineLoad, Medium, Outgoing, Output, PacedPeer, Page, PowerOn,
    Refused, Setup,
};
use crate::terminal::{
    Cards, Effect, Keystroke, Refusal, ScratchCassette, Station, SwitchError, SwitchSpec, Terminal,
    Time, earliest,
};

/// Under `--fast` one input can print a whole deck, so the engine rests after so many outputs.
const OUTPUTS_AT_ONCE: usize = 1024;

const NO_SUCH_KEY: Refusal = Refusal::new("This keyboard has no such character");

pub(crate) struct Engine {
    outputs: Queue,
    /// Whether cassettes and cards are copied into outputs, as a trace needs them to be.
    pub(crate) copies_media: bool,
    way: CatchUp,
    setup: Setup,
    paced: PacedPeer<dyn Terminal>,
    outgoing: Vec<Outgoing>,
    pastes: PasteQueue,
    /// Whether there is a call, once there has been one. The terminal learns of it only after
    /// the characters that came before.
    has_call: Option<bool>,
    /// How many calls have ended on the line, and behind each display at the built-in host.
    calls_ended: usize,
    far_calls_ended: BTreeMap<Station, usize>,
    /// What the terminal is sending, or holding back, was begun for a call that has ended.
    is_cut_off: bool,
    /// Whether that is kept from the line. A case or a trace has to see all that is sent.
    pub(crate) drops_cut_text: bool,
    unsent: usize,
    /// Cards that were in the reader when it was switched off.
    spare_cards: Cards,
}

impl Engine {
    /// Powers on a terminal that is disconnected and has empty drives.
    pub(crate) fn power_on(setup: Setup) -> Result<Self, SwitchError> {
        let mut engine = Self {
            outputs: Queue::default(),
            copies_media: false,
            way: CatchUp::to(Time::START),
            paced: setup.paced(setup.terminal()?, Time::START),
            pastes: PasteQueue::new(Pacing::new(&setup.settings)),
            setup,
            outgoing: Vec::new(),
            has_call: None,
            calls_ended: 0,
            far_calls_ended: BTreeMap::new(),
            is_cut_off: false,
            drops_cut_text: false,
            unsent: 0,
            spare_cards: Cards::default(),
        };
        engine.announce_power_on();
        Ok(engine)
    }

    /// Checks an input, does it, and lets the terminal finish what it can in this instant.
    /// Work that gives a great many outputs is finished only as they are polled.
    pub(crate) fn handle(&mut self, input: Input<'_>) -> Result<(), Refused> {
        self.work(usize::MAX);
        self.check(&input)?;
        let input = match input {
            Input::Key(station, key)
                if self.holds_back_keys(station) && !self.terminal().is_interrupt(key) =>
            {
                self.pastes.add_key(station, key);
                return Ok(());
            }
            input => input,
        };
        self.note(&input);
        let until = if let Input::Time(until) = input { until } else { self.now() };
        let outcome = self.apply(input);
        self.way = CatchUp::to(until);
        self.work(OUTPUTS_AT_ONCE);
        outcome
    }

    /// The oldest output that has not been taken, and its moment.
    pub(crate) fn poll_output(&mut self) -> Option<(Time, Output)> {
        self.outputs.pop().or_else(|| {
            self.work(OUTPUTS_AT_ONCE);
            self.outputs.pop()
        })
    }

    /// After a panic, gives what is queued and the moment that it was working towards.
    pub(crate) fn abandon(&mut self) -> (Vec<(Time, Output)>, Time) {
        (std::iter::from_fn(|| self.outputs.pop()).collect(), self.way.until)
    }

    /// Goes on with the last input, until that is done or has given so many more outputs.
    fn work(&mut self, most_outputs: usize) {
        let mut way = self.way;
        let before = self.outputs.added;
        while self.outputs.added - before < most_outputs
            && let Some(now) = way.next_step(self)
        {
            self.step(now);
        }
        self.way = way;
        if mem::take(&mut self.paced.has_acted) {
            for station in self.stations() {
                if let Some(rows) = self.paced.peer.take_changed_rows(station) {
                    self.outputs.push(self.now(), Output::Changed(station, rows));
                }
            }
        }
    }

    /// Tells of an input that has passed its checks, ahead of whatever it leads to.
    fn note(&mut self, input: &Input<'_>) {
        let output = match *input {
            Input::Key(station, key) => {
                Output::Key { station, key, is_interrupt: self.terminal().is_interrupt(key) }
            }
            Input::Mount(drive, ref cassette) if self.copies_media => {
                let copy = cassette.as_ref().map(|it| ScratchCassette {
                    blocks: it.blocks().to_vec(),
                    write_protected: it.is_write_protected(),
                });
                Output::Medium(Medium::Cassette(drive, copy))
            }
            Input::Block(drive, block) if self.copies_media => {
                Output::Medium(Medium::Block(drive, block.to_vec()))
            }
            Input::Cards(ref cards) if self.copies_media => {
                Output::Medium(Medium::Cards(cards.clone()))
            }
            Input::Line(Incoming::Data(bytes)) => {
                Output::Received { bytes: bytes.to_vec(), follow_on: self.paced.is_receiving() }
            }
            Input::Line(Incoming::Break) => Output::Signal(Incoming::Break),
            Input::Line(Incoming::BreakEnded) => Output::Signal(Incoming::BreakEnded),
            Input::Line(Incoming::Connected) => Output::Signal(Incoming::Connected),
            Input::Line(Incoming::Disconnected) => Output::Signal(Incoming::Disconnected),
            Input::CatchUp => Output::CaughtUp,
            Input::Announce(station, ref announcement) => {
                Output::Announced(station, announcement.clone())
            }
            _ => return,
        };
        self.outputs.push(self.now(), output);
    }

    fn check(&self, input: &Input<'_>) -> Result<(), Refused> {
        let terminal = self.terminal();
        Err(match *input {
            Input::Key(at, _) | Input::Paste(at, ..) | Input::Switch(at, ..)
                if at.0 >= terminal.station_count() =>
            {
                Refused::NoDisplay(at)
            }
            Input::Key(_, Keystroke::Character(it)) if !terminal.has_character(it) => {
                Refused::Key(NO_SUCH_KEY)
            }
            Input::Key(_, Keystroke::Key(it)) if it.0 >= self.setup.model.keys.len() => {
                Refused::Key(NO_SUCH_KEY)
            }
            Input::Switch(_, switch, _) if !switch.is_operators => {
                Refused::FixedSwitch(switch.name)
            }
            Input::Switch(_, switch, position) => {
                return Ok(self.setup.settings.clone().set(switch.name, position).map(drop)?);
            }
            Input::Restart(ref setup) => return Ok(setup.terminal().map(drop)?),
            Input::Mount(drive, _) if drive >= terminal.drives().len() => Refused::NoDrive(drive),
            Input::Block(drive, _) if terminal.cassette(drive).is_none() => {
                Refused::NoCassette(drive)
            }
            Input::Substitute(drive, ref copy)
                if terminal.cassette(drive).is_none_or(|it| it.blocks() != copy.blocks()) =>
            {
                Refused::NotACopy(drive)
            }
            Input::Cards(_) if !terminal.has_card_reader() => Refused::NoCardReader,
            _ => return Ok(()),
        })
    }

    fn apply(&mut self, input: Input<'_>) -> Result<(), Refused> {
        match input {
            Input::Key(station, key) => {
                self.pastes.note_key(station);
                if self.terminal().is_interrupt(key) {
                    self.pastes.stop(Stop::Interrupted, |at| at == station);
                }
                self.strike(station, key).map_err(Refused::Key)?;
            }
            Input::Paste(station, text, keys) => {
                self.pastes.add_text(station, text, keys, &*self.paced.peer);
            }
            Input::ResumePaste(station) => self.pastes.resume(station),
            Input::CancelPaste(station) => self.pastes.cancel(station),
            Input::Switch(station, switch, position) => {
                let Setup { model, settings, .. } = &mut self.setup;
                settings.set(switch.name, position)?;
                self.pastes.pacing = Pacing::new(settings);
                self.outputs
                    .push(self.paced.now(), Output::Switched(station, switch, settings.clone()));
                if model.switches.contains(switch) {
                    self.paced
                        .act(|terminal, io| terminal.move_switch(io, station, switch, settings));
                }
            }
            Input::Restart(setup) => self.restart(setup)?,
            Input::Mount(drive, cassette) => {
                self.paced.act(|terminal, io| terminal.mount(io, drive, cassette));
            }
            Input::Substitute(drive, copy) => {
                *self.paced.peer.cassette_mut(drive).ok_or(Refused::NoCassette(drive))? = copy;
            }
            Input::Block(drive, block) => {
                let cassette = self.paced.peer.cassette_mut(drive);
                cassette.ok_or(Refused::NoCassette(drive))?.append(block.to_vec())?;
            }
            Input::Cards(cards) => {
                self.paced.peer.hopper().ok_or(Refused::NoCardReader)?.append(cards);
            }
            Input::Line(incoming) => {
                if let Incoming::Connected | Incoming::Disconnected = incoming {
                    self.note_call(incoming == Incoming::Connected);
                }
                if let Incoming::Data(bytes) = incoming {
                    self.pastes.hear(self.paced.now(), bytes);
                }
                self.paced.accept(incoming);
            }
            Input::FarCallEnded(station) => {
                *self.far_calls_ended.entry(station).or_default() += 1;
                self.pastes.stop(Stop::HungUp, |at| at == station);
                // A protocol's frames are for the built-in host, which is still there.
                self.is_cut_off |= !self.setup.model.is_block_mode && self.has_text_to_send();
            }
            Input::StartBit => self.paced.begin_receiving(),
            Input::CatchUp => self.paced.hurry(),
            Input::Load(load) => {
                self.note_lost(load.lost);
                self.paced.set_load(LineLoad { lost: 0, ..load });
            }
            Input::Announce(..) | Input::Time(_) => {}
        }
        Ok(())
    }

    fn strike(&mut self, station: Station, keystroke: Keystroke) -> Result<(), Refusal> {
        self.paced.act(|terminal, io| match keystroke {
            Keystroke::Key(key) => terminal.press(io, station, key),
            Keystroke::Character(character) => terminal.type_character(io, station, character),
        })
    }

    /// Text that was meant for one call must not run on into the next one's log-on.
    fn note_call(&mut self, is_up: bool) {
        match (self.has_call.replace(is_up), is_up) {
            (Some(true), false) => {
                self.calls_ended += 1;
                self.pastes.stop(Stop::HungUp, |_| true);
                self.is_cut_off |= self.has_text_to_send();
            }
            // It was pasted at what the last call left on the screen.
            (Some(false), true) => {
                self.pastes.stop(Stop::HungUp, |at| self.paced.peer.sends_keystrokes(at));
            }
            _ => {}
        }
    }

    fn has_text_to_send(&self) -> bool {
        self.paced.is_sending() || !self.setup.model.is_block_mode && self.unsent_messages() > 0
    }

    fn note_lost(&mut self, count: usize) {
        // What a protocol loses is a message that it will send again.
        if !self.setup.model.is_block_mode {
            self.unsent += count;
            self.pastes.take_back(count);
        }
    }

    fn restart(&mut self, setup: Setup) -> Result<(), Refused> {
        let fresh = setup.paced(setup.terminal()?, self.now());
        self.power_off();
        let mut old = mem::replace(&mut self.paced, fresh);
        self.pastes.pacing = Pacing::new(&setup.settings);
        self.setup = setup;
        self.pastes.restart(self.terminal().station_count());
        self.announce_power_on();
        for drive in 0..old.peer.drives().len().min(self.terminal().drives().len()) {
            self.handle(Input::Mount(drive, old.act(|old, io| old.mount(io, drive, None))))?;
        }
        self.spare_cards.append(old.peer.hopper().map(mem::take).unwrap_or_default());
        if self.terminal().has_card_reader() {
            let cards = mem::take(&mut self.spare_cards);
            self.handle(Input::Cards(cards))?;
        }
        Ok(())
    }

    /// Tells what the screens show, and puts on paper what the terminal has taken for printing.
    pub(crate) fn power_off(&mut self) {
        let screens = self.stations().map(|station| self.terminal().screen(station)).collect();
        self.outputs.push(self.now(), Output::PoweredOff(screens));
        self.paced.act(|terminal, io| terminal.finish_printing(io));
        self.collect();
    }

    fn announce_power_on(&mut self) {
        let now = self.now();
        let terminal = self.terminal();
        let power_on = PowerOn {
            setup: self.setup.clone(),
            display_names: self.stations().map(|station| terminal.station_name(station)).collect(),
            printers: terminal.printers(),
        };
        self.outputs.push(now, Output::PoweredOn(Box::new(power_on)));
        self.way = CatchUp::to(now);
        self.work(usize::MAX);
    }

    /// A paste's keys come after all else that is due, as an operator's would.
    fn step(&mut self, now: Time) {
        let is_paced_due = self.paced.deadline().is_some_and(|due| due <= now);
        self.paced.step(now);
        if !is_paced_due
            && let Some((_, station)) = self.next_paste().filter(|&(due, _)| due <= now)
        {
            self.collect();
            self.type_pasted_key(station);
        }
        self.collect();
    }

    fn collect(&mut self) {
        let now = self.now();
        for outgoing in mem::take(&mut self.paced.outgoing) {
            if outgoing == Outgoing::HangUp {
                self.note_call(false);
            }
            self.outputs.push(now, Output::Sent(outgoing.clone()));
            match outgoing {
                Outgoing::Data(bytes) if self.is_cut_off && self.drops_cut_text => {
                    self.note_lost(bytes.len());
                }
                outgoing => outgoing.join(&mut self.outgoing),
            }
        }
        self.is_cut_off = self.is_cut_off && self.has_text_to_send();
        self.paced.drain_shown(|text| self.outputs.push_text(now, text));
        for effect in self.paced.effects.drain(..) {
            let page = |station| Page::of(&*self.paced.peer, station);
            let output = match effect {
                Effect::Print { printer, op } => {
                    self.outputs.push_print(now, printer, op);
                    continue;
                }
                Effect::Page(station, write) => Output::Page(station, write, page(station)),
                Effect::Entry(station, text) => Output::Entry(station, text, page(station)),
                Effect::Note(note) => Output::Note(note),
                Effect::Alarm => Output::Alarm,
                Effect::Click => Output::Click,
                Effect::Warn(text) => Output::Warning(text),
                // The rest are the line's, or a host's.
                _ => continue,
            };
            self.outputs.push(now, output);
        }
    }
}

/// Looking.
impl Engine {
    pub(crate) fn setup(&self) -> &Setup {
        &self.setup
    }

    pub(crate) fn terminal(&self) -> &dyn Terminal {
        &*self.paced.peer
    }

    pub(crate) fn stations(&self) -> impl Iterator<Item = Station> + use<> {
        (0..self.terminal().station_count()).map(Station)
    }

    /// Where a switch stands for this display.
    pub(crate) fn position(&self, station: Station, switch: &SwitchSpec) -> &str {
        let own = self.terminal().switch_position(station, switch);
        own.unwrap_or_else(|| self.setup.settings.position(switch))
    }

    /// How many characters have gone nowhere in this run, because there was no call.
    pub(crate) fn unsent(&self) -> usize {
        self.unsent
    }

    /// Whether the line has a call, though the terminal may have yet to learn of it.
    pub(crate) fn has_call(&self) -> bool {
        self.has_call == Some(true)
    }

    /// How many of a display's calls have ended, those behind the built-in host among them.
    pub(crate) fn calls_ended(&self, station: Station) -> usize {
        self.calls_ended + self.far_calls_ended.get(&station).unwrap_or(&0)
    }

    pub(crate) fn pastes_cancelled(&self) -> usize {
        self.pastes.cancelled
    }

    /// How many keystrokes are kept, in pastes or on their way to the line.
    pub(crate) fn typed_ahead(&self) -> usize {
        self.pastes.size() + self.paced.sending_backlog()
    }

    /// How many displays have a message that the host has yet to take.
    pub(crate) fn unsent_messages(&self) -> usize {
        self.stations().filter(|&station| self.terminal().has_unsent_message(station)).count()
    }
}

impl Clocked for Engine {
    fn now(&self) -> Time {
        self.paced.now()
    }

    fn deadline(&self) -> Option<Time> {
        let paste = self.next_paste().map(|(due, _)| due);
        earliest([self.paced.deadline(), paste, self.pastes.next_overdue(self.now())])
    }

    fn advance(&mut self, until: Time) {
        _ = self.handle(Input::Time(until));
    }
}

/// None of these inputs is ever refused.
impl LineEnd for Engine {
    type Peer = dyn Terminal;

    fn paced(&self) -> &PacedPeer<dyn Terminal> {
        &self.paced
    }

    fn accept(&mut self, incoming: Incoming<'_>) {
        _ = self.handle(Input::Line(incoming));
    }

    fn set_load(&mut self, load: LineLoad) {
        if load != self.paced.load {
            _ = self.handle(Input::Load(load));
        }
    }

    fn has_outgoing(&self) -> bool {
        !self.outgoing.is_empty()
    }

    fn take_outgoing(&mut self) -> Vec<Outgoing> {
        mem::take(&mut self.outgoing)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::parity;
    use crate::run::simulation::Simulation;
    use crate::terminal::ascii::BEL;

    #[test]
    fn a_flood_of_outputs_is_made_only_as_it_is_taken_and_none_is_lost() {
        let mut sim = Simulation::fast("sds7555-tty");
        let bells = [parity::add(sim.engine.setup().format().code, BEL); 5 * OUTPUTS_AT_ONCE];
        sim.engine.accept(Incoming::Data(&bells));
        let is_alarm = |(_, output): &(Time, Output)| matches!(output, Output::Alarm);
        assert_eq!(sim.engine.abandon().0.into_iter().filter(is_alarm).count(), OUTPUTS_AT_ONCE);
        let rest = std::iter::from_fn(|| sim.engine.poll_output());
        assert_eq!(rest.filter(is_alarm).count(), 4 * OUTPUTS_AT_ONCE);
    }
}
